"""The texts after `-e`, which must all hold."""

import os

from satcore._errors import OptionError
from satcore._problems.reading import interpret_parts
from satcore.clauses._cnf import CNF
from satcore.cli._options import Options
from satcore.formula import Atom, Formula, Or


def read_expressions(options: Options) -> CNF | list[Formula]:
    """Each is read by itself, so that one cannot complete another."""
    for text in options.expressions:
        if "." in text and os.path.isfile(text):
            raise OptionError(f"{text} is a file, and -e takes the text itself; leave out -e")
    parts = [interpret_parts(text, None, options.notation) for text in options.expressions]
    if len(parts) == 1:
        return parts[0]
    if all(isinstance(part, CNF) and not part.names for part in parts):
        return CNF([clause for part in parts if isinstance(part, CNF) for clause in part])
    return [formula for part in parts for formula in _formulas(part)]


def _formulas(part: CNF | list[Formula]) -> list[Formula]:
    if not isinstance(part, CNF):
        return part
    if len(part.names) < part.num_vars:
        raise OptionError("one -e has numbers and another has names; use names in all")
    atoms = {number: Atom(name) for number, name in part.names.items()}
    return [Or([atoms[x] if x > 0 else ~atoms[-x] for x in clause]) for clause in part]
