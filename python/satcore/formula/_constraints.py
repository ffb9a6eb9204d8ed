"""Bounds on the number, or the total weight, of the true formulas in a list."""

from __future__ import annotations

from collections.abc import Iterable
from operator import index
from typing import Self, SupportsIndex, final

from satcore.formula._arrays import elements, is_truth_value, labels, scalar, shape
from satcore.formula._nodes import Atom, Formula, as_formulas

_LARGEST_EXACT_FLOAT = 2**53


def _integer(value: object, role: str) -> int:
    """Accept a whole float too: one gap or one division turns a whole column into floats."""
    number = scalar(value)
    if isinstance(number, float) and number.is_integer() and abs(number) <= _LARGEST_EXACT_FLOAT:
        return int(number)
    if isinstance(number, bool) or not hasattr(number, "__index__"):
        found = repr(number) if isinstance(number, float) else type(value).__name__
        raise TypeError(f"{role} must be an integer, not {found}")
    return index(number)


def _weight(value: object) -> int:
    if type(value) is int:
        return value
    return int(bool(value)) if is_truth_value(value) else _integer(value, "a weight")


def check_pairing(items: object, formulas: tuple[Formula, ...], weights: object) -> None:
    """Weights pair with items by position. Refuse them where that is not what was meant."""
    is_mapping = hasattr(weights, "keys") and not shape(weights)
    if is_mapping or isinstance(items, set | frozenset) or isinstance(weights, set | frozenset):
        raise TypeError("weights pair with items by position: give both as lists")
    if min(len(shape(items)), len(shape(weights))) > 1 and shape(items) != shape(weights):
        raise ValueError(f"weights of shape {shape(weights)} for items of shape {shape(items)}")
    if not (given := labels(weights)):
        return
    names: list[object] = [item.name if isinstance(item, Atom) else item for item in formulas]
    keys = [key.name if isinstance(key, Atom) else key for key in given[0]]
    for own, other in [*zip(labels(items), given, strict=False), (names, keys)]:
        if own != other and set(own) == set(other):
            raise ValueError(
                "weights pair with items by position, but their labels are in another order: "
                "reindex the weights"
            )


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
        else:
            check_pairing(items, node._parts, weights)
            node._weights = tuple(map(_weight, elements(weights)))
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
