"""Lazy constraints: a function sees each candidate, and returns what that violates."""

from __future__ import annotations

from collections.abc import Callable
from time import monotonic
from typing import TYPE_CHECKING, Any, NamedTuple

from satcore._errors import SatcoreError
from satcore._inputs.names import atom_names, check_numbers, largest_number
from satcore._inputs.problem import as_one_formula, by_kind, parts_of
from satcore._limits import Progress, time_left
from satcore._problems.model import Model
from satcore._problems.result import UNKNOWN, Result
from satcore._solving.state import SolverState
from satcore.clauses._cnf import CNF

if TYPE_CHECKING:
    from satcore.formula import Formula

_REPORT_INTERVAL = 0.1


class Violated(NamedTuple):
    sets: list[CNF]
    formulas: list[Formula]
    # Whether they have a variable or an atom that the candidate lacks.
    are_wider: bool


def check_lazy(check: object) -> None:
    if not callable(check):
        raise TypeError(f"lazy must be a function of a model, not {type(check).__name__}")


def violated(answer: Any, model: Model) -> Violated | None:
    """What the check has returned for `model`, unless that accepts it."""
    if answer is None:
        return None
    if isinstance(answer, (int, str)):
        raise TypeError(
            "the lazy function must return the formulas or clauses that the model violates, or "
            f"None to accept it, not {answer!r}"
        )
    sets, formulas = by_kind(parts_of(answer, may_be_nothing=True))
    # A name means the problem's variable of that name, whatever its number.
    formulas += [as_one_formula(cnf) for cnf in sets if cnf.names]
    sets = [cnf for cnf in sets if len(cnf) and not cnf.names]
    if not sets and not formulas:
        return None
    largest = max([largest_number(formulas), *(cnf.num_vars for cnf in sets)])
    if not model._num_vars:
        check_numbers(largest, 0, model)
    if largest > model._num_vars or not all(map(model.__contains__, atom_names(formulas))):
        return Violated(sets, formulas, True)
    if all(model._assignment.satisfies(cnf._clauses, len(cnf)) for cnf in sets):
        from satcore.formula import evaluate

        if all(evaluate(formula, model) for formula in formulas):
            raise SatcoreError(
                "the lazy function has returned only constraints that the model satisfies: return "
                "one that it violates, or None to accept it"
            )
    return Violated(sets, formulas, False)


def solve_lazily(
    solve: Callable[..., Result],
    state: SolverState,
    check: Callable[[Model], object],
    timeout: float | None,
    conflicts: int | None,
    progress: Progress,
) -> Result:
    """Calls `solve` until `check` accepts, and adds what it returns to the innermost level."""
    check_lazy(check)
    start = reported = monotonic()
    engine, level, interrupts = state.engine, state.levels[-1], state.interrupts
    before = engine.conflicts

    def resume(found: Violated | None, seconds: float | None, budget: int | None) -> Result:
        engine.keep_trail(True)
        try:
            if found is not None:
                state.add(found.sets, found.formulas)
            return solve(timeout=seconds, conflicts=budget, progress=progress)
        finally:
            engine.keep_trail(False)

    result = resume(None, timeout, conflicts)
    while (model := result.model) is not None:
        level.is_checking = True
        try:
            found = violated(check(model), model)
        finally:
            level.is_checking = False
        if found is None:
            break
        if progress is not None and monotonic() > reported + _REPORT_INTERVAL:
            progress(dict(result.stats))
            reported = monotonic()
        seconds = time_left(timeout, start)
        budget = None if conflicts is None else max(0, conflicts + before - engine.conflicts)
        if seconds == 0 or budget == 0 or state.interrupts != interrupts:
            return Result(UNKNOWN, stats=result.stats)
        result = resume(found, seconds, budget)
    return result
