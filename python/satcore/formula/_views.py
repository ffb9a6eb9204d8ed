"""Truth tables and parse trees as data that prints, saves and displays."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from satcore._errors import LimitError
from satcore.formula._nodes import Atom, Formula, as_formula
from satcore.formula._positions import Position, arc_sign, position_text, tree_size
from satcore.formula._syntax.printer import abbreviate, connective
from satcore.show._graph import ArcLook
from satcore.show._table import Table
from satcore.show._tree import Branch, Tree
from satcore.show._view import View

_HEADER_LENGTH = 80
_MAX_POSITIONS = 5000
_POLARITIES = {1: "+1", 0: "0", -1: "−1"}
_ARC_LOOKS: dict[int, ArcLook] = {1: "plain", 0: "blue", -1: "red"}


@dataclass(frozen=True, repr=False)
class TruthTable(View):
    """Rows run from all-false to all-true. Iterating gives each assignment with its value."""

    atoms: tuple[Atom, ...]
    columns: dict[Formula, tuple[bool, ...]]  # the whole formula comes last

    @property
    def values(self) -> tuple[bool, ...]:
        return next(reversed(self.columns.values()))

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[tuple[dict[str, bool], bool]]:
        names = [atom.name for atom in self.atoms]
        for row, value in zip(product((False, True), repeat=len(names)), self.values, strict=True):
            yield dict(zip(names, row, strict=True)), value

    def _layout(self) -> Table:
        header = [abbreviate(column, _HEADER_LENGTH) for column in (*self.atoms, *self.columns)]
        inputs = product("01", repeat=len(self.atoms))
        rows = [
            (*row, *("01"[value] for value in values))
            for row, *values in zip(inputs, *self.columns.values(), strict=True)
        ]
        groups = ["c" * len(self.atoms), "c" * (len(self.columns) - 1), "c"]
        return Table(header, rows, align="|".join(filter(None, groups)))


class Occurrence(NamedTuple):
    """A node of a parse tree. The `arc` into it is 1 (plain), -1 (red) or 0 (blue)."""

    position: Position
    formula: Formula
    polarity: int
    arc: int


@dataclass(frozen=True, repr=False)
class ParseTree(View):
    """The occurrences of subformulas, in preorder."""

    nodes: tuple[Occurrence, ...]

    def _layout(self) -> Tree:
        return self._tree(with_positions=True)

    def _picture(self) -> Tree:
        return self._tree(with_positions=False)

    def _tree(self, *, with_positions: bool) -> Tree:
        branches = []
        for position, formula, polarity, arc in self.nodes:
            note = _POLARITIES[polarity]
            if with_positions:
                note = f"{note:>2} at {position_text(position)}"
            label = connective(formula)
            branches.append(Branch(len(position), label, note, arc_look=_ARC_LOOKS[arc]))
        legend = ["A dashed red arc flips polarity.", "Below a double blue arc it is 0."]
        return Tree(branches, legend=legend)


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
