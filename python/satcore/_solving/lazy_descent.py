"""Optimising integers under lazy constraints: a solver is asked for ever better models."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from time import monotonic
from typing import Any

from satcore._limits import Interrupted, Progress, time_left
from satcore._problems.goals import Goal, ideal
from satcore._problems.model import Model
from satcore._problems.optimum import Optimum, one_or_all
from satcore._problems.result import SAT, UNKNOWN, UNSAT, Result
from satcore._solving.lazy import Check, solve_lazily
from satcore._solving.optimizing import Query


class Descent:
    """`solver` has the problem, and is used up. Costs are whole, and less is better."""

    def __init__(
        self, solver: Any, goals: Sequence[Goal], check: Check, progress: Progress
    ) -> None:
        self._solver, self._goals, self._check, self._progress = solver, goals, check, progress
        self._costs = [goal.total * goal.factor for goal in goals]
        self._bounds = [int(ideal(cost, 1)) for cost in self._costs]
        self._best: Model | None = None
        self._values: list[int] = []

    def run(self, query: Query, hint: Sequence[Any]) -> Optimum:
        assumptions: Any = query.assumptions
        self._ask = partial(self._better, assumptions, query.timeout, monotonic())
        # These always hold, and give the models the variables of the objectives.
        self._solver.add_clauses([x >= y for x, y in zip(self._costs, self._bounds, strict=True)])
        self._solver.set_phases(hint)
        if (result := self._ask(*hint)).status is UNSAT and hint:
            result = self._ask()
        if result.status is UNSAT:
            return Optimum(UNSAT, None, result.core, result.stats)
        for rank, cost in enumerate(self._costs):
            step = 1  # which doubles while that succeeds, since the values may lie far apart
            gap = query.gap if cost is self._costs[-1] else 0
            while result.status is not UNKNOWN and not self._is_within(gap, rank):
                target = max(self._bounds[rank], self._values[rank] - step)
                if (result := self._ask(cost <= target)).status is UNSAT:
                    self._bounds[rank] = target + 1
                step = max(1, step // 4) if result.status is UNSAT else 2 * step
            if result.status is not UNKNOWN:
                self._solver.add(cost <= self._values[rank])
        explanation = None
        if query.explain:
            from satcore._problems.clashes import Clashes

            explanation = Clashes(self._goals, [], self._bounds)
        news, status = self._news(), UNKNOWN if self._best is None else SAT
        numbers = news.get("value"), news["bound"], self._values == self._bounds
        return Optimum(status, self._best, None, result.stats, explanation, *numbers)

    def _is_within(self, gap: float, rank: int) -> bool:
        value, bound = self._values[rank], self._bounds[rank]
        return value - bound <= Fraction(gap) * min(abs(value), abs(bound))

    def _better(
        self, assumptions: Sequence[Any], timeout: float | None, start: float, *demands: Any
    ) -> Result:
        solve, state = partial(self._solver.solve, [*assumptions, *demands]), self._solver._state
        tick = None if self._progress is None else self._report
        try:
            result = solve_lazily(solve, state, self._check, time_left(timeout, start), None, tick)
            if (model := result.model) is not None:
                self._best, self._values = model, [int(cost.value(model)) for cost in self._costs]
                self._report(dict(result.stats))
        except Interrupted:
            return Result(UNKNOWN)
        return result

    def _report(self, counters: dict[str, Any]) -> None:
        if self._progress is not None:
            self._progress(counters | self._news())

    def _news(self) -> dict[str, Any]:
        def told(costs: list[int]) -> Any:
            return one_or_all([*map(Goal.value, self._goals, costs)])

        found = {} if self._best is None else {"model": self._best, "value": told(self._values)}
        return found | {"bound": told(self._bounds)}
