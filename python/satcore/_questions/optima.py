"""The best model."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from time import monotonic
from typing import Literal

from satcore import _core
from satcore._errors import OptionError
from satcore._inputs.assumptions import Assumptions
from satcore._inputs.problem import Problem, as_problem
from satcore._limits import Progress, time_left
from satcore._operators import Operators
from satcore._problems.encoding import Encoded
from satcore._problems.goals import checked_sums
from satcore._problems.model import Lazy
from satcore._problems.optimum import Optimum
from satcore._problems.task import task_for
from satcore._problems.weighted import WeightedProblem
from satcore._solving.methods import thread_count
from satcore._solving.optimizing import Query, Search, completed, resolved, unstarted
from satcore._solving.solver import Solver


def minimize(
    problem: Problem | WeightedProblem,
    *objectives: Operators,
    assumptions: Assumptions = (),
    timeout: float | None = None,
    threads: int | Literal["auto"] = 1,
    seed: int = 0,
    progress: Progress = None,
    explain: bool = False,
    lazy: Lazy = None,
    hint: Assumptions | None = None,
    gap: float | None = None,
) -> Optimum:
    """Finds the model for which an objective is least. Several objectives rank in their order.

    An objective is a `Sum`, a formula or an integer expression, which must then be defined.
    The objective of a `WeightedProblem` comes first. A `Solver` has its own `threads` and `seed`.

    assumptions: as for `solve`. If there is no model, `core` has those that failed.
    timeout: seconds after which the answer is the best model so far, and the proved bound.
    progress: called with each better model, and about ten times a second, with a dictionary: the
        counters and, once they are known, `bound`, `value` and `model`. To stop, it may raise.
    explain: make `explanation` say why no model is better: which wishes clash, and at what cost.
    lazy: as for `solve`. Every model that is reported has been accepted. It takes one thread.
    hint: a model, or part of one, to start from. If it is a model, no worse one is returned.
    gap: stop once the value is within this share of the bound. Of several objectives, the last.

    >>> import satcore as sc
    >>> p, q, r = sc.atoms("p q r")
    >>> cost = sc.Sum([p, q, r], [2, 3, 4])
    >>> minimize((p | q) & (cost >= 6), cost)
    Optimum(value=6, optimal, model=Model({'p': True, 'q': False, 'r': True}))
    """
    query = Query(1, assumptions, timeout, progress, explain, lazy, hint, gap)
    return optimize(problem, objectives, query, threads, seed)


def maximize(
    problem: Problem | WeightedProblem,
    *objectives: Operators,
    assumptions: Assumptions = (),
    timeout: float | None = None,
    threads: int | Literal["auto"] = 1,
    seed: int = 0,
    progress: Progress = None,
    explain: bool = False,
    lazy: Lazy = None,
    hint: Assumptions | None = None,
    gap: float | None = None,
) -> Optimum:
    """Finds the model for which an objective is greatest; otherwise as `minimize`.

    >>> import satcore as sc
    >>> p, q, r = sc.atoms("p q r")
    >>> maximize(~(p & q), sc.Sum([p, q, r]), -sc.Sum([p, q], [2, 3])).value
    (2, -2)
    """
    query = Query(-1, assumptions, timeout, progress, explain, lazy, hint, gap)
    return optimize(problem, objectives, query, threads, seed)


def optimize(
    problem: Problem | WeightedProblem,
    objectives: Sequence[Operators],
    query: Query,
    threads: int | Literal["auto"],
    seed: int,
    on_exception: Callable[[Optimum], object] | None = None,
) -> Optimum:
    """`on_exception` gets the best before Ctrl-C."""
    start, num_threads, query = monotonic(), thread_count(threads), query.checked()
    if isinstance(problem, Solver):
        if (threads, seed) not in [(1, 0), problem._settings[::-1]]:
            raise OptionError("a Solver has its own threads and seed: give them to Solver(...)")
        return problem._optimize(objectives, *query)

    def run(task: Encoded) -> Optimum:
        search = Search(task.goals, task.model, query, task.assumptions)
        quest = search.quest(time_left(query.timeout, start), query.progress, on_exception)
        parts = task.clauses, task.constraints, quest, search.assumed
        return search.optimum(_core.minimize(*parts, seed, num_threads))

    if isinstance(problem, WeightedProblem):
        if not query.verb.startswith(problem.sense):
            raise ValueError(
                f"this problem's objective is one to {problem.sense}imize: use {problem.sense}imize"
                f"(problem), or {query.verb}(problem.hard, problem.objective) for the opposite"
            )
        assumes = not isinstance(query.assumptions, (list, tuple)) or query.assumptions
        is_plain = not (objectives or assumes) and query.lazy is None and query.hint is None
        if is_plain and not query.explain and (task := problem._native_task()) is not None:
            return run(task)
        objectives = [problem.objective, *objectives]
    hard = problem.hard if isinstance(problem, WeightedProblem) else as_problem(problem)
    sums = checked_sums(objectives, query.verb)
    if query.lazy is not None:
        from satcore._solving.lazy_optima import optimize_lazily

        query = query._replace(timeout=time_left(query.timeout, start))
        return optimize_lazily(hard, sums, query, seed, Solver)
    query, items, hint = resolved(query, hard, sums)
    try:
        task = task_for(hard, sums, query.sign, [*items, *hint], time_left(query.timeout, start))
    except TimeoutError:
        task = None
    best = unstarted(sums, query.sign) if task is None else run(task)
    try:
        return completed(best, lambda: hard, sums, query, hint, start)
    except KeyboardInterrupt:
        if on_exception is not None:
            on_exception(best)
        raise
