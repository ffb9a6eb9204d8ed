"""A problem as clauses, and the way back to the user's terms."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping, MutableSequence
from dataclasses import dataclass
from itertools import count
from typing import Any, TypeAlias

from satcore._core import Answer
from satcore._errors import SatcoreError
from satcore._problems.model import Model, atom_model, clause_model
from satcore._problems.problem import Problem, as_problem
from satcore._problems.result import Result, Status
from satcore.clauses._cnf import CNF, numbers_by_name
from satcore.clauses._literals import (
    as_literal,
    as_literals,
    clause_text,
    literal_text,
    literals_text,
)
from satcore.formula import TRUE, And, Atom, Formula, Iff, Not, atoms
from satcore.formula._printer import abbreviate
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
        if isinstance(assumptions, str | Formula | Mapping | int):
            raise TypeError(f"assumptions come in a list, not as one {type(assumptions).__name__}")
        given = list(assumptions)
        source = as_problem(problem)
        if source == CNF() and any(isinstance(each, Formula) for each in given):
            source = TRUE
        self.definitions: dict[str, Formula] = {}
        self.atoms: dict[str, int] | None = None  # a formula's own, which its model shows
        self._given: dict[int, Any]  # each assumption as the user gave it
        if isinstance(source, CNF):
            numbers = numbers_by_name(source)
            self._given = {as_literal(literal_name(each), numbers): each for each in given}
            largest = max(map(abs, self._given), default=0)
            self.cnf = CNF(source, largest) if largest > source._clauses.num_visible else source
        else:
            self._convert(source, list(dict.fromkeys(given)), budget, equivalent)
        self.assumptions = list(self._given)
        budget.check()

    def _convert(self, f: Formula, given: list[Formula], budget: Budget, equivalent: bool) -> None:
        for each in given:
            if not isinstance(each, Formula):
                raise TypeError(f"the assumptions of a formula are formulas, unlike {each!r}")
        names = [atom.name for atom in atoms_of(And(f, *given), budget)]
        self.atoms = dict(zip(names, count(1)))
        fresh = (name for n in count() if (name := f"a{n}") not in self.atoms)
        literals = [x if type(_without_negation(x)) is Atom else Atom(next(fresh)) for x in given]
        pairs = [(x, meaning) for x, meaning in zip(literals, given, strict=True) if x != meaning]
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
        model = clause_model(self.cnf, true)
        return model if self.atoms is None else atom_model(model._assignment, self.atoms)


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


def _without_negation(f: Formula) -> Formula:
    return f.args[0] if type(f) is Not else f


def variable_order(order: Variables, cnf: CNF) -> list[int]:
    given = [literal_name(each) for each in (atoms(order) if isinstance(order, str) else order)]
    variables = as_literals(given, cnf)
    for variable in variables:
        if not 0 < variable <= cnf.num_vars:
            raise ValueError(
                f"{literal_text(cnf, variable)} in order is no variable of the problem"
            )
    if len(variables) < len(given):
        raise ValueError("order lists a variable twice")
    return variables
