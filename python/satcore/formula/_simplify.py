"""Removal of ⊤ and ⊥."""

from __future__ import annotations

from operator import is_
from typing import Any

from satcore.formula._constraints import Constraint, Exactly
from satcore.formula._nodes import (
    FALSE,
    TRUE,
    And,
    Chain,
    Formula,
    Iff,
    Implies,
    Ite,
    Not,
    Or,
    as_formula,
)
from satcore.formula._walk import postorder

_CONSTANTS = frozenset([TRUE, FALSE])


def simplify(f: Formula) -> Formula:
    """Remove ⊤ and ⊥ until the formula is a constant or holds none.

    A constraint whose bound decides it counts as a constant. So does arithmetic on constants.
    Nothing else changes.

    >>> from satcore.formula import parse
    >>> simplify(parse("(p → ⊥) ∧ (q ∨ ⊤) ∧ ¬¬r"))
    ¬p ∧ ¬¬r
    """
    return Simplifier().run(as_formula(f))


class Simplifier:
    """Simplifies bottom-up. Seeding `results` with constants for atoms applies an assignment."""

    def __init__(self) -> None:
        self.results: dict[Formula, Formula] = {}
        # Chains with one argument left. If that is a chain too, it must not be extended.
        self.collapsed: set[Formula] = set()

    def run(self, root: Formula) -> Formula:
        for node in postorder(root, self.results):
            self.results[node] = self.fold(node)
        return self.results[root]

    def fold(self, node: Formula) -> Formula:
        """Simplify a node whose parts have their results."""
        parts = tuple(map(self.results.__getitem__, node._parts))
        if not node._is_connective:
            return _fold_constraint(node, parts)  # type: ignore[no-any-return]
        if _CONSTANTS.isdisjoint(parts):
            if all(map(is_, parts, node._parts)):
                return node
            if isinstance(node, Chain) and node._parts[0] in self.collapsed:
                return node._link(parts[0], parts[1], False)
            return node._with_parts(parts)
        if isinstance(node, Chain):
            return self._fold_chain(node, *parts)
        if type(node) is Not:
            return negate(parts[0])
        if type(node) is Implies:
            return _fold_ite(parts[0], parts[1], TRUE)
        if type(node) is Ite:
            return _fold_ite(*parts)
        constant, other = parts if parts[0] in _CONSTANTS else parts[::-1]
        return other if (constant is TRUE) == (type(node) is Iff) else negate(other)

    def _fold_chain(self, node: Chain, first: Formula, last: Formula) -> Formula:
        if first is node._neutral:
            self.collapsed.add(node)
            return last
        if last is node._neutral:
            if not node._extends or node._parts[0] in self.collapsed:
                self.collapsed.add(node)
            return first
        return negate(node._neutral)


def negate(f: Formula) -> Formula:
    """¬f, folded if `f` is a constant."""
    return FALSE if f is TRUE else TRUE if f is FALSE else ~f


def _fold_ite(condition: Formula, then: Formula, otherwise: Formula) -> Formula:
    if condition is TRUE or then is otherwise:
        return then
    if condition is FALSE:
        return otherwise
    if then is TRUE:
        return condition if otherwise is FALSE else Or(condition, otherwise)
    if then is FALSE:
        return ~condition if otherwise is TRUE else And(~condition, otherwise)
    return Implies(condition, then) if otherwise is TRUE else And(condition, then)


def _fold_constraint(node: Any, parts: tuple[Formula, ...]) -> Any:
    if not isinstance(node, Constraint):
        return node._folded(parts)
    settled = 0
    items, weights = [], []
    for item, weight in zip(parts, node.weights, strict=True):
        if item is TRUE:
            settled += weight
        elif item is not FALSE:
            items.append(item)
            weights.append(weight)
    least = settled + sum(weight for weight in weights if weight < 0)
    most = settled + sum(weight for weight in weights if weight > 0)
    if node._accepts(least) and node._accepts(most):
        return TRUE
    reachable = type(node) is Exactly and least <= node.k <= most
    if not (reachable or node._accepts(least) or node._accepts(most)):
        return FALSE
    return type(node)(node.k - settled, items, weights)
