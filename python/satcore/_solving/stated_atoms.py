"""Which atoms belong to the problem of a `Solver`, and to which of its levels."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, filterfalse

from satcore._solving.levels import Level
from satcore.formula import Atom, Formula
from satcore.formula._walk import postorder


class StatedAtoms:
    """Finds the atoms of the levels' formulas, and visits no subformula twice for that."""

    def __init__(self, levels: list[Level]) -> None:
        self._levels = levels
        self._walked = {node for level in levels for node in level.walked}
        self.count = sum(len(level.atoms) for level in levels)

    def __contains__(self, name: object) -> bool:
        return any(name in level.atoms for level in self._levels)

    def __iter__(self) -> Iterator[str]:
        return (name for level in self._levels for name in level.atoms)

    def __len__(self) -> int:
        return self.count

    def state(self, names: list[str]) -> None:
        """Gives the innermost level these atoms, which no level has."""
        atoms = self._levels[-1].atoms
        atoms.update(zip(names, count(len(atoms)), strict=False))
        self.count += len(names)

    def missing(self, formula: Formula) -> list[str]:
        """Its atoms that no level has."""
        # Formulas were stated without a walk while the encoder knew no other atoms.
        for level in self._levels:
            for stated in level.formulas[level.num_walked :]:
                level.walked += (nodes := list(postorder(stated, self._walked)))
                self._walked.update(nodes)
                level.num_walked += 1
        names = [node.name for node in postorder(formula, self._walked) if type(node) is Atom]
        for level in self._levels:
            names = [*filterfalse(level.atoms.__contains__, names)]
        return names

    def close(self, level: Level) -> None:
        self._walked.difference_update(level.walked)
        self.count -= len(level.atoms)
