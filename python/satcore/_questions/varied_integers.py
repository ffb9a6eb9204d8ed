"""Varied models from the solver that knows integers, whose clauses could be huge."""

from __future__ import annotations

from random import Random
from time import monotonic
from typing import Any

from satcore._errors import NoModelError
from satcore._limits import Progress, deadline_after, in_time, time_left
from satcore._problems.model import Model
from satcore._problems.result import UNKNOWN
from satcore._solving.solver import Solver
from satcore.formula import Formula, Int


def varied_models(
    formula: Formula,
    integers: list[Int],
    n: int,
    seed: int,
    timeout: float | None,
    progress: Progress,
) -> list[Model]:
    """Each search starts from random values."""
    start, random, atoms = monotonic(), Random(seed), formula.atoms()
    models = []
    with Solver(formula, seed=seed) as solver:
        for _ in in_time(range(n), deadline_after(timeout, progress)):
            hints: list[Any] = [x == random.randint(x.low, x.high) for x in integers]
            hints += (random.choice([atom, ~atom]) for atom in atoms)
            random.shuffle(hints)
            solver.set_phases(hints)
            result = solver.solve(timeout=time_left(timeout, start), progress=progress)
            if result.status is UNKNOWN:
                raise TimeoutError("the time ran out before all models were drawn")
            if result.model is None:
                raise NoModelError("there is no model to sample")
            models.append(result.model)
    return models
