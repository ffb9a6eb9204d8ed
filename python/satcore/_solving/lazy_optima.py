"""Lazy constraints for the optimiser, whose strategies each take them in their own numbering."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from time import monotonic
from typing import Any

from satcore import _core
from satcore._core import Assignment, Clauses, Constraints
from satcore._inputs.problem import Part, Problem, as_problem, joined, parts_of
from satcore._limits import Interrupted, Progress, Watch, time_left, watching
from satcore._problems.encoding import NO_CONSTRAINTS, Encoded, Extender
from satcore._problems.optimum import Optimum
from satcore._problems.result import UNSAT
from satcore._problems.sums import Sum
from satcore._problems.task import task_for
from satcore._solving.lazy import REPORT_INTERVAL, Check, as_check
from satcore._solving.optimizing import Query, Search, resolved, unstarted


def optimize_lazily(
    problem: Problem, sums: Sequence[Sum], query: Query, seed: int, new_solver: Callable[..., Any]
) -> Optimum:
    """A `Solver` is read as it is now."""
    assert query.lazy is not None
    start, check, hard = monotonic(), as_check(query.lazy, problem), as_problem(problem)
    sign, timeout, runs = query.sign, query.timeout, _Runs(sums, query.sign, query.progress)
    watch = watching(None if query.progress is None else runs.report, problem)
    query, items, hint = resolved(query, hard, sums)
    while True:
        try:
            task = task_for(hard, sums, sign, [*items, *hint], time_left(timeout, start))
        except TimeoutError:
            return runs.best
        if task.constraints.has_arithmetic:
            from satcore._solving.lazy_descent import Descent

            with new_solver(hard, seed=seed) as solver:
                descent = Descent(solver, task.goals, check, watch)
                runs.record(descent.run(query._replace(timeout=time_left(timeout, start)), hint))
            return runs.best
        search = Search(task.goals, task.model, query, task.assumptions)
        refiner = _Refiner(check, task)
        quest = search.quest(time_left(timeout, start), watch, runs.record)
        parts = task.clauses, task.constraints, quest, search.assumed
        try:
            try:
                runs.record(search.optimum(_core.minimize(*parts, seed, 1, refiner)))
                return runs.best
            except _Widened:
                hard = as_problem([*parts_of(hard), *refiner.added], apart=True)
                runs.restart(watch)
        except Interrupted:
            return runs.best


class _Runs:
    """Keeps the best model, since a run may be stopped before it catches up with an earlier one."""

    def __init__(self, sums: Sequence[Sum], sign: int, progress: Progress) -> None:
        self.best = unstarted(sums, sign)
        self._sign, self._progress, self._reported = sign, progress, monotonic()

    def record(self, run: Optimum) -> None:
        if run.status is UNSAT or not self._beats(run.value):
            self.best = run

    def report(self, news: dict[str, Any]) -> None:
        assert self._progress is not None
        if self._beats(news.get("value")):
            news |= {"model": self.best.model, "value": self.best.value}
        self._progress(news)
        self._reported = monotonic()

    def restart(self, watch: Progress) -> None:
        """Runs may be too short for the core to look for an interrupt, or to report."""
        if isinstance(watch, Watch):
            watch.check()
        if self._progress is not None and monotonic() > self._reported + REPORT_INTERVAL:
            self.report(dict(self.best.stats))

    def _beats(self, value: Any) -> bool:
        def cost(each: Any) -> Any:
            return [self._sign * x for x in each] if type(each) is tuple else self._sign * each

        known = self.best.value
        return known is not None and (value is None or cost(known) < cost(value))


class _Widened(Exception):
    """The constraints have brought in variables or integers, so the search must begin again."""


class _Refiner:
    """The function that the core calls. `added` has all that the check has returned."""

    def __init__(self, check: Check, task: Encoded) -> None:
        self.added: list[Part] = []
        self._check, self._task = check, task
        self._extender: Extender | None = None

    def __call__(self, assignment: Assignment) -> tuple[Clauses, Constraints] | None:
        if (found := self._check(self._task.model(assignment))) is None:
            return None
        self.added += [*found.sets, *found.formulas]
        if found.are_wider:
            raise _Widened
        sets = [cnf._clauses for cnf in found.sets]
        if not found.formulas:
            return joined(*sets), NO_CONSTRAINTS
        if (extender := self._extender) is None:
            names = {**self._task.names, **self._task.atoms}
            extender = Extender(self._task.clauses.num_vars, names, None, native=True)
            self._extender = extender
        for formula in found.formulas:
            extender.encoder.add(formula)
        if (constraints := extender.constraints()).has_arithmetic:
            raise _Widened
        return joined(*sets, extender.finish()), constraints
