"""The part of a `Solver` that turns formulas into clauses over private variables."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice

from satcore._core import Engine
from satcore.encode._encoder import Encoder
from satcore.formula import Atom, Formula


class FormulaFeed:
    def __init__(self, engine: Engine) -> None:
        # By the selector of their scope, or 0; kept for pickling.
        self.asserted: dict[int, list[Formula]] = {}
        self._engine = engine
        self._encoder = Encoder(engine.new_private_var)
        self._names: dict[int, str] = {}
        # The encoder makes each clause only once, so none may get lost to Ctrl-C.
        self._unsent: list[int] = []

    @property
    def atoms(self) -> dict[str, int]:
        return self._encoder.variables

    def add(self, formula: Formula, selector: int) -> None:
        self._encoder.add(formula, selector)
        self.asserted.setdefault(selector, []).append(formula)
        self.flush()

    def declare(self, names: Iterable[str]) -> None:
        self.literals(map(Atom, names))

    def literals(self, formulas: Iterable[Formula]) -> list[int]:
        literals = [self._encoder.literal(formula) for formula in formulas]
        self.flush()
        return literals

    def flush(self) -> None:
        self._unsent += self._encoder.take()
        if self._unsent:
            self._engine.add_encoded(self._unsent)
            self._unsent.clear()

    def decode(self, literals: Iterable[int]) -> list[Formula]:
        """The atoms and negated atoms among private literals."""
        names = self._names
        newest = islice(reversed(self.atoms.items()), len(self.atoms) - len(names))
        names.update({number: name for name, number in newest})
        return [
            Atom(names[literal]) if literal > 0 else ~Atom(names[-literal])
            for literal in literals
            if abs(literal) in names
        ]

    def copy(self, engine: Engine) -> FormulaFeed:
        twin = FormulaFeed(engine)
        twin.asserted = {selector: each.copy() for selector, each in self.asserted.items()}
        twin._encoder = self._encoder.copy(engine.new_private_var)
        twin._unsent = self._unsent.copy()
        return twin
