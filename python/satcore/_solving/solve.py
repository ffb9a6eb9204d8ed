"""One question, one answer."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial
from time import monotonic
from typing import TYPE_CHECKING, Any, Literal

from satcore import _core
from satcore._inputs.assumptions import Assumptions, as_sequence, failed, names_of
from satcore._inputs.problem import Problem, as_problem, beside
from satcore._limits import Interrupted, Progress, deadline_after, time_left, watching
from satcore._problems.encoding import encode
from satcore._problems.model import Lazy
from satcore._problems.proof_target import proof_argument
from satcore._problems.result import SAT, UNKNOWN, UNSAT, Result
from satcore._solving.methods import METHODS, NATIVE_METHODS, check_options, thread_count

if TYPE_CHECKING:
    from concurrent.futures import Executor


def solve(
    problem: Problem,
    *,
    method: str = "auto",
    assumptions: Assumptions = (),
    timeout: float | None = None,
    threads: int | Literal["auto"] = 1,
    seed: int = 0,
    proof: str | os.PathLike[str] | None = None,
    binary_proof: bool = False,
    explain: bool = False,
    progress: Progress = None,
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    lazy: Lazy = None,
    hint: Assumptions | None = None,
) -> Result:
    """Decides whether a formula, clauses, a `CNF`, a list of these or a `Solver` has a model.

    method: `auto`, `cdcl`, `dpll`, `splitting`, `resolution`, `davis-putnam`, `horn`, `2sat`,
        `bdd` or `truth-table`. An option that the method cannot honour is a `ValueError`.
    assumptions: literals for clauses, formulas for formulas, and either for a `CNF` with names.
        The result's `core` has those that failed.
    timeout: seconds after which the answer is UNKNOWN.
    threads: how many searches run at once and share what they learn; `"auto"` is one a core.
    seed: on one thread, one seed always gives the same run.
    proof: a file, written only if the answer is UNSAT: LRAT if its suffix is `.lrat`, otherwise
        DRAT; text unless `binary_proof`. `check_proof` verifies it, given the same problem and
        assumptions.
    explain: record the steps as the result's `explanation`.
    progress: called about ten times a second with the counters so far. To stop, it may raise.
    executor: unless the problem is easy, solve it on this `concurrent.futures.Executor`.
    checkpoint: a file that keeps the work so far. After a stop, the same call resumes from it.
    lazy: a function that sees each candidate model, and returns the formulas or clauses that it
        violates, or nothing to accept it. The search takes those in, and goes on from where it was.
    hint: a model, or part of one, to start from, in any form that assumptions have.

    >>> import satcore as sc
    >>> sc.solve(sc.parse("(p | q) & ~p"))
    Result(SAT, model=Model({'p': False, 'q': True}))
    >>> sc.solve([[1, -2], [2]], assumptions=[-1])
    Result(UNSAT, core=[-1])
    >>> sc.solve([[1, 2]], lazy=lambda model: [[-1]] if model[1] else None)
    Result(SAT, model=Model({1: False, 2: True}))
    """
    start = monotonic()
    watch, prepared = watching(progress, problem), as_problem(problem)
    items = as_sequence(assumptions, lambda: names_of(prepared))
    num_threads = thread_count(threads)
    check_options(
        method,
        explain,
        assumptions=bool(items),
        seed=seed != 0,
        proof=proof is not None,
        progress=progress is not None,
        threads=threads != 1,
        executor=executor is not None,
        checkpoint=checkpoint is not None,
        lazy=lazy is not None,
        hint=hint is not None,
    )
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise TypeError(f"executor must be an Executor, not {type(executor).__name__}")
    if hasattr(executor, "get_executor"):
        raise TypeError("executor must be an Executor; for Dask, pass client.get_executor()")
    proof_file = proof_argument(proof, binary_proof)

    if lazy is not None or hint is not None:
        from satcore._solving.hints import hinted, solve_near
        from satcore._solving.lazy import as_check, solve_lazily
        from satcore._solving.solver import Solver

        num_vars = beside(prepared, items)
        check = (lambda _: None) if lazy is None else as_check(lazy, problem)
        near = [] if hint is None else hinted(hint, names_of(prepared, items), num_vars)
        with Solver(prepared, seed=seed, threads=threads) as solver:

            def ask(assumed: list[Any], conflicts: int | None = None) -> Result:
                limits = time_left(timeout, start), conflicts, watch
                return solve_lazily(partial(solver.solve, assumed), solver._state, check, *limits)

            try:
                if near and (result := solve_near(solver, near, items, ask)) is not None:
                    return result
                if lazy is not None:
                    return ask([*items])
            except Interrupted:
                return Result(UNKNOWN)

    if explain or method not in NATIVE_METHODS:
        from satcore import procedures

        beside(prepared, items)
        options = {key: value for key, value in [("assumptions", items), ("seed", seed)] if value}
        procedure: Callable[..., Result] = getattr(procedures, METHODS[method])
        return procedure(prepared, timeout=time_left(timeout, start), explain=explain, **options)

    is_direct = executor is None and checkpoint is None
    is_whole = method != "dpll" and proof is None and is_direct
    try:
        deadline = deadline_after(time_left(timeout, start), watch)
        native = is_whole and method == "auto"
        encoded = encode(prepared, items, deadline, native=native, arithmetic=is_whole)
    except TimeoutError:
        return Result(UNKNOWN)
    timeout = time_left(timeout, start)
    arguments = encoded.clauses, encoded.assumptions, method, seed, proof_file, timeout, watch
    answer: _core.Answer | driver.Answer
    try:
        if is_direct:
            answer = _core.solve(
                *arguments, threads=num_threads, constraints=encoded.constraints or None
            )
        else:
            from satcore._solving.cubes import driver

            path = None if checkpoint is None else os.fsdecode(checkpoint)
            answer = driver.conquer(num_threads if executor is None else executor, path, *arguments)
    except Interrupted:
        return Result(UNKNOWN)
    stats = answer if isinstance(answer, _core.Answer) else answer.stats
    if answer.assignment is not None:
        return Result(SAT, encoded.model(answer.assignment), stats=stats)
    if answer.core is None:
        return Result(UNKNOWN, stats=stats)
    return Result(UNSAT, core=failed(items, encoded.assumptions, answer.core), stats=stats)
