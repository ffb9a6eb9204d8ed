"""Weighted sums: objectives, and the sides of linear constraints."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from math import lcm
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn, SupportsFloat, TypeAlias

from satcore._core import Objective
from satcore._exact import Exact, exact, is_number, lowest, quotient, spelled
from satcore._inputs.items import Item, as_items, exact_weights, truth_of
from satcore._inputs.names import is_formula
from satcore._inputs.problem import clause_formula, literal_formula
from satcore._limits import Deadline, in_time
from satcore._stored import stored

if TYPE_CHECKING:
    from satcore.formula import Formula

Side: TypeAlias = "Sum | Formula | SupportsFloat"
_SHOWN_ITEMS = 20


class Terms(NamedTuple):
    items: Sequence[Item]
    weights: Sequence[Exact]
    constant: Exact = 0

    def whole(self, deadline: Deadline = None) -> tuple[list[int], int, int]:
        """The weights and the constant times a factor that makes them whole, and that factor."""
        denominators = {self.constant.denominator, *(each.denominator for each in self.weights)}
        scale = reduce(lcm, in_time(denominators, deadline))
        weights = [x.numerator * (scale // x.denominator) for x in in_time(self.weights, deadline)]
        return weights, int(self.constant * scale), scale


class Sum:
    """The total weight of the true items: formulas or, beside clauses, literals and clauses.

    Weights are 1 unless given. They are exact: integers of any size and sign, `Fraction`,
    `Decimal`, or floats, read as they print. Sums and numbers can be added and subtracted, and a
    number multiplies or divides a sum. A formula counts as 0 or 1. Comparing sums, even by `==`,
    gives a formula.

    >>> import satcore as sc
    >>> p, q, r = sc.atoms("p q r")
    >>> cost = Sum([p, q], [2, 3]) + 0.5 * Sum([r])
    >>> cost <= 4
    AtMost(8, [p, q, r], [4, 6, 1])
    """

    __module__ = "satcore"
    # `_source` has the terms, or what they will be made from: two sums, so that adding in a loop
    # takes linear time, or a function. `_cost` is the same sum for the core, if a file gave it.
    __slots__ = ("_cost", "_source")
    __array_ufunc__ = None  # makes NumPy's numbers leave the operators to this class

    def __init__(
        self, items: Iterable[Any] = (), weights: Iterable[SupportsFloat] | None = None
    ) -> None:
        listed = as_items(items, weights)
        terms = Terms(listed, exact_weights(items, listed, weights))
        self._source: Terms | list[Sum] | Callable[[], Terms] = terms
        self._cost: Objective | None = None

    def value(self, model: Mapping[Any, bool]) -> Exact:
        """What the sum is under a model: an `int` if it is whole, and otherwise a `Fraction`.

        >>> Sum([1, -2, [2, 3]], [5, 0.25, 1]).value({1: True, 2: False, 3: False})
        Fraction(21, 4)
        """
        items, weights, constant = self._terms()
        truths = truth_of(items, model)
        return lowest(sum((w for w, true in zip(weights, truths, strict=True) if true), constant))

    def __add__(self, other: Side) -> Sum:
        if isinstance(other := _side(other), Sum):
            return sum_from([self, other])
        if not is_number(other):
            return NotImplemented
        return sum_from([self, sum_from(Terms((), (), exact(other, "a constant")))])

    __radd__ = __add__

    def __sub__(self, other: Side) -> Sum:
        if isinstance(other := _side(other), Sum):
            return self + -other
        return self + -exact(other, "a constant") if is_number(other) else NotImplemented

    def __rsub__(self, other: Side) -> Sum:
        return (-self).__add__(other)

    def __neg__(self) -> Sum:
        return self * -1

    def __pos__(self) -> Sum:
        return self

    def __mul__(self, factor: SupportsFloat) -> Sum:
        if not is_number(factor):
            return NotImplemented
        by, (items, weights, constant) = exact(factor, "a factor"), self._terms()
        return sum_from(Terms(items, [lowest(w * by) for w in weights], lowest(constant * by)))

    __rmul__ = __mul__

    def __truediv__(self, divisor: SupportsFloat) -> Sum:
        if not is_number(divisor):
            return NotImplemented
        return self * quotient(1, exact(divisor, "a divisor"))

    def __le__(self, other: Side) -> Formula:
        return self._compare(other, "AtMost", 0)

    def __lt__(self, other: Side) -> Formula:
        return self._compare(other, "AtMost", -1)

    def __ge__(self, other: Side) -> Formula:
        return self._compare(other, "AtLeast", 0)

    def __gt__(self, other: Side) -> Formula:
        return self._compare(other, "AtLeast", 1)

    # Left to Python, `rules & (cost == 5)` would silently be `rules & False`.
    def __eq__(self, other: Side) -> Formula:  # type: ignore[override]
        return self._compare(other, "Exactly", 0) if _is_side(other) else _misfit(other, False)

    def __ne__(self, other: Side) -> Formula:  # type: ignore[override]
        return ~self._compare(other, "Exactly", 0) if _is_side(other) else _misfit(other, True)

    __hash__ = object.__hash__

    def __bool__(self) -> NoReturn:
        raise TypeError("a Sum is neither true nor false: compare it, or take its value(model)")

    def __repr__(self) -> str:
        items, weights, constant = self._terms()
        if len(items) > _SHOWN_ITEMS:
            return f"<Sum of {len(items)} items>"
        shown = [list(item) if type(item) is tuple else item for item in items]
        text = f"Sum({shown!r}"
        text += f", [{', '.join(map(spelled, weights))}])" if {*weights} - {1} else ")"
        return f"{text} + {spelled(constant)}".replace(") + -", ") - ") if constant else text

    def __reduce__(self) -> tuple[object, ...]:
        items, weights, constant = self._terms()
        numbered = [item if type(item) in (int, tuple) else None for item in items]
        bundle = None
        if None in numbered:  # as one formula, so that parts which they share are stored once
            from satcore.formula import AtLeast

            bundle = AtLeast(0, [item for item in items if not isinstance(item, (int, tuple))])
        return stored(_restore_sum, numbered, bundle, list(weights), constant)

    def _terms(self) -> Terms:
        source = self._source
        if isinstance(source, Terms):
            return source
        self._source = terms = _joined(source) if isinstance(source, list) else source()
        return terms

    def _compare(self, other: Side, kind: str, gap: int) -> Formula:
        if not _is_side(other):
            return NotImplemented  # type: ignore[no-any-return]
        from satcore import formula

        terms = (self - other)._terms()
        items = terms.items
        if any(isinstance(item, (int, tuple)) for item in items):
            items = [*map(_as_formula, items)]
        weights, constant, _ = terms.whole()
        result: Formula = getattr(formula, kind)(gap - constant, items, weights)
        return result


def _is_side(other: object) -> bool:
    return isinstance(other, Sum) or is_number(other) or is_formula(other)


def _side(other: Any) -> Any:
    return Sum([other]) if is_formula(other) else other


def _misfit(other: object, holds: bool) -> Any:
    """A plain `False` would pass for a formula."""
    from satcore.formula._comparison import Comparison

    def refuse() -> NoReturn:
        raise TypeError(
            f"a Sum compares with sums, formulas and numbers, not {type(other).__name__}"
        )

    return Comparison(holds, refuse, sys._getframe(2))


def _as_formula(item: Item) -> Formula:
    if isinstance(item, int):
        return literal_formula(item)
    return clause_formula(item) if isinstance(item, tuple) else item


def sum_from(source: Terms | list[Sum] | Callable[[], Terms], cost: Objective | None = None) -> Sum:
    total = Sum.__new__(Sum)
    total._source, total._cost = source, cost
    return total


def _joined(parts: list[Sum]) -> Terms:
    items: list[Item] = []
    weights: list[Exact] = []
    constant: Exact = 0
    pending = parts[::-1]
    while pending:
        part = pending.pop()
        if isinstance(source := part._source, list):
            pending += source[::-1]
        else:
            terms = part._terms()
            items += terms.items
            weights += terms.weights
            constant += terms.constant
    return Terms(items, weights, lowest(constant))


def _restore_sum(
    numbered: list[Item | None], bundle: Formula | None, weights: list[Exact], constant: Exact
) -> Sum:
    formulas = iter(() if bundle is None else bundle.args)
    items = [next(formulas) if item is None else item for item in numbered]
    return sum_from(Terms(items, weights, constant))
