"""Variables that an option names. Each must be the problem's, or a typo would be a new one."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress

from satcore._arguments import unknown_name
from satcore._errors import OptionError, ParseError
from satcore._text.name_lists import split_names
from satcore.clauses._cnf import CNF, numbers_by_name
from satcore.cli._options import Options
from satcore.formula import Atom, Formula, parse

# The commas in x[2,3], f(a,b) and "a, b" belong to the name.
_BETWEEN_COMMAS = re.compile(r"""(?:"(?:[^"\\]|\\.)*"|\[[^][]*\]|\([^()]*\)|\{[^{}]*\}|[^,])+""")


def chosen_variables(options: Options, problem: CNF | Formula) -> Sequence[int | str] | None:
    """Those of `--over`: numbers for clauses, and names for a formula."""
    if not options.over:
        return None
    try:
        if isinstance(problem, CNF):
            numbers, count = numbers_by_name(problem), problem._clauses.num_visible
            return [_number(word, numbers, count) for word in _words(options, numbers)]
        names = {atom.name for atom in problem.atoms()}
        return [_name(word, names, options) for word in _words(options, names)]
    except ValueError as error:
        raise OptionError(f"--over: {error}") from None


def variable_number(name: str) -> int:
    """Beside clauses, `x3` is variable 3. Any other name gives 0."""
    return int(name[1:]) if re.fullmatch("x[1-9][0-9]{0,9}", name) else 0


def _words(options: Options, names: Collection[str]) -> Iterator[str]:
    """Spaces separate them too, except within one of the `names`."""
    for text in options.over:
        for piece in [text] if text in names else map(str.strip, _BETWEEN_COMMAS.findall(text)):
            yield from [piece] if piece in names else split_names(piece)


def _number(word: str, numbers: Mapping[str, int], count: int) -> int:
    if re.fullmatch("-?[0-9]+", word):
        number = int(word)
    elif not (number := numbers.get(word) or variable_number(word)):
        raise unknown_name(word, numbers)
    if not 0 < number <= count:
        raise ValueError(f"the problem has no variable {word}: it has {count}, numbered from 1")
    return number


def _name(word: str, names: Collection[str], options: Options) -> str:
    """The word may be spelled as in the formula, such as `x_{1}`. In OPB, 3 is `x3`."""
    if word in names:
        return word
    if word.isdecimal() and f"x{word}" in names:
        return f"x{word}"
    with suppress(ParseError):
        if isinstance(atom := parse(word, notation=options.notation), Atom) and atom.name in names:
            return atom.name
    raise unknown_name(word, sorted(names))
