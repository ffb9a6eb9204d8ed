"""A formula's value in all rows of a truth table at once: a column is an integer, a bit a row."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from satcore.formula._constraints import AtLeast, AtMost, Constraint
from satcore.formula._nodes import TRUE, And, Atom, Formula, Iff, Implies, Ite, Not, Or, Xor
from satcore.formula._walk import postorder


def columns(formulas: Sequence[Formula], atoms: Sequence[Atom]) -> list[int]:
    """The column of each formula. Row numbers count in binary, the first atom highest."""
    rows = 1 << len(atoms)
    everywhere = (1 << rows) - 1
    values: dict[Formula, int] = {}
    column = everywhere
    for position, atom in enumerate(atoms, 1):
        column = (column ^ (column << (rows >> position))) & everywhere
        values[atom] = column ^ everywhere
    order: dict[Formula, None] = {}
    for formula in formulas:
        order.update(dict.fromkeys(postorder(formula, order)))
    uses = Counter([*formulas, *(part for node in order for part in node._parts)])
    for node in order:
        if type(node) is not Atom:
            values[node] = _combine(node, [values[part] for part in node._parts], everywhere)
        for part in node._parts:
            uses[part] -= 1
            if not uses[part]:
                del values[part]
    return [values[formula] for formula in formulas]


def _combine(node: Formula, parts: list[int], everywhere: int) -> int:
    kind = type(node)
    if kind is Not:
        return parts[0] ^ everywhere
    if kind is And:
        return parts[0] & parts[1]
    if kind is Or:
        return parts[0] | parts[1]
    if kind is Xor:
        return parts[0] ^ parts[1]
    if kind is Iff:
        return parts[0] ^ parts[1] ^ everywhere
    if kind is Implies:
        return (parts[0] ^ everywhere) | parts[1]
    if kind is Ite:
        return (parts[0] & parts[1]) | (~parts[0] & parts[2])
    if isinstance(node, Constraint):
        return _compare(node, parts, everywhere)
    return everywhere if node is TRUE else 0


def _compare(node: Constraint, parts: list[int], everywhere: int) -> int:
    """Add the weights to -k in two's complement, one column for each binary digit."""
    width = (abs(node.k) + sum(map(abs, node.weights))).bit_length() + 1
    digits = [everywhere * (-node.k >> place & 1) for place in range(width)]
    for part, weight in zip(parts, node.weights, strict=True):
        carry = 0
        for place, digit in enumerate(digits):
            added = part if weight >> place & 1 else 0
            digits[place] = digit ^ added ^ carry
            carry = (digit & added) | (carry & (digit ^ added))
    equal = everywhere
    for digit in digits:
        equal &= ~digit
    if type(node) is AtLeast:
        return digits[-1] ^ everywhere
    return digits[-1] | equal if type(node) is AtMost else equal
