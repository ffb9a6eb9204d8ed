"""The arithmetic operators that formulas, integer expressions and sums share.

What is linear becomes a `Sum` in constant time, which only notes its *source*: a pair of an item
and a whole weight, a whole number, or a list of two sources with the second one first. All else is
left to the module of sums, which loads on first use.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from operator import add, mul, sub
from typing import TYPE_CHECKING, Any, NoReturn, SupportsFloat, TypeAlias

if TYPE_CHECKING:
    from satcore._problems.sums import Sum

Operand: TypeAlias = "Operators | SupportsFloat"
_allocate = object.__new__


@cache
def _sums() -> Any:
    from satcore._problems import sums

    return sums


def sum_from(source: Any, cost: Any = None) -> Sum:
    total: Sum = _allocate(_sums().Sum)
    total._source = source
    total._cost = cost
    return total


def _nonlinear(kind: str, is_reflected: bool = False) -> Callable[[Any, Operand], Any]:
    def apply(self: Any, other: Operand) -> Any:
        return _sums().applied(kind, *((other, self) if is_reflected else (self, other)))

    return apply


def comparing(operator: str) -> Callable[[Any, Operand], Any]:
    return lambda self, other: _sums().compared(self, operator, other)


def _refusing(advice: str) -> Callable[..., NoReturn]:
    def refuse(*_: object) -> NoReturn:
        raise TypeError(advice)

    return refuse


class Operators:
    __slots__ = ()
    _source: Any = property(lambda self: (self, 1))

    def __add__(self, other: Operand) -> Sum:
        if isinstance(other, Operators):
            return sum_from([other._source, self._source])
        if type(other) is int:
            return sum_from([other, self._source])
        return _sums().with_constant(add, self, other)  # type: ignore[no-any-return]

    __radd__ = __add__

    def __sub__(self, other: Operand) -> Sum:
        if isinstance(other, Operators):
            return sum_from([_scaled(other, -1), self._source])
        if type(other) is int:
            return sum_from([-other, self._source])
        return _sums().with_constant(sub, self, other)  # type: ignore[no-any-return]

    def __rsub__(self, other: Operand) -> Sum:
        return sum_from(_scaled(self, -1)).__add__(other)

    def __mul__(self, other: Operand) -> Any:
        if type(other) is int:
            return sum_from(_scaled(self, other))
        if isinstance(other, Operators):
            return _sums().product(self, other)
        return _sums().with_constant(mul, self, other)

    __rmul__ = __mul__

    def __truediv__(self, divisor: SupportsFloat) -> Sum:
        return _sums().divided(self, divisor)  # type: ignore[no-any-return]

    def __pow__(self, exponent: int) -> Any:
        return _sums().power(self, exponent)

    __floordiv__, __rfloordiv__ = _nonlinear("Quotient"), _nonlinear("Quotient", True)
    __mod__, __rmod__ = _nonlinear("Remainder"), _nonlinear("Remainder", True)
    __le__, __lt__, __ge__, __gt__ = (
        comparing("<="),
        comparing("<"),
        comparing(">="),
        comparing(">"),
    )
    __rtruediv__ = _refusing("integers are divided with //, which rounds down, and not with /")
    __rpow__ = _refusing("an exponent is a constant: for 2 ** x, write Element([1, 2, 4, 8], x)")


def _scaled(operand: Operators, factor: int) -> Any:
    if type(source := operand._source) is tuple:
        return source[0], source[1] * factor
    return _sums().scaled(operand, factor)


def _after_a_sum(operator: Callable[[Any, Any], Any]) -> Callable[[Any, Operand], Any]:
    """Leaves it to a sum on the right, whose items then come first. Proofs rest on that order."""

    def apply(self: Any, other: Any) -> Any:
        is_sum = isinstance(other, Number) and type(other._source) is not tuple
        return NotImplemented if is_sum else operator(self, other)

    return apply


class Truth(Operators):
    """What counts as 0 or 1."""

    __slots__ = ()
    if not TYPE_CHECKING:
        __add__, __sub__, __le__, __lt__, __ge__, __gt__ = (
            _after_a_sum(getattr(Operators, f"__{name}__"))
            for name in ("add", "sub", "le", "lt", "ge", "gt")
        )
        __neg__ = _refusing(
            "-p could mean two things: write ~p for 'not p', and -1 * p for the number"
        )


class Number(Operators):
    """What has a number as its value: a `Sum`, or an integer expression."""

    __slots__ = ()
    _is_number = True
    __array_priority__ = 1000  # makes NumPy leave the operators to this class

    def __neg__(self) -> Sum:
        return sum_from(_scaled(self, -1))

    def __pos__(self) -> Any:
        return self

    def __abs__(self) -> Any:
        return _sums().applied("Abs", self)

    # Left to Python, `rules & (cost == 5)` would silently be `rules & False`.
    __eq__: Any = comparing("==")
    __ne__: Any = comparing("!=")
    __hash__ = object.__hash__

    if not TYPE_CHECKING:
        __bool__ = _refusing(
            "a Sum or an integer is neither true nor false: compare it, as in x != 0, and write & "
            "for 'and' and | for 'or'. For its value ask model.value(x)"
        )
        __index__ = _refusing(
            "a Sum or an integer has no value of its own: for items[x] write Element(items, x), "
            "and after solving ask model.value(x)"
        )
        __invert__ = _refusing("~ negates a formula: write ~(x == 1) with brackets, or -x")
        __and__ = __or__ = __xor__ = __rshift__ = _refusing(
            "& | ^ and >> join formulas, not numbers, and bind tighter than comparisons: "
            "write (x == 1) & (y == 2) with brackets"
        )
        __rand__ = __ror__ = __rxor__ = __rrshift__ = __and__
