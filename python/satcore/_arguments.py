"""What may be given as a collection, a weight, a truth value or a name.

Every public function reads such arguments through this module, and problems through `_inputs`.
An argument is taken whole or refused: no part of it is dropped, and nothing is paired by chance.
The values of NumPy, pandas and their like are recognised without importing any of them.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from operator import index
from types import FrameType
from typing import Any

_LARGEST_EXACT_FLOAT = 2**53
_SETS = set, frozenset
# The living atoms that stand for numbers. While there are none, no formula is searched for them.
numbered_atoms: dict[Any, Any] = {}
# The same for integers, and the classes of integer expressions once their module is loaded.
living_integers: dict[Any, Any] = {}
expression_kinds: set[type] = set()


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


def is_truth_value(value: object) -> bool:
    """Whether this is a `bool`, or the Boolean scalar of an array library. 0 and 1 are not.

    >>> is_truth_value(False), is_truth_value(0)
    (True, False)
    """
    return isinstance(value, bool) or isinstance(scalar(value), bool)


def is_integer(value: object) -> bool:
    return type(value) is int or (has_index(value := scalar(value)) and not isinstance(value, bool))


def is_arithmetic(value: object) -> bool:
    """Whether it is a `Sum` or an integer expression."""
    return hasattr(value, "_is_number")


def refuse_number(value: object) -> None:
    """Where a formula is expected."""
    if is_arithmetic(value):
        raise TypeError(
            f"expected a formula, not the number {value!r}: compare it, as in x >= 1. "
            "Beside & and |, a comparison needs brackets"
        )


def has_index(value: object) -> bool:
    """Arithmetic has the method only to explain why it is no index."""
    return hasattr(value, "__index__") and not is_arithmetic(value)


def truth_value(value: object, role: str) -> bool:
    """A `bool`, 0 or 1, also from an array."""
    if type(value) is bool:
        return value
    if hasattr(content := scalar(value), "__float__") and not shape(content) and content in (0, 1):
        return bool(content)
    raise TypeError(f"{role} must be True or False, not {value!r}")


def whole_number(value: object, role: str, advice: str = "") -> int:
    """A whole float counts too: one gap or one division turns a whole column into floats.

    The `advice` is for those who give a variable.
    """
    number = scalar(value)
    if isinstance(number, float) and number.is_integer() and abs(number) <= _LARGEST_EXACT_FLOAT:
        return int(number)
    if not is_integer(number):
        if advice and is_arithmetic(number):
            raise TypeError(f"{role} must be a constant, not {number!r}: {advice}")
        found = repr(number) if isinstance(number, float) else type(value).__name__
        raise TypeError(f"{role} must be an integer, not {found}")
    return index(number)


def check_collection(values: object, expected: str) -> None:
    """Refuses what cannot be gone through, and what would seem to be less than it is."""
    if isinstance(values, Mapping):
        raise TypeError(
            f"expected {expected}, not a mapping, which would lose its values: "
            "pass its keys() or its values()"
        )
    is_single = not isinstance(values, Iterable) or getattr(values, "ndim", None) == 0
    if is_single or isinstance(values, (str, bytes, bytearray)):
        raise TypeError(f"expected {expected}, not one {type(values).__name__}")
    if getattr(values, "gi_frame", True) is None:
        raise ValueError(f"expected {expected}, but this generator is used up: keep them in a list")


def members(values: Any, expected: str) -> Sequence[Any]:
    """A collection of formulas, literals or variables, in an order that is the same in each run."""
    if type(values) is list or type(values) is tuple:
        return values
    check_collection(values, expected)
    if isinstance(values, _SETS):
        return sorted(values, key=repr)
    if not shape(values):
        return list(values)
    cells = list(elements(values))
    if cells and all(map(is_truth_value, cells)):
        raise lost_comparison()
    if (
        cells
        and is_integer(cells[0])
        and any(hasattr(x, "implies") for axis in labels(values) for x in axis)
    ):
        raise TypeError(
            "these numbers are labelled with formulas: pass the index as items, and them as weights"
        )
    return cells


def lost_comparison() -> TypeError:
    return TypeError(
        "these are only truth values, as == and != leave of arrays of formulas: compare cell by "
        "cell, as in [a == b for a, b in zip(xs, ys)], "
        "or if they are meant, use np.where(mask, TRUE, FALSE)"
    )


def is_pandas_comparison(caller: FrameType) -> bool:
    """The first of these functions is behind `==`, and the second behind `series.eq(other)`."""
    code = caller.f_code
    return code.co_name in ("comp_method_OBJECT_ARRAY", "_binop") and "pandas" in code.co_filename


def refuse_pandas_comparison(caller: FrameType) -> None:
    """It is no `TypeError`, which pandas would take for "unequal"."""
    if is_pandas_comparison(caller):
        raise ValueError(
            "pandas makes True or False of each comparison, which loses the formula: compare cell "
            "by cell, as in xs.map(lambda x: x == 3) or [a == b for a, b in zip(xs, ys)]. "
            "To find a variable, use xs.isin([x])"
        )


def paired_weights(given: object, items: Sequence[Any], weights: Any) -> Sequence[Any]:
    """A weight for each of the `items`, which came from `given`, in their order."""
    if isinstance(weights, (Mapping, *_SETS)) or isinstance(given, _SETS):
        raise TypeError("weights pair with items by position: give both as lists")
    if type(weights) is not list and type(weights) is not tuple:
        check_collection(weights, "a list of weights")
        if min(len(shape(given)), len(shape(weights))) > 1 and shape(given) != shape(weights):
            raise ValueError(f"weights of shape {shape(weights)} for items of shape {shape(given)}")
        check_labels(given, items, labels(weights), "weights")
        # Going through a series would widen its floats.
        weights = list(weights.__array__().flat if shape(weights) else weights)
    if len(weights) != len(items):
        raise ValueError(f"{len(weights)} weights for {len(items)} items")
    listed: Sequence[Any] = weights
    return listed


def labels(values: object) -> list[list[object]]:
    """The labels along each axis of a series or a data frame."""
    return [list(axis) for axis in getattr(values, "axes", ())] if shape(values) else []


def check_labels(given: object, items: Sequence[Any], axes: list[list[object]], role: str) -> None:
    """What has the labels `axes` must be in the order of the `items`, which came from `given`."""
    if not axes:
        return
    names, keys = ([getattr(each, "name", each) for each in side] for side in (items, axes[0]))
    shared = {*keys}.intersection(names)
    are_names = len(shared) == len(keys) or any(type(key) is not int for key in shared)
    pairs = [*zip(labels(given), axes, strict=False), *[(names, keys)] * are_names]
    if any(own != other for own, other in pairs):
        raise ValueError(
            f"{role} pair with items by position, but their labels differ or are in another "
            f"order: reindex the {role}, or pass their to_numpy()"
        )


def unknown_name(name: str, known: Iterable[str]) -> ValueError:
    """A name that is given as text must be the problem's, or a typo would be a new variable."""
    from difflib import get_close_matches

    folded = {each.casefold(): each for each in known}
    nearest = get_close_matches(name.casefold(), folded, 1, 0.4)
    hint = f"; the nearest is {folded[nearest[0]]!r}" if nearest else ""
    return ValueError(f"the problem has no variable named {name!r}{hint}")
