"""Indices as they appear in an atom's name, so that equal indices give one atom.

A name is text, and Python prints some equal values differently (1 and 1.0) and some different ones
alike. Where that concerns two living atoms, this warns.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from numbers import Number
from types import MethodWrapperType
from typing import TYPE_CHECKING, Any
from weakref import WeakValueDictionary

from satcore._arguments import elements, scalar, shape
from satcore.show._warn import warn

if TYPE_CHECKING:
    from satcore.formula._nodes import Atom

Indices = tuple[Any, ...]
USUAL_TYPES = frozenset([int, str])
# Atoms with indices of other types, by stem and hash: the indices as a key could keep them alive.
_unusual: WeakValueDictionary[tuple[str, int], Atom] = WeakValueDictionary()
unusual_stems: set[str] = set()  # spares the atoms of all other stems the look-up


def indexed_name(stem: str, indices: Indices) -> str:
    return f"{stem}[{','.join(map(str, indices))}]"


def plain(index: Any) -> Any:
    """The index in Python's own types at any depth, with sets in an order of their own."""
    kind = type(index)
    if kind in USUAL_TYPES or isinstance(index, type):
        return index
    if kind is tuple or kind is list:
        return kind(map(plain, index))
    if kind is set or kind is frozenset:
        return _in_order(kind, map(plain, index))
    if kind is dict:
        return {plain(key): plain(value) for key, value in index.items()}
    if isinstance(index, tuple) and hasattr(index, "_make"):
        return index._make(map(plain, index))
    if hasattr(kind, "__dataclass_fields__"):
        return _plain_fields(index)
    if shape(index):
        return _nested(list(map(plain, elements(index))), shape(index))
    return _plain_scalar(index)


def _nested(cells: list[Any], dimensions: tuple[int, ...]) -> list[Any]:
    for size in reversed(dimensions[1:]):
        cells = [cells[start : start + size] for start in range(0, len(cells), size or 1)]
    return cells


def _plain_scalar(index: Any) -> Any:
    if hasattr(index, "to_pydatetime") and getattr(index, "nanosecond", None) == 0:
        return index.to_pydatetime()
    if hasattr(index, "to_pytimedelta") and getattr(index, "nanoseconds", None) == 0:
        return index.to_pytimedelta()
    code = getattr(getattr(index, "dtype", None), "kind", None)
    if code == "f":  # a narrow 0.1 would widen to 0.10000000149
        return float(str(index))
    if code in ("M", "m") and isinstance(scalar(index), int | None):  # too fine for `datetime`
        coarse = index.astype(f"{code}8[us]")
        return scalar(coarse) if coarse == index else index
    value = scalar(index)
    return index if type(value) is type(index) else plain(value)


def _plain_fields(record: Any) -> Any:
    from copy import copy
    from dataclasses import fields, is_dataclass

    result = record
    for field in fields(record):
        value = getattr(record, field.name, None)
        # Records and lists in a record may lead back to it.
        is_flat = isinstance(value, tuple | frozenset) and not any(map(is_dataclass, value))
        if (is_flat or hasattr(value, "dtype")) and repr(converted := plain(value)) != repr(value):
            result = copy(record) if result is record else result
            object.__setattr__(result, field.name, converted)
    return result


class _SortedSet(frozenset[Any]):
    """Prints as a `set` or a `frozenset` does, but the same in every run."""

    text: str

    def __repr__(self) -> str:
        return self.text


def _in_order(kind: type[Any], members: Iterable[Any]) -> Any:
    def is_numeric(member: Any) -> bool:
        return (
            all(map(is_numeric, member)) if type(member) is tuple else type(member) in (int, float)
        )

    members = list(members)
    if all(map(is_numeric, members)):
        # Their hashes are fixed, so only the order of insertion could change Python's own text.
        with suppress(TypeError):
            return kind(sorted(members))
    result = _SortedSet(members)
    braces = f"{{{', '.join(sorted(map(repr, members)))}}}"
    result.text = braces if kind is set else f"frozenset({braces})"
    return result


def check_one_name(atom: Atom, indices: Indices) -> None:
    """Warn if the atom was made from other indices. Text stands for whatever prints as it."""
    earlier = atom._indices
    if len(earlier) != len(indices) or any(map(_differ, earlier, indices)):
        warn(f"the indices {earlier!r} and {indices!r} differ, but both give the atom {atom.name}")


def _differ(first: Any, second: Any) -> bool:
    if isinstance(first, str) or isinstance(second, str):
        return str(first) != str(second)
    if (
        type(first) is type(second)
        and isinstance(first.__eq__, MethodWrapperType)
        and first.__eq__.__objclass__ is object
    ):
        first, second = getattr(first, "__dict__", None), getattr(second, "__dict__", None)
    # NaN differs from itself, and `==` on other objects may give anything or raise.
    with suppress(Exception):
        return (first == second) is False and "nan" not in repr(first).lower()
    return False


def check_equal_indices(
    atom: Atom, stem: str, is_usual: bool, find: Callable[[str], Atom | None]
) -> None:
    """Warn if a new atom's indices equal those of a living atom with another name."""
    unusual_stems.add(stem)
    indices, twin = atom._indices, None
    with suppress(TypeError):  # unhashable
        key = stem, hash(_hashable(indices))
        twin = _unusual.get(key) if is_usual else _unusual.setdefault(key, atom)
    if not is_usual and (twin is None or twin is atom):
        twin = find(indexed_name(stem, tuple(map(_as_usual, indices))))
    if twin is not None and twin is not atom and twin._indices == indices:
        warn(f"{twin.name} and {atom.name} are two atoms, although their indices are equal")


def _hashable(index: Any) -> Any:
    if isinstance(index, tuple | list):
        return tuple(map(_hashable, index))
    if isinstance(index, dict):
        return frozenset(map(_hashable, index.items()))
    return frozenset(index) if isinstance(index, set) else index


def _as_usual(index: Any) -> Any:
    """The `int` or `str` that an index may equal."""
    with suppress(TypeError, ValueError, OverflowError):
        return int(index) if isinstance(index, Number) else str.__str__(index)  # type: ignore[call-overload]
    return index
