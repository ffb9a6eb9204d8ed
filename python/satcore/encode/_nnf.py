"""Negation normal form, in time and space linear in the shared graph."""

from __future__ import annotations

from collections.abc import Callable
from operator import is_

from satcore._limits import Deadline, in_time
from satcore.encode._flatten import Flattener, halves, is_disjunction
from satcore.encode._gates import Gate
from satcore.encode._prepare import Preparer
from satcore.formula import And, Formula, Iff, Ite, Not, Or, Xor
from satcore.formula._positions import NEGATIVE, POSITIVE, polarity_masks
from satcore.formula._walk import postorder, refuse_integers


def nnf(f: Formula, *, disjunctive: bool = False, deadline: Deadline = None) -> Formula:
    """`disjunctive` spells constraints in the way that is cheap to distribute to a DNF."""
    refuse_integers(f, "a normal form")
    prepared = Preparer().prepare(f, lambda atom: None, deadline)
    return _flatten(_push_negations(prepared, disjunctive, deadline), deadline)


def eliminate(node: Formula, positive: bool) -> Formula:
    """A signed connective spelled in ¬, ∧ and ∨, over its parts as they are."""
    return _spell(node, positive, lambda part, sign: part if sign else ~part)


def _spell(
    node: Formula,
    positive: bool,
    signed: Callable[[Formula, bool], Formula],
    disjunctive: bool = False,
) -> Formula:
    """A signed connective in ∧ and ∨, over what `signed` gives for each signed part."""
    parts = node._parts
    if type(node) is Not:
        return signed(parts[0], not positive)
    if isinstance(node, Gate):
        operands = [signed(part, positive) for part in parts]
        if disjunctive:
            return Or(map(And, node.dnf(operands) if positive else node.cnf(operands)))
        return And(map(Or, node.cnf(operands) if positive else node.dnf(operands)))
    if type(node) is Ite:
        condition, then, otherwise = parts
        return And(
            Or(signed(condition, False), signed(then, positive)),
            Or(signed(condition, True), signed(otherwise, positive)),
        )
    if type(node) is Iff or type(node) is Xor:
        a, b = (signed(part, True) for part in parts)
        not_a, not_b = (signed(part, False) for part in parts)
        if positive == (type(node) is Iff):
            return And(Or(not_a, b), Or(not_b, a))
        return Or(And(a, not_b), And(b, not_a))
    first, last = halves(node, positive)
    return (Or if is_disjunction(node, positive) else And)(signed(*first), signed(*last))


def _push_negations(root: Formula, disjunctive: bool, deadline: Deadline) -> Formula:
    results: dict[bool, dict[Formula, Formula]] = {True: {}, False: {}}

    def signed(part: Formula, positive: bool) -> Formula:
        return results[positive][part]

    for node, mask in in_time(polarity_masks(root).items(), deadline):
        if mask & POSITIVE:
            results[True][node] = _spell(node, True, signed, disjunctive) if node._parts else node
        if mask & NEGATIVE:
            results[False][node] = (
                _spell(node, False, signed, disjunctive) if node._parts else ~node
            )
    return results[True][root]


def _flatten(root: Formula, deadline: Deadline) -> Formula:
    flattener = Flattener()
    operands: dict[Formula, list[Formula]] = {}
    nodes = list(in_time(postorder(root), deadline))
    wanted = {root}
    for node in in_time(reversed(nodes), deadline):
        if node in wanted and type(node) in (And, Or):
            is_or = type(node) is Or
            operands[node] = [
                operand if sign == is_or else ~operand
                for operand, sign in flattener.disjuncts(node, is_or)
            ]
            wanted.update(operands[node])
    results: dict[Formula, Formula] = {}
    for node in in_time(reversed(operands), deadline):
        arguments = tuple([results.get(operand, operand) for operand in operands[node]])
        if len(arguments) != len(node._parts) or not all(map(is_, arguments, node._parts)):
            results[node] = type(node)(*arguments)
    return results.get(root, root)
