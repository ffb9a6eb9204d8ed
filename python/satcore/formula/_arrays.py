"""Operators between a formula and an array, a series or a data frame."""

import sys
from collections.abc import Callable, Sequence
from typing import Any

from satcore._arguments import is_truth_value, lost_comparison, members, shape


def apply_ufunc(
    ufunc: Any, method: str, inputs: Sequence[Any], options: Any, kinds: tuple[type, ...]
) -> Any:
    """Has NumPy go through the cells, without asking the inputs of these `kinds` again."""
    if ufunc.__name__ not in ("equal", "not_equal"):
        for operand in filter(shape, inputs):
            members(operand, "formulas")
    if ufunc.__name__.startswith(("less", "greater")):
        options = {"dtype": object, **options}  # or else it would ask for truth values
    box = sys.modules["numpy"].array
    boxed = [box(each, object) if isinstance(each, kinds) else each for each in inputs]
    return getattr(ufunc, method)(*boxed, **options)


def map_cells(table: Any, function: Callable[[Any], object]) -> Any:
    """NumPy goes through the cells when asked in turn; pandas would cast the results to `bool`."""
    if not hasattr(type(table), "map"):
        return NotImplemented
    members(table, "formulas")
    return table.map(function)


def refuse_mask(values: Sequence[object]) -> None:
    """The cells of a Boolean array are what `==` leaves of arrays of formulas."""
    if all(hasattr(value, "dtype") and is_truth_value(value) for value in values):
        raise lost_comparison()
