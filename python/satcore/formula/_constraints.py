"""Bounds on the number, or the total weight, of the true formulas in a list."""

from __future__ import annotations

from collections.abc import Iterable
from operator import index
from typing import Self, SupportsIndex, final

from satcore.formula._nodes import Formula, as_formulas


def _integer(value: SupportsIndex, role: str) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{role} must be an integer, not {type(value).__name__}")
    return index(value)


class Constraint(Formula):
    """What `AtMost`, `AtLeast` and `Exactly` have in common."""

    __slots__ = ("_bound", "_weights")
    _bound: int
    _weights: tuple[int, ...]

    def __new__(
        cls,
        k: SupportsIndex,
        items: Iterable[Formula | bool],
        weights: Iterable[SupportsIndex] | None = None,
    ) -> Self:
        node = object.__new__(cls)
        node._bound = _integer(k, f"the bound of {cls.__name__}")
        node._parts = as_formulas(items)
        if weights is None:
            node._weights = (1,) * len(node._parts)
        elif isinstance(items, set | frozenset) or hasattr(weights, "keys"):
            raise TypeError("weights pair with items by position: give both as lists")
        else:
            node._weights = tuple(_integer(weight, "a weight") for weight in weights)
        if len(node._weights) != len(node._parts):
            raise ValueError(f"{len(node._weights)} weights for {len(node._parts)} items")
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
