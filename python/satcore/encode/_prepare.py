"""The first step of every encoding: no constants inside, and circuits for constraints."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from satcore._limits import Deadline, in_time
from satcore.encode._sums import Style, circuit
from satcore.formula import Atom, Formula
from satcore.formula._constraints import Constraint
from satcore.formula._simplify import Simplifier
from satcore.formula._walk import postorder


class Preparer(Simplifier):
    """Remembers its results, so that a part shared with an earlier formula costs nothing."""

    def __init__(self, style: Style = Style.CIRCUITS) -> None:
        super().__init__()
        self._style = style
        self.has_rewritten = False
        # Arithmetic stays as it is. Each integer gets an even number, which the core calls it by,
        # and waits in the list until someone has declared it.
        self.integers: dict[Any, int] = {}
        self.new_integers: list[Any] = []

    def name(self, integer: Any) -> None:
        self.integers.setdefault(integer, 2 * len(self.integers))

    def prepare(
        self, root: Formula, on_new_atom: Callable[[Atom], object], deadline: Deadline = None
    ) -> Formula:
        results = self.results
        for node in in_time(postorder(root, results), deadline):
            result: Formula = node
            if type(node) is Atom:
                on_new_atom(node)
            elif self.has_rewritten or not node._parts or not node._is_connective:
                if not node._is_numeric:
                    self.has_rewritten = True
                    result = self.fold(node)
                    if isinstance(result, Constraint):
                        result = circuit(result, self._style, deadline)
                elif not node._parts and hasattr(node, "name"):
                    self.name(node)
                    self.new_integers.append(node)
            results[node] = result
        return results[root]
