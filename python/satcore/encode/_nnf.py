"""Negation normal form, in time and space linear in the shared graph."""

from __future__ import annotations

from satcore.encode._flatten import Flattener
from satcore.encode._gates import Gate
from satcore.encode._prepare import Preparer
from satcore.formula import And, Formula, Iff, Implies, Ite, Not, Or, Xor
from satcore.formula._simplify import negate
from satcore.formula._walk import postorder


def nnf(f: Formula) -> Formula:
    return _flatten(_push_negations(Preparer().prepare(f, lambda atom: None)))


def eliminate(node: Formula, positive: bool) -> Formula:
    """A signed →, ↔, ⊕, if-then-else or gate, with its connective spelled in ¬, ∧ and ∨."""
    parts = node._parts
    if isinstance(node, Gate):
        if positive:
            return And(map(Or, node.cnf(parts)))
        return And(map(Or, node.dnf([~part for part in parts])))
    if type(node) is Ite:
        condition, a, b = parts if positive else (parts[0], ~parts[1], ~parts[2])
        return And(Or(~condition, a), Or(condition, b))
    a, b = parts
    if type(node) is Implies:
        return Or(~a, b) if positive else And(a, ~b)
    if positive == (type(node) is Iff):
        return And(Or(~a, b), Or(~b, a))
    return Or(And(a, ~b), And(b, ~a))


def _push_negations(root: Formula) -> Formula:
    results: dict[tuple[Formula, bool], Formula] = {}
    spelled: dict[tuple[Formula, bool], Formula] = {}
    pending = [(root, True)]
    while pending:
        node, positive = signed = pending[-1]
        kind = type(node)
        if kind is Not:
            operands = [(node._parts[0], not positive)]
        elif kind in (Implies, Iff, Xor, Ite) or isinstance(node, Gate):
            if signed not in spelled:
                spelled[signed] = eliminate(node, positive)
            operands = [(spelled[signed], True)]
        else:
            operands = [(part, positive) for part in node._parts]
        if missing := [operand for operand in operands if operand not in results]:
            pending += missing
            continue
        pending.pop()
        if operands:
            chain = And if (kind is And) == positive else Or
            results[signed] = chain(*(results[operand] for operand in operands))
        else:
            results[signed] = node if positive else negate(node)
    return results[root, True]


def _flatten(root: Formula) -> Formula:
    flattener = Flattener()
    operands: dict[Formula, list[Formula]] = {}
    nodes = list(postorder(root))
    wanted = {root}
    for node in reversed(nodes):
        if node in wanted and type(node) in (And, Or):
            is_or = type(node) is Or
            operands[node] = [
                operand if sign == is_or else ~operand
                for operand, sign in flattener.disjuncts(node, is_or)
            ]
            wanted.update(operands[node])
    results: dict[Formula, Formula] = {}
    for node in reversed(operands):
        results[node] = node._with_args(results.get(operand, operand) for operand in operands[node])
    return results.get(root, root)
