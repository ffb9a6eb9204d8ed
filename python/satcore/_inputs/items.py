"""The items of a `Sum`: formulas, integer expressions, literals, and clauses as tuples."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from satcore._arguments import (
    expression_kinds,
    is_arithmetic,
    is_integer,
    members,
    paired_weights,
    scalar,
    shape,
)
from satcore._core import Clauses
from satcore._exact import Exact, exact
from satcore._inputs.names import are_formulas, has_unnamed, is_formula
from satcore._inputs.problem import clause_formula
from satcore.clauses._cnf import CNF

if TYPE_CHECKING:
    from satcore.formula import Formula

Item: TypeAlias = "Formula | int | tuple[int, ...]"


def as_items(items: Any, weights: object) -> Sequence[Item]:
    if isinstance(items, CNF):
        return _clauses_of(items)
    given = members(items, "a list of items")
    if are_formulas(given) and all(hasattr(kind, "_parts") for kind in {*map(type, given)}):
        return [*given]
    listed = [item if type(item) is int else _item(item) for item in given]
    if (
        listed
        and type(listed[0]) is int
        and len(shape(items)) > 1
        and shape(weights) != shape(items)
    ):
        raise TypeError("for a table of integers, pass tolist() as clauses or ravel() as literals")
    if any(type(item) in (int, tuple) for item in listed):
        try:
            Clauses([x if type(x) is tuple else (x,) if type(x) is int else () for x in listed])
        except (TypeError, ValueError) as error:
            raise type(error)(str(error).replace("clause", "item", 1)) from None
    return [tuple(map(int, item)) if type(item) is tuple else item for item in listed]


def _item(item: Any) -> Any:
    if not is_formula(item):
        if is_integer(item := scalar(item)):
            return int(item)
        if is_arithmetic(item):
            from satcore.formula._numbers import as_operand

            return as_operand(item)
        if isinstance(item, Iterable) and not isinstance(item, str):
            return tuple(members(item, "a clause"))
    from satcore.formula._nodes import as_formula

    return as_formula(item)


def _clauses_of(cnf: CNF) -> Sequence[Item]:
    """By name where all variables have one, since the problem may number them in another way."""
    if cnf._clauses.num_visible < cnf.num_vars:
        raise ValueError("XOR lines (x) cannot be soft clauses")
    if not cnf.names or has_unnamed(cnf):
        return [*map(tuple, cnf)]
    return [clause_formula(clause, cnf) for clause in cnf]


def expressions_among(items: Sequence[Item]) -> list[Any]:
    return [item for item in items if type(item) in expression_kinds] if expression_kinds else []


def exact_weights(given: object, items: Sequence[Item], weights: Any) -> Sequence[Exact]:
    if weights is None:
        return [1] * len(items)
    paired = paired_weights(given, items, weights)
    return [x if type(x) is int else exact(x, "a weight") for x in paired]


def truth_of(items: Sequence[Item], model: Mapping[Any, int]) -> Iterator[bool]:
    def holds(literal: int) -> bool:
        try:
            return bool(model[abs(literal)]) == (literal > 0)
        except KeyError:
            raise ValueError(f"the model gives no value to variable {abs(literal)}") from None

    if not hasattr(model, "keys"):
        raise TypeError(f"a model maps variables to values; got {type(model).__name__}")
    values: Iterator[bool] = iter(())
    if formulas := [item for item in items if not isinstance(item, (int, tuple))]:
        from satcore.formula._semantics import evaluate_all

        values = evaluate_all(formulas, model)
    for item in items:
        if isinstance(item, tuple):
            yield any(map(holds, item))
        else:
            yield holds(item) if isinstance(item, int) else next(values)
