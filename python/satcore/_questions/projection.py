"""A problem as clauses, together with the variables that a question is about."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from satcore._arguments import expression_kinds, has_index, is_integer, members, unknown_name
from satcore._core import Assignment, Clauses
from satcore._inputs.assumptions import check_known, names_of
from satcore._inputs.names import (
    atom_names,
    check_not_encoded,
    check_numbers,
    integers_in,
    is_formula,
)
from satcore._inputs.problem import Problem, Whole, as_problem, joined, keeps_apart, sides
from satcore._limits import Deadline, deadline_after, watching
from satcore._problems.encoding import Extender
from satcore._problems.model import Model, ProjectedModel, atom_model
from satcore.clauses._cnf import checked_variable, numbers_by_name

if TYPE_CHECKING:
    from satcore._problems.integers import Integers
    from satcore.formula import Atom, Formula, Int

Variables: TypeAlias = "Iterable[int | str | Atom | Int]"


class Projection:
    """A snapshot: later changes to a `Solver` do not reach it.

    Its clauses are over the numbered variables, then the atoms and the auxiliary variables. Each
    auxiliary variable is a function of the others, so it changes no count. `integers` are those
    that a model shows, and `digits` the auxiliary variables that tell their values. Each with at
    most `max_values` values has a variable for every one in `value_variables`.
    """

    def __init__(
        self, problem: Problem, over: Variables | None, timeout: float | None, max_values: int = 0
    ) -> None:
        deadline, whole = deadline_after(timeout, watching(None, problem)), as_problem(problem)
        self.whole, (self.cnf, formula) = whole, sides(whole)
        self.aliases: Mapping[str, int] = numbers_by_name(self.cnf)
        self.atoms: dict[str, int] = {}
        self.integers: Integers | None = None
        self.digits: list[int] = []
        self.value_variables: dict[str, dict[int, int]] = {}
        keys: list[int | str] | None = None
        integers = integers_in([] if formula is None else [formula])
        if over is not None:
            keys, integers = _keys(over, whole, keeps_apart(problem), integers)
            check_not_encoded((each.name for each in integers), self.cnf._encoded_integers)
        elif self.cnf.projection is not None:
            keys = list(self.cnf.projection)
            integers = integers if self.cnf._hides_only_definitions() else []
        numbers = (key for key in keys or () if isinstance(key, int))
        self.num_vars = max([self.cnf._clauses.num_visible, *numbers])
        names = [key for key in keys or () if isinstance(key, str)]
        self._hides_integers = False
        if formula is None and not names and not integers:
            self.clauses = Clauses(self.cnf._clauses, self.num_vars)
        else:
            self.clauses = self._encode(formula, names, integers, max_values, deadline)

        self._shown: dict[int | str, int] | None = None
        if keys is not None:
            if over is None and self.cnf._hides_only_definitions():
                keys += self.atoms
            self._shown = {key: self.atoms[key] if isinstance(key, str) else key for key in keys}

    @property
    def over(self) -> list[int] | None:
        """The variables of `clauses` that tell models apart; `None` if all may."""
        if self._shown is None:
            return None
        is_all = len(self._shown) == self.num_vars + len(self.atoms)
        return None if is_all and not self._hides_integers else self.wanted

    @property
    def wanted(self) -> list[int]:
        """The variables of `clauses` that a model is read from."""
        numbers = list(self.numbers.values())
        return [*dict.fromkeys(numbers + self.digits)] if self.digits else numbers

    @property
    def numbers(self) -> Mapping[int | str, int]:
        """The variable of `clauses` for each key of a model."""
        if self._shown is not None:
            return self._shown
        return {number: number for number in range(1, self.num_vars + 1)} | self.atoms

    def literal(self, key: Any) -> int:
        """The literal of `clauses` for a number, a name, an atom or a negated atom."""
        if is_integer(key):
            if abs(literal := Clauses([[key]]).clause(0)[0]) > self.num_vars:
                raise ValueError(f"{key!r} has a weight, but is not a variable of the problem")
            return literal
        is_negated = is_formula(key) and type(key).__name__ == "Not"
        name = _name(key.args[0] if is_negated else key)
        if name is None:
            raise TypeError(
                f"a literal is a number, an atom, its name or its negation, not {key!r}"
            )
        if not (number := self.atoms.get(name) or self.aliases.get(name)):
            raise unknown_name(name, [*self.aliases, *self.atoms])
        return -number if is_negated else number

    def model(self, assignment: Assignment, is_whole: bool = False) -> Model:
        """It `is_whole` if it has all the variables of `clauses`."""
        model = self.boolean_model(assignment)
        return model if self.integers is None else self.integers.beside(model, is_whole)

    def boolean_model(self, assignment: Assignment) -> Model:
        if self._shown is not None:
            return ProjectedModel(assignment, self._shown, self.aliases)
        return atom_model(assignment, self.atoms, self.num_vars, self.aliases)

    def _encode(
        self,
        formula: Formula | None,
        names: Sequence[str],
        integers: Sequence[Int],
        max_values: int,
        deadline: Deadline,
    ) -> Clauses:
        extender = Extender(self.num_vars, self.aliases, deadline, two_sided=True, trees=True)
        encoder = extender.encoder
        encoder.variables.update((name, extender.fresh()) for name in dict.fromkeys(names))
        if formula is not None:
            extender.add(formula)
        for integer in integers:
            if integer not in encoder.integers:
                encoder.add(integer >= integer.low)
            if integer._size() <= max_values:
                values = {value: encoder.literal(integer == value) for value in integer._values()}
                self.value_variables[integer.name] = values
                self.digits += values.values()
        self.atoms = extender.atoms
        clauses = extender.lowered(joined(self.cnf._clauses, extender.finish()))
        if (known := extender.integers()) is not None:
            self.integers = known._replace(by_name={each.name: each for each in integers})
            self.digits += (digit for name in self.integers.by_name for digit in known.digits(name))
            self._hides_integers = len(self.integers.by_name) < len(known.by_name)
        return clauses


def _keys(
    over: Variables, problem: Whole, apart: bool, integers: list[Int]
) -> tuple[list[int | str], list[Int]]:
    """The Boolean variables, and the integers. They may be new to the problem, if of its kind."""
    given, (cnf, formula) = members(over, "a list of variables in over"), sides(problem)
    takes_atoms = apart or formula is not None or not cnf.num_vars
    if expression_kinds:
        named = {each.name: each for each in integers}
        given = [named.get(each, each) if isinstance(each, str) else each for each in given]
        integers = [each for each in given if type(each).__name__ == "Int"]
        given = [each for each in given if type(each).__name__ != "Int"]
    keys, numbers = [*map(_key, given)], numbers_by_name(cnf)
    checked = [x for x, each in zip(keys, given, strict=True) if x is each or not takes_atoms]
    if texts := [key for key in checked if isinstance(key, str)]:
        check_known(texts, *names_of(problem))
    if formula is not None and not cnf.num_vars:
        largest = max((key for key in keys if isinstance(key, int)), default=0)
        check_numbers(largest, 0, atom_names([formula]))
    return [numbers.get(key, key) if isinstance(key, str) else key for key in keys], integers


def _key(variable: Any) -> int | str:
    if (name := _name(variable)) is not None:
        return name
    if has_index(variable):
        return Clauses([[checked_variable(variable)]]).clause(0)[0]  # names the limit
    raise TypeError(f"over holds variable numbers, atoms, integers or names, not {variable!r}")


def _name(variable: Any) -> str | None:
    if isinstance(variable, str):
        return variable
    return getattr(variable, "name", None) if is_formula(variable) else None
