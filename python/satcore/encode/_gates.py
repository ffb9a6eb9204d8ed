"""The monotone gates that constraints are built from.

A gate is one function of its parts in two forms, a CNF and a DNF. The clauses "the gate implies
its CNF" and "its DNF implies the gate" are the two directions of its definition, and need no
further variables. Gates never reach a user.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Self, TypeVar

from satcore.formula import And, Formula, Or

_Item = TypeVar("_Item")
# A condition or 0, literals, their weights, and the least weight of the true ones.
Row = tuple[int, Sequence[int], Sequence[int], int]


class Gate(Formula):
    __slots__ = ("_shape",)
    _shape: tuple[int, ...]

    def __new__(cls, parts: Iterable[Formula], *shape: int) -> Self:
        gate = object.__new__(cls)
        gate._parts, gate._shape = tuple(parts), shape
        return cls._table.share((gate._parts, shape), gate)

    def cnf(self, parts: Sequence[_Item]) -> Iterable[Sequence[_Item]]:
        raise NotImplementedError

    def dnf(self, parts: Sequence[_Item]) -> Iterable[Sequence[_Item]]:
        raise NotImplementedError

    def _with_parts(self, parts: tuple[Formula, ...]) -> Formula:
        """The gate's meaning in ordinary connectives."""
        return Or(map(And, self.dnf(parts)))


class Subsets(Gate):
    """`Subsets(parts, k)`: at least k parts, spelled out. For k = 2 it lists pairs."""

    __slots__ = ()

    def cnf(self, parts: Sequence[_Item]) -> Iterable[Sequence[_Item]]:
        return combinations(parts, len(parts) - self._shape[0] + 1)

    def dnf(self, parts: Sequence[_Item]) -> Iterable[Sequence[_Item]]:
        return combinations(parts, self._shape[0])


class Decision(Gate):
    """`Decision((x, high, low))`: if x then high else low, where low implies high."""

    __slots__ = ()

    def cnf(self, parts: Sequence[_Item]) -> Iterable[Sequence[_Item]]:
        condition, high, low = parts
        return (high,), (condition, low)

    def dnf(self, parts: Sequence[_Item]) -> Iterable[Sequence[_Item]]:
        condition, high, low = parts
        return (low,), (condition, high)


class Merge(Gate):
    """`Merge((*left, *right), len(left), k)`: two numbers in unary add up to at least k."""

    __slots__ = ()

    def cnf(self, parts: Sequence[_Item]) -> Iterable[Sequence[_Item]]:
        # If left is at most a, then right is more than k - 1 - a.
        split, k = self._shape
        left, right = parts[:split], parts[split:]
        for a in range(max(0, k - 1 - len(right)), min(split, k - 1) + 1):
            yield (*left[a : a + 1], *right[k - 1 - a : k - a])

    def dnf(self, parts: Sequence[_Item]) -> Iterable[Sequence[_Item]]:
        split, k = self._shape
        left, right = parts[:split], parts[split:]
        for a in range(max(0, k - len(right)), min(split, k) + 1):
            yield (*left[max(0, a - 1) : a], *right[max(0, k - a - 1) : k - a])


class Threshold(Gate):
    """`Threshold(parts, k, *weights)`: the true parts weigh at least k. The core encodes it."""

    __slots__ = ()
    _is_connective = False

    def row(self, condition: int, inputs: Sequence[int], positive: bool) -> Row:
        """The gate, or its negation, over these literals."""
        k, *weights = self._shape
        if positive:
            return condition, inputs, weights, k
        return condition, [-literal for literal in inputs], weights, sum(weights) - k + 1
