"""What `minimize` and `Solver.minimize` share: one call to the core, told in the user's terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from satcore import _core
from satcore._inputs.assumptions import Assumptions, as_sequence, failed, names_of
from satcore._inputs.problem import Whole, beside
from satcore._limits import Progress, check_progress, time_left
from satcore._problems.goals import Goal, ideal, items_of
from satcore._problems.model import Lazy, Model
from satcore._problems.optimum import Optimum, one_or_all
from satcore._problems.result import SAT, UNKNOWN, UNSAT
from satcore._problems.sums import Sum


class Query(NamedTuple):
    """The arguments of one call. `sign` is 1 to minimise, and -1 to maximise."""

    sign: int
    assumptions: Assumptions = ()
    timeout: float | None = None
    progress: Progress = None
    explain: bool = False
    lazy: Lazy = None
    hint: Assumptions | None = None
    gap: Any = 0

    @property
    def verb(self) -> str:
        return "minimize" if self.sign > 0 else "maximize"

    def checked(self) -> Query:
        check_progress(self.progress)
        if self.gap is None:
            return self._replace(gap=0)
        if isinstance(self.gap, bool) or not hasattr(self.gap, "__float__"):
            raise TypeError(f"gap must be a number, not {type(self.gap).__name__}")
        if not 0 <= float(self.gap) <= 1:
            raise ValueError(f"gap is a share from 0 to 1, as 0.05 is for 5%, not {self.gap}")
        return self._replace(gap=float(self.gap))


def resolved(
    query: Query, problem: Whole, sums: Sequence[Sum]
) -> tuple[Query, Sequence[Any], Sequence[Any]]:
    """The query with its assumptions as a sequence; that sequence; and its hint as another."""
    items, hint = as_sequence(query.assumptions, lambda: names_of(problem, items_of(sums))), []
    if query.hint is not None:
        from satcore._solving.hints import hinted

        terms = items_of(sums)
        names = names_of(problem, [*items, *terms])
        hint = hinted(query.hint, names, beside(problem, items, terms))
    return query._replace(assumptions=items), items, hint


def completed(
    best: Optimum,
    problem: Callable[[], Whole],
    sums: Sequence[Sum],
    query: Query,
    hint: Sequence[Any],
    start: float,
    watch: Progress = None,
) -> Optimum:
    """With the hint if the time ran out before any model, and with the rules to blame.

    The assumptions of the `query` are a sequence by now, and it has no lazy constraints.
    """
    assumed: Any = query.assumptions
    if best.status is UNKNOWN and hint:
        from satcore._solving.hints import as_model

        items = items_of(sums)
        defined = items[-1:] if any(total._has_integers() for total in sums) else []
        if (model := as_model(hint, problem(), [*assumed, *defined], items)) is not None:
            value = one_or_all([total.value(model) for total in sums])
            numbers = value, best.bound, value == best.bound
            return Optimum(SAT, model, None, best.stats, best.explanation, *numbers)
    if best.explanation is not None and best.explanation._tells_little():
        from satcore._solving.blame import blamed

        limits = time_left(query.timeout, start), watch
        best.explanation.rules = blamed(problem(), assumed, sums, query.sign, best, *limits)
    return best


def unstarted(sums: Sequence[Sum], sign: int) -> Optimum:
    """The answer if the time ran out before the search."""
    return Optimum(UNKNOWN, bound=one_or_all([ideal(total, sign) for total in sums]))


class Search:
    """`literals` are what the query's assumptions became, and then what its hint became."""

    def __init__(
        self,
        goals: Sequence[Goal],
        model_of: Callable[[_core.Assignment], Model],
        query: Query,
        literals: Sequence[int],
    ) -> None:
        self._goals, self._model_of, self._explain = goals, model_of, bool(query.explain)
        assumed: Any = query.assumptions
        self._assumptions = assumed
        self._gap, count = query.gap, len(assumed)
        self.assumed, self._hint = literals[:count], literals[count:]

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
        watchers = None if progress is None else tick, None if progress is None else improve
        return _core.Quest(
            objectives, self._explain, timeout, *watchers, rescue, hint=self._hint, gap=self._gap
        )

    def optimum(self, best: _core.Best) -> Optimum:
        answer = best.answer
        if (core := answer.core) is not None:
            return Optimum(UNSAT, None, failed(self._assumptions, self.assumed, core), answer)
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
