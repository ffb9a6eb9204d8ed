"""The best model."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from time import monotonic
from typing import Any, Literal

from satcore import _core
from satcore._errors import OptionError
from satcore._inputs.assumptions import Assumptions, as_sequence, names_of
from satcore._inputs.problem import Problem, as_problem
from satcore._limits import Progress, check_progress, time_left
from satcore._operators import Operators
from satcore._problems.goals import checked_sums, items_of
from satcore._problems.model import Lazy
from satcore._problems.optimum import Optimum
from satcore._problems.task import task_for
from satcore._problems.weighted import WeightedProblem
from satcore._solving.methods import thread_count
from satcore._solving.optimizing import Search, unstarted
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

    >>> import satcore as sc
    >>> p, q, r = sc.atoms("p q r")
    >>> cost = sc.Sum([p, q, r], [2, 3, 4])
    >>> minimize((p | q) & (cost >= 6), cost)
    Optimum(value=6, optimal, model=Model({'p': True, 'q': False, 'r': True}))
    """
    limits = timeout, threads, seed
    return optimize(problem, 1, objectives, assumptions, *limits, progress, explain, lazy=lazy)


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
) -> Optimum:
    """Finds the model for which an objective is greatest; otherwise as `minimize`.

    >>> import satcore as sc
    >>> p, q, r = sc.atoms("p q r")
    >>> maximize(~(p & q), sc.Sum([p, q, r]), -sc.Sum([p, q], [2, 3])).value
    (2, -2)
    """
    limits = timeout, threads, seed
    return optimize(problem, -1, objectives, assumptions, *limits, progress, explain, lazy=lazy)


def optimize(
    problem: Problem | WeightedProblem,
    sign: int,
    objectives: Sequence[Operators],
    assumptions: Assumptions,
    timeout: float | None,
    threads: int | Literal["auto"],
    seed: int,
    progress: Progress,
    explain: bool,
    on_exception: Callable[[Optimum], object] | None = None,
    lazy: Lazy = None,
) -> Optimum:
    """`sign` is 1 to minimise and -1 to maximise. `on_exception` gets the best before Ctrl-C."""
    start, num_threads = monotonic(), thread_count(threads)
    verb = "minimize" if sign > 0 else "maximize"
    check_progress(progress)
    if isinstance(problem, Solver):
        if (threads, seed) not in [(1, 0), problem._settings[::-1]]:
            raise OptionError("a Solver has its own threads and seed: give them to Solver(...)")
        call = problem.minimize if sign > 0 else problem.maximize
        return call(
            *objectives,
            assumptions=assumptions,
            timeout=timeout,
            progress=progress,
            explain=explain,
            lazy=lazy,
        )

    task = None
    items: Sequence[Any] = ()
    if isinstance(problem, WeightedProblem):
        if not verb.startswith(problem.sense):
            raise ValueError(
                f"this problem's objective is one to {problem.sense}imize: use {problem.sense}imize"
                f"(problem), or {verb}(problem.hard, problem.objective) for the opposite"
            )
        is_plain = not objectives and isinstance(assumptions, (list, tuple)) and not assumptions
        task = problem._native_task() if is_plain and lazy is None else None
        objectives = [problem.objective, *objectives]
    if task is None:
        hard = problem.hard if isinstance(problem, WeightedProblem) else as_problem(problem)
        sums = checked_sums(objectives, verb)
        if lazy is not None:
            from satcore._solving.lazy_optima import optimize_lazily

            timeout = time_left(timeout, start)
            return optimize_lazily(
                hard, sign, sums, assumptions, timeout, seed, progress, explain, lazy, Solver
            )
        items = as_sequence(assumptions, lambda: names_of(hard, items_of(sums)))
        try:
            task = task_for(hard, sums, sign, items, time_left(timeout, start))
        except TimeoutError:
            return unstarted(sums, sign)
    search = Search(task.goals, task.model, items, task.assumptions, explain)
    quest = search.quest(time_left(timeout, start), progress, on_exception)
    parts = task.clauses, task.constraints, quest, task.assumptions
    return search.optimum(_core.minimize(*parts, seed, num_threads))
