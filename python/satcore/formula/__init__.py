"""Propositional formulas: building, reading, printing, evaluating and taking apart.

>>> from satcore.formula import parse, simplify, substitute
>>> simplify(substitute(parse("(p → q) ∧ p"), {"p": True}))
q
"""

from satcore import _on_first_use
from satcore.formula._comparison import Comparison
from satcore.formula._constraints import AtLeast as AtLeast, AtMost as AtMost, Exactly as Exactly
from satcore.formula._nodes import (
    FALSE as FALSE,
    TRUE as TRUE,
    And as And,
    Atom as Atom,
    Formula as Formula,
    Iff as Iff,
    Implies as Implies,
    Ite as Ite,
    Not as Not,
    Or as Or,
    Xor as Xor,
)

# The algorithms load on first use, since a program that only builds formulas needs none.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from satcore.formula._atom_lists import atoms as atoms
    from satcore.formula._karnaugh import karnaugh_map as karnaugh_map
    from satcore.formula._numbers import Element as Element, Int as Int, Max as Max, Min as Min
    from satcore.formula._positions import (
        polarity as polarity,
        positions as positions,
        pure_atoms as pure_atoms,
        replace as replace,
        subformula as subformula,
    )
    from satcore.formula._relations import (
        AllDifferent as AllDifferent,
        Circuit as Circuit,
        Cumulative as Cumulative,
        NoOverlap as NoOverlap,
        Table as Table,
    )
    from satcore.formula._semantics import evaluate as evaluate, substitute as substitute
    from satcore.formula._simplify import simplify as simplify
    from satcore.formula._syntax.parser import parse as parse
    from satcore.formula._tables import (
        from_truth_table as from_truth_table,
        truth_table as truth_table,
    )
    from satcore.formula._views import parse_tree as parse_tree

_KINDS = Formula, Comparison
_NAMES_BY_MODULE = {
    "_atom_lists": "atoms",
    "_constraints": "AtLeast AtMost Exactly",
    "_karnaugh": "karnaugh_map",
    "_nodes": "FALSE TRUE And Atom Formula Iff Implies Ite Not Or Xor",
    "_numbers": "Element Int Max Min",
    "_positions": "polarity positions pure_atoms replace subformula",
    "_relations": "AllDifferent Circuit Cumulative NoOverlap Table",
    "_semantics": "evaluate substitute",
    "_simplify": "simplify",
    "_syntax.parser": "parse",
    "_tables": "from_truth_table truth_table",
    "_views": "parse_tree",
}

if not TYPE_CHECKING:
    __all__, __getattr__, __dir__ = _on_first_use(globals(), _NAMES_BY_MODULE)
