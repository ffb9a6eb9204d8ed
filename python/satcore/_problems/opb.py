"""An OPB or WBO file as formulas over its variables' names."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from satcore._core import Assignment, WeightedDocument
from satcore._problems.sums import Terms
from satcore.formula import And, AtLeast, Atom, Formula, Or


def variable_names(document: WeightedDocument) -> list[str]:
    """From variable 1 on. One that has no other name is `x` and its number."""
    given = document.names
    taken, names = set(given.values()), []
    for number in range(1, document.clauses.num_visible + 1):
        name = given.get(number) or f"x{number}"
        while name in taken and name != given.get(number):
            name += "_"
        names.append(name)
    return names


def assignment_of(model: Mapping[str, bool], document: WeightedDocument) -> Assignment:
    """A model of the formulas, in the file's numbers."""
    true = [number for number, name in enumerate(variable_names(document), 1) if model[name]]
    return Assignment(true, document.clauses.num_visible)


class Reading:
    def __init__(self, document: WeightedDocument) -> None:
        self._document = document
        self._meanings: list[Formula] = [*map(Atom, variable_names(document))]
        for row in document.definitions():
            self._meanings.append(self._constraint(*row))

    def hard(self) -> Formula:
        """It has every variable, so that models are complete and their number is right."""
        clauses, (count, rows) = self._document.clauses, self._document.stated()
        parts = [self._clause(clauses.clause(index)) for index in range(count)]
        parts += [self._constraint(*row) for row in rows]
        used = set(And(parts).atoms())
        parts += [
            atom | ~atom for atom in self._meanings[: clauses.num_visible] if atom not in used
        ]
        return parts[0] if len(parts) == 1 else And(parts)

    def terms(self) -> Terms:
        """One for each soft clause, in the file's own sense."""
        objective, sign = self._document.objective, -1 if self._document.maximize else 1
        assert objective is not None
        items, weights, constant = [], [], objective.constant
        for weight, clause in objective.soft():
            if all(literal < 0 for literal in clause):
                factors = self._literals([-literal for literal in clause])
                items.append(factors[0] if len(factors) == 1 else And(factors))
                weights.append(sign * weight)
            else:
                items.append(self._clause(clause))
                weights.append(-sign * weight)
                constant += weight
        return Terms(items, weights, sign * constant)

    def _literals(self, literals: Sequence[int]) -> list[Formula]:
        return [self._meanings[x - 1] if x > 0 else ~self._meanings[-x - 1] for x in literals]

    def _clause(self, literals: Sequence[int]) -> Formula:
        members = self._literals(literals)
        return members[0] if len(members) == 1 else Or(members)

    def _constraint(self, literals: list[int], weights: list[int], bound: int) -> Formula:
        if literals and bound == sum(weights):
            members = self._literals(literals)
            return members[0] if len(members) == 1 else And(members)
        return AtLeast(bound, self._literals(literals), weights)
