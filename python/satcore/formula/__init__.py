"""Propositional formulas: building, reading, printing, evaluating and taking apart.

>>> f = parse("(p → q) ∧ p")
>>> simplify(substitute(f, {"p": True}))
q
"""

from satcore.formula._comparison import Comparison
from satcore.formula._constraints import AtLeast, AtMost, Exactly
from satcore.formula._karnaugh import karnaugh_map
from satcore.formula._nodes import (
    FALSE,
    TRUE,
    And,
    Atom,
    Formula,
    Iff,
    Implies,
    Ite,
    Not,
    Or,
    Xor,
    atoms,
)
from satcore.formula._parse_tree import parse_tree
from satcore.formula._parser import parse
from satcore.formula._positions import polarity, positions, pure_atoms, replace, subformula
from satcore.formula._semantics import evaluate, substitute
from satcore.formula._simplify import simplify
from satcore.formula._tables import from_truth_table, truth_table

_KINDS = Formula, Comparison

__all__ = [
    "FALSE",
    "TRUE",
    "And",
    "AtLeast",
    "AtMost",
    "Atom",
    "Exactly",
    "Formula",
    "Iff",
    "Implies",
    "Ite",
    "Not",
    "Or",
    "Xor",
    "atoms",
    "evaluate",
    "from_truth_table",
    "karnaugh_map",
    "parse",
    "parse_tree",
    "polarity",
    "positions",
    "pure_atoms",
    "replace",
    "simplify",
    "subformula",
    "substitute",
    "truth_table",
]  # fmt: skip
