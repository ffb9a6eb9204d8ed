"""A short cut for the rules that large models are made of: clauses and choices among literals."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from operator import neg
from typing import Any

from satcore._limits import in_time
from satcore.encode._encoder import Encoder
from satcore.encode._gates import Row
from satcore.encode._sums import is_spelled_out
from satcore.formula import AtMost, Atom, Exactly, Formula, Implies, Not, Or
from satcore.formula._relations import Relation


class _Literals(dict[Formula, int]):
    """Those of atoms and of negated atoms. Any other formula has 0."""

    def __init__(self, encoder: Encoder) -> None:
        self._variable = encoder.variable

    def __missing__(self, node: Formula) -> int:
        if type(node) is Atom:
            literal = self[node] = self._variable(node._name)
            return literal
        return -self[node._parts[0]] if type(node) is Not and type(node._parts[0]) is Atom else 0


def add_flat_rules(encoder: Encoder, rules: Sequence[Any]) -> Sequence[Formula]:
    """Asserts such rules as a `native` encoder would, and returns the others."""
    literal_of, others = _Literals(encoder).__getitem__, []
    clauses: list[int] = []
    rows: list[Row] = []
    for rule in in_time(dict.fromkeys(rules), encoder.deadline):
        kind = type(rule)
        is_choice = (kind is Exactly or kind is AtMost) and rule.k == 1 and {*rule.weights} == {1}
        is_flat = is_choice or kind is Or or kind is Implies
        # It stops at the first other operand, so that the atoms are met in their order.
        literals = [*iter(map(literal_of, rule.args).__next__, 0)] if is_flat else []
        if not is_flat or len({*map(abs, literals)}) < len(rule.args):
            others.append(rule)
            if not (isinstance(rule, Relation) and rule._is_plain()):
                encoder.meet(rule)
            continue
        if kind is Implies:
            literals[0] *= -1
        if kind is not AtMost:
            clauses += (*literals, 0)
        if is_choice and is_spelled_out(size := len(literals), 2):
            for first, second in combinations(literals, 2):
                clauses += (-first, -second, 0)
        elif is_choice:
            rows.append((0, [*map(neg, literals)], rule.weights, size - 1))
    encoder.add_encoded(clauses, rows)
    return others
