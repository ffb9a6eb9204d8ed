"""The rules that leave no model better than a bound."""

from __future__ import annotations

from collections.abc import Sequence
from time import monotonic
from typing import Any

from satcore._inputs.names import is_formula
from satcore._inputs.problem import Whole, literal_formula, sides
from satcore._limits import Progress, time_left
from satcore._problems.groups import grouped
from satcore._problems.optimum import Optimum
from satcore._problems.sums import Sum
from satcore._solving.deletion import core_by_deletion
from satcore.formula import And, Or

# Beside twice the conflicts that the bound itself took.
_CONFLICTS = 50_000


def blamed(
    problem: Whole,
    assumptions: Sequence[Any],
    sums: Sequence[Sum],
    sign: int,
    best: Optimum,
    timeout: float | None,
    progress: Progress,
) -> list[Any] | None:
    """As few as a short search can make them, or `None` if that cannot prove the bound again."""
    start, cnf = monotonic(), sides(problem)[0]
    if cnf._clauses.num_visible < cnf.num_vars:
        return None
    bounds = best.bound if len(sums) > 1 else [best.bound]
    gaps = [(total - bound) * sign for total, bound in zip(sums, bounds, strict=True)]
    better = Or(And(*(x <= 0 for x in gaps[:rank]), gap < 0) for rank, gap in enumerate(gaps))
    hard = [better, *(x if is_formula(x) else literal_formula(x) for x in assumptions)]
    try:
        labels, clauses, ends, arithmetic = grouped(problem, hard, timeout, native=True)
        conflicts = _CONFLICTS + 2 * best.stats.get("conflicts", 0)
        core = core_by_deletion(
            clauses, ends, arithmetic, time_left(timeout, start), progress, conflicts
        )
    except TimeoutError:
        return None
    assert core is not None, "a model is better than the proved bound"
    return [labels[index] for index in core]
