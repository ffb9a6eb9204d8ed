"""A problem and its assumptions as the clauses that are searched, and that proofs are about."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from satcore import _core
from satcore._problems.assumptions import has_formulas
from satcore._problems.limits import numbering
from satcore._problems.problem import is_formula
from satcore.clauses._cnf import CNF

if TYPE_CHECKING:
    from satcore.formula import Formula


def encode(
    problem: Formula | CNF, assumptions: Sequence[Any] = (), timeout: float | None = None
) -> tuple[_core.Clauses, Sequence[int], dict[str, int]]:
    """The clauses that `solve` searches, a literal for each assumption, and the atoms' numbers."""
    if isinstance(problem, CNF):
        return problem._clauses, assumptions, {}

    from satcore.encode._encoder import Encoder

    fresh = numbering(1, timeout)
    encoder = Encoder(fresh)
    encoder.add(problem)
    literals = [encoder.literal(assumption) for assumption in assumptions]
    return _core.Clauses.from_flat(encoder.take(), fresh() - 1), literals, encoder.variables


def matching(problem: Formula | CNF, assumptions: Sequence[Any]) -> Formula | CNF:
    """The problem, once it is seen to speak of the same variables as the assumptions."""
    if isinstance(problem, CNF):
        if not has_formulas(assumptions):
            return problem
        if len(problem) or problem.num_vars:
            raise TypeError("the assumptions of clauses are integers, not formulas")
        from satcore.formula import TRUE

        problem = TRUE
    if not all(map(is_formula, assumptions)):
        raise TypeError("the assumptions of a formula are formulas, such as p or ~q")
    return problem
