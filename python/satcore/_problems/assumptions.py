"""Assumptions as users give them: literals, formulas, or a mapping to truth values."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from satcore._core import Clauses
from satcore._problems.problem import is_formula
from satcore.clauses._cnf import CNF, numbers_by_name

if TYPE_CHECKING:
    from satcore.formula import Formula

Assumptions: TypeAlias = "Iterable[int | Formula] | Formula | Mapping[Any, bool]"


def as_sequence(assumptions: Assumptions, target: object = None) -> Sequence[Any]:
    """Literals and formulas. The core checks the literals.

    `target` is the problem or the solver, which may number the names of a `Model` in another way.
    """
    if isinstance(assumptions, (list, tuple)):
        return assumptions
    if is_formula(assumptions):
        return [assumptions]
    if isinstance(assumptions, Mapping):
        moves = _moves(assumptions, target)
        return [_with_value(moves.get(key, key), value) for key, value in assumptions.items()]
    if isinstance(assumptions, (str, bytes)) or not isinstance(assumptions, Iterable):
        raise TypeError(f"expected literals or formulas, not {type(assumptions).__name__}")
    return list(assumptions)


def has_formulas(items: Sequence[Any]) -> bool:
    return not {*map(type, items)} <= {int} and any(map(is_formula, items))


def failed(items: Sequence[Any], literals: Sequence[int], core: Iterable[int]) -> list[Any]:
    """The items whose literals are in the core; of those that share a literal, the first."""
    first = dict(zip(reversed(literals), reversed(range(len(items))), strict=True))
    return [items[index] for index in sorted(first[literal] for literal in core)]


def _moves(values: Mapping[Any, bool], target: Any) -> dict[int, int | str]:
    """For a model of named clauses, what its variables are called in `target` if not the same."""
    if not (aliases := getattr(values, "_aliases", None)):
        return {}
    atoms: Container[str] = ()
    if isinstance(target, CNF):
        names = numbers_by_name(target)
    elif hasattr(target, "_vocabulary"):
        names, atoms = target._vocabulary()
    else:
        return {}
    taken = set(names.values())
    return {
        number: names.get(name, name)
        for name, number in aliases.items()
        if name in names or name in atoms or number in taken
    }


def _with_value(key: Any, value: bool) -> int | Formula:
    if value not in (True, False):
        raise TypeError(f"the value of {key!r} must be True or False, not {value!r}")
    if isinstance(key, str):
        from satcore.formula import Atom

        key = Atom(key)
    elif not is_formula(key):  # negation would wrap an unsigned integer, and turn True into -1
        key = Clauses([[key]]).clause(0)[0]
    literal: int | Formula = key if value else ~key if is_formula(key) else -key
    return literal
