"""An OPB or WBO file as formulas over its variables' names."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

from satcore._core import Assignment, Clauses, WeightedDocument
from satcore._problems.model import Model
from satcore._problems.sums import Terms
from satcore.clauses._cnf import CNF, wrap
from satcore.formula import And, AtLeast, Atom, Formula, Or

# In a formula, each costs time and memory although no statement mentions it.
_MAX_UNUSED_ATOMS = 100_000


class Variables(Mapping[str, int]):
    """The number of each name. One that has no other name is `x` and its number.

    Nothing is stored for those, since one line can declare millions.
    """

    def __init__(self, document: WeightedDocument) -> None:
        self._count, self._names = document.clauses.num_visible, document.names
        self._numbers = {name: number for number, name in self._names.items()}

    def name(self, number: int) -> str:
        if number in self._names:
            return self._names[number]
        name = f"x{number}"
        while name in self._numbers:
            name += "_"
        return name

    def __getitem__(self, name: str) -> int:
        if name in self._numbers:
            return self._numbers[name]
        found = re.fullmatch("x([1-9][0-9]{0,9})_*", name)
        if found and (number := int(found[1])) <= self._count and self.name(number) == name:
            return number
        raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        return map(self.name, self.values())

    def __len__(self) -> int:
        return self._count

    def values(self) -> range:  # type: ignore[override]
        return range(1, self._count + 1)


def _is_sparse(document: WeightedDocument) -> bool:
    return document.clauses.num_visible - len(document.used_variables()) > _MAX_UNUSED_ATOMS


def assignment_of(model: Model, document: WeightedDocument) -> Assignment:
    """A model of what is hard, in the file's numbers."""
    if not document.is_opb or _is_sparse(document):
        return model._assignment
    true = [number for number, name in enumerate(Variables(document), 1) if model[name]]
    return Assignment(true, document.clauses.num_visible)


class Reading:
    def __init__(self, document: WeightedDocument) -> None:
        self._document, self._variables = document, Variables(document)
        self._names = {number: self._variables.name(number) for number in document.used_variables()}
        self._meanings: dict[int, Formula] = {n: Atom(name) for n, name in self._names.items()}
        for number, row in enumerate(document.definitions(), len(self._variables) + 1):
            self._meanings[number] = self._constraint(*row)

    def hard(self) -> Formula | CNF:
        """It has every variable, so that models are complete and their number is right."""
        clauses, (count, rows) = self._document.clauses, self._document.stated()
        parts = [self._joined(Or, clauses.clause(index)) for index in range(count)]
        parts += [self._constraint(*row) for row in rows]
        if _is_sparse(self._document):
            return self._as_clauses(And(parts))
        used = {atom.name for atom in And(parts).atoms()}
        unused = (Atom(name) for name in self._variables if name not in used)
        parts += [atom | ~atom for atom in unused]
        return And(parts)

    def _as_clauses(self, formula: Formula) -> CNF:
        """In a `CNF`, a variable that no clause mentions costs nothing."""
        from satcore._problems.encoding import Extender

        count, numbers = len(self._variables), {name: n for n, name in self._names.items()}
        extender = Extender(count, numbers, None, two_sided=True)
        extender.encoder.add(formula)
        clauses = extender.finish()
        return wrap(Clauses.from_bytes(clauses.to_bytes(), clauses.num_vars, count), self._names)

    def terms(self) -> Terms:
        """One for each soft clause, in the file's own sense."""
        objective, sign = self._document.objective, -1 if self._document.maximize else 1
        assert objective is not None
        items, weights, constant = [], [], objective.constant
        for weight, clause in objective.soft():
            if all(literal < 0 for literal in clause):
                items.append(self._joined(And, [-literal for literal in clause]))
                weights.append(sign * weight)
            else:
                items.append(self._joined(Or, clause))
                weights.append(-sign * weight)
                constant += weight
        return Terms(items, weights, sign * constant)

    def _literals(self, literals: Sequence[int]) -> list[Formula]:
        return [self._meanings[x] if x > 0 else ~self._meanings[-x] for x in literals]

    def _joined(self, kind: type[And | Or], literals: Sequence[int]) -> Formula:
        members = self._literals(literals)
        return members[0] if len(members) == 1 else kind(members)

    def _constraint(self, literals: list[int], weights: list[int], bound: int) -> Formula:
        if literals and bound == sum(weights):
            return self._joined(And, literals)
        return AtLeast(bound, self._literals(literals), weights)
