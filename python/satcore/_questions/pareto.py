"""The best compromises between several objectives."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from time import monotonic
from typing import Any, Literal

from satcore._exact import Exact
from satcore._inputs.assumptions import Assumptions, as_sequence, names_of
from satcore._inputs.problem import Problem, as_problem
from satcore._limits import Progress, time_left, watching
from satcore._operators import Operators
from satcore._problems.answers import Answers
from satcore._problems.goals import checked_sums, ideal, items_of
from satcore._problems.optimum import Optimum, one_or_all
from satcore._problems.result import UNSAT
from satcore._problems.sums import Sum
from satcore._problems.weighted import WeightedProblem
from satcore._solving.solver import Solver
from satcore.formula import Or


def pareto(
    problem: Problem | WeightedProblem,
    *objectives: Operators,
    assumptions: Assumptions = (),
    timeout: float | None = None,
    threads: int | Literal["auto"] = 1,
    seed: int = 0,
    progress: Progress = None,
) -> Iterator[Optimum]:
    """Lists, lazily, one `Optimum` for each point of the Pareto front, all objectives minimised.

    No model is better than such a point by one objective and as good by all others. The points
    come in the order of their values. `timeout` counts from this call, and the iterator raises
    `TimeoutError`. A `Solver` is read as it is now. `progress` is told no bound. The rest is as
    for `minimize`.

    >>> import satcore as sc
    >>> x, y = sc.Int("x", 1, 9), sc.Int("y", 1, 9)
    >>> [best.value for best in pareto(x * y >= 6, x, y)]
    [(1, 6), (2, 3), (3, 2), (6, 1)]
    """
    start, progress = monotonic(), watching(progress, problem)
    time_left(timeout, start)
    if isinstance(problem, WeightedProblem):
        if problem.sense == "max":
            raise ValueError(
                "pareto minimises, and this problem's objective is one to maximize: "
                "use pareto(problem.hard, -problem.objective, ...)"
            )
        problem, objectives = problem.hard, (problem.objective, *objectives)
    hard, sums = as_problem(problem), checked_sums(objectives, "pareto")
    assumed = [*as_sequence(assumptions, lambda: names_of(hard, items_of(sums)))]
    solver, goals = Solver(hard, threads=threads, seed=seed), _ranked(sums)

    def values(model: Any) -> list[Exact]:
        return [total.value(model) for total in sums]

    def tell(news: Mapping[str, Any]) -> None:
        news = {key: each for key, each in news.items() if key != "bound"}
        if "model" in news:
            news["value"] = one_or_all(values(news["model"]))
        assert progress is not None
        progress(news)

    def find() -> list[Optimum]:
        left = time_left(timeout, start)
        best = solver.minimize(*goals, assumptions=assumed, timeout=left, progress=watcher)
        if best.status is UNSAT:
            return []
        if not best.is_optimal:
            raise TimeoutError("the time ran out before the next point")
        best.value = best.bound = one_or_all(point := values(best.model))
        # What is left is no better by the first objective, so it must be by another.
        solver.add(Or(total < value for total, value in zip(sums[1:], point[1:], strict=True)))
        return [best]

    watcher = None if progress is None else tell
    return Answers(find, progress)


def _ranked(sums: list[Sum]) -> list[Sum]:
    """One sum that orders models as these do in turn, since it takes one search for each point.

    Integers stay apart: each is best bounded alone, and their product could overflow.
    """
    if any(total._has_integers() for total in sums):
        return sums
    ranked = Sum()
    for total in sums:
        whole = total * total._terms().whole(None)[2]
        ranked = ranked * (ideal(whole, -1) - ideal(whole, 1) + 1) + whole
    return [ranked]
