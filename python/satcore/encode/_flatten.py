"""Reading nested connectives as one wide one, without unfolding shared parts."""

from __future__ import annotations

from satcore.formula import And, Formula, Implies, Not, Or
from satcore.formula._nodes import Chain

Signed = tuple[Formula, bool]  # a formula, or with False its negation

# Opening a node again copies its operands. With this many a call, the total stays linear.
_MAX_REOPENED = 32


def is_disjunction(node: Formula, positive: bool) -> bool:
    kind = type(node)
    return (kind is Or or kind is Implies) if positive else kind is And


def halves(node: Formula, positive: bool) -> tuple[Signed, Signed]:
    """The operands of a signed ∧, ∨ or →, with the negation pushed onto them."""
    first, last = node._parts
    return (first, positive != (type(node) is Implies)), (last, positive)


class Flattener:
    """A part that was opened too often is returned whole, as one operand."""

    def __init__(self) -> None:
        self.opened: dict[Formula, None] = {}

    def disjuncts(self, root: Formula, positive: bool) -> list[Signed]:
        """The operands of a signed formula read as a disjunction. None is a negation."""
        operands = []
        allowance = _MAX_REOPENED
        pending = [(root, positive)]
        while pending:
            node, positive = signed = pending.pop()
            if type(node) is Not:
                pending.append((node._parts[0], not positive))
            elif is_disjunction(node, positive) and (allowance or node not in self.opened):
                allowance -= node in self.opened
                self.opened[node] = None
                pending += halves(node, positive)[::-1]
            else:
                operands.append(signed)
        return operands

    def arguments(self, chain: Chain) -> tuple[Formula, ...]:
        """Like `chain.args`."""
        backwards = []
        allowance = _MAX_REOPENED
        link: Formula = chain
        while getattr(link, "_extends", False) and allowance:
            allowance -= link in self.opened
            self.opened[link] = None
            link, last = link._parts
            backwards.append(last)
        return (*link._parts, *reversed(backwards))
