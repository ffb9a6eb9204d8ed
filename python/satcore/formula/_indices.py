"""Indices as they appear in an atom's name: equal indices give one atom, and different ones two.

A name is text, and Python prints some equal values differently and some different ones alike.
Numbers get one spelling. Any other index is compared with those of the atoms in use.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from numbers import Number
from operator import is_not
from types import MethodWrapperType
from typing import TYPE_CHECKING, Any, ClassVar, Self
from weakref import WeakValueDictionary

from satcore._arguments import elements, scalar, shape
from satcore.formula._numbered import living
from satcore.formula._sharing import SharingTable

Indices = tuple[Any, ...]
_Finder = Callable[[str], "Named | None"]
_USUAL_TYPES = frozenset([int, str])
_NUMBER_TYPES = ("bool", "float", "complex", "Fraction", "Decimal")  # by name, to import none
# Atoms with indices of other types, by stem and hash: the indices as a key could keep them alive.
_unusual: WeakValueDictionary[tuple[str, int], Named] = WeakValueDictionary()
_unusual_stems: set[str] = set()  # spares the atoms of all other stems the look-up
_ambiguous: set[Named] = set()
_allocate = object.__new__


class Named:
    """The part of `Atom` that finds the one node for a name and indices."""

    if not TYPE_CHECKING:  # `Atom` has the slots, since only one of its bases may
        __slots__ = ()
    _indices: Indices  # as first given; none if only the whole name was
    _name: str
    _parts: tuple[Any, ...]
    _table: ClassVar[SharingTable]

    def __new__(cls, name: str, *indices: object) -> Self:
        if type(name) is not str:
            if not isinstance(name, str):
                kind = type(name).__name__
                raise TypeError(f"an atom's name is text, not {kind}: try Atom('x', 1)")
            name = str(name)
        if not name:
            raise ValueError("an atom's name cannot be empty")
        node = _allocate(cls)
        node._parts = ()
        node._indices = ()
        if not indices:
            node._name = name
            node = cls._table.share(name, node)
            return living.share(name, node) if "⟨" in name else node
        is_usual = _USUAL_TYPES.issuperset(map(type, indices))
        if not is_usual:
            indices = _plain_indices(name, indices, cls._table.find)
            is_usual = _USUAL_TYPES.issuperset(map(type, indices))
        node._name = whole = f"{name}[{','.join(map(str, indices))}]"
        node = cls._table.share(whole, node)
        if not node._indices:
            if is_usual and name not in _unusual_stems:
                node._indices = indices
            else:
                node = _with_equal_indices(node, name, indices, is_usual, cls._table.find)  # type: ignore[assignment]
            if whole.count(",") >= len(indices):
                _keep_if_ambiguous(node)
        elif not (is_usual and node._indices == indices):
            _check_one_name(node, indices)
        return node


def _name(stem: str, indices: Indices) -> str:
    """As in `Named`, which spares itself the call."""
    return f"{stem}[{','.join(map(str, indices))}]"


def plain(index: Any) -> Any:
    """The index in Python's own types at any depth, with sets in an order of their own."""
    kind = type(index)
    if kind in _USUAL_TYPES or isinstance(index, type):
        return index
    if kind is tuple and _USUAL_TYPES.issuperset(map(type, index)):
        return index
    if kind is tuple or kind is list:
        return kind(map(plain, index))
    if kind.__name__ in _NUMBER_TYPES and isinstance(index, Number):
        return _plain_number(index)
    if kind is set or kind is frozenset:
        return _in_order(kind, map(plain, index))
    if kind is dict:
        return {plain(key): plain(value) for key, value in index.items()}
    if isinstance(index, tuple) and hasattr(index, "_make"):
        return index._make(map(plain, index))
    if hasattr(kind, "__dataclass_fields__"):
        return _plain_fields(index)
    if kind.__name__ == "int64" and kind.__module__ == "numpy":  # the commonest of the rest
        return int(index)
    if shape(index):
        return _nested(list(map(plain, elements(index))), shape(index))
    return _plain_scalar(index)


