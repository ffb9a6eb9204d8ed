"""The nodes of integer expressions.

They are shared and walked as formulas are, and each may be a part of the other: a formula among
the parts of an expression counts as 0 or 1. An expression is *undefined* at a zero divisor, at a
bad index, and if an operand is. A node's `_data` has all that it holds besides its parts.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from opcode import opmap
from operator import is_, mul
from typing import TYPE_CHECKING, Any, ClassVar, Self, SupportsIndex, final

from satcore._arguments import (
    expression_kinds,
    labels,
    living_integers,
    members,
    refuse_pandas_comparison,
    scalar,
    shape,
    whole_number,
)
from satcore._errors import LimitError
from satcore._exact import Exact, is_number, lowest
from satcore._operators import Number, Operand, comparing
from satcore.formula._comparison import Comparison
from satcore.formula._nodes import FALSE, TRUE, Formula, as_formula
from satcore.formula._sharing import SharingTable

LIMIT = 2**62
_MAX_SEPARATE_VALUES = 10_000_000
_COMPARE_OP = opmap["COMPARE_OP"]
_allocate, _equation = object.__new__, comparing("==")


class Numeric:
    """What expressions and the formulas about them have in common."""

    if not TYPE_CHECKING:  # the other base has the slots
        __slots__ = ()
    _is_connective: ClassVar[bool] = False
    _is_numeric: ClassVar[bool] = True
    _table: ClassVar[SharingTable]
    _parts: tuple[Any, ...]
    _data: Any

    @classmethod
    def _of(cls, parts: tuple[Any, ...], data: Any = ()) -> Self:
        node = _allocate(cls)
        node._parts = parts
        node._data = data
        return cls._table.share((parts, data), node)

    def _with_parts(self, parts: tuple[Any, ...]) -> Any:
        return self._of(parts, self._data)

    def _record(self, parts: list[int]) -> object:
        return type(self), parts, self._data  # so that opening the pickle loads its module

    @classmethod
    def _restored(cls, parts: list[Any], contents: Any) -> Any:
        return cls._of(tuple(parts), contents)

    def _folded(self, parts: tuple[Any, ...]) -> Any:
        """The same over simplified parts: a constant, if they are."""
        if any(part is UNDEFINED for part in parts):
            return self._constant(None)
        if None in (values := [*map(constant_value, parts)]):
            return self if all(map(is_, parts, self._parts)) else self._with_parts(parts)
        return self._constant(self._apply(values))

    def _apply(self, values: list[Any]) -> Any:
        """Its value at these values of its parts; `None` if it is undefined."""
        raise NotImplementedError

    def _constant(self, value: Any) -> Any:
        raise NotImplementedError


class Expression(Numeric, Number):
    __slots__ = ("__weakref__", "_data", "_parts")

    def __init_subclass__(cls) -> None:
        cls._table = SharingTable(living_integers if cls.__name__ == "Int" else None)
        expression_kinds.add(cls)

    def __eq__(self, other: Any) -> Any:
        if isinstance(other, (Expression, Formula)):
            # `in` and `index` must find an integer in a list. A written == has no truth value.
            caller = sys._getframe(1)
            if caller.f_code.co_code[caller.f_lasti] != _COMPARE_OP:
                refuse_pandas_comparison(caller)
                return Comparison(self is other, lambda: _equation(self, other), caller)
        return _equation(self, other)

    __hash__ = object.__hash__
    if not TYPE_CHECKING:
        __format__, __str__, __repr__ = Formula.__format__, Formula.__str__, Formula.__repr__
        __reduce__, __copy__ = Formula.__reduce__, Formula.__copy__
        __deepcopy__ = Formula.__deepcopy__

    def _constant(self, value: Exact | None) -> Expression:
        return UNDEFINED if value is None else constant(value)


@final
class Int(Expression):
    """A whole number from `low` to `high`, both included, or one of a collection of values.

    It takes `+ - * // % abs` and `**`, as in Python. Comparing it gives a formula, which is false
    wherever a divisor is 0. A name has one domain in a problem.

    >>> import satcore as sc
    >>> x, y = Int("x", 0, 9), Int("y", [2, 3, 5, 7])
    >>> rule = (x * y == 21) & (x > y)
    >>> rule
    (x*y = 21) ∧ (x > y)
    >>> sc.solve(rule).model
    Model({'x': 7, 'y': 3})
    """

    __slots__ = ()

    def __new__(
        cls,
        name: str,
        low: SupportsIndex | Iterable[SupportsIndex],
        high: SupportsIndex | None = None,
    ) -> Self:
        if not isinstance(name, str):
            raise TypeError("an integer's name is text, and comes first: try Int('x', 0, 9)")
        if not name:
            raise ValueError("an integer's name cannot be empty")
        if high is None:
            ends = _ends(low, name)
        else:
            advice = "give the widest bounds, and add a constraint such as x <= y"
            ends = whole_number(low, "a bound", advice), whole_number(high, "a bound", advice)
        if not ends or ends[0] > ends[-1]:
            raise ValueError(f"the integer {name!r} has no values")
        if ends[0] <= -LIMIT or ends[-1] >= LIMIT:
            raise LimitError(f"{name!r} could reach 2**62, which is the limit: give tighter bounds")
        return cls._of((), (str(name), ends))

    @property
    def name(self) -> str:
        """The name, which is the integer's key in a model.

        >>> Int("x", 0, 9).name
        'x'
        """
        return self._data[0]  # type: ignore[no-any-return]

    @property
    def low(self) -> int:
        """The least value.

        >>> Int("x", [5, 2, 3]).low
        2
        """
        return self._data[1][0]  # type: ignore[no-any-return]

    @property
    def high(self) -> int:
        """The greatest value.

        >>> Int("x", range(10)).high
        9
        """
        return self._data[1][-1]  # type: ignore[no-any-return]

    def _ranges(self) -> list[range]:
        ends = self._data[1]
        return [range(low, high + 1) for low, high in zip(ends[::2], ends[1::2], strict=True)]

    def _values(self) -> Iterator[int]:
        return chain.from_iterable(self._ranges())

    def _size(self) -> int:
        return sum(map(len, self._ranges()))

    def _has(self, value: int) -> bool:
        from bisect import bisect_left

        ends = self._data[1]
        place = bisect_left(ends, value)
        return place % 2 == 1 or ends[place : place + 1] == (value,)

    def _folded(self, parts: tuple[Any, ...]) -> Any:
        return self

    def _given(self, value: object) -> Any:
        """What takes its place under an assignment."""
        if not is_number(value):
            return as_operand(value)
        if not self._has(number := whole_number(value, f"the value of {self.name!r}")):
            raise ValueError(f"{number} is not in the domain of {self.name!r}")
        return constant(number)


def _ends(values: Any, name: str) -> tuple[int, ...]:
    """The first and the last value of each run."""
    if isinstance(values, range):
        if abs(values.step) == 1 and values:
            return tuple(sorted([values[0], values[-1]]))
        if values[_MAX_SEPARATE_VALUES:]:
            raise LimitError(
                f"{name!r} has over {_MAX_SEPARATE_VALUES:,} values with gaps between them: "
                f"write {values.start} + {values.step} * Int(...) instead"
            )
    listed = members(values, "two bounds or a collection of values")
    ends: list[int] = []
    for value in sorted({whole_number(each, "a value") for each in listed}):
        if ends and ends[-1] == value - 1:
            ends[-1] = value
        else:
            ends += value, value
    if isinstance(values, tuple) and len(values) == 2 and len(ends) > 2:
        pair = f"{ends[0]}, {ends[-1]}"
        raise TypeError(
            f"a pair may be two bounds or two values: write Int({name!r}, {pair}) for the bounds, "
            f"or Int({name!r}, [{pair}]) for the values"
        )
    return tuple(ends)


@final
class Linear(Expression):
    """A `Sum` as a node, or without parts a constant. `_data` has the weights and the constant."""

    __slots__ = ()

    def _apply(self, values: list[int]) -> Exact:
        return lowest(sum(map(mul, self._data[0], values), self._data[1]))


def constant(value: Exact) -> Linear:
    return Linear._of((), ((), value))


def constant_value(node: Any) -> Exact | None:
    if type(node) is Linear and not node._parts:
        return node._data[1]  # type: ignore[no-any-return]
    return 1 if node is TRUE else 0 if node is FALSE else None


def as_operand(value: Any) -> Any:
    """An expression with whole values, or a formula."""
    if isinstance(value, (Expression, Formula)):
        return value
    if isinstance(value, Number):
        node = value._node()  # type: ignore[attr-defined]
        if type(node) is Linear and type(sum(*node._data)) is not int:
            raise TypeError(
                f"{node!r} has fractions, which only comparisons and objectives take: "
                "multiply it by their denominator"
            )
        return node
    if isinstance(content := scalar(value), (Number, Formula)):
        return as_operand(content)
    if isinstance(content, (bool, Comparison)):
        return as_formula(content)
    if isinstance(value, (list, tuple)) or shape(value):
        raise TypeError(
            f"an operand must be an integer, not {type(value).__name__}: give one flat list, "
            "as in [cell for row in rows for cell in row]"
        )
    return constant(whole_number(value, "an operand"))


def in_order(values: Any, expected: str) -> Sequence[Any]:
    """A collection in which the places matter."""
    if isinstance(values, (set, frozenset)):
        raise TypeError(f"expected {expected} in order, not in a set: give a list")
    return members(values, expected)


def numbered(values: Any, expected: str) -> Sequence[Any]:
    """A collection whose places 0, 1, 2 and so on are the values of an integer."""
    if len(shape(values)) > 1:
        raise TypeError(
            f"expected {expected} in one dimension: pass array.ravel() or array.flat, in which "
            "row i and column j are at width * i + j"
        )
    if any(axis != [*range(len(axis))] for axis in labels(values)):
        raise ValueError(
            f"{expected} count by position from 0, but these have other labels: reindex them, "
            "or pass their to_numpy()"
        )
    return in_order(values, expected)


def spread(items: tuple[Any, ...]) -> tuple[Any, ...]:
    """The operands that were given one by one, or in one collection."""
    is_collection = len(items) == 1 and hasattr(scalar(items[0]), "__iter__")
    return tuple(map(as_operand, members(items[0], "integers") if is_collection else items))


@final
class Max(Expression):
    """The greatest of the arguments, or of one iterable. Without any it is undefined.

    >>> x, y = Int("x", 0, 9), Int("y", 0, 9)
    >>> Max(x + 2, y, 5) <= 7
    Max(x + 2, y, 5) ≤ 7
    """

    __slots__ = ()

    def __new__(cls, *items: Operand | Iterable[Operand]) -> Self:
        return cls._of(spread(items))

    def _apply(self, values: list[int]) -> int | None:
        return max(values, default=None)


@final
class Min(Expression):
    """The least of the arguments, or of one iterable. Without any it is undefined.

    >>> Min(Int(name, 0, 9) for name in "xyz")
    Min(x, y, z)
    """

    __slots__ = ()

    def __new__(cls, *items: Operand | Iterable[Operand]) -> Self:
        return cls._of(spread(items))

    def _apply(self, values: list[int]) -> int | None:
        return min(values, default=None)


UNDEFINED: Any = Max()


@final
class Element(Expression):
    """`items[index]`, counting from 0. A comparison is false if the index is negative or too large.

    >>> import satcore as sc
    >>> i = Int("i", 0, 9)
    >>> sc.solve(Element([10, 20, 30], i) == 20).model[i]
    1
    """

    __slots__ = ()

    def __new__(cls, items: Iterable[Operand], index: Operand) -> Self:
        return cls._of((*map(as_operand, numbered(items, "items")), as_operand(index)))

    def _folded(self, parts: tuple[Any, ...]) -> Any:
        if (index := constant_value(parts[-1])) is None:
            return UNDEFINED if parts[-1] is UNDEFINED else self._with_parts(parts)
        return parts[int(index)] if 0 <= index < len(parts) - 1 else UNDEFINED


@final
class Choice(Expression):
    """`Ite` on numbers."""

    __slots__ = ()

    def _folded(self, parts: tuple[Any, ...]) -> Any:
        test, then, otherwise = parts
        return then if test is TRUE else otherwise if test is FALSE else self._with_parts(parts)


@final
class Abs(Expression):
    __slots__ = ()

    def _apply(self, values: list[int]) -> int:
        return abs(values[0])


@final
class Product(Expression):
    __slots__ = ()

    def _apply(self, values: list[int]) -> int:
        return values[0] * values[1]


class Division(Expression):
    """It rounds down, or toward zero if `_data` is `True`."""

    __slots__ = ()

    def _apply(self, values: list[int]) -> int | None:
        dividend, divisor = values
        if not divisor:
            return None
        quotient, remainder = divmod(dividend, divisor)
        if self._data and remainder and quotient < 0:
            quotient, remainder = quotient + 1, remainder - divisor
        return quotient if type(self) is Quotient else remainder


@final
class Quotient(Division):
    __slots__ = ()


@final
class Remainder(Division):
    __slots__ = ()


def truncated(dividend: Operand, divisor: Operand) -> tuple[Expression, Expression]:
    """The quotient and the remainder as in C, MiniZinc and CPMpy, which round toward zero."""
    parts = as_operand(dividend), as_operand(divisor)
    return Quotient._of(parts, True), Remainder._of(parts, True)
