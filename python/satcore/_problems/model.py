"""Satisfying assignments."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, ValuesView
from itertools import chain, islice
from typing import Any, TypeAlias

from satcore._arguments import has_index, is_arithmetic, shape, truth_value
from satcore._core import Assignment
from satcore._inputs.names import atom_names, integers_in, is_formula
from satcore._stored import stored
from satcore.clauses._cnf import CNF, numbers_by_name

_SHOWN_ENTRIES = 50
_NO_LITERALS = "this model has named atoms and no numbered variables; use dict(model)"
_NO_NAMES: Mapping[str, int] = {}


class Model(Mapping[Any, Any]):
    """A read-only assignment to all the variables of a problem.

    The keys are atom names for formulas and variable numbers for clauses. An `Atom` works as an
    index too, and so does the name of a variable of a `CNF`. An `Int`, or its name, gives a number.

    >>> import satcore as sc
    >>> model = sc.solve([[1], [-1, -2]]).model
    >>> model[1], dict(model)
    (True, {1: True, 2: False})
    """

    __module__ = "satcore"
    # The keys are 1 to `_num_vars` and the first `_num_atoms` of `_numbers`. A solver shares its
    # table of atoms, which only grows, so that making a model takes constant time. `_aliases` has
    # the names of numbered variables.
    __slots__ = ("_aliases", "_assignment", "_last_named", "_num_atoms", "_num_vars", "_numbers")

    def __init__(self, values: Mapping[Any, bool]) -> None:
        names = [key for key in values if isinstance(key, str)]
        num_vars = len(values) - len(names)
        keys = [*range(1, num_vars + 1), *names]
        if any(key not in values for key in keys):
            raise ValueError("the keys of a model are names and the integers from 1 without a gap")
        true = [number for number, key in enumerate(keys, 1) if truth_value(values[key], "a value")]
        self._assignment = Assignment(true, len(keys))
        self._num_vars = num_vars
        self._numbers: Mapping[str, int] = {name: n for n, name in enumerate(names, num_vars + 1)}
        self._num_atoms = len(names)
        self._last_named = len(keys)
        self._aliases = getattr(values, "_aliases", _NO_NAMES)

    def literals(self) -> list[int]:
        """The true literal of each numbered variable, in order.

        >>> Model({1: True, 2: False}).literals()
        [1, -2]
        """
        if self._num_atoms and not self._num_vars:
            raise TypeError(_NO_LITERALS)
        return self._assignment.literals(self._num_vars)

    def value(self, expression: Any) -> Any:
        """The value of a formula, a `Sum` or an integer expression, or of each in a collection.

        It raises `ValueError` if a variable has no value here, or a number is undefined.

        >>> import satcore as sc
        >>> x, y = sc.Int("x", 0, 9), sc.Int("y", 0, 9)
        >>> model = sc.solve([x + y == 9, x - y == 5]).model
        >>> model[x], model.value(x * y), model.value([x > y, y + 1])
        (7, 14, [True, 3])
        """
        from satcore.formula._semantics import evaluate

        if isinstance(expression, (list, tuple, Iterator, ValuesView)):
            return [*map(self.value, expression)]
        if isinstance(expression, Mapping):
            return {key: self.value(each) for key, each in expression.items()}
        if shape(expression):
            return sys.modules["numpy"].array(self.value(expression.__array__().tolist()))
        if is_arithmetic(expression):
            return (expression * 1).value(self)
        return expression if hasattr(expression, "__float__") else evaluate(expression, self)

    def __getitem__(self, key: Any) -> Any:
        if type(key) is int and 0 < key <= self._num_vars:
            return self._assignment.holds(key)
        if isinstance(key, bool):
            raise KeyError(key)
        if hasattr(key, "__index__"):
            number, last = index_of(key), self._num_vars
        else:
            name = key if isinstance(key, str) else getattr(key, "name", "")
            number, last = self._aliases.get(name, 0), self._num_vars
            if not number:
                number, last = self._numbers.get(name, 0), self._last_named
        if not 0 < number <= last:
            raise _missing(key)
        return self._assignment.holds(number)

    def __iter__(self) -> Iterator[Any]:
        return chain(range(1, self._num_vars + 1), list(islice(self._numbers, self._num_atoms)))

    def __len__(self) -> int:
        return self._num_vars + self._num_atoms

    def __repr__(self) -> str:
        entries = [f"{key!r}: {self[key]}" for key in islice(self, _SHOWN_ENTRIES)]
        if len(self) > _SHOWN_ENTRIES:
            entries.append(f"... {len(self) - _SHOWN_ENTRIES} more")
        return f"Model({{{', '.join(entries)}}})"

    def __reduce__(self) -> tuple[object, ...]:
        return *stored(Model, dict(self)), dict(self._aliases) or None

    def __setstate__(self, aliases: Mapping[str, int]) -> None:
        self._aliases = aliases


def _missing(key: object) -> KeyError:
    error = KeyError(key)
    if isinstance(key, list) or (is_formula(key) and not hasattr(key, "name")):
        error.add_note("model[...] looks up one variable: for anything else ask model.value(...)")
    return error


def index_of(key: Any) -> int:
    """0 for an `Int`, which is then no key. Any other expression shows the way to its value."""
    if shape(key):
        raise TypeError("model[...] looks up one variable: for an array ask model.value(array)")
    return key.__index__() if has_index(key) or not hasattr(key, "name") else 0


# A function that returns what a model violates, or nothing.
Lazy: TypeAlias = "Callable[[Model], Any] | None"


class ProjectedModel(Model):
    """A model of some variables only."""

    __slots__ = ("_shown",)

    def __init__(
        self, assignment: Assignment, shown: Mapping[int | str, int], aliases: Mapping[str, int]
    ) -> None:
        self._assignment, self._shown, self._aliases = assignment, shown, aliases

    def literals(self) -> list[int]:
        numbered = sorted(key for key in self._shown if isinstance(key, int))
        if self._shown and not numbered:
            raise TypeError(_NO_LITERALS)
        return self._assignment.select(numbered)

    def __getitem__(self, key: Any) -> Any:
        name: Any = index_of(key) if hasattr(key, "__index__") else getattr(key, "name", key)
        number = self._shown.get(name) or self._shown.get(self._aliases.get(name, 0))
        if number is None or isinstance(key, bool):
            raise _missing(key)
        return self._assignment.holds(number)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._shown)

    def __len__(self) -> int:
        return len(self._shown)

    def __reduce__(self) -> tuple[object, ...]:
        literals = self._assignment.select(list(self._shown.values()))
        return stored(_projected_model, literals, self._shown, self._aliases)


def _projected_model(
    literals: list[int], shown: Mapping[int | str, int], aliases: Mapping[str, int]
) -> Model:
    return ProjectedModel(Assignment(literals, 0), shown, aliases)


class SolverModel(Model):
    """Of the atoms that a solver has ever met, it shows those of its problem and its question."""

    # Each group gives its atoms their positions, and has grown since if it is longer than its size.
    # The atoms of what was asked become the last group once they are needed.
    __slots__ = ("_asked", "_groups")

    def __init__(
        self,
        assignment: Assignment,
        numbers: Mapping[str, int],
        num_vars: int,
        aliases: Mapping[str, int],
        groups: Sequence[tuple[Mapping[str, int], int]],
        asked: Iterable[Any],
    ) -> None:
        self._assignment, self._numbers, self._num_vars = assignment, numbers, num_vars
        self._aliases, self._groups, self._asked = aliases, groups, tuple(asked)
        self._last_named = sys.maxsize

    def literals(self) -> list[int]:
        if not self._num_vars and self._atoms():
            raise TypeError(_NO_LITERALS)
        return self._assignment.literals(self._num_vars)

    def __getitem__(self, key: Any) -> Any:
        name = key if isinstance(key, str) else getattr(key, "name", None)
        if name is not None and name not in self._aliases and not self._shows(name):
            self._add_asked()
            if not self._shows(name):
                raise KeyError(key)
        return Model.__getitem__(self, key)

    def __iter__(self) -> Iterator[Any]:
        return chain(range(1, self._num_vars + 1), self._atoms())

    def __len__(self) -> int:
        return self._num_vars + len(self._atoms())

    def _shows(self, name: str) -> bool:
        return any(group.get(name, size) < size for group, size in self._groups)

    def _add_asked(self) -> None:
        if self._asked:
            formulas = [*filter(is_formula, self._asked)]
            integers = {each.name for each in integers_in(formulas)}
            names = {name: 0 for name in atom_names(formulas) if name not in integers}
            self._groups, self._asked = [*self._groups, (names, len(names))], ()

    def _atoms(self) -> list[str]:
        from satcore.formula._numbered import NAME

        self._add_asked()
        names = dict.fromkeys(x for group, size in self._groups for x in list(islice(group, size)))
        return [name for name in names if name not in self._aliases and not NAME.fullmatch(name)]


def atom_model(
    assignment: Assignment,
    atoms: Mapping[str, int],
    num_vars: int = 0,
    aliases: Mapping[str, int] = _NO_NAMES,
) -> Model:
    """A view with the keys 1 to `num_vars` and `atoms`, which may grow later by higher numbers."""
    model = Model.__new__(Model)
    model._assignment = assignment
    model._num_vars = num_vars
    model._numbers, model._aliases = atoms, aliases
    model._num_atoms = len(atoms)
    model._last_named = next(reversed(atoms.values())) if atoms else 0  # type: ignore[call-overload]
    return model


def numbered_model(cnf: CNF, named: Model) -> Model:
    """The model of a problem with the variables of `cnf`, from that of `as_one_formula`."""
    if not cnf.num_vars:
        return named
    from satcore.formula._numbered import name_of

    values: dict[Any, bool] = dict(named)
    for number in range(1, cnf.num_vars + 1):
        values[number] = values.pop(cnf.names.get(number) or name_of(number), False)
    model = Model(values)
    model._aliases = numbers_by_name(cnf)
    return model


def clause_model(cnf: CNF, true: Assignment | Iterable[int], num_vars: int = 0) -> Model:
    """The model of `cnf`, with at least `num_vars` variables. Those left open are false."""
    if not isinstance(true, Assignment):
        true = Assignment(true, cnf.num_vars)
    num_vars = max(num_vars, cnf._clauses.num_visible)
    return atom_model(true, _NO_NAMES, num_vars, numbers_by_name(cnf) if cnf.names else _NO_NAMES)
