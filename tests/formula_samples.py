"""Formulas to test with, and a plain recursive evaluator to judge by."""

import operator
import random
from itertools import product

from satcore.formula import (
    FALSE,
    TRUE,
    And,
    AtLeast,
    AtMost,
    Atom,
    Exactly,
    Iff,
    Implies,
    Ite,
    Not,
    Or,
    Xor,
    atoms,
    parse,
)  # fmt: skip

U = parse("¬((p → q) ∧ (p ∧ q → r) → (p → r))")
V = parse("¬((p → q) ∧ (p ∧ q → r) → (¬p → r))")
W = parse("¬((A → B) ∧ (B ↔ C))")
G = parse("¬(p ∧ q ↔ r) ∧ (s → p ∧ t)")

COMPARISONS = {AtMost: operator.le, AtLeast: operator.ge, Exactly: operator.eq}
_MEANINGS = {
    Not: operator.not_,
    And: lambda *values: all(values),
    Or: lambda *values: any(values),
    Xor: operator.ne,
    Iff: operator.eq,
    Implies: operator.le,
    Ite: lambda condition, then, otherwise: then if condition else otherwise,
}
_ARITIES = {Not: 1, Xor: 2, Iff: 2, Implies: 2, Ite: 3}


def holds(f, assignment, memo=None):
    if isinstance(f, Atom):
        return assignment[f.name]
    if f is TRUE or f is FALSE:
        return f is TRUE
    memo = {} if memo is None else memo
    if f not in memo:
        values = [holds(argument, assignment, memo) for argument in f.args]
        if type(f) in COMPARISONS:
            memo[f] = COMPARISONS[type(f)](sum(map(operator.mul, values, f.weights)), f.k)
        else:
            memo[f] = _MEANINGS[type(f)](*values)
    return memo[f]


def assignments(over):
    names = [atom.name for atom in over]
    return [dict(zip(names, row, strict=True)) for row in product((False, True), repeat=len(names))]


def column(f, over=None):
    return [holds(f, row) for row in assignments(f.atoms() if over is None else over)]


def random_formulas(count, *, seed=0, depth=3, names="p q r s"):
    rng = random.Random(seed)
    leaves = [*atoms(names)] * 3 + [TRUE, FALSE]

    def build(depth):
        if depth == 0 or rng.random() < 0.15:
            return rng.choice(leaves)
        kind = rng.choice([*_MEANINGS, Not, And, And, Or, Or, *COMPARISONS])
        args = [build(depth - 1) for _ in range(_ARITIES.get(kind) or rng.randint(0, 4))]
        if kind not in COMPARISONS:
            return kind(*args)
        weights = [rng.randint(-3, 4) for _ in args] if rng.random() < 0.5 else None
        return kind(rng.randint(-1, 3), args, weights)

    return [build(depth) for _ in range(count)]


def multiplier(bits):
    """The product's digits, lowest first, for the inputs a[i] and b[i]."""
    digits = [FALSE] * (2 * bits)
    for i in range(bits):
        carry = FALSE
        for j in range(bits):
            x, y = Atom("a", i) & Atom("b", j), digits[i + j]
            digits[i + j], carry = x ^ y ^ carry, Or(And(x, y), And(x ^ y, carry))
        digits[i + bits] = carry
    return digits
