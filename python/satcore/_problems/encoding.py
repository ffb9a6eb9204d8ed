"""A problem and its assumptions as the clauses that are searched, and that proofs are about."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import count
from typing import TYPE_CHECKING, Any, NamedTuple

from satcore._arguments import living_integers
from satcore._core import Arithmetic, Assignment, Clauses, Constraints, Lowering
from satcore._inputs.names import by_name, has_formulas, is_formula
from satcore._inputs.problem import Whole, beside, joined, sides
from satcore._limits import Deadline, job_until
from satcore._problems.model import Model, atom_model
from satcore.clauses._cnf import numbers_by_name

if TYPE_CHECKING:
    from satcore._problems.goals import Goal
    from satcore._problems.integers import Integers
    from satcore.encode._encoder import Encoder
    from satcore.formula import Formula

NO_CONSTRAINTS = Constraints(())
# From so many conjuncts on, the usual kinds of them take short cuts.
_MANY_RULES = 100


class Encoded(NamedTuple):
    clauses: Clauses
    constraints: Constraints
    assumptions: Sequence[int]
    # A model shows the variables up to `num_vars`, some with `names`, and the `atoms`.
    num_vars: int
    names: Mapping[str, int]
    atoms: Mapping[str, int]
    goals: Sequence[Goal] = ()
    integers: Integers | None = None

    def model(self, assignment: Assignment) -> Model:
        model = atom_model(assignment, self.atoms, self.num_vars, self.names)
        return model if self.integers is None else self.integers.beside(model)


def encode(
    problem: Whole,
    assumptions: Sequence[Any] = (),
    deadline: Deadline = None,
    *,
    native: bool = False,
    arithmetic: bool = False,
) -> Encoded:
    """The clauses that proofs are about, unless `native` constraints or `arithmetic` stay whole."""
    (cnf, formula), num_vars = sides(problem), beside(problem, assumptions)
    names = numbers_by_name(cnf)
    if formula is None and not has_formulas(assumptions):
        return Encoded(cnf._clauses, NO_CONSTRAINTS, assumptions, num_vars, names, {})
    extender = Extender(num_vars, names, deadline, native=native)
    if formula is not None:
        extender.add(formula)
    literals = [extender.encoder.literal(x) if is_formula(x) else x for x in assumptions]
    clauses = joined(cnf._clauses, extender.finish())
    if not arithmetic:
        clauses = extender.lowered(clauses)
    constraints, atoms = extender.constraints(), extender.atoms
    return Encoded(clauses, constraints, literals, num_vars, names, atoms, (), extender.integers())


class Extender:
    """Encodes formulas beside clauses with these variables and names. New ones come after."""

    def __init__(
        self,
        num_vars: int,
        names: Mapping[str, int],
        deadline: Deadline,
        **options: bool,
    ) -> None:
        from satcore.encode._encoder import Encoder
        from satcore.formula._numbered import number_of

        fresh = self.fresh = count(num_vars + 1).__next__
        find = (lambda name: names.get(name) or number_of(name) or fresh()) if num_vars else None
        self.encoder: Encoder = Encoder(fresh, variable_for=find, deadline=deadline, **options)
        self._num_vars, self._names = num_vars, names
        self._is_native = options.get("native", False)
        self._lowering: Lowering | None = None

    @property
    def atoms(self) -> dict[str, int]:
        """Those that are no numbered variable."""
        variables, last = self.encoder.variables, self._num_vars
        return {name: n for name, n in variables.items() if n > last} if last else variables

    def add(self, formula: Formula) -> None:
        """Asserts it."""
        from satcore.formula import And

        rules: Sequence[Formula] = formula.args if type(formula) is And else ()
        if len(rules) >= _MANY_RULES:
            from satcore.encode._arithmetic import batched
            from satcore.encode._flat_rules import add_flat_rules

            others = add_flat_rules(self.encoder, rules) if self._is_native else rules
            if living_integers and (batch := batched(others)) is not None:
                formula = batch
            elif len(others) < len(rules):
                formula = And(others)
        self.encoder.add(formula)

    def finish(self) -> Clauses:
        """The clauses that were not taken yet, over all variables."""
        return Clauses.from_flat(self.encoder.take(), self.fresh() - 1)

    def constraints(self, *more: Arithmetic) -> Constraints:
        """The constraints and the arithmetic that were left whole."""
        encoder = self.encoder
        return Constraints(encoder.take_constraints(), [*encoder.take_arithmetic(), *more])

    def lowered(self, clauses: Clauses) -> Clauses:
        """All the clauses, followed by those of the arithmetic."""
        if not (parts := self.encoder.take_arithmetic()):
            return clauses
        self.integers()  # which refuses clashing names before the work
        self._lowering = Lowering(clauses, Constraints((), parts), job_until(self.encoder.deadline))
        return self._lowering.clauses

    def integers(self) -> Integers | None:
        """Those of the arithmetic that was taken."""
        if not (numbers := self.encoder.integers) and self._lowering is None:
            return None
        from satcore._problems.integers import Integers

        named = by_name(numbers, self.encoder.variables, self._names)
        return Integers(named, numbers, self._lowering)
