"""A problem with its objectives and assumptions, as the core takes them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import TYPE_CHECKING, Any

from satcore._core import Clauses
from satcore._inputs.names import has_formulas, is_formula
from satcore._inputs.problem import Whole, beside, joined, sides
from satcore._limits import deadline_after
from satcore._problems.encoding import NO_CONSTRAINTS, Encoded, Extender
from satcore._problems.goals import Pricing, Target, goals_for, items_of
from satcore._problems.sums import Sum
from satcore.clauses._cnf import numbers_by_name

if TYPE_CHECKING:
    from satcore.formula import Formula


def task_for(
    problem: Whole,
    sums: Sequence[Sum],
    sign: int,
    assumptions: Sequence[Any] = (),
    timeout: float | None = None,
    *,
    native: bool = True,
    two_sided: bool = False,
) -> Encoded:
    """Raises `TimeoutError` if encoding takes longer than `timeout`."""
    deadline = deadline_after(timeout)
    (cnf, formula), items = sides(problem), items_of(sums)
    num_vars, names = beside(problem, assumptions, items), numbers_by_name(cnf)
    flat: list[int] = []
    if formula is None and not has_formulas([*assumptions, *items]):
        fresh = count(num_vars + 1).__next__
        goals = goals_for(sums, sign, Target(lambda _: [], fresh, flat.extend), deadline)
        clauses = joined(cnf._clauses, Clauses.from_flat(flat, fresh() - 1))
        return Encoded(clauses, NO_CONSTRAINTS, assumptions, num_vars, names, {}, goals)

    extender = Extender(num_vars, names, deadline, two_sided=two_sided, native=native)
    encoder = extender.encoder
    if formula is not None:
        extender.add(formula)

    def literals(formulas: list[Formula]) -> list[int]:
        known = encoder.variables
        return [known.get(getattr(each, "_name", "")) or encoder.literal(each) for each in formulas]

    pricing = Pricing(lambda: encoder)
    target = Target(literals, extender.fresh, flat.extend, pricing.variable)
    goals = goals_for(sums, sign, target, deadline)
    assumed = [encoder.literal(item) if is_formula(item) else item for item in assumptions]
    clauses = joined(cnf._clauses, extender.finish(), Clauses.from_flat(flat, 0))
    constraints, atoms = extender.constraints(*pricing.parts()), extender.atoms
    return Encoded(
        clauses, constraints, assumed, num_vars, names, atoms, goals, extender.integers()
    )
