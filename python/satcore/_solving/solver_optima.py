"""`Solver.minimize` and `Solver.maximize`."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from time import monotonic
from typing import TYPE_CHECKING, Any

from satcore._core import Arithmetic, Clauses
from satcore._inputs.assumptions import Assumptions, Names, as_sequence
from satcore._inputs.names import (
    atom_names,
    check_question,
    integers_in,
    is_formula,
    largest_number,
)
from satcore._limits import Deadline, Progress, check_progress, time_left, time_until
from satcore._problems.goals import Goal, Pricing, Target, goals_for, items_of
from satcore._problems.optimum import Optimum
from satcore._problems.sums import Sum
from satcore._solving.optimizing import Search, unstarted
from satcore._solving.state import SolverState, refused_with_proof

if TYPE_CHECKING:
    from satcore.formula import Formula


def optimize_on(
    state: SolverState,
    sign: int,
    sums: Sequence[Sum],
    assumptions: Assumptions,
    timeout: float | None,
    progress: Progress,
    explain: bool,
) -> Optimum:
    """`sign` is 1 to minimise, and -1 to maximise."""
    start = monotonic()
    terms = items_of(sums)
    items = as_sequence(assumptions, lambda: _names(state, terms))
    if state.has_proof:
        raise refused_with_proof("objectives")
    check_progress(progress)
    deadline = state.deadline(time_left(timeout, start))
    plain = Clauses([[item for item in items if not is_formula(item)]])
    with state.lock:
        engine = state.engine
        state.split(())
        check_question(items, terms, engine.num_stated, state.atom_names())
        num_vars = max(engine.num_stated, largest_number(asked := [*items, *terms]))
        engine.declare_vars(num_vars)
        try:
            goals, definitions, arithmetic = _goals(
                state, sums, sign, [*filter(is_formula, items)], deadline
            )
        except TimeoutError:
            return unstarted(sums, sign)
        encoded, numbered = iter(state.split(items)[0]), iter(plain.clause(0))
        literals = [next(encoded if is_formula(item) else numbered) for item in items]
        search = Search(
            goals, lambda found: state.model(found, num_vars, asked), items, literals, explain
        )
        quest = search.quest(time_left(timeout, start), progress)
        return search.optimum(engine.minimize(quest, literals, definitions, arithmetic))


def _names(state: SolverState, terms: Sequence[Any]) -> Names:
    (numbers, atoms, integers), formulas = state.names(), [*filter(is_formula, terms)]
    asked = {each.name: each for each in integers_in(formulas)}
    return numbers, {*atoms, *atom_names(formulas)}, {**integers, **asked}


def _goals(
    state: SolverState, sums: Sequence[Sum], sign: int, assumed: list[Formula], deadline: Deadline
) -> tuple[list[Goal], list[int], Arithmetic | None]:
    """The goals, and the clauses and the arithmetic that they need in this call alone.

    A new question may withdraw the last one's definitions, so the assumptions are asked along.
    """
    state.split(assumed, time_until(deadline))
    definitions: list[int] = []
    offsets, pricing = count(), Pricing(lambda: state.formulas().encoder)
    target = Target(
        lambda formulas: state.formulas().literals([*assumed, *formulas], lambda: deadline)[
            len(assumed) :
        ],
        lambda: state.engine.next_private_var() + next(offsets),
        definitions.extend,
        pricing.variable,
    )
    return goals_for(sums, sign, target, deadline), definitions, next(iter(pricing.parts()), None)
