"""Assumptions as users give them: literals, formulas, or a mapping to truth values."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from satcore._core import Clauses
from satcore._problems.problem import is_formula

if TYPE_CHECKING:
    from satcore.formula import Formula

Assumptions: TypeAlias = "Iterable[int | Formula] | Formula | Mapping[Any, bool]"


def as_sequence(assumptions: Assumptions) -> Sequence[Any]:
    """Literals and formulas. The core checks the literals."""
    if isinstance(assumptions, (list, tuple)):
        return assumptions
    if is_formula(assumptions):
        return [assumptions]
    if isinstance(assumptions, Mapping):
        return [_with_value(key, value) for key, value in assumptions.items()]
    if isinstance(assumptions, (str, bytes)) or not isinstance(assumptions, Iterable):
        raise TypeError(f"expected literals or formulas, not {type(assumptions).__name__}")
    return list(assumptions)


def has_formulas(items: Sequence[Any]) -> bool:
    return not {*map(type, items)} <= {int} and any(map(is_formula, items))


def failed(items: Sequence[Any], literals: Sequence[int], core: Iterable[int]) -> list[Any]:
    """The items whose literals are in the core; of those that share a literal, the first."""
    first = dict(zip(reversed(literals), reversed(range(len(items))), strict=True))
    return [items[index] for index in sorted(first[literal] for literal in core)]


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
