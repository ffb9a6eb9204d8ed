"""Values from NumPy, pandas and their like, recognised without importing any of them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any


def is_truth_value(value: object) -> bool:
    """Whether this is a `bool`, or the Boolean scalar of an array library. 0 and 1 are not.

    >>> is_truth_value(False), is_truth_value(0)
    (True, False)
    """
    return isinstance(value, bool) or isinstance(scalar(value), bool)


def scalar(value: Any) -> Any:
    """The Python value in an array's scalar, or in an array of no dimensions; else `value`."""
    return (
        value.tolist() if getattr(value, "ndim", None) == 0 and hasattr(value, "tolist") else value
    )


def shape(values: object) -> tuple[int, ...]:
    """The dimensions of an array, a series or a data frame; `()` for anything else."""
    return tuple(getattr(values, "shape", ())) if hasattr(values, "__array__") else ()


def elements(values: Iterable[Any]) -> Iterable[Any]:
    """The cells of an array or a data frame, row by row; any other iterable as it is."""
    if len(shape(values)) < 2:
        return values
    array: Any = values
    cells: Iterable[Any] = (array if hasattr(type(array), "flat") else array.__array__()).flat
    return cells


def labels(values: object) -> list[list[object]]:
    """The labels along each axis of a series or a data frame."""
    return [list(axis) for axis in getattr(values, "axes", ())] if shape(values) else []
