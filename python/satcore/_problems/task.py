"""A problem with its objectives and assumptions, as the core takes them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from satcore._core import Assignment, Clauses, Constraints
from satcore._limits import numbering
from satcore._problems.assumptions import has_formulas
from satcore._problems.encoding import matching, num_numbered
from satcore._problems.goals import Goal, Target, goals_for, items_of, largest_number
from satcore._problems.model import Model, atom_model
from satcore._problems.names import Extender
from satcore._problems.problem import is_formula
from satcore._problems.sums import Sum
from satcore.clauses._cnf import CNF, numbers_by_name

if TYPE_CHECKING:
    from satcore.formula import Formula


class Task(NamedTuple):
    clauses: Clauses
    constraints: Constraints
    goals: list[Goal]
    assumptions: Sequence[int]
    # A model shows the variables up to `num_vars`, some with `names`, and the `atoms`.
    num_vars: int
    names: Mapping[str, int]
    atoms: Mapping[str, int]

    def model(self, assignment: Assignment) -> Model:
        return atom_model(assignment, self.atoms, self.num_vars, self.names)


def task_for(
    problem: Formula | CNF,
    sums: Sequence[Sum],
    sign: int,
    assumptions: Sequence[Any] = (),
    timeout: float | None = None,
    *,
    native: bool = True,
    two_sided: bool = False,
) -> Task:
    """Raises `TimeoutError` if encoding takes longer than `timeout`."""
    largest = largest_number(sums)
    needs_atoms = any(not isinstance(item, (int, tuple)) for item in items_of(sums))
    cnf, formula = _sides(matching(problem, assumptions), sums, largest, needs_atoms)
    num_vars, names = max(num_numbered(cnf, assumptions), largest), numbers_by_name(cnf)
    flat: list[int] = []
    if formula is None and not needs_atoms and not has_formulas(assumptions):
        fresh = numbering(num_vars + 1, None)
        goals = goals_for(sums, sign, Target(lambda _: [], fresh, flat.extend))
        clauses = _joined(cnf, Clauses.from_flat(flat, fresh() - 1))
        return Task(clauses, Constraints(()), goals, assumptions, num_vars, names, {})

    extender = Extender(num_vars, names, timeout, two_sided=two_sided, native=native)
    encoder = extender.encoder
    if formula is not None:
        encoder.add(formula)

    def literals(formulas: list[Formula]) -> list[int]:
        known = encoder.variables
        return [known.get(getattr(each, "name", "")) or encoder.literal(each) for each in formulas]

    goals = goals_for(sums, sign, Target(literals, extender.fresh, flat.extend))
    assumed = [encoder.literal(item) if is_formula(item) else item for item in assumptions]
    atoms = {name: number for name, number in encoder.variables.items() if name not in names}
    clauses = _joined(cnf, extender.finish(), Clauses.from_flat(flat, 0))
    return Task(clauses, extender.constraints(), goals, assumed, num_vars, names, atoms)


def _sides(
    problem: Formula | CNF, sums: Sequence[Sum], largest: int, needs_atoms: bool
) -> tuple[CNF, Formula | None]:
    """The clauses and the formula, once they are seen to speak of the objectives' variables."""
    if not isinstance(problem, CNF):
        if largest:
            raise TypeError("the items of a Sum beside formulas are formulas, not integers")
        return CNF(), problem
    if problem.num_vars and not problem.names:
        formulas = (item for item in items_of(sums) if not isinstance(item, (int, tuple)))
        if needs_atoms and any(formula.atoms() for formula in formulas):
            raise TypeError(
                "the items of a Sum beside clauses without names are literals and clauses of "
                "integers, not formulas"
            )
    return problem, None


def _joined(cnf: CNF, *definitions: Clauses) -> Clauses:
    parts = [cnf._clauses, *definitions]
    num_vars = max(part.num_visible for part in parts)
    filled = [part for part in parts if len(part)] or parts[:1]
    return Clauses(filled[0], num_vars) if len(filled) == 1 else Clauses.joined(filled, num_vars)
