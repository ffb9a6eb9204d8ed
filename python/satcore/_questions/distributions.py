"""How likely the values of a wide integer are."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from satcore._arguments import is_integer
from satcore._inputs.problem import Whole, as_problem, parts_of
from satcore._questions.all_models import count_models
from satcore._stored import stored

if TYPE_CHECKING:
    from satcore.formula._numbers import Int


class Distribution(Mapping[int, Fraction]):
    """There are too many values to count them all, so each is counted when it is read."""

    def __init__(self, integer: Int, problem: Whole, over: list[Any] | None, weights: Any) -> None:
        self._integer, self._problem, self._over, self._weights = integer, problem, over, weights
        self._total: Fraction | None = None

    def __getitem__(self, value: int) -> Fraction:
        if value not in self:
            raise KeyError(value)
        if self._total is None:
            self._total = self._count()
        return self._count(self._integer == value) / self._total

    def __contains__(self, value: Any) -> bool:
        return is_integer(value) and self._integer._has(value)

    def __iter__(self) -> Iterator[int]:
        return self._integer._values()

    def __len__(self) -> int:
        return self._integer._size()

    def __repr__(self) -> str:
        return f"<shares of {len(self):,} values, each counted when it is read>"

    def __reduce__(self) -> tuple[object, ...]:
        return stored(Distribution, self._integer, self._problem, self._over, self._weights)

    def _count(self, *conditions: Any) -> Fraction:
        problem = as_problem([*parts_of(self._problem), *conditions], apart=True)
        return Fraction(count_models(problem, self._over, weights=self._weights))
