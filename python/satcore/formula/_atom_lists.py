"""Lists of atoms as users give them."""

from collections.abc import Iterable

from satcore._arguments import elements
from satcore._text.name_lists import split_names
from satcore.formula._nodes import Atom


def atoms(names: str | Iterable[str]) -> tuple[Atom, ...]:
    """Make atoms from names, which a single string separates by spaces or commas.

    Brackets and double quotes keep a name together.

    >>> atoms('p q, x[1, 2] "plan B"')
    (p, q, x[1,2], "plan B")
    """
    return tuple(map(Atom, split_names(names) if isinstance(names, str) else elements(names)))


def distinct_atoms(given: str | Iterable[Atom | str]) -> tuple[Atom, ...]:
    listed = split_names(given) if isinstance(given, str) else elements(given)
    result = tuple(each if isinstance(each, Atom) else Atom(each) for each in listed)
    if len(set(result)) < len(result):
        raise ValueError("an atom is listed twice")
    return result
