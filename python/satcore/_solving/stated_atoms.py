"""Which atoms and integers belong to the problem of a `Solver`, and to which of its levels."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, filterfalse
from typing import Any

from satcore._inputs.names import by_name, check_no_integers, check_not_encoded
from satcore._solving.levels import Level
from satcore.formula import AtLeast, Atom, Formula
from satcore.formula._nodes import as_formula
from satcore.formula._walk import postorder


class StatedAtoms:
    """Finds the atoms of the levels' formulas, and visits no subformula twice for that."""

    def __init__(self, levels: list[Level]) -> None:
        self._levels = levels
        self._walked = {node for level in levels for node in level.walked}
        self.count = sum(len(level.atoms) for level in levels)
        self.integers = {each.name: each for level in levels for each in level.integers}
        self.integer_nodes = {*self.integers.values()}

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
        return self._atoms_among(self._unwalked(formula))

    def integers_of(self, formulas: Sequence[Formula]) -> tuple[dict[str, Any], list[Formula]]:
        """Their integers that no level has, and the nodes that were visited to find them.

        It refuses a name that would have two meanings.
        """
        nodes = self._unwalked(
            as_formula(formulas[0]) if len(formulas) == 1 else AtLeast(0, formulas)
        )
        leaves = [node for node in nodes if not node._parts and hasattr(node, "name")]
        check_no_integers(atoms := {*self._atoms_among(leaves)}, self.integers)
        new = self.new_integers([node for node in leaves if node._is_numeric])
        check_no_integers(atoms, new)
        return new, nodes

    def new_integers(self, integers: Sequence[Any]) -> dict[str, Any]:
        """Those that no level has, by name."""
        if new := by_name(integers, known=self.integers):
            check_not_encoded(new, self._levels[-1].vocabulary.encoded_integers)
            names = self._levels[-1].vocabulary.numbers
            check_no_integers((name for name in new if name in self or name in names), new)
        return new

    def state_integers(self, new: dict[str, Any]) -> None:
        self._levels[-1].integers += new.values()
        self.integers |= new
        self.integer_nodes.update(new.values())

    def note_walked(self, nodes: list[Formula]) -> None:
        """Takes what `integers_of` has visited of the latest formulas of the innermost level."""
        level = self._levels[-1]
        level.walked += nodes
        self._walked.update(nodes)
        level.num_walked = len(level.formulas)

    def close(self, level: Level) -> None:
        self._walked.difference_update(level.walked)
        self.count -= len(level.atoms)
        self.integer_nodes.difference_update(level.integers)
        for integer in level.integers:
            del self.integers[integer.name]

    def _unwalked(self, formula: Formula) -> list[Formula]:
        # Formulas were stated without a walk while the encoder knew no other atoms.
        for level in self._levels:
            for stated in level.formulas[level.num_walked :]:
                level.walked += (nodes := list(postorder(stated, self._walked)))
                self._walked.update(nodes)
                level.num_walked += 1
        return list(postorder(formula, self._walked))

    def _atoms_among(self, nodes: list[Formula]) -> list[str]:
        names = [node.name for node in nodes if type(node) is Atom]
        for level in self._levels:
            names = [*filterfalse(level.atoms.__contains__, names)]
        return names
