"""What several of the look-alikes share."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import chain
from time import process_time
from typing import Any, Self

from satcore.compat.pysat._absent import Members


def is_atmost(item: Any) -> bool:
    """Whether it is `[literals, bound]` or `[literals, bound, weights]`, and not a clause."""
    return (
        isinstance(item, (list, tuple))
        and len(item) in (2, 3)
        and isinstance(item[0], (list, tuple, range, set, frozenset))
    )


def largest(clauses: Iterable[Iterable[int]]) -> int:
    return max(map(abs, chain.from_iterable(clauses)), default=0)


def listed_weights(literals: list[int], weights: Any) -> list[int] | None:
    """`weights` is a list, a mapping by literal, or empty."""
    if isinstance(weights, Mapping) and weights:
        if missing := [literal for literal in literals if literal not in weights]:
            raise ValueError(f"weights has no entry for the literal {missing[0]}")
        return [weights[literal] for literal in literals]
    if isinstance(weights, (set, frozenset)) and weights:
        raise TypeError("weights pair with literals by position or by a mapping, not a set")
    return None if weights is None else list(weights) or None


class Variant:
    """One of several functions of a class that differ only in their `kind` of constraint."""

    def __init__(self, kind: str, description: str) -> None:
        self._kind, self.__doc__ = kind, description


class Resource(Members):
    """Ends a `with` block by `delete`."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    def delete(self) -> None:
        """Frees what it holds."""


class Timed(Resource):
    _seconds = 0.0

    def oracle_time(self) -> float:
        """The processor seconds of all searches."""
        return self._seconds

    @contextmanager
    def _timing(self) -> Iterator[None]:
        start = process_time()
        try:
            yield
        finally:
            self._seconds += process_time() - start
