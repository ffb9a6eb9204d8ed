"""Exact numbers: whole ones as `int`, and the others as `Fraction`."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from fractions import Fraction

Exact: TypeAlias = "int | Fraction"
# Ten to a much higher power would take minutes, and could not be interrupted.
_MAX_EXPONENT = 100_000


def is_number(value: object) -> bool:
    return hasattr(value, "__float__") and not getattr(value, "ndim", 0)


def exact(value: Any, role: str) -> Exact:
    """A float counts as it prints: 0.1 is a tenth."""
    if type(value) is int:
        return value
    if getattr(getattr(value, "dtype", None), "kind", "") == "i" and not value.ndim:
        return int(value)
    from decimal import Decimal
    from fractions import Fraction
    from numbers import Rational, Real

    if getattr(value, "ndim", None) == 0 and hasattr(value, "dtype"):
        value = value[()] if value.dtype.kind == "f" else value.item()
    if hasattr(value, "__index__") and not hasattr(value, "_is_number"):
        return int(value.__index__())
    if isinstance(value, Rational):
        return lowest(Fraction(int(value.numerator), int(value.denominator)))
    if not isinstance(value, (Real, Decimal)):
        advice = ": multiply with *, as in p * x + q * y" if hasattr(value, "_is_number") else ""
        raise TypeError(f"{role} must be a number, not {type(value).__name__}{advice}")
    decimal = Decimal(str(value))
    if not decimal.is_finite() or abs(decimal.adjusted()) > _MAX_EXPONENT:
        raise ValueError(f"{role} must be finite, with an exponent within ±100,000, not {value}")
    return lowest(Fraction(decimal))


def lowest(number: Exact) -> Exact:
    return number.numerator if number.denominator == 1 else number


def quotient(numerator: Exact, denominator: Exact) -> Exact:
    if denominator in (1, -1):
        return numerator * denominator
    from fractions import Fraction

    return lowest(Fraction(numerator, denominator))


def scaling_advice(scale: int) -> str:
    """For numbers that are too large once they are multiplied by `scale`."""
    advice = ". The weights were multiplied by their common denominator: round them to fewer digits"
    return advice if scale > 1 else ""


def spelled(number: Exact) -> str:
    """As a decimal if that is exact, and otherwise as a fraction; at any length."""
    top, bottom = number.numerator, number.denominator
    if bottom == 1 and top.bit_length() < 3 * sys.int_info.str_digits_check_threshold:
        return str(top)
    from decimal import Decimal

    places = bottom.bit_length()
    if 10**places % bottom:
        return f"{Decimal(top)}/{Decimal(bottom)}"
    sign, digits, _ = Decimal(top * 10**places // bottom).as_tuple()
    return f"{Decimal((sign, digits, -places)):f}".rstrip("0").rstrip(".")


def rounded(number: Exact, digits: int) -> str:
    """To so many significant digits, also beyond the range of a float."""
    from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal

    context = Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)
    return f"{context.divide(Decimal(number.numerator), Decimal(number.denominator)):g}"
