"""The parse tree, coloured by polarity."""

from __future__ import annotations

from typing import TYPE_CHECKING

from satcore._errors import LimitError
from satcore.formula._nodes import Formula, as_formula
from satcore.formula._positions import arc_sign, tree_size

if TYPE_CHECKING:
    from satcore.formula._views import ParseTree

_MAX_POSITIONS = 5000


def parse_tree(f: Formula) -> ParseTree:
    """The tree of a formula of up to 5,000 positions, with the polarity of each.

    Its `nodes` have `position`, `formula`, `polarity` and `arc`. It prints as text, and
    `save("tree.svg")` draws it.

    >>> from satcore.formula import parse
    >>> print(parse_tree(parse("p → (q ↔ r)")))
    →        +1 at ε
    ├─ p     −1 at 1
    └─ ↔     +1 at 2
       ├─ q   0 at 2.1
       └─ r   0 at 2.2
    """
    from satcore.formula._views import Occurrence, ParseTree

    f = as_formula(f)
    if tree_size(f) > _MAX_POSITIONS:
        raise LimitError(
            f"the parse tree is past the limit of {_MAX_POSITIONS:,} positions; "
            "take a part of the formula with subformula(), or ask polarity()"
        )
    nodes = []
    pending = [Occurrence((), f, 1, 1)]
    while pending:
        node = pending.pop()
        nodes.append(node)
        for index, child in reversed(list(enumerate(node.formula.args))):
            arc = arc_sign(node.formula, index)
            pending.append(Occurrence((*node.position, index + 1), child, node.polarity * arc, arc))
    return ParseTree(tuple(nodes))
