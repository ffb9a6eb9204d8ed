"""Lazy constraints for the optimiser, whose strategies each take them in their own numbering."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from time import monotonic
from typing import Any

from satcore import _core
from satcore._core import Assignment, Clauses, Constraints
from satcore._inputs.assumptions import Assumptions, as_sequence, names_of
from satcore._inputs.problem import Part, Problem, as_problem, joined, parts_of
from satcore._limits import Interrupted, Progress, time_left, watching
from satcore._problems.encoding import NO_CONSTRAINTS, Encoded, Extender
from satcore._problems.goals import items_of
from satcore._problems.model import Model
from satcore._problems.optimum import Optimum
from satcore._problems.result import UNSAT
from satcore._problems.sums import Sum
from satcore._problems.task import task_for
from satcore._solving.lazy import check_lazy, violated
from satcore._solving.optimizing import Search, unstarted


def optimize_lazily(
    problem: Problem,
    sign: int,
    sums: Sequence[Sum],
    assumptions: Assumptions,
    timeout: float | None,
    seed: int,
    progress: Progress,
    explain: bool,
    check: Callable[[Model], object],
) -> Optimum:
    """`sign` is 1 to minimise, and -1 to maximise. A `Solver` is read as it is now."""
    check_lazy(check)
    start, progress, hard = monotonic(), watching(progress, problem), as_problem(problem)
    items = as_sequence(assumptions, lambda: names_of(hard, items_of(sums)))
    runs = [unstarted(sums, sign)]
    while True:
        try:
            task = task_for(hard, sums, sign, items, time_left(timeout, start))
        except TimeoutError:
            break
        search, refiner = (
            Search(task.goals, task.model, items, task.assumptions, explain),
            _Refiner(check, task),
        )
        quest = search.quest(time_left(timeout, start), progress, runs.append)
        parts = task.clauses, task.constraints, quest, task.assumptions
        try:
            runs.append(search.optimum(_core.minimize(*parts, seed, 1, refiner)))
        except _Widened:
            hard = as_problem([*parts_of(hard), *refiner.added], apart=True)
            continue
        except Interrupted:
            pass
        break
    return _best_of(runs, sign)


def _best_of(runs: Sequence[Optimum], sign: int) -> Optimum:
    """The last run may have been stopped before it caught up with an earlier one."""

    def cost(run: Optimum) -> Any:
        return [sign * x for x in run.value] if type(run.value) is tuple else sign * run.value

    if runs[-1].status is UNSAT:
        return runs[-1]
    return min((run for run in runs[::-1] if run.model is not None), key=cost, default=runs[-1])


class _Widened(Exception):
    """The constraints have brought in variables, so the search must begin again with those."""


class _Refiner:
    """The function that the core calls. `added` has all that the check has returned."""

    def __init__(self, check: Callable[[Model], object], task: Encoded) -> None:
        self.added: list[Part] = []
        self._check, self._task = check, task
        self._extender: Extender | None = None

    def __call__(self, assignment: Assignment) -> tuple[Clauses, Constraints] | None:
        model = self._task.model(assignment)
        if (found := violated(self._check(model), model)) is None:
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
        return joined(*sets, extender.finish()), extender.constraints()
