"""Why is there no solution, and what would have to go?"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from time import monotonic
from typing import Any, TypeAlias

from satcore import _core
from satcore._inputs.problem import Problem
from satcore._limits import Progress, time_left, watching
from satcore._problems.answers import Answers
from satcore._problems.groups import grouped

Constraints: TypeAlias = "Problem | Iterable[Problem] | Mapping[Any, Problem | Iterable[int]]"


def minimal_core(
    constraints: Constraints,
    hard: Problem = (),
    *,
    smallest: bool = False,
    timeout: float | None = None,
    progress: Progress = None,
) -> list[Any] | None:
    """Constraints that cannot all hold, though they can once any one of them is left out.

    They come back as given and in their order; from a mapping of labels to constraints, the
    labels do. A constraint is a clause, a formula, or a list of either that counts as one. A
    single conjunction stands for its operands, and a `Solver` for its clauses and formulas. `hard`
    always holds and is never blamed. With `smallest`, no core has fewer members; that can take
    far longer.

    The answer is `None` if everything can hold together, and `[]` if `hard` alone cannot. After
    `timeout` seconds it raises `TimeoutError`. `progress` is as for `solve`.

    >>> import satcore as sc
    >>> minimal_core([[1], [2, 3], [-1, 4], [-4]])
    [[1], [-1, 4], [-4]]
    >>> p, q, r = sc.atoms("p q r")
    >>> minimal_core({"first": p, "second": r, "third": ~q}, hard=p >> q)
    ['first', 'third']
    """
    start, progress = monotonic(), watching(progress, constraints, hard)
    labels, clauses, bounds, arithmetic = grouped(
        constraints, hard, time_left(timeout, start), native=not smallest
    )
    job = time_left(timeout, start), progress
    if arithmetic:
        from satcore._solving.deletion import core_by_deletion

        core = core_by_deletion(clauses, bounds, arithmetic, *job)
    else:
        core = _core.minimal_core(clauses, bounds, bool(smallest), job)
    return None if core is None else [labels[index] for index in core]


def minimal_cores(
    constraints: Constraints,
    hard: Problem = (),
    *,
    timeout: float | None = None,
    progress: Progress = None,
) -> Iterator[list[Any]]:
    """Lists each minimal core once, lazily, in the terms of `minimal_core`.

    There is none if everything can hold together. `timeout` counts from this call, and the iterator
    raises `TimeoutError`.

    >>> sorted(minimal_cores([[1], [-1], [-1, 2], [-2]]))
    [[[1], [-1]], [[1], [-1, 2], [-2]]]
    """
    return _reasons(constraints, hard, False, timeout, progress)


def corrections(
    constraints: Constraints,
    hard: Problem = (),
    *,
    timeout: float | None = None,
    progress: Progress = None,
) -> Iterator[list[Any]]:
    """Lists, lazily, each minimal set of constraints without which the others can hold.

    If everything can hold, that is the empty set; if `hard` cannot, there is none. The rest is as
    for `minimal_cores`.

    >>> sorted(corrections([[1], [-1], [-1, 2], [-2]]))
    [[[-1], [-2]], [[-1], [-1, 2]], [[1]]]
    """
    return _reasons(constraints, hard, True, timeout, progress)


def _reasons(
    constraints: Constraints,
    hard: Problem,
    corrects: bool,
    timeout: float | None,
    progress: Progress,
) -> Iterator[list[Any]]:
    start, progress = monotonic(), watching(progress, constraints, hard)
    labels, clauses, bounds, _ = grouped(constraints, hard, time_left(timeout, start))
    reasons = _core.Listing.reasons(clauses, bounds, corrects, time_left(timeout, start))

    def find() -> list[list[Any]]:
        indices = reasons.find_next((time_left(timeout, start), progress))
        return [] if indices is None else [[labels[index] for index in indices]]

    return Answers(find, progress)
