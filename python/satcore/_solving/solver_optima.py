"""`Solver.minimize` and `Solver.maximize`."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from time import monotonic
from typing import TYPE_CHECKING, Any

from satcore._core import Arithmetic, Clauses
from satcore._inputs.assumptions import Names, as_sequence
from satcore._inputs.names import (
    atom_names,
    check_question,
    integers_in,
    is_formula,
    largest_number,
)
from satcore._inputs.problem import as_problem
from satcore._limits import Deadline, Watch, time_left, time_until
from satcore._problems.goals import Goal, Pricing, Target, goals_for, items_of
from satcore._problems.optimum import Optimum
from satcore._problems.sums import Sum
from satcore._solving.optimizing import Query, Search, completed, unstarted
from satcore._solving.state import SolverState, refused_with_proof

if TYPE_CHECKING:
    from satcore.formula import Formula


def optimize_on(state: SolverState, sums: Sequence[Sum], query: Query) -> Optimum:
    start, terms = monotonic(), items_of(sums)
    items = as_sequence(query.assumptions, lambda: _names(state, terms))
    if state.has_proof:
        raise refused_with_proof("objectives")
    watch, hint = Watch(None, state), []
    with state.lock:
        if query.hint is not None:
            from satcore._solving.hints import hinted

            asked = [*items, *terms]
            num_vars = max(state.engine.num_stated, largest_number(asked))
            hint = hinted(query.hint, _names(state, asked), num_vars)
        query = query._replace(assumptions=items)
        best = _search(state, sums, terms, query, [*items, *hint], start)
        return completed(
            best,
            lambda: as_problem(state.stated_parts(), apart=True),
            sums,
            query,
            hint,
            start,
            watch,
        )


def _search(
    state: SolverState,
    sums: Sequence[Sum],
    terms: Sequence[Any],
    query: Query,
    items: Sequence[Any],
    start: float,
) -> Optimum:
    """The `items` are the assumptions, and then the hint."""
    deadline = state.deadline(time_left(query.timeout, start))
    plain = Clauses([[item for item in items if not is_formula(item)]])
    engine = state.engine
    state.split(())
    check_question(items, terms, engine.num_stated, state.atom_names())
    num_vars = max(engine.num_stated, largest_number(asked := [*items, *terms]))
    engine.declare_vars(num_vars)
    try:
        goals, definitions, arithmetic = _goals(
            state, sums, query.sign, [*filter(is_formula, items)], deadline
        )
    except TimeoutError:
        return unstarted(sums, query.sign)
    encoded, numbered = iter(state.split(items)[0]), iter(plain.clause(0))
    literals = [next(encoded if is_formula(item) else numbered) for item in items]
    search = Search(goals, lambda found: state.model(found, num_vars, asked), query, literals)
    quest = search.quest(time_left(query.timeout, start), query.progress)
    return search.optimum(engine.minimize(quest, search.assumed, definitions, arithmetic))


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
