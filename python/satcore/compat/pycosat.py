"""The interface of pycosat."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from operator import index

from satcore import _core

__all__ = ["itersolve", "solve"]
# The version of pycosat whose interface this is.
__version__ = "0.6.6"


def solve(
    clauses: Iterable[Iterable[int]], vars: int = -1, verbose: int = 0, prop_limit: int = 0
) -> list[int] | str:
    """A literal for each variable up to `vars` at least, or `"UNSAT"`.

    The answer is `"UNKNOWN"` after about `prop_limit` propagations, unless that is 0. `verbose`
    has no effect.

    >>> solve([[1], [-1, -2]]), solve([[1], [-1]])
    ([1, -2], 'UNSAT')
    """
    problem = _core.Clauses(clauses, max(index(vars), 0))
    if index(prop_limit) > 0:
        answer = _engine(problem).solve([], (), None, None, None, prop_limit)
    else:
        answer = _core.solve(problem, (), "auto", 0, None, None, None)
    if answer.assignment is None:
        return "UNKNOWN" if answer.core is None else "UNSAT"
    return answer.assignment.literals(problem.num_vars)


def itersolve(
    clauses: Iterable[Iterable[int]], vars: int = -1, verbose: int = 0, prop_limit: int = 0
) -> Iterator[list[int]]:
    """Every solution once. As in pycosat, a search that reaches `prop_limit` ends the list.

    >>> sorted(itersolve([[1]], vars=2))
    [[1, -2], [1, 2]]
    """
    problem = _core.Clauses(clauses, max(index(vars), 0))
    return _within_limit(problem, prop_limit) if index(prop_limit) > 0 else _all(problem)


def _all(problem: _core.Clauses) -> Iterator[list[int]]:
    listing, num_vars = _core.Listing.models(problem, None, False, None), problem.num_vars
    while batch := listing.find_next((None, None)):
        for assignment in batch:
            yield assignment.literals(num_vars)


def _within_limit(problem: _core.Clauses, limit: int) -> Iterator[list[int]]:
    engine = _engine(problem)
    while (assignment := engine.solve([], (), None, None, None, limit).assignment) is not None:
        literals = assignment.literals(problem.num_vars)
        engine.add_clause([-literal for literal in literals])
        yield literals


def _engine(problem: _core.Clauses) -> _core.Engine:
    engine = _core.Engine(0, None)
    engine.add_clauses(problem)
    return engine
