"""Lazy constraints: a function sees each candidate, and returns what that violates."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import nullcontext
from time import monotonic
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from satcore import _core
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

REPORT_INTERVAL = 0.1
_EXPECTED = (
    "the lazy function must return the formulas or clauses that the model violates, as in "
    "[p | q] or [[1, -2]], or None to accept it"
)


class Violated(NamedTuple):
    sets: list[CNF]
    formulas: list[Formula]
    # Whether they have a variable, a name or a definition that the candidate lacks.
    are_wider: bool


Check: TypeAlias = Callable[[Model], Violated | None]


def as_check(lazy: Callable[[Model], object], problem: Any) -> Check:
    """If `problem` is a solver, `lazy` cannot use it: what it added would not reach the search."""
    if not callable(lazy):
        raise TypeError(f"lazy must be a function of a model, not {type(lazy).__name__}")
    guard = problem._state.refusing_calls if hasattr(problem, "_stated_parts") else nullcontext

    def check(model: Model) -> Violated | None:
        with guard():
            answer = lazy(model)
            if isinstance(answer, Iterator):
                answer = [*answer]
        return None if answer is None else _violated(answer, model)

    return check


def _violated(answer: Any, model: Model) -> Violated | None:
    if isinstance(answer, (int, str)):
        raise TypeError(f"{_EXPECTED}, not {answer!r}")
    try:
        given, formulas = by_kind(parts_of(answer))
    except TypeError as error:
        raise TypeError(f"{_EXPECTED}; {error}") from None
    plain, others = [], []
    for cnf in filter(len, given):
        if _has_definitions(cnf) or not all(map(model.__contains__, cnf.names.values())):
            others.append(cnf)
        elif cnf.names:
            formulas.append(as_one_formula(cnf))
        else:
            plain.append(cnf)
    if not (plain or formulas or others):
        return None
    largest = max([largest_number(formulas), *(cnf.num_vars for cnf in plain)])
    if not model._num_vars:
        check_numbers(largest, 0, model)
    has_new = largest > model._num_vars or not all(map(model.__contains__, atom_names(formulas)))
    parts: list[CNF | Formula] = [*plain, *others, *formulas]
    if not has_new and all(_holds(part, model) for part in parts):
        raise SatcoreError(
            "the lazy function has returned only constraints that the model satisfies: return "
            "one that it violates, or None to accept it"
        )
    return Violated([*plain, *others], formulas, has_new or bool(others))


def _has_definitions(cnf: CNF) -> bool:
    return bool(cnf._definitions) or cnf._clauses.num_visible < cnf.num_vars


def _holds(part: CNF | Formula, model: Model) -> bool:
    """Never, if `model` lacks one of its variables. Definitions may take any values."""
    if not isinstance(part, CNF):
        from satcore.formula import evaluate

        return evaluate(part, model)
    if not part.names and not _has_definitions(part):
        return model._assignment.satisfies(part._clauses, len(part))
    shown = {*range(1, part._clauses.num_visible + 1)}.difference(part._definitions or ())
    values = {number: model.get(part.names.get(number, number)) for number in shown}
    if None in values.values():
        return False
    literals = [number if value else -number for number, value in values.items()]
    return _core.solve(part._clauses, literals, "cdcl", 0, None, None, None).core is None


def solve_lazily(
    solve: Callable[..., Result],
    state: SolverState,
    check: Check,
    timeout: float | None,
    conflicts: int | None,
    progress: Progress,
) -> Result:
    """Calls `solve` until `check` accepts, and adds what it returns to the innermost level."""
    start = reported = monotonic()
    engine, interrupts = state.engine, state.interrupts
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
    while result.model is not None and (found := check(result.model)) is not None:
        if progress is not None and monotonic() > reported + REPORT_INTERVAL:
            with state.refusing_calls():
                progress(dict(result.stats))
            reported = monotonic()
        seconds = time_left(timeout, start)
        budget = None if conflicts is None else max(0, conflicts + before - engine.conflicts)
        if seconds == 0 or budget == 0 or state.interrupts != interrupts:
            return Result(UNKNOWN, stats=result.stats)
        result = resume(found, seconds, budget)
    return result
