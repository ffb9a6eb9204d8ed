"""Listing the models that a lazy function accepts, by ruling out each in turn."""

from __future__ import annotations

from collections.abc import Callable

from satcore._core import Assignment
from satcore._inputs.problem import literal_formula
from satcore._limits import Progress, time_left
from satcore._problems.integers import IntegerModel
from satcore._problems.model import Model
from satcore._problems.result import UNKNOWN
from satcore._questions.projection import Projection
from satcore._solving.lazy import Check, solve_lazily
from satcore._solving.solver import Solver
from satcore.clauses._cnf import CNF
from satcore.formula import Atom, Or


def lazy_models(
    projection: Projection,
    check: Check,
    timeout: float | None,
    start: float,
    progress: Progress,
) -> Callable[[], list[Model]]:
    """A function that gives the next model, if there is one."""
    solver, numbers = Solver(projection.whole), projection.numbers
    atoms = {key: Atom(key) for key in numbers if isinstance(key, str)}
    # A projection may have variables that the problem lacks.
    solver.add_clauses(CNF([], num_vars=projection.num_vars))
    solver.add_clauses([atom | ~atom for atom in atoms.values()])

    integers = {} if projection.integers is None else projection.integers.by_name
    solver.add_clauses([integer >= integer.low for integer in integers.values()])

    def find() -> list[Model]:
        seconds = time_left(timeout, start)
        try:
            result = solve_lazily(solver.solve, solver._state, check, seconds, None, progress)
        except StopIteration as error:  # which would pass for the end of the models
            raise RuntimeError("the lazy function raised StopIteration") from error
        if result.status is UNKNOWN or seconds == 0:
            raise TimeoutError("the time ran out before the answer")
        if (model := result.model) is None:
            return []
        values = {key: model[key] for key in numbers}
        clause = [-key if value else key for key, value in values.items() if isinstance(key, int)]
        if atoms or integers:
            others = [~atom if values[key] else atom for key, atom in atoms.items()]
            others += (integer != model[name] for name, integer in integers.items())
            solver.add(Or([*others, *(literal_formula(x, projection.cnf) for x in clause)]))
        else:
            solver.add_clause(clause)
        true = [numbers[key] for key, value in values.items() if value]
        shown = projection.boolean_model(Assignment(true, projection.clauses.num_vars))
        return [IntegerModel(shown, integers, [model[x] for x in integers]) if integers else shown]

    return find
