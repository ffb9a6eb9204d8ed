"""A problem as clauses, and the way back to the user's terms."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, MutableSequence
from dataclasses import dataclass
from itertools import count
from typing import Any, TypeAlias

from satcore._arguments import members
from satcore._core import Answer
from satcore._errors import SatcoreError
from satcore._inputs.names import is_formula
from satcore._inputs.problem import (
    Problem,
    as_one_formula,
    as_problem,
    beside,
    by_names,
    literal_formula,
    sides,
)
from satcore._problems.model import Model, atom_model, clause_model, numbered_model
from satcore._problems.result import Result, Status
from satcore.clauses._cnf import CNF, numbers_by_name
from satcore.clauses._literals import (
    as_literal,
    as_literals,
    clause_text,
    literal_text,
    literals_text,
)
from satcore.formula import And, Atom, Formula, Iff, Not, atoms as make_atoms
from satcore.formula._nodes import as_formula
from satcore.formula._syntax.printer import abbreviate
from satcore.procedures._budget import Budget
from satcore.procedures._conversion import atoms_of, clauses_of
from satcore.show._view import View

Variables: TypeAlias = str | Iterable[int | str | Atom]

_SHOWN_LITERALS = 20


class Clausal:
    """`cnf` and `assumptions` are what a procedure works on.

    With `equivalent`, a formula never gets new variables, which would take it out of its class.
    """

    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        assumptions: Iterable[Any] = (),
        *,
        equivalent: bool = False,
    ) -> None:
        source = as_problem(problem)
        if isinstance(assumptions, Formula | Mapping):
            raise TypeError(f"assumptions come in a list, not as one {type(assumptions).__name__}")
        given = members(assumptions, "a list of assumptions")
        self.definitions: dict[str, Formula] = {}
        self._given: dict[int, Any]  # each assumption as the user gave it
        cnf = sides(source)[0]
        numbers = numbers_by_name(cnf)
        if source is cnf and all(_is_literal_of(numbers, each) for each in given):
            self._given = {as_literal(literal_name(each), numbers): each for each in given}
            largest = max(map(abs, self._given), default=0)
            self.cnf = CNF(cnf, largest) if largest > cnf._clauses.num_visible else cnf
            self.restate: Callable[[Model], Model] = lambda model: model
        else:
            variables = CNF(cnf, beside(source, given))
            meanings = {
                by_names(as_formula(x), cnf) if is_formula(x) else literal_formula(x, cnf): x
                for x in given
            }
            atoms = self._convert(as_one_formula(source), list(meanings), budget, equivalent)
            self._given = {literal: meanings[each] for literal, each in self._given.items()}
            self.restate = lambda model: numbered_model(
                variables, atom_model(model._assignment, atoms)
            )
        self.assumptions = list(self._given)
        budget.check()

    def _convert(
        self, f: Formula, given: list[Formula], budget: Budget, equivalent: bool
    ) -> dict[str, int]:
        """Returns the numbers of the user's atoms."""
        names = [atom.name for atom in atoms_of(And(f, *given), budget)]
        atoms = dict(zip(names, count(1)))
        fresh = (name for n in count() if (name := f"a{n}") not in atoms)
        literals = [x if type(_without_negation(x)) is Atom else Atom(next(fresh)) for x in given]
        pairs = [
            (x, meaning) for x, meaning in zip(literals, given, strict=True) if x is not meaning
        ]
        self.definitions = {str(name): meaning for name, meaning in pairs}
        self.cnf, definitions = clauses_of(
            And(f, *(Iff(*pair) for pair in pairs)),
            [*names, *self.definitions],
            budget,
            equivalent,
        )
        self.definitions |= definitions
        numbers = numbers_by_name(self.cnf) if given else {}
        self._given = {
            numbers[atom.name] * (1 if atom is literal else -1): each
            for literal, each in zip(literals, given, strict=True)
            for atom in literal.atoms()
        }
        return atoms

    def result(self, true: Iterable[int] | None, explanation: View | None, **stats: int) -> Result:
        """SAT with these true literals and the other variables false, or UNSAT for `None`."""
        if true is None:
            return Result(Status.UNSAT, stats=stats, explanation=explanation)
        return Result(Status.SAT, self._model(true), stats=stats, explanation=explanation)

    def native_result(self, answer: Answer, explanation: View | None = None) -> Result:
        if answer.assignment is not None:
            return Result(Status.SAT, self._model(answer.assignment), None, answer, explanation)
        if answer.core is None:
            return Result(Status.UNKNOWN, stats=answer)
        core = [self._given[literal] for literal in answer.core]
        return Result(Status.UNSAT, None, core, answer, explanation)

    def _model(self, true: Any) -> Model:
        return self.restate(clause_model(self.cnf, true))


@dataclass(frozen=True, repr=False)
class ClauseView(View):
    """An explanation about `cnf`. `definitions` has the names that are not the user's."""

    cnf: CNF
    definitions: Mapping[str, Formula]

    def name(self, literal: int) -> str:
        """The literal as the explanation prints it."""
        return literal_text(self.cnf, literal)

    def _list(self, literals: Iterable[int]) -> str:
        return literals_text(self.cnf, literals)

    def _clause(self, clause: Iterable[int]) -> str:
        return clause_text(self.cnf, clause)

    def _conclusion(self) -> str:
        raise NotImplementedError

    def _caption(self) -> list[str]:
        meanings = [f"{name} := {abbreviate(f, 200)}" for name, f in self.definitions.items()]
        return [self._conclusion(), *meanings]


class WrongClassError(SatcoreError, ValueError):
    """A procedure for one class of clauses was given another clause."""


def misfit(cnf: CNF, index: int, why: str) -> WrongClassError:
    clause = cnf[index]
    text = literals_text(cnf, clause[:_SHOWN_LITERALS]) + ", …" * (len(clause) > _SHOWN_LITERALS)
    return WrongClassError(
        f'the clause {{{text}}} at index {index} is not {why}; method="cdcl" takes any clause'
    )


def literal_table(cnf: CNF, default: int) -> MutableSequence[int] | defaultdict[int, int]:
    """A table indexed by literals: an array, unless the variable numbers are far apart."""
    if cnf.num_vars > 4 * cnf._clauses.num_literals:
        return defaultdict(lambda: default)
    return array("i", [default]) * (2 * cnf.num_vars + 1)


def literal_name(literal: Any) -> Any:
    """The name of an atom or of its negation. Anything else stays as it is."""
    if isinstance(literal, Formula) and isinstance(atom := _without_negation(literal), Atom):
        return "¬" * (atom is not literal) + atom.name
    return literal


def _is_literal_of(numbers: Mapping[str, int], assumption: Any) -> bool:
    if not is_formula(assumption):
        return True
    return getattr(_without_negation(assumption), "name", None) in numbers


def _without_negation(f: Formula) -> Formula:
    return f.args[0] if type(f) is Not else f


def variable_order(order: Variables, cnf: CNF) -> list[int]:
    given = [
        literal_name(each) for each in (make_atoms(order) if isinstance(order, str) else order)
    ]
    variables = as_literals(given, cnf)
    for variable in variables:
        if not 0 < variable <= cnf.num_vars:
            raise ValueError(
                f"{literal_text(cnf, variable)} in order is no variable of the problem"
            )
    if len(variables) < len(given):
        raise ValueError("order lists a variable twice")
    return variables
