"""Handing integer expressions and the formulas about them to the core."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import chain, count
from math import lcm
from typing import Any

from satcore._core import Arithmetic
from satcore._errors import LimitError
from satcore._exact import scaling_advice
from satcore.formula._nodes import And, Formula
from satcore.formula._numbers import (
    LIMIT,
    Abs,
    Choice,
    Division,
    Int,
    Linear,
    Product,
    Quotient,
    constant,
)
from satcore.formula._relations import Circuit, Compare, Relation, Schedule, Table

# The core's literal that always holds.
ALWAYS = 2**31 - 1
_KINDS = {Abs: "abs", Choice: "Ite", Product: "*"}
_DIVISIONS = ("%", "//"), ("rem", "quot")


class Batch(Relation):
    """Plain comparisons, in `_data`. Its parts are their integers.

    It is only ever asserted, and spares the encoder's passes a visit to each comparison.
    """

    __slots__ = ()


def batched(conjuncts: Sequence[Formula]) -> Formula | None:
    """Their conjunction with a `Batch` in it, if that pays."""
    plain: list[Formula] = []
    others: list[Formula] = []
    for each in conjuncts:
        (plain if isinstance(each, Relation) and each._is_plain() else others).append(each)
    if len(plain) <= len(others):
        return None
    batch = object.__new__(Batch)
    batch._parts = tuple(dict.fromkeys(chain.from_iterable(each._parts for each in plain)))
    batch._data = plain
    return And(batch, *others)


class Writer:
    """Makes one self-contained `part`.

    `names` gives the integers even numbers; the odd ones are for objectives. `literal` gives one
    that is equivalent to a formula.
    """

    def __init__(self, names: dict[Int, int], literal: Callable[[Formula], int]) -> None:
        self.part = Arithmetic()
        self._names, self._literal = names, literal
        self._terms: dict[Any, int] = {}
        self._spare_names = count(1, 2)

    def rule(self, relation: Any, when: int, unless: int) -> None:
        """The relation holds if the literal `when` is true, and is false if `unless` is.

        Either may be 0, for none. If both are, it holds.
        """
        when, unless = when or (-ALWAYS if unless else ALWAYS), unless or -ALWAYS
        scale = 1
        try:
            if type(relation) is not Compare:
                return self.part.constrain(*self._constraint(relation), when, unless)
            operator, weights, _, left, right = relation._data
            bound = right - left
            if type(sum(weights, bound)) is not int:
                scale = lcm(*(number.denominator for number in (*weights, bound)))
                weights, bound = [int(weight * scale) for weight in weights], int(bound * scale)
            if not -LIMIT < bound < LIMIT:  # as far out of reach
                bound = LIMIT if bound > 0 else -LIMIT
            terms = self._operands(relation._parts)
            self.part.compare(operator, terms, weights, bound, when, unless)
        except LimitError as error:
            raise LimitError(f"{error}{scaling_advice(scale)}. It is in {relation!r}") from None

    def declare(self, integers: Sequence[Int]) -> None:
        self._operands(integers)

    def span(self, expression: Any) -> tuple[int, int]:
        """Bounds on its value."""
        try:
            return self.part.span(self._operands([expression])[0])
        except LimitError as error:
            raise LimitError(f"{error}. It is in {expression!r}") from None

    def variable_for(self, expression: Any) -> tuple[int, int, int]:
        """The name and the bounds of an integer that equals it, so that it must be defined."""
        low, high = self.span(expression)
        if type(expression) is Int:
            return self._names[expression], low, high
        name = next(self._spare_names)
        variable = self.part.variable(name, (low, high))
        self.part.compare("==", (variable, self._terms[expression]), (1, -1), 0, ALWAYS, -ALWAYS)
        return name, low, high

    def _operands(self, nodes: Sequence[Any]) -> list[int]:
        terms = self._terms
        try:
            return [*map(terms.__getitem__, nodes)]
        except KeyError:
            pending = [*reversed(nodes)]
        while pending:
            node = pending[-1]
            if node in terms:
                pending.pop()
            elif isinstance(node, Formula):
                terms[node] = self.part.define("literal", (), [self._literal(node)])
            elif missing := [part for part in node._parts if part not in terms]:
                pending += reversed(missing)
            else:
                terms[node] = self._define(node, [terms[part] for part in node._parts])
        return [terms[node] for node in nodes]

    def _define(self, node: Any, operands: list[int]) -> int:
        kind = type(node)
        if kind is Int:
            return self.part.variable(self._names[node], node._data[1])
        if kind is Linear:
            return self.part.define("sum", operands, [*node._data[0], node._data[1]])
        if isinstance(node, Division):
            return self.part.define(_DIVISIONS[bool(node._data)][kind is Quotient], operands, ())
        return self.part.define(_KINDS.get(kind, kind.__name__), operands, ())

    def _constraint(self, relation: Any) -> tuple[str, list[int], list[int]]:
        parts = relation._parts
        if isinstance(relation, Schedule):
            *columns, present, capacity = relation._columns(parts, constant(1), None)
            operands = [cell for task in zip(*columns, strict=True) for cell in task]
            literals = [ALWAYS if each is None else self._literal(each) for each in present]
            return "Cumulative", self._operands([*operands, capacity]), literals
        if type(relation) is Circuit:
            return "Circuit", [], self._links(relation)
        cells = [cell for row in relation._data for cell in row] if type(relation) is Table else []
        return type(relation).__name__, self._operands(parts), cells

    def _links(self, circuit: Circuit) -> list[int]:
        """To the core a loop skips its node, so loops lead to one more node, which is skipped."""
        labels, ends, skipped = circuit._data
        size = len(labels)
        links = [size + 1, size, size, ALWAYS]
        for (start, end), formula in zip(ends, circuit._parts[skipped:], strict=True):
            links += start, size if start == end and size > 1 else end, self._literal(formula)
        return links


def spans(expressions: Sequence[Any]) -> list[tuple[int, int]]:
    """Bounds on their values, whatever the formulas in them are."""
    return [*map(Writer(defaultdict(int), lambda _: 1).span, expressions)]
