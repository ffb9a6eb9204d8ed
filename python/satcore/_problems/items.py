"""The items of a `Sum`: formulas, literals, and clauses, which are kept as tuples."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from satcore._arguments import paired_weights as paired
from satcore._core import Clauses
from satcore._exact import Exact, exact
from satcore._problems.names import has_unnamed
from satcore._problems.problem import is_formula
from satcore.clauses._cnf import CNF

if TYPE_CHECKING:
    from satcore.formula import Formula

Item: TypeAlias = "Formula | int | tuple[int, ...]"


def as_items(items: Any, weights: object) -> Sequence[Item]:
    if isinstance(items, CNF):
        return _clauses_of(items)
    if isinstance(items, Mapping):  # it would pass for its keys, and so lose its values
        raise TypeError("a Sum takes items and weights apart: pass keys() and values()")
    if isinstance(items, (str, bytes)) or not isinstance(items, Iterable):
        raise TypeError(f"a Sum takes a list of items, not one {type(items).__name__}")
    if isinstance(items, (set, frozenset)):  # its order differs between runs
        items = sorted(items, key=repr)
    elif hasattr(items, "__array__"):
        array = items.__array__()
        is_table = array.ndim > 1 and array.dtype.kind in "iu"
        if is_table and getattr(weights, "shape", None) != array.shape:
            raise TypeError(
                "for a table of integers, pass tolist() as clauses or ravel() as literals"
            )
        items = array.ravel().tolist()
    listed = [item if type(item) is int else _item(item) for item in items]
    if any(type(item) in (int, tuple) for item in listed):
        try:
            Clauses([x if type(x) is tuple else (x,) if type(x) is int else () for x in listed])
        except (TypeError, ValueError) as error:
            raise type(error)(str(error).replace("clause", "item", 1)) from None
    return [tuple(map(int, item)) if type(item) is tuple else item for item in listed]


def _item(item: Any) -> Any:
    if is_formula(item):
        return item
    if getattr(item, "ndim", None) == 0:
        item = item.tolist()
    if isinstance(item, Iterable) and not isinstance(item, (str, bytes, Mapping)):
        return tuple(item)
    if hasattr(item, "__index__") and not isinstance(item, bool):
        return int(item)
    from satcore.formula._nodes import as_formula

    return as_formula(item)


def _clauses_of(cnf: CNF) -> Sequence[Item]:
    """By name where all variables have one, since the problem may number them in another way."""
    if cnf._clauses.num_visible < cnf.num_vars:
        raise ValueError("XOR lines (x) cannot be soft clauses")
    if not cnf.names or has_unnamed(cnf):
        return [*map(tuple, cnf)]
    from satcore.formula import Atom, Or

    atoms = {number: Atom(name) for number, name in cnf.names.items()}
    clauses = ([atoms[x] if x > 0 else ~atoms[-x] for x in clause] for clause in cnf)
    return [clause[0] if len(clause) == 1 else Or(clause) for clause in clauses]


def paired_weights(given: object, items: Sequence[Item], weights: Any) -> Sequence[Exact]:
    if weights is None:
        return [1] * len(items)
    return [exact(weight, "a weight") for weight in paired(given, items, weights)]


def truth_of(items: Sequence[Item], model: Mapping[Any, bool]) -> Iterator[bool]:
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
