"""From formulas to the clauses that one would write by hand, and from clauses to formulas."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from math import inf

from satcore._errors import LimitError
from satcore._inputs.problem import Problem, as_one_formula, as_problem, sides
from satcore._problems.model import Model, clause_model, numbered_model
from satcore._problems.result import Result, Status
from satcore.clauses._cnf import CNF
from satcore.encode import Encoding
from satcore.encode._normal_forms import normal_form
from satcore.formula import FALSE, TRUE, And, Atom, Formula, Implies, Not, Or
from satcore.formula._walk import postorder, refuse_integers
from satcore.procedures._budget import Budget, too_large
from satcore.show._view import View

# Distribution is for conjuncts of the size of an exercise.
_MAX_DISTRIBUTED_POSITIONS = 200
_MAX_DISTRIBUTED_CLAUSES = 64


def atoms_of(f: Formula, budget: Budget) -> list[Atom]:
    refuse_integers(f, "explain=True and the textbook procedures")
    return [node for node in budget.watch(postorder(f)) if type(node) is Atom]


def clauses_of(
    f: Formula, names: list[str], budget: Budget, equivalent: bool
) -> tuple[CNF, Mapping[str, Formula]]:
    """Clauses whose first variables are `names`, and the definitions of any others."""
    numbers: dict[Formula, int] = {Atom(name): n for n, name in enumerate(budget.watch(names), 1)}
    try:
        clauses = _equivalent_clauses(f, numbers, budget, equivalent)
        return CNF(clauses, names=dict(enumerate(names, 1))), {}
    except LimitError:
        if equivalent:
            raise too_large("the formula has no small equivalent CNF") from None
    # The tautologies put all the names first, in their order.
    encoding = Encoding(And(Or(*numbers, TRUE), f), False, False, False, budget.deadline)
    return encoding.cnf, encoding.definitions


def _equivalent_clauses(
    f: Formula, numbers: dict[Formula, int], budget: Budget, at_any_size: bool
) -> Iterator[list[int]]:
    for conjunct, sign in budget.watch(_members(f, 1, And)):
        members = list(_members(conjunct, sign, Or))
        if all(type(member) is Atom for member, _ in members):
            yield [numbers[atom] * polarity for atom, polarity in members]
            continue
        budget.check()
        if not at_any_size and not _is_small(conjunct):
            raise LimitError
        limit = None if at_any_size else _MAX_DISTRIBUTED_CLAUSES
        distributed = normal_form(conjunct if sign > 0 else ~conjunct, And, limit, budget.deadline)
        yield from _equivalent_clauses(distributed, numbers, budget, at_any_size)


def _members(f: Formula, sign: int, kind: type[And | Or]) -> Iterator[tuple[Formula, int]]:
    """The conjuncts or the disjuncts of `f` or of its negation, each with its sign."""
    seen = set()
    pending = [(f, sign)]
    while pending:
        node, sign = member = pending.pop()
        if member in seen:
            continue
        seen.add(member)
        disjunctive = (kind is Or) == (sign > 0)
        if type(node) is Not:
            pending.append((node._parts[0], -sign))
        elif type(node) is (Or if disjunctive else And):
            pending += (node._parts[1], sign), (node._parts[0], sign)
        elif type(node) is Implies and disjunctive:
            pending += (node._parts[1], sign), (node._parts[0], -sign)
        elif node is not (FALSE if disjunctive else TRUE):
            yield member


def _is_small(f: Formula) -> bool:
    positions = [f]
    for node in positions:
        positions += node._parts
        if len(positions) > _MAX_DISTRIBUTED_POSITIONS:
            return False
    return True


class Formulaic:
    """A problem as one `formula`. A variable 7 without a name becomes the atom x7.

    `atoms` has those of the formula by their number in `variables`, a `CNF` that holds the names.
    """

    def __init__(self, problem: Problem, budget: Budget, max_atoms: float = inf) -> None:
        self._source = as_problem(problem)
        if isinstance(self._source, CNF):
            self.variables = self._source
            used = set(map(abs, chain.from_iterable(budget.watch(self._source))))
            _check_atoms(len(used), max_atoms)
            self.atoms = _atoms_for(budget.watch(sorted(used)), self._source)
            self.formula: Formula = TRUE
            for index, clause in enumerate(budget.watch(self._source)):
                disjunction = Or(self.atoms[x] if x > 0 else ~self.atoms[-x] for x in clause)
                self.formula = self.formula & disjunction if index else disjunction
        else:
            self.formula = as_one_formula(self._source)
            self.atoms = dict(enumerate(atoms_of(self.formula, budget), 1))
            _check_atoms(len(self.atoms), max_atoms)
            self.variables = CNF(names={number: atom.name for number, atom in self.atoms.items()})
        budget.check()

    def result(self, true: Iterable[str] | None, explanation: View | None, **stats: int) -> Result:
        """SAT with the atoms of these names true and the others false, or UNSAT for `None`."""
        if true is None:
            return Result(Status.UNSAT, stats=stats, explanation=explanation)
        names = set(true)
        if isinstance(self._source, CNF):
            numbers = [number for number, atom in self.atoms.items() if atom.name in names]
            model = clause_model(self.variables, numbers)
        else:
            model = Model({atom.name: atom.name in names for atom in self.atoms.values()})
            model = numbered_model(sides(self._source)[0], model)
        return Result(Status.SAT, model, stats=stats, explanation=explanation)


def _check_atoms(count: int, limit: float) -> None:
    if count > limit:
        raise too_large(f"{count:,} variables are past this method's limit of {limit:,}")


def _atoms_for(variables: Iterable[int], cnf: CNF) -> dict[int, Atom]:
    taken = set(cnf.names.values())
    atoms = {}
    for variable in variables:
        name = f"x{variable}"
        while name in taken:
            name += "'"
        atoms[variable] = Atom(cnf.names.get(variable) or name)
    return atoms
