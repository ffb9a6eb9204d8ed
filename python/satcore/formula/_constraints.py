"""Bounds on the number, or the total weight, of the true formulas in a list."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Self, SupportsIndex, final

from satcore._arguments import (
    is_integer,
    is_truth_value,
    members,
    paired_weights,
    whole_number,
)
from satcore._core import Clauses
from satcore.formula._nodes import Atom, Formula, as_formulas
from satcore.formula._numbered import name_of


def _weight(value: object) -> int:
    if type(value) is int:
        return value
    if is_truth_value(value):
        return int(bool(value))
    return whole_number(value, "a weight", "multiply and compare, as in p * x + q * y <= 5")


def _items(given: object) -> tuple[Formula, ...]:
    """Formulas, or else literals of numbered variables. A number among formulas is refused."""
    items = members(given, "formulas or literals")
    if not (items and is_integer(items[0]) and all(map(is_integer, items))):
        return as_formulas(items)
    literals = Clauses([items]).clause(0)
    return tuple(Atom(name_of(x)) if x > 0 else ~Atom(name_of(-x)) for x in literals)


class Constraint(Formula):
    """What `AtMost`, `AtLeast` and `Exactly` have in common."""

    __slots__ = ("_bound", "_weights")
    _is_connective = False
    _bound: int
    _weights: tuple[int, ...]

    def __new__(
        cls,
        k: SupportsIndex,
        items: Iterable[Formula | bool] | Iterable[int],
        weights: Iterable[SupportsIndex] | None = None,
    ) -> Self:
        node = object.__new__(cls)
        node._bound = whole_number(k, f"the bound of {cls.__name__}", "compare, as in p + q <= x")
        node._parts = _items(items)
        if weights is None:
            node._weights = (1,) * len(node._parts)
        else:
            node._weights = tuple(map(_weight, paired_weights(items, node._parts, weights)))
        return cls._table.share((node._bound, node._parts, node._weights), node)

    @property
    def k(self) -> int:
        """The bound.

        >>> AtMost(2, []).k
        2
        """
        return self._bound

    @property
    def weights(self) -> tuple[int, ...]:
        """The weight of each of `args`.

        >>> AtMost(2, [True, False]).weights
        (1, 1)
        """
        return self._weights

    def _with_parts(self, parts: tuple[Formula, ...]) -> Formula:
        return type(self)(self._bound, parts, self._weights)

    def _record(self, parts: list[int]) -> object:
        return type(self).__name__, parts, (self._bound, self._weights)

    @classmethod
    def _restored(cls, parts: list[Formula], contents: Any) -> Formula:
        return cls(contents[0], parts, contents[1])

    def _accepts(self, total: int) -> bool:
        if total == self._bound:
            return True
        return type(self) is (AtMost if total < self._bound else AtLeast)


@final
class AtMost(Constraint):
    """True when at most `k` items are true, or when their weights add up to at most `k`.

    >>> from satcore.formula import atoms
    >>> AtMost(5, atoms("p q r"), weights=[2, 3, 4])
    AtMost(5, [p, q, r], [2, 3, 4])
    """

    __slots__ = ()


@final
class AtLeast(Constraint):
    """True when at least `k` items are true, or when their weights add up to at least `k`.

    >>> from satcore.formula import atoms
    >>> p, q, r = atoms("p q r")
    >>> p >> AtLeast(1, [q, ~r])
    p → AtLeast(1, [q, ¬r])
    """

    __slots__ = ()


@final
class Exactly(Constraint):
    """True when exactly `k` items are true, or when their weights add up to `k`.

    >>> from satcore.formula import atoms
    >>> ~Exactly(1, atoms("p q r"))
    ¬Exactly(1, [p, q, r])
    """

    __slots__ = ()
