"""Assumptions as users give them: literals, formulas, or a mapping to values."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from satcore._arguments import (
    is_arithmetic,
    is_truth_value,
    labels,
    members,
    truth_value,
    unknown_name,
    whole_number,
)
from satcore._core import Clauses
from satcore._inputs.names import atom_names, integers_in, is_formula
from satcore._inputs.problem import Whole, sides
from satcore.clauses._cnf import numbers_by_name

if TYPE_CHECKING:
    from satcore.formula import Formula

Assumptions: TypeAlias = "Iterable[int | Formula] | Formula | Mapping[Any, int]"
# The numbers of a problem's names, its atoms, and its integers by name.
Names: TypeAlias = tuple[Mapping[str, int], Collection[str], Mapping[str, Any]]


def as_sequence(assumptions: Assumptions, names: Callable[[], Names]) -> Sequence[Any]:
    """Literals and formulas. The core checks the literals."""
    if isinstance(assumptions, (list, tuple)):
        return assumptions
    if is_formula(assumptions):
        return [assumptions]
    series: Any = assumptions
    if (axes := labels(series)) and all(map(is_truth_value, series)):
        return as_sequence(dict(zip(axes[0], series, strict=True)), names)
    if not isinstance(assumptions, Mapping):
        return members(assumptions, "literals or formulas")
    moves: dict[Any, Any] = {}
    if hasattr(assumptions, "_aliases"):  # a model, which may be that of a larger problem
        moves = _moves(assumptions._aliases, *names()[:2]) if assumptions._aliases else {}
        moves |= getattr(assumptions, "_integers", {})
    elif texts := [key for key in assumptions if isinstance(key, str)]:
        check_known(texts, *(known := names()))
        moves = {**known[2]}
    return [_with_value(moves.get(key, key), value) for key, value in assumptions.items()]


def names_of(problem: Whole, others: Iterable[Any] = ()) -> Names:
    """Those of the problem, and of the formulas among `others`."""
    cnf, formula = sides(problem)
    formulas = [*filter(is_formula, [formula, *others])]
    integers = {each.name: each for each in integers_in(formulas)}
    return numbers_by_name(cnf), set(atom_names(formulas)), integers


def check_known(texts: Iterable[str], *known: Collection[str]) -> None:
    for text in texts:
        if not any(text in names for names in known):
            raise unknown_name(text, [name for names in known for name in names])


def failed(items: Sequence[Any], literals: Sequence[int], core: Iterable[int]) -> list[Any]:
    """The items whose literals are in the core; of those that share a literal, the first."""
    first = dict(zip(reversed(literals), reversed(range(len(items))), strict=True))
    return [items[index] for index in sorted(first[literal] for literal in core)]


def _moves(
    aliases: Mapping[str, int], numbers: Mapping[str, int], atoms: Collection[str]
) -> dict[int, int | str]:
    """For a model of named clauses, what its variables are called here if not the same."""
    taken = set(numbers.values())
    return {
        number: numbers.get(name, name)
        for name, number in aliases.items()
        if name in numbers or name in atoms or number in taken or (atoms and not numbers)
    }


def _with_value(key: Any, given: object) -> int | Formula:
    if is_arithmetic(key):
        equation: Formula = key == whole_number(given, f"the value of {key!r}")
        return equation
    value = truth_value(given, f"the value of {key!r}")
    if isinstance(key, str):
        from satcore.formula import Atom

        key = Atom(key)
    elif not is_formula(key):  # negation would wrap an unsigned integer, and turn True into -1
        key = Clauses([[key]]).clause(0)[0]
    literal: int | Formula = key if value else ~key if is_formula(key) else -key
    return literal
