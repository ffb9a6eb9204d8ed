"""The texts after `-e`, which must all hold."""

import os

from satcore._errors import OptionError
from satcore._problems.reading import interpret_parts
from satcore._text.quotes import quote
from satcore.clauses._cnf import CNF
from satcore.cli._options import Options
from satcore.formula import Formula
from satcore.formula._syntax.parser import parse_lines


def read_expressions(options: Options) -> CNF | list[Formula]:
    """Each is read by itself, so that one cannot complete another, and then all as one text."""
    for text in options.expressions:
        if "." in text and os.path.isfile(text):
            raise OptionError(f"{text} is a file, and -e takes the text itself; leave out -e")
    parts = [interpret_parts(text, None, options.notation) for text in options.expressions]
    if len(parts) == 1:
        return parts[0]
    if all(isinstance(part, CNF) and not part.names for part in parts):
        return CNF([clause for part in parts if isinstance(part, CNF) for clause in part])
    whole = "\n".join(map(_as_lines, options.expressions, parts))
    return parse_lines(whole, notation=options.notation)


def _as_lines(text: str, part: CNF | list[Formula]) -> str:
    """Set notation becomes a formula for each clause. A name that was escaped stays so."""
    if not isinstance(part, CNF):
        return text
    if len(part.names) < part.num_vars:
        raise OptionError("one -e has numbers and another has names; use names in all")
    names = {
        x: quote(name, exact=r"\u{" in text and name not in text) for x, name in part.names.items()
    }
    clauses = (" | ".join("~" * (x < 0) + names[abs(x)] for x in clause) for clause in part)
    return "\n".join(clause or "false" for clause in clauses)
