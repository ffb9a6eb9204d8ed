"""A problem and its assumptions as the clauses that are searched, and that proofs are about."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from satcore._core import Clauses, Constraints
from satcore._problems.assumptions import has_formulas
from satcore._problems.names import Extender
from satcore._problems.problem import is_formula
from satcore.clauses._cnf import CNF, numbers_by_name

if TYPE_CHECKING:
    from satcore.formula import Formula


def encode(
    problem: Formula | CNF, assumptions: Sequence[Any] = (), timeout: float | None = None
) -> tuple[Clauses, Sequence[int], dict[str, int]]:
    """The clauses that proofs are about, a literal for each assumption, and the atoms' numbers.

    Beside a `CNF`, the atoms are those that are no name of it.
    """
    return encode_for_search(problem, assumptions, timeout, native=False)[:3]


def encode_for_search(
    problem: Formula | CNF, assumptions: Sequence[Any], timeout: float | None, native: bool
) -> tuple[Clauses, Sequence[int], dict[str, int], Constraints | None]:
    """The same and, if `native`, any constraints that were left whole."""
    if isinstance(problem, CNF):
        if not has_formulas(assumptions):
            return problem._clauses, assumptions, {}, None
        names, num_vars = numbers_by_name(problem), num_numbered(problem, assumptions)
        extender = Extender(num_vars, names, timeout, native=native)
    else:
        names, extender = {}, Extender(0, {}, timeout, native=native)
        extender.encoder.add(problem)
    literals = [extender.encoder.literal(x) if is_formula(x) else x for x in assumptions]
    clauses, atoms = extender.finish(), extender.encoder.variables
    if isinstance(problem, CNF):
        atoms = {name: number for name, number in atoms.items() if name not in names}
        is_extended = len(clauses) or clauses.num_vars > problem._clauses.num_visible
        clauses = (
            Clauses.joined([problem._clauses, clauses], 0) if is_extended else problem._clauses
        )
    return clauses, literals, atoms, extender.constraints() or None


def num_numbered(cnf: CNF, assumptions: Sequence[Any]) -> int:
    """The variables that a model shows by number."""
    plain = Clauses([[item for item in assumptions if not is_formula(item)]])
    return max(cnf._clauses.num_visible, plain.num_vars)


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
