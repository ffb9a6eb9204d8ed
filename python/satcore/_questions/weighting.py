"""The weights of a question, as the whole numbers that the counter takes."""

from __future__ import annotations

from collections.abc import Mapping
from math import gcd, lcm
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, cast

from satcore._core import lowest_terms
from satcore._exact import Exact
from satcore._limits import deadline_after, in_time, time_until
from satcore._questions.projection import Projection
from satcore.clauses._weights import checked_weights

if TYPE_CHECKING:
    from fractions import Fraction

Weights: TypeAlias = Mapping[Any, Any] | None


class Weighting:
    """`whole` has each variable's two weights without their common factor."""

    def __init__(self, weights: Weights, projection: Projection, timeout: float | None) -> None:
        self._deadline = deadline_after(timeout)
        self.given: Mapping[int, Exact] | None = None
        own: set[int] | None = None
        if weights is not None:
            self.given = checked_weights(weights, projection.literal, self._deadline)
        else:
            self.given, own_list = projection.cnf.weights, projection.cnf.projection
            # Files of the counting competition have weights that their projection hides.
            own = None if own_list is None else set(own_list)
        self.whole: list[tuple[int, int, int]] = []
        self._above: list[int] = []
        self._below: list[int] = []
        given = self.given or {}
        shown = None if not given or projection.over is None else set(projection.over)
        for variable in in_time(filter((0).__lt__, given), self._deadline):
            yes, no = given[variable], given[-variable]
            if yes == no == 1:
                continue
            if shown is not None and variable not in shown:
                if own is not None and variable not in own:
                    continue
                names = {**projection.aliases, **projection.atoms}
                name = next(
                    (repr(x) for x in names if names[x] == variable), f"variable {variable}"
                )
                raise ValueError(f"{name} has a weight, but the projection leaves it out")
            below = lcm(yes.denominator, no.denominator)
            yes, no = (each.numerator * below // each.denominator for each in (yes, no))
            above = gcd(yes, no) or 1
            self.whole.append((variable, yes // above, no // above))
            self._above.append(above)
            self._below.append(below)

    def applied(self, count: Exact) -> Fraction:
        """The weighted count, from the counter's result for `whole`."""
        from fractions import Fraction
        from numbers import Rational

        above, below = [count.numerator, *self._above], [count.denominator, *self._below]
        terms = _LowestTerms(*lowest_terms(above, below, time_until(self._deadline)))
        Rational.register(_LowestTerms)
        return Fraction(cast("Rational", terms))


class _LowestTerms(NamedTuple):
    """`Fraction` takes a `Rational` as it is, but spends quadratic time on two numbers."""

    numerator: int
    denominator: int
