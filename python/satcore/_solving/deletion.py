"""A minimal core on a solver that propagates integers, which as clauses may be far too large."""

from __future__ import annotations

from collections.abc import Sequence
from time import monotonic

from satcore._core import Arithmetic, Clauses, Engine
from satcore._limits import Progress, time_left

_ASSUMPTIONS_PER_CONFLICT = 50


def core_by_deletion(
    clauses: Clauses,
    bounds: Sequence[int],
    arithmetic: Sequence[Arithmetic],
    timeout: float | None,
    progress: Progress,
    conflicts: int | None = None,
) -> list[int] | None:
    """As `_core.minimal_core`. Each group is left out in turn, and comes back if it is needed.

    With a limit on the `conflicts`, a core that is not yet minimal will do at either limit.
    """
    start, engine, first = monotonic(), Engine(0, None), clauses.num_vars + 1
    selectors = range(first, first + len(bounds) - 1)
    engine.declare_vars(selectors.stop - 1)
    engine.add_clauses(map(clauses.clause, range(bounds[0])))
    for selector, begin, end in zip(selectors, bounds, bounds[1:], strict=False):
        engine.add_clauses([*clauses.clause(index), -selector] for index in range(begin, end))
    for part in arithmetic:
        engine.add_arithmetic(part)

    calls = 0  # each of which counts as a conflict for every so many assumptions

    def failed(assumed: Sequence[int]) -> list[int] | None:
        nonlocal calls
        calls += 1 + len(assumed) // _ASSUMPTIONS_PER_CONFLICT
        left = None if conflicts is None else max(0, conflicts - calls - engine.conflicts)
        answer = engine.solve([], assumed, time_left(timeout, start), left, progress)
        if left == 0 or (answer.core is None and answer.assignment is None):
            raise TimeoutError("the time ran out before the answer")
        return answer.core

    if (candidates := failed(selectors)) is None:
        return None
    needed = []
    while candidates:
        try:
            core = failed(candidates[:-1])
        except TimeoutError:
            if conflicts is None:
                raise
            break
        selector = candidates.pop()
        if core is None:
            needed.append(selector)
        else:
            candidates = core
        engine.add_clause([selector if core is None else -selector])
    return sorted(selector - first for selector in [*needed, *candidates])
