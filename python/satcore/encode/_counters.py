"""Circuits for "the sum is at least k".

Each takes terms with positive weights and ascending bounds from 1 to the total weight, and returns
an output for each bound. All but the adders let unit propagation find every forced item.
"""

from __future__ import annotations

from bisect import bisect_left, insort
from collections import defaultdict, deque
from collections.abc import Sequence
from itertools import accumulate
from operator import itemgetter

from satcore._limits import Deadline, check_time, in_time
from satcore.encode._gates import Decision, Merge, Subsets
from satcore.formula import FALSE, TRUE, And, Formula, Or

Term = tuple[Formula, int]
_Span = tuple[
    int, int, Formula
]  # a node, after the least and the greatest bound that it stands for
_greatest = itemgetter(1)
_GROUP = 4


def totalizer(items: Sequence[Formula], bounds: Sequence[int], deadline: Deadline) -> list[Formula]:
    """A balanced tree of unary sums (Bailleux and Boufkhad), cut to the digits that matter."""
    first, outputs = _unary_sum(items, bounds[0], bounds[-1], deadline)
    return [outputs[bound - first] for bound in bounds]


def _unary_sum(
    items: Sequence[Formula], least: int, most: int, deadline: Deadline
) -> tuple[int, list[Formula]]:
    """The first count from `least` to `most` that can vary, and the outputs from that count up."""
    if len(items) == 1:
        return 1, [items[0]]
    halves = []
    for half in (items[: len(items) // 2], items[len(items) // 2 :]):
        others = len(items) - len(half)
        halves.append((others, *_unary_sum(half, least - others, most, deadline)))
    outputs: list[Formula] = []
    for count in in_time(range(max(1, least), min(len(items), most) + 1), deadline):
        windows, remaining = [], count
        for others, first, digits in halves:
            lowest = max(1, count - others)  # a half below this cannot reach the count
            windows.append(digits[lowest - first : count - first + 1])
            remaining -= lowest - 1
        outputs.append(Merge((*windows[0], *windows[1]), len(windows[0]), remaining))
    return max(1, least), outputs


def commanders(items: Sequence[Formula], deadline: Deadline) -> tuple[Formula, Formula]:
    """At least one and at least two, by a tree of small groups (Klieber and Kwon)."""
    pairs: list[Formula] = []
    while len(items) > 1:
        groups = [items[start : start + _GROUP] for start in range(0, len(items), _GROUP)]
        pairs += [Subsets(group, 2) for group in in_time(groups, deadline) if len(group) > 1]
        # Nested disjunctions would be flattened into one clause, which hides the tree.
        items = [
            Subsets(group, 1) if len(group) > 1 else group[0] for group in in_time(groups, deadline)
        ]
    return items[0], Or(pairs)


def diagram(
    terms: Sequence[Term], bounds: Sequence[int], max_nodes: int, deadline: Deadline
) -> list[Formula] | None:
    """A reduced decision diagram (Abío et al.), or `None` if it has too many nodes.

    With equal weights this is the sequential counter (Sinz).
    """
    terms = sorted(terms, key=lambda term: -term[1])
    rest = [*accumulate((weight for _, weight in reversed(terms)), initial=0)][::-1]
    levels: list[list[_Span]] = [[] for _ in terms]

    def find(level: int, bound: int) -> _Span | None:
        if bound <= 0:
            return -rest[0], 0, TRUE
        if bound > rest[level]:
            return rest[level] + 1, rest[0], FALSE
        spans = levels[level]
        index = bisect_left(spans, bound, key=_greatest)
        return spans[index] if index < len(spans) and spans[index][0] <= bound else None

    outputs = []
    for wanted in bounds:
        pending = [(0, wanted)]
        while (root := find(0, wanted)) is None:
            check_time(deadline)
            level, bound = pending[-1]
            item, weight = terms[level]
            if (low := find(level + 1, bound)) is None:
                pending.append((level + 1, bound))
            elif (high := find(level + 1, bound - weight)) is None:
                pending.append((level + 1, bound - weight))
            elif (max_nodes := max_nodes - 1) < 0:
                return None
            else:
                least, greatest = max(low[0], high[0] + weight), min(low[1], high[1] + weight)
                insort(
                    levels[level], (least, greatest, _decide(item, high[2], low[2])), key=_greatest
                )
                pending.pop()
        outputs.append(root[2])
    return outputs


def _decide(item: Formula, high: Formula, low: Formula) -> Formula:
    if high is low:
        return low
    if high is TRUE:
        return item if low is FALSE else Or(item, low)
    return And(item, high) if low is FALSE else Decision((item, high, low))


def adders(terms: Sequence[Term], bounds: Sequence[int], deadline: Deadline) -> list[Formula]:
    """A network of full adders and a comparison (Warners): linear in the digits of the weights."""
    places: defaultdict[int, deque[Formula]] = defaultdict(deque)
    for item, weight in in_time(terms, deadline):
        for place in range(weight.bit_length()):
            if weight >> place & 1:
                places[place].append(item)
    outputs = [TRUE for _ in bounds]
    place = 0
    while places or bounds[-1] >> place:
        bits = places.pop(place, None) or deque([FALSE])
        while len(bits) > 1:
            check_time(deadline)
            a, b = bits.popleft(), bits.popleft()
            if bits:
                c = bits.popleft()
                bits.append(a ^ b ^ c)
                places[place + 1].append(Subsets((a, b, c), 2))
            else:
                bits.append(a ^ b)
                places[place + 1].append(And(a, b))
        outputs = [
            _compare_digit(bits[0], bound >> place & 1, lower)
            for bound, lower in zip(bounds, outputs, strict=True)
        ]
        place += 1
    return outputs


def _compare_digit(digit: Formula, wanted: int, lower_digits_suffice: Formula) -> Formula:
    high, low = (lower_digits_suffice, FALSE) if wanted else (TRUE, lower_digits_suffice)
    return low if digit is FALSE else _decide(digit, high, low)