def _plain_number(number: Any) -> Any:
    """The `int` that a number equals, or else the `float`, or else itself."""
    with suppress(OverflowError, ValueError):  # infinities and NaN
        approximate = float(number.real)
        if (whole := int(number.real)) == number:
            return whole
        if approximate == number:
            return approximate
        if type(number).__name__ == "Decimal":  # `normalize` would round
            return type(number)(f"{number:f}".rstrip("0"))
    return number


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
        return _plain_number(float(str(index)))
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
        is_scalar = isinstance(value, Number) or hasattr(value, "dtype")
        if (is_flat or is_scalar) and repr(converted := plain(value)) != repr(value):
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


def _plain_indices(stem: str, given: Indices, find: _Finder) -> Indices:
    """Refuses the index 1.0 beside an atom that was given the whole name y[1.0], as by a pickle."""
    indices = tuple(map(plain, given))
    if any(map(is_not, indices, given)):
        printed = _name(stem, given)
        namesake = find(printed)
        if namesake is not None and not namesake._indices and printed != _name(stem, indices):
            raise ValueError(
                f"the indices {given!r} give the atom {_name(stem, indices)}, but another is named "
                f"{printed}: write Atom({printed!r}) for that one, or the indices {indices!r}"
            )
    return indices


def _keep_if_ambiguous(atom: Named) -> None:
    """An atom of "a,b" is never freed, since its name may live on in clauses or a model."""
    if any(type(index) is str and re.search(",(?! )", index) for index in atom._indices):
        _ambiguous.add(atom)


def _check_one_name(atom: Named, indices: Indices) -> None:
    """Refuse indices other than the atom's own. Text stands for whatever prints as it."""
    earlier = atom._indices
    if len(earlier) != len(indices) or any(map(_differ, earlier, indices)):
        raise ValueError(
            f"the indices {earlier!r} and {indices!r} differ, but both give the name {atom._name}: "
            "use another stem, or indices that print differently, such as a tuple or a number"
        )


def _differ(first: Any, second: Any) -> bool:
    if isinstance(first, str) or isinstance(second, str):
        return str(first) != str(second)
    if type(first) is not type(second) and type(first).__name__ == type(second).__name__:
        return repr(first) != repr(second)  # a notebook has defined the class again
    if type(first) is type(second) and type(first) in (tuple, list):
        return len(first) != len(second) or any(map(_differ, first, second))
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


def _with_equal_indices(
    atom: Named, stem: str, indices: Indices, is_usual: bool, find: _Finder
) -> Named:
    """The atom in use whose indices equal these under another name, or else the new `atom`."""
    _unusual_stems.add(stem)
    twin = key = None
    with suppress(TypeError):  # unhashable
        key = stem, hash(_hashable(indices))
        twin = _unusual.get(key)
    if twin is None and not is_usual:
        twin = find(_name(stem, tuple(map(_as_usual, indices))))
    if twin is None or twin is atom or twin._indices != indices:
        atom._indices = indices
        if key and not is_usual:
            _unusual.setdefault(key, atom)
        return atom
    if not _are_one_kind(twin._indices, indices):
        raise ValueError(
            f"the indices of {twin._name} and {atom._name} are equal, but of different types: "
            "give one type for one atom, or str(index) for two"
        )
    return twin


def _are_one_kind(first: Any, second: Any) -> bool:
    """Whether equal values surely mean one thing. The named tuples Room(1) and Day(1) may not."""
    if isinstance(first, set | frozenset):
        return True
    kinds = {type(first).__name__, type(second).__name__}
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(kinds - {"tuple"}) < 2 and all(map(_are_one_kind, first, second))
    return len(kinds) == 1 or kinds == {"Fraction", "Decimal"}


def _hashable(index: Any) -> Any:
    if isinstance(index, tuple | list):
        return tuple(map(_hashable, index))
    if isinstance(index, dict):
        return frozenset(map(_hashable, index.items()))
    return frozenset(index) if isinstance(index, set) else index


def _as_usual(index: Any) -> Any:
    """The `int` or `str` that an index may equal."""
    if isinstance(index, str):
        return str.__str__(index)
    return int(index) if isinstance(index, int) else index
