"""Equisatisfiable clauses of linear size."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, partial
from itertools import chain, count
from types import MappingProxyType
from typing import Any

from satcore._core import Assignment, Clauses, Constraints, Lowering
from satcore._inputs.names import by_name, is_formula, largest_number
from satcore._limits import Deadline, job_until
from satcore._stored import stored
from satcore.clauses._cnf import CNF, wrap
from satcore.encode._encoder import Encoder
from satcore.formula import Atom, Formula, evaluate


class Encoding:
    """What `tseitin` and `preprocess` return.

    From `tseitin`, the atoms are the first variables of `cnf`, in the order in which they occur,
    and the definitions follow. `cnf.names` has the names of both, and `cnf.projection` the atoms.
    Integers bring further variables, and the projection has those that tell their values.

    >>> from satcore.formula import parse
    >>> print(tseitin(parse("p ∨ (q ∧ r)"), one_sided=True))
    d0 := q ∧ r
    {{¬d0, q}, {¬d0, r}, {p, d0}}
    """

    def __init__(
        self, f: Formula, one_sided: bool, binary: bool, name_all: bool, deadline: Deadline = None
    ) -> None:
        self._arguments = f, one_sided, binary, name_all
        numbers = count(1)
        self._encoder = Encoder(
            partial(next, numbers), two_sided=not one_sided, binary=binary, deadline=deadline
        )
        if name_all:
            root = self._encoder.literal(f)
            literals = self._encoder.take()
            literals.extend((root, 0))
        else:
            self._encoder.add(f)
            literals = self._encoder.take()
        parts, names = self._encoder.take_arithmetic(), list(self._encoder.variables)
        self._integers = by_name(self._encoder.integers, self._encoder.variables)
        clauses, self._lowering = Clauses.from_flat(literals, next(numbers) - 1), None
        shown = [*range(1, len(names) + 1)]
        if parts:
            self._lowering = Lowering(clauses, Constraints((), parts), job_until(deadline))
            clauses = self._lowering.clauses
            digits = map(self._lowering.digits, self._encoder.integers.values())
            shown = sorted({*shown, *chain.from_iterable(digits)})
        definitions = range(len(names) + 1, clauses.num_vars + 1)
        prefix = _unused_prefix([*names, *self._integers])
        names += [f"{prefix}{index}" for index in range(len(definitions))]
        self._cnf = wrap(clauses, dict(enumerate(names, 1)), shown if definitions else None)
        self._cnf._definitions = frozenset(definitions)
        self._cnf._encoded_integers = frozenset(self._integers)

    @property
    def cnf(self) -> CNF:
        """The clauses.

        >>> tseitin(Atom("p") | ~Atom("q")).cnf
        CNF([[1, -2]], names={1: 'p', 2: 'q'})
        """
        return self._cnf

    @cached_property
    def definitions(self) -> Mapping[str, Formula]:
        """What each new name stands for, in terms of atoms and earlier names.

        >>> from satcore.formula import parse
        >>> dict(tseitin(parse("p ∨ ¬(q ↔ r ∧ s)")).definitions)
        {'d0': r ∧ s, 'd1': q ↔ d0}
        """
        names = self._cnf.names

        def named(literal: int) -> Formula:
            return Atom(names[literal]) if literal > 0 else ~Atom(names[-literal])

        return MappingProxyType(
            {
                names[variable]: node._with_args(map(named, inputs)) if inputs else node
                for variable, node, inputs in self._encoder.definitions()
            }
        )

    def decode(self, model: Mapping[int, bool] | Iterable[int]) -> dict[str, Any]:
        """The atoms and integers in a model of `cnf`: a `Model`, or any solver's list of literals.

        An atom that the model leaves out is false, if the formula then holds.

        >>> from satcore.formula import parse
        >>> tseitin(parse("p ∨ (q ∧ r)")).decode([-1, 2, 3, 4])
        {'p': False, 'q': True, 'r': True}
        """
        variables = self._encoder.variables
        if self._lowering is not None:
            variables = {name: variable for variable, name in self._cnf.names.items()}
        # A solver may have renumbered them.
        if variables and variables.keys() <= getattr(model, "_aliases", {}).keys():
            named: Any = model
            model = {variable: named[name] for name, variable in variables.items() if name in named}
        given = list(model) if isinstance(model, Iterator) else model
        true = true_variables(given)
        values: dict[str, Any] = {name: n in true for name, n in self._encoder.variables.items()}
        is_whole = {*map(abs, given)}.issuperset(variables.values())
        if self._lowering is not None:
            found = self._lowering.decoded(Assignment(true, self._cnf.num_vars), False)
            numbers = found.numbers([*self._encoder.integers.values()])
            values |= zip(self._integers, numbers, strict=True)
        if (self._lowering or not is_whole) and not evaluate(self._arguments[0], values):
            raise ValueError("decode() takes a model of `cnf`, and this leaves the formula false")
        return values

    def __repr__(self) -> str:
        atoms = len(self._encoder.variables)
        sizes = f"{atoms} atoms, {self._cnf.num_vars - atoms} definitions, {len(self._cnf)} clauses"
        return f"<Encoding: {sizes}>"

    def __str__(self) -> str:
        lines = [f"{name} := {meaning}" for name, meaning in self.definitions.items()]
        return "\n".join([*lines, str(self._cnf)])

    def __reduce__(self) -> tuple[Any, ...]:
        return stored(Encoding, *self._arguments)


def true_variables(model: Mapping[int, bool] | Iterable[int]) -> set[int]:
    if isinstance(model, str) or not isinstance(model, Iterable):
        raise TypeError(f"decode() takes a model or its literals, not {type(model).__name__}")
    members = set(model)
    if any(isinstance(member, bool | str | Formula) for member in members):
        raise TypeError("decode() takes a model of the clauses, whose variables are numbers")
    if isinstance(model, Mapping):
        return {variable for variable, value in model.items() if value}
    return {literal for literal in members if literal > 0}


def _unused_prefix(names: Iterable[str]) -> str:
    taken = {match[1] for name in names if (match := re.fullmatch(r"(d_*)[0-9]+", name))}
    return next(prefix for length in count() if (prefix := "d" + "_" * length) not in taken)


def tseitin(
    f: Formula, *, one_sided: bool = False, binary: bool = False, name_all: bool = False
) -> Encoding:
    """Clauses of linear size whose models, restricted to the atoms, are the formula's.

    Each compound subformula gets a new variable, and equal ones share it. The top of the formula
    is read as clauses and needs none, unless `name_all`. `binary` splits chains into definitions
    of two arguments. `one_sided` (Plaisted-Greenbaum) keeps only the direction that a polarity
    needs. The clauses are projected on the atoms, so their models count as the formula's do.

    >>> from satcore.formula import parse
    >>> tseitin(parse("(A ∧ B) ∨ (C ∧ D)"), name_all=True)
    <Encoding: 4 atoms, 3 definitions, 10 clauses>
    """
    if largest_number([f] if is_formula(f) else ()):
        raise TypeError("tseitin numbers the atoms itself; for numbered variables use preprocess")
    return Encoding(f, one_sided, binary, name_all)
