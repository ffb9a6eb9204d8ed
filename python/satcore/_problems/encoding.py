"""A problem and its assumptions as the clauses that are searched, and that proofs are about."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from satcore._core import Clauses
from satcore._problems.assumptions import has_formulas
from satcore._problems.names import Extender
from satcore._problems.problem import is_formula
from satcore.clauses._cnf import CNF, numbers_by_name

if TYPE_CHECKING:
    from satcore.formula import Formula


def encode(
    problem: Formula | CNF, assumptions: Sequence[Any] = (), timeout: float | None = None
) -> tuple[Clauses, Sequence[int], dict[str, int]]:
    """The clauses that `solve` searches, a literal for each assumption, and the atoms' numbers.

    Beside a `CNF`, the atoms are those that are no name of it.
    """
    if isinstance(problem, CNF):
        if not has_formulas(assumptions):
            return problem._clauses, assumptions, {}
        return _encode_beside(problem, assumptions, timeout)
    extender = Extender(0, {}, timeout)
    extender.encoder.add(problem)
    literals = [extender.encoder.literal(assumption) for assumption in assumptions]
    return extender.finish(), literals, extender.encoder.variables


def num_numbered(cnf: CNF, assumptions: Sequence[Any]) -> int:
    """The variables that a model shows by number."""
    plain = Clauses([[item for item in assumptions if not is_formula(item)]])
    return max(cnf._clauses.num_visible, plain.num_vars)


def _encode_beside(
    cnf: CNF, assumptions: Sequence[Any], timeout: float | None
) -> tuple[Clauses, list[int], dict[str, int]]:
    names = numbers_by_name(cnf)
    extender = Extender(num_numbered(cnf, assumptions), names, timeout)
    literals = [extender.encoder.literal(x) if is_formula(x) else x for x in assumptions]
    atoms = {name: n for name, n in extender.encoder.variables.items() if name not in names}
    definitions, clauses = extender.finish(), cnf._clauses
    if len(definitions) or definitions.num_vars > clauses.num_visible:
        clauses = Clauses.joined([clauses, definitions], 0)
    return clauses, literals, atoms


def matching(problem: Formula | CNF, assumptions: Sequence[Any]) -> Formula | CNF:
    """The problem, once it is seen to speak of the same variables as the assumptions."""
    if isinstance(problem, CNF):
        if problem.names or not has_formulas(assumptions):
            return problem
        if len(problem) or problem.num_vars:
            raise TypeError("the assumptions of clauses without names are integers, not formulas")
        from satcore.formula import TRUE

        problem = TRUE
    if not all(map(is_formula, assumptions)):
        raise TypeError("the assumptions of a formula are formulas, such as p or ~q")
    return problem
