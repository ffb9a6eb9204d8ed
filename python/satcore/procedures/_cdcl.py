"""The native CDCL search, recorded."""

from collections.abc import Iterable, Iterator
from typing import Any

from satcore import _core
from satcore._inputs.problem import Problem
from satcore._problems.result import Result
from satcore.clauses._literals import in_order
from satcore.formula import Formula
from satcore.procedures._budget import Budget, too_long, unknown_on_timeout
from satcore.procedures._clausal import Clausal
from satcore.procedures._learning_run import LearningRun, Step

MAX_LITERALS = 200_000


@unknown_on_timeout
def cdcl(
    problem: Problem,
    *,
    assumptions: Iterable[int | Formula] = (),
    seed: int = 0,
    timeout: float | None = None,
    explain: bool = True,
) -> Result:
    """`solve(problem, explain=True)`: the real search, with its simplifications off."""
    budget = Budget(timeout)
    clausal = Clausal(problem, budget, assumptions)
    trace = _core.trace_cdcl(
        clausal.cnf._clauses,
        clausal.assumptions,
        seed=seed,
        max_literals=MAX_LITERALS,
        timeout=budget.remaining(),
    )
    if trace is None:
        raise too_long(f"the steps of this search hold more than {MAX_LITERALS:,} literals")
    answer, events = trace
    if not explain or (answer.assignment is None and answer.core is None):
        return clausal.native_result(answer)
    steps = tuple(_steps(budget.watch(events), clausal))
    run = LearningRun(clausal.cnf, clausal.definitions, steps, answer.assignment is not None)
    return clausal.native_result(answer, run)


def _steps(events: Iterable[tuple[Any, ...]], clausal: Clausal) -> Iterator[Step]:
    assumed = set(clausal.assumptions)
    inputs = {frozenset(clause): tuple(dict.fromkeys(clause)) for clause in clausal.cnf}

    def as_written(clause: list[int]) -> tuple[int, ...]:
        """The search reorders the literals of its clauses."""
        return inputs.get(frozenset(clause)) or in_order(clause)

    current = 0
    for event in events:
        match event:
            case "assign", literal, level, None:
                yield Step("assumption" if literal in assumed else "decision", level, literal)
            case "assign", literal, level, reason:
                yield Step("propagation", level, literal, as_written(reason))
            case "conflict", clause, learned, level:
                yield Step("conflict", current, 0, as_written(clause), as_written(learned), level)
            case "restart", level:
                yield Step("restart", current, backjump=level)
        current = level
