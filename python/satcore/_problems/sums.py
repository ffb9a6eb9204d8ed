"""Weighted sums: objectives, and the sides of linear constraints."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, reduce
from math import lcm
from operator import mul, neg
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn, SupportsFloat

from satcore._arguments import expression_kinds, shape, whole_number
from satcore._core import Objective
from satcore._exact import Exact, exact, is_number, lowest, quotient, spelled
from satcore._inputs.items import Item, as_items, exact_weights, expressions_among, truth_of
from satcore._inputs.problem import clause_formula, literal_formula
from satcore._limits import Deadline, in_time
from satcore._operators import Number, Operators, Truth, sum_from
from satcore._stored import stored

if TYPE_CHECKING:
    from satcore.formula import Formula

_SHOWN_ITEMS = 20
# What says each comparison of formulas, and how far its bound is from the other side.
_CONSTRAINTS = {
    "<=": ("AtMost", 0),
    "<": ("AtMost", -1),
    ">=": ("AtLeast", 0),
    ">": ("AtLeast", 1),
    "==": ("Exactly", 0),
    "!=": ("Exactly", 0),
}


class Terms(NamedTuple):
    items: Sequence[Item]
    weights: Sequence[Exact]
    constant: Exact = 0

    def whole(self, deadline: Deadline = None) -> tuple[list[int], int, int]:
        """The weights and the constant times a factor that makes them whole, and that factor."""
        if {type(self.constant), *map(type, self.weights)} == {int}:
            return [*self.weights], self.constant, 1  # type: ignore[list-item, return-value]
        denominators = {self.constant.denominator, *(each.denominator for each in self.weights)}
        scale = reduce(lcm, in_time(denominators, deadline))
        weights = [x.numerator * (scale // x.denominator) for x in in_time(self.weights, deadline)]
        return weights, int(self.constant * scale), scale


class Sum(Number):
    """The total weight of the true items: formulas or, beside clauses, literals and clauses.

    Weights are 1 unless given. They are exact: integers of any size and sign, `Fraction`,
    `Decimal`, or floats, read as they print. Sums and numbers can be added and subtracted, and a
    number multiplies or divides a sum. A formula counts as 0 or 1. Comparing sums, even by `==`,
    gives a formula.

    Items may be integer expressions too. All linear arithmetic gives a sum, as `2 * p + x` does.

    >>> import satcore as sc
    >>> p, q, r = sc.atoms("p q r")
    >>> cost = Sum([p, q], [2, 3]) + 0.5 * Sum([r])
    >>> cost <= 4
    AtMost(8, [p, q, r], [4, 6, 1])
    """

    __module__ = "satcore"
    # `_source` has the terms, or what they will be made from: a function, or what `_operators`
    # notes, so that adding in a loop takes linear time. `_cost` is the same sum for the core, if a
    # file gave it.
    __slots__ = ("_cost", "_source")

    def __init__(
        self, items: Iterable[Any] = (), weights: Iterable[SupportsFloat] | None = None
    ) -> None:
        listed = as_items(items, weights)
        terms = Terms(listed, exact_weights(items, listed, weights))
        self._source = terms
        self._cost: Objective | None = None

    def value(self, model: Mapping[Any, int]) -> Exact:
        """What the sum is under a model: an `int` if it is whole, and otherwise a `Fraction`.

        >>> Sum([1, -2, [2, 3]], [5, 0.25, 1]).value({1: True, 2: False, 3: False})
        Fraction(21, 4)
        """
        items, weights, constant = self._terms()
        if expressions_among(items):
            from satcore.formula._semantics import number_value

            return number_value(self._node(), model)
        truths = truth_of(items, model)
        return lowest(sum((w for w, true in zip(weights, truths, strict=True) if true), constant))

    def __format__(self, style: str) -> str:
        return format(self._node() if style or self._has_integers() else repr(self), style)

    def __str__(self) -> str:
        return format(self)

    def __repr__(self) -> str:
        if self._has_integers():
            return repr(self._node())
        items, weights, constant = self._terms()
        if len(items) > _SHOWN_ITEMS:
            return f"<Sum of {len(items)} items>"
        shown = [list(item) if type(item) is tuple else item for item in items]
        text = f"Sum({shown!r}"
        text += f", [{', '.join(map(spelled, weights))}])" if {*weights} - {1} else ")"
        return f"{text} + {spelled(constant)}".replace(") + -", ") - ") if constant else text

    def __reduce__(self) -> tuple[object, ...]:
        if self._has_integers():
            return stored(_restore_linear, self._linear())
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
        terms = _flattened(source)
        if type(source) is not tuple:
            self._source = terms
        return terms

    def _has_integers(self) -> bool:
        return bool(expression_kinds) and not expression_kinds.isdisjoint(
            map(type, self._terms()[0])
        )

    def _linear(self) -> Any:
        items, weights, constant = self._terms()
        return _numbers().Linear._of(tuple(map(_as_node, items)), (tuple(weights), constant))

    def _node(self) -> Any:
        """As a part of expressions and formulas."""
        node = self._linear()
        return node._parts[0] if node._data == ((1,), 0) else node


@cache
def _numbers() -> Any:
    """It loads on first use, since sums of clauses need no formulas."""
    from satcore.formula import _numbers

    return _numbers


@cache
def _comparison() -> Callable[..., Formula]:
    from satcore.formula._relations import Compare

    return Compare._of


def _collect(source: Any, items: list[Item], weights: list[Exact]) -> Exact:
    """Appends the items and the weights of a source, and returns its constant."""
    constant: Exact = 0
    pending = [source]
    while pending:
        source = pending.pop()
        if (kind := type(source)) is tuple:
            items.append(source[0])
            weights.append(source[1])
        elif kind is list:
            pending += source
        elif kind is int:
            constant += source
        else:
            terms = source if kind is Terms else source()
            items += terms.items
            weights += terms.weights
            constant = lowest(constant + terms.constant)
    return constant


def _flattened(source: Any) -> Terms:
    items: list[Item] = []
    weights: list[Exact] = []
    return Terms(items, weights, _collect(source, items, weights))


def _terms_of(operand: Operators) -> Terms:
    return operand._terms() if isinstance(operand, Sum) else _flattened(operand._source)


def _for_each_cell(function: Callable[[Any], object], array: Any) -> Any:
    """`NotImplemented` unless it is an array, a series or a data frame."""
    numpy = sys.modules.get("numpy")
    return numpy.frompyfunc(function, 1, 1)(array) if numpy and shape(array) else NotImplemented


def _constant(value: object, role: str) -> Any:
    number = exact(value, role)
    return number if type(number) is int else sum_from(Terms((), (), number))


def with_constant(operator: Callable[[Any, Any], Any], left: Operators, right: Any) -> Any:
    """Adds, subtracts or multiplies by any kind of number, or by each cell of an array."""
    if not is_number(right):
        return _for_each_cell(lambda cell: operator(left, cell), right)
    return operator(left, _constant(right, "a factor" if operator is mul else "a constant"))


def scaled(operand: Operators, by: Exact) -> Terms:
    items, weights, constant = _terms_of(operand)
    return Terms(items, [lowest(weight * by) for weight in weights], lowest(constant * by))


def product(left: Operators, right: Operators) -> Any:
    if isinstance(left, Truth) and isinstance(right, Truth):
        return sum_from((left._source[0] & right._source[0], 1))
    for factor, other in (left, right), (right, left):
        if not (terms := _terms_of(factor)).items:
            return sum_from(scaled(other, terms.constant))
    return applied("Product", left, right)


def divided(dividend: Operators, divisor: Any) -> Any:
    if isinstance(divisor, Operators) or expressions_among(_terms_of(dividend).items):
        raise TypeError(
            "integers are not divided with /: x // 2 rounds down, and 0.5 * x is exact in a "
            "comparison or an objective"
        )
    if not is_number(divisor):
        return NotImplemented
    return sum_from(scaled(dividend, quotient(1, exact(divisor, "a divisor"))))


def power(base: Operators, exponent: Any) -> Any:
    if isinstance(exponent, Operators):
        return exponent.__rpow__(base)
    if (count := whole_number(exponent, "an exponent")) < 0:
        raise ValueError(f"an exponent must be 0 or more, not {count}")
    result: Any = base if count else base * 0 + 1
    for digit in f"{count:b}"[1:]:
        result = result * result * base if digit == "1" else result * result
    return result


def applied(kind: str, *operands: Any) -> Any:
    """The expression of this kind."""
    for place, operand in enumerate(operands):
        if not (isinstance(operand, Operators) or is_number(operand)):
            before, after = operands[:place], operands[place + 1 :]
            return _for_each_cell(lambda cell: applied(kind, *before, cell, *after), operand)  # noqa: B023
    numbers = _numbers()
    return getattr(numbers, kind)._of(tuple(map(numbers.as_operand, operands)))


def compared(left: Operators, operator: str, right: Any) -> Any:
    if type(right) is not int and not isinstance(right, Operators):
        if not is_number(right):
            answer = _for_each_cell(lambda cell: compared(left, operator, cell), right)
            is_misfit = answer is NotImplemented and operator in ("==", "!=")
            return _misfit(right, operator == "!=") if is_misfit else answer
        right = _constant(right, "a constant")
    items: list[Any] = []
    weights: list[Any] = []
    constant, split = _collect(left._source, items, weights), len(items)
    if type(right) is not int:
        right = _collect(right._source, items, weights)
        weights[split:] = map(neg, weights[split:])
    if not expression_kinds.issuperset(map(type, items)) or not items:
        items = [*map(_as_node, items)]
        if expression_kinds.isdisjoint(map(type, items)):
            return _bound_on_formulas(Terms(items, weights, constant - right), operator)
    formula = _comparison()(tuple(items), (operator, tuple(weights), split, constant, right))
    is_between = type(gap := right - constant) is not int and gap.denominator > 1
    if is_between and operator in ("==", "!=") and type(sum(weights)) is int:
        raise ValueError(
            f"the sides of {formula!r} can never be equal, since integers are whole: "
            "round the constant, or compare with <= or >="
        )
    return formula


def _bound_on_formulas(terms: Terms, operator: str) -> Formula:
    from satcore import formula

    (kind, gap), (weights, constant, _) = _CONSTRAINTS[operator], terms.whole()
    result: Formula = getattr(formula, kind)(gap - constant, terms.items, weights)
    return ~result if operator == "!=" else result


def _misfit(other: object, holds: bool) -> Any:
    """A plain `False` would pass for a formula."""
    from satcore.formula._comparison import Comparison

    def refuse() -> NoReturn:
        raise TypeError(
            f"arithmetic compares with sums, formulas and numbers, not {type(other).__name__}"
        )

    return Comparison(holds, refuse, sys._getframe(3))


def _as_node(item: Item) -> Formula:
    if isinstance(item, int):
        return literal_formula(item)
    return clause_formula(item) if isinstance(item, tuple) else item


def _restore_linear(node: Any) -> Sum:
    return sum_from(Terms(node._parts, *node._data))


def _restore_sum(
    numbered: list[Item | None], bundle: Formula | None, weights: list[Exact], constant: Exact
) -> Sum:
    formulas = iter(() if bundle is None else bundle.args)
    items = [next(formulas) if item is None else item for item in numbered]
    return sum_from(Terms(items, weights, constant))
