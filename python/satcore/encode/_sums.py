"""Turning a constraint into the circuit that suits its size."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum, auto
from math import comb, gcd

from satcore._limits import Deadline, in_time
from satcore.encode._counters import Term, adders, commanders, diagram, totalizer
from satcore.encode._gates import Subsets, Threshold
from satcore.formula import FALSE, TRUE, And, AtLeast, AtMost, Formula, Not, Or
from satcore.formula._constraints import Constraint
from satcore.formula._simplify import negate

_MAX_SUBSETS = 70  # clauses of both directions: pairwise up to 11 items
_MAX_SEQUENTIAL_WIDTH = 2
# A totalizer has about items × width clauses. Past both limits, adders take over.
_MAX_TOTALIZER_WIDTH, _MAX_TOTALIZER_CLAUSES = 32, 1_000_000
# A diagram propagates better than adders, and may be this much larger for it.
_DIAGRAM_NODES_PER_DIGIT, _MAX_DIAGRAM_NODES = 40, 200_000


class Style(Enum):
    """What a constraint becomes, unless it is a few clauses without variables of their own."""

    # The smallest circuit that propagates well. Proofs are about these clauses, so they must stay.
    CIRCUITS = auto()
    # Balanced trees even where a chain would be smaller, since the counter splits those in halves.
    TREES = auto()
    # A `Threshold`, which is left to the core.
    NATIVE = auto()


def circuit(constraint: Constraint, style: Style, deadline: Deadline) -> Formula:
    """An equivalent formula over the constraint's items, which must not be constants."""
    terms, offset = _positive_terms(constraint, deadline)
    k = constraint.k - offset
    if type(constraint) is AtLeast:
        return _at_least(terms, [k], style, deadline)[0]
    if type(constraint) is AtMost:
        return negate(_at_least(terms, [k + 1], style, deadline)[0])
    enough, too_many = _at_least(terms, [k, k + 1], style, deadline)
    if enough is too_many:
        return FALSE
    if too_many is FALSE:
        return enough
    return ~too_many if enough is TRUE else And(enough, ~too_many)


def _positive_terms(constraint: Constraint, deadline: Deadline) -> tuple[list[Term], int]:
    """The sum as distinct items with positive weights, plus a constant."""
    weights: dict[Formula, int] = {}
    offset = 0
    for item, weight in in_time(zip(constraint.args, constraint.weights, strict=True), deadline):
        while type(item) is Not:
            item, weight, offset = item.args[0], -weight, offset + weight
        weights[item] = weights.get(item, 0) + weight
    offset += sum(weight for weight in weights.values() if weight < 0)
    terms = [
        (item if w > 0 else ~item, abs(w)) for item, w in in_time(weights.items(), deadline) if w
    ]
    return terms, offset


def _at_least(
    terms: Sequence[Term], bounds: Sequence[int], style: Style, deadline: Deadline
) -> list[Formula]:
    divisor = gcd(*(weight for _, weight in terms)) or 1
    terms = [(item, weight // divisor) for item, weight in terms]
    bounds = [-(-bound // divisor) for bound in bounds]
    total = sum(weight for _, weight in terms)
    open_bounds = sorted({bound for bound in bounds if 0 < bound <= total})
    outputs: dict[int, Formula] = {}
    if open_bounds:
        build = _count if total == len(terms) else _weigh
        outputs = dict(zip(open_bounds, build(terms, open_bounds, style, deadline), strict=True))
    return [outputs.get(bound, TRUE if bound <= 0 else FALSE) for bound in bounds]


def is_spelled_out(size: int, k: int) -> bool:
    """Whether "at least k of so many" is written without variables of its own."""
    return size < _MAX_SUBSETS and comb(size + 1, k) <= _MAX_SUBSETS


def _count(
    terms: Sequence[Term], bounds: Sequence[int], style: Style, deadline: Deadline
) -> list[Formula]:
    items = [item for item, _ in terms]
    size = len(items)
    width = max(min(k, size + 1 - k) for k in bounds)
    if width == 1 or all(is_spelled_out(size, k) for k in bounds):
        return [
            Or(items) if k == 1 else And(items) if k == size else Subsets(items, k) for k in bounds
        ]
    if style is Style.TREES and bounds[-1] == 2:
        return [*commanders(items, deadline)[-len(bounds) :]]
    if style is Style.NATIVE or (style is Style.CIRCUITS and width <= _MAX_SEQUENTIAL_WIDTH):
        return _weigh(terms, bounds, style, deadline)
    if width <= _MAX_TOTALIZER_WIDTH or size * width <= _MAX_TOTALIZER_CLAUSES:
        return totalizer(items, bounds, deadline)
    return adders(terms, bounds, deadline)


def _weigh(
    terms: Sequence[Term], bounds: Sequence[int], style: Style, deadline: Deadline
) -> list[Formula]:
    if style is Style.NATIVE:
        items, weights = zip(*terms, strict=True)
        return [Threshold(items, k, *weights) for k in bounds]
    digits = sum(weight.bit_count() for _, weight in terms)
    max_nodes = min(_DIAGRAM_NODES_PER_DIGIT * digits, _MAX_DIAGRAM_NODES + 4 * digits)
    return diagram(terms, bounds, max_nodes, deadline) or adders(terms, bounds, deadline)
