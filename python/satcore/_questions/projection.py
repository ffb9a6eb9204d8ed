"""A problem as clauses, together with the variables that a question is about."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from operator import itemgetter
from typing import TYPE_CHECKING, Any, TypeAlias

from satcore._core import Assignment, Clauses
from satcore._problems.model import Model, ProjectedModel, atom_model
from satcore._problems.names import Extender
from satcore._problems.problem import Problem, as_problem, is_formula
from satcore._solving.solver import Solver
from satcore.clauses._cnf import CNF, checked_variable, numbers_by_name

if TYPE_CHECKING:
    from satcore.formula import Atom, Formula

Variables: TypeAlias = "Iterable[int | str | Atom]"


class Projection:
    """A snapshot: later changes to a `Solver` do not reach it.

    Its clauses are over the numbered variables, then the atoms and the auxiliary variables. Each
    auxiliary variable is a function of the others, so it changes no count.
    """

    def __init__(
        self, problem: Problem | Solver, over: Variables | None, timeout: float | None
    ) -> None:
        self.aliases: Mapping[str, int] = {}
        self.atoms: dict[str, int] = {}
        keys = None if over is None else _keys(over)
        atoms: list[str] = []
        if isinstance(problem, Solver):
            self.num_vars, atoms, levels, self.aliases = problem._contents()
            parts = [part for sets, formulas in levels for part in [*sets, formulas]]
        else:
            parts = [only := as_problem(problem)]
            self.num_vars = 0
            if isinstance(only, CNF):
                self.num_vars, self.aliases = only._clauses.num_visible, numbers_by_name(only)
                keys = self._keys_of_clauses(only, keys)
            elif keys and any(isinstance(key, int) for key in keys):
                raise TypeError("the variables of a formula are atoms or their names, not numbers")
        if keys:
            self.num_vars = max([self.num_vars, *(key for key in keys if isinstance(key, int))])
            atoms += [key for key in keys if isinstance(key, str)]

        sets = [part._clauses for part in parts if isinstance(part, CNF)]
        formulas = [part for part in parts if not isinstance(part, CNF)]
        if formulas or atoms:
            sets.append(self._encode(formulas, atoms, timeout))
        is_whole = len(sets) == 1 and sets[0].num_visible >= self.num_vars
        self.clauses = sets[0] if is_whole else Clauses.joined(sets, self.num_vars)

        self._shown: dict[int | str, int] | None = None
        if keys is not None:
            self._shown = {key: self.atoms[key] if isinstance(key, str) else key for key in keys}

    @property
    def over(self) -> list[int] | None:
        """The variables of `clauses` that tell models apart; `None` if all may."""
        if self._shown is None:
            return None
        shown = list(dict.fromkeys(self._shown.values()))
        unnumbered = sum(number > self.num_vars for number in self.atoms.values())
        return None if len(shown) == self.num_vars + unnumbered else shown

    @property
    def numbers(self) -> Mapping[int | str, int]:
        """The variable of `clauses` for each key of a model."""
        if self._shown is not None:
            return self._shown
        return {number: number for number in range(1, self.num_vars + 1)} | self.atoms

    def literal(self, key: Any) -> int:
        """The literal of `clauses` for a number, a name, an atom or a negated atom."""
        if hasattr(key, "__index__"):
            literal = Clauses([[key]]).clause(0)[0]
            is_known = abs(literal) <= self.num_vars
        else:
            is_negated = is_formula(key) and type(key).__name__ == "Not"
            name = (
                key
                if isinstance(key, str)
                else getattr(key.args[0] if is_negated else key, "name", None)
            )
            if not isinstance(name, str):
                raise TypeError(
                    f"a literal is a number, an atom, its name or its negation, not {key!r}"
                )
            literal = (self.atoms.get(name) or self.aliases.get(name, 0)) * (
                -1 if is_negated else 1
            )
            is_known = literal != 0
        if not is_known:
            raise ValueError(f"{key!r} has a weight, but is not a variable of the problem")
        return literal

    def model(self, assignment: Assignment) -> Model:
        if self._shown is not None:
            return ProjectedModel(assignment, self._shown, self.aliases)
        return atom_model(assignment, self.atoms, self.num_vars, self.aliases)

    def _keys_of_clauses(self, cnf: CNF, keys: list[int | str] | None) -> list[int | str] | None:
        if keys is None:
            return None if cnf.projection is None else list(cnf.projection)
        if not self.num_vars:  # an empty list may be one of formulas
            return keys
        try:
            return [self.aliases[key] if isinstance(key, str) else key for key in keys]
        except KeyError as error:
            raise ValueError(f"these clauses have no variable named {error}") from None

    def _encode(
        self, formulas: Sequence[Formula], atoms: Sequence[str], timeout: float | None
    ) -> Clauses:
        extender = Extender(self.num_vars, self.aliases, timeout, two_sided=True, trees=True)
        variables = extender.encoder.variables
        for name in dict.fromkeys(atoms):
            variables[name] = self.aliases.get(name) or extender.fresh()
        for formula in formulas:
            extender.encoder.add(formula)
        # A model needs the highest number last.
        self.atoms = dict(sorted(variables.items(), key=itemgetter(1)))
        return extender.finish()


def _keys(over: Variables) -> list[int | str]:
    if isinstance(over, (str, bytes)) or not isinstance(over, Iterable):
        raise TypeError(f"over must be a list of variables, not {type(over).__name__}")
    return [_key(variable) for variable in over]


def _key(variable: Any) -> int | str:
    if isinstance(variable, str):
        return variable
    if hasattr(variable, "__index__"):
        Clauses([[checked_variable(variable)]])  # names the limit if it is too large
        return int(variable)
    if is_formula(variable) and isinstance(name := getattr(variable, "name", None), str):
        return name
    raise TypeError(f"over holds variable numbers, atoms or names, not {variable!r}")
