"""`Solver.minimize` and `Solver.maximize`."""

from __future__ import annotations

from collections.abc import Sequence
from time import monotonic
from typing import TYPE_CHECKING

from satcore._core import Clauses
from satcore._limits import Progress, check_progress, time_left
from satcore._problems.assumptions import Assumptions, as_sequence
from satcore._problems.goals import Target, checked_sums, goals_for, largest_number
from satcore._problems.model import atom_model
from satcore._problems.optimum import Optimum
from satcore._problems.problem import is_formula
from satcore._problems.sums import Sum
from satcore._solving.optimizing import Search

if TYPE_CHECKING:
    from satcore._solving.solver import Solver


def optimize_on(
    solver: Solver,
    sign: int,
    objectives: Sequence[Sum],
    assumptions: Assumptions,
    timeout: float | None,
    progress: Progress,
    explain: bool,
) -> Optimum:
    """`sign` is 1 to minimise, and -1 to maximise."""
    start, items = monotonic(), as_sequence(assumptions, solver)
    sums = checked_sums(objectives, "minimize" if sign > 0 else "maximize")
    solver._refuse_with_proof("objectives")
    check_progress(progress)
    time_left(timeout, start)
    plain = Clauses([[item for item in items if not is_formula(item)]])
    with solver._lock:
        engine = solver._engine
        if (largest := max(largest_number(sums), plain.num_vars)) > engine.num_vars:
            engine.add_clauses(Clauses((), largest))
        # Encoding may withdraw spare definitions, so those that it knows nothing of come last.
        encoded, numbered = iter(solver._split(items)[0]), iter(plain.clause(0))
        literals = [next(encoded if is_formula(item) else numbered) for item in items]
        target = Target(
            lambda formulas: solver._formulas().literals(formulas),
            engine.new_auxiliary,
            engine.add_encoded,
        )
        goals = goals_for(sums, sign, target)
        shown = solver._feed.atoms if solver._feed else {}, engine.num_vars, solver._names
        search = Search(goals, lambda found: atom_model(found, *shown), items, literals, explain)
        quest = search.quest(time_left(timeout, start), progress)
        return search.optimum(engine.minimize(quest, literals))
