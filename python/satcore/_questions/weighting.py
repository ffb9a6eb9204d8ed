"""The weights of a question, as the whole numbers that the counter takes."""

from __future__ import annotations

from collections.abc import Mapping
from math import gcd, lcm, prod
from typing import Any, TypeAlias

from satcore._exact import Exact, quotient
from satcore._questions.projection import Projection
from satcore.clauses._weights import checked_weights

Weights: TypeAlias = Mapping[Any, Any] | None


class Weighting:
    """The counter's result for `whole` times `scale` is the weighted count."""

    def __init__(self, weights: Weights, projection: Projection) -> None:
        self.given: Mapping[int, Exact] | None = None
        own: set[int] | None = None
        if weights is not None:
            self.given = checked_weights(weights, projection.literal)
        else:
            self.given, own_list = projection.cnf.weights, projection.cnf.projection
            # Files of the counting competition have weights that their projection hides.
            own = None if own_list is None else set(own_list)
        self.whole: list[tuple[int, int, int]] = []
        self._common: list[tuple[int, int]] = []
        given = self.given or {}
        shown = None if not given or projection.over is None else set(projection.over)
        for variable in filter((0).__lt__, given):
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
            self._common.append((above, below))

    @property
    def scale(self) -> Exact:
        return quotient(
            prod(pair[0] for pair in self._common), prod(pair[1] for pair in self._common)
        )
