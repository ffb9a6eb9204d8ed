"""What `minimize` and `Solver.minimize` share: one call to the core, told in the user's terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from satcore import _core
from satcore._inputs.assumptions import failed
from satcore._limits import Progress
from satcore._problems.goals import Goal, ideal
from satcore._problems.model import Model
from satcore._problems.optimum import Optimum, one_or_all
from satcore._problems.result import SAT, UNKNOWN, UNSAT
from satcore._problems.sums import Sum


def unstarted(sums: Sequence[Sum], sign: int) -> Optimum:
    """The answer if the time ran out before the search."""
    return Optimum(UNKNOWN, bound=one_or_all([ideal(total, sign) for total in sums]))


class Search:
    """`assumptions` are the user's, and `literals` what they became."""

    def __init__(
        self,
        goals: Sequence[Goal],
        model_of: Callable[[_core.Assignment], Model],
        assumptions: Sequence[Any],
        literals: Sequence[int],
        explain: bool,
    ) -> None:
        self._goals, self._model_of, self._explain = goals, model_of, bool(explain)
        self._assumptions, self._literals = assumptions, literals

    def quest(
        self,
        timeout: float | None,
        progress: Progress,
        on_exception: Callable[[Optimum], object] | None = None,
    ) -> _core.Quest:
        state: dict[str, Any] = {}

        def tick(counters: dict[str, Any]) -> None:
            assert progress is not None
            state.update(counters)
            progress(state.copy())

        def improve(better: _core.Assignment | None, costs: list[int], bounds: list[int]) -> None:
            state["bound"] = self._values(bounds)
            if better is not None:
                tick({"model": self._model_of(better), "value": self._values(costs)})

        def rescue(best: _core.Best) -> None:
            if on_exception is not None:
                on_exception(self.optimum(best))

        objectives = [goal.objective for goal in self._goals]
        if progress is None:
            return _core.Quest(objectives, self._explain, timeout, None, None, rescue)
        return _core.Quest(objectives, self._explain, timeout, tick, improve, rescue)

    def optimum(self, best: _core.Best) -> Optimum:
        answer = best.answer
        if (core := answer.core) is not None:
            return Optimum(UNSAT, None, failed(self._assumptions, self._literals, core), answer)
        explanation, bound = None, self._values(best.bounds)
        if self._explain:
            from satcore._problems.clashes import Clashes

            explanation = Clashes(self._goals, best.clashes, best.bounds)
        if answer.assignment is None:
            return Optimum(UNKNOWN, None, None, answer, explanation, None, bound)
        model, value = self._model_of(answer.assignment), self._values(best.values)
        return Optimum(SAT, model, None, answer, explanation, value, bound, best.is_optimal)

    def _values(self, costs: Sequence[int]) -> Any:
        return one_or_all([goal.value(cost) for goal, cost in zip(self._goals, costs, strict=True)])
