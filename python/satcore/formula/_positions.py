"""Positions in a formula, and their polarity."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import index

from satcore.formula._constraints import AtLeast, Constraint, Exactly
from satcore.formula._nodes import Atom, Formula, Iff, Implies, Ite, Not, Xor, as_formula
from satcore.formula._walk import postorder

Position = tuple[int, ...]

# Sets of polarities, as bit masks.
POSITIVE, NEGATIVE, BOTH = 1, 2, 3
# Indexed by an arc's sign (1, 0 or -1), and then by the mask above the arc.
MASK_BELOW = {1: (0, 1, 2, 3), -1: (0, 2, 1, 3), 0: (0, 3, 3, 3)}

_ARC_SIGNS: dict[type[Formula], tuple[int, ...]] = {
    Not: (-1,),
    Implies: (-1, 1),
    Iff: (0, 0),
    Xor: (0, 0),
    Ite: (0, 1, 1),
}


def arc_sign(node: Formula, child: int) -> int:
    """1 if the arc to this child (counted from 0) keeps polarity, -1 if it flips it, else 0."""
    if not node._is_connective:
        if type(node) is Exactly or not isinstance(node, Constraint):
            return 0
        return 1 if (type(node) is AtLeast) == (node.weights[child] >= 0) else -1
    signs = _ARC_SIGNS.get(type(node))
    return signs[child] if signs else 1


def polarity_masks(root: Formula) -> dict[Formula, int]:
    """The polarities with which each node occurs, in postorder."""
    masks = dict.fromkeys(postorder(root), 0)
    masks[root] = POSITIVE
    for node in reversed(masks):
        for child, part in enumerate(node._parts):
            masks[part] |= MASK_BELOW[arc_sign(node, child)][masks[node]]
    return masks


def position_text(position: Sequence[int]) -> str:
    return ".".join(map(str, position)) or "ε"


def _descend(
    f: Formula, position: Sequence[int] | str
) -> tuple[list[tuple[Formula, int]], Formula]:
    """The arcs (node, index of the child) from the root to a position, and the subformula there."""
    if isinstance(position, str):
        steps = [] if position.strip() in ("", "ε") else position.split(".")
        if not all(step.strip().isdecimal() for step in steps):
            raise ValueError(f"{position!r} is not a position such as '1.2.1'")
        position = [int(step) for step in steps]
    arcs: list[tuple[Formula, int]] = []
    node = as_formula(f)
    for step in map(index, position):
        if not 1 <= step <= len(node.args):
            raise ValueError(
                f"there is no position {position_text(position)}: the subformula at "
                f"{position_text(position[: len(arcs)])} is {node!r}, with no argument {step}"
            )
        arcs.append((node, step - 1))
        node = node.args[step - 1]
    return arcs, node


class Positions:
    """The positions of a formula in preorder, made as they are read."""

    def __init__(self, root: Formula) -> None:
        self._root = root

    def __iter__(self) -> Iterator[Position]:
        yield ()
        path: list[int] = []
        levels = [enumerate(self._root.args, 1)]
        while levels:
            for step, child in levels[-1]:
                path.append(step)
                yield tuple(path)
                levels.append(enumerate(child.args, 1))
                break
            else:
                levels.pop()
                del path[-1:]

    def __len__(self) -> int:
        return tree_size(self._root)

    def __repr__(self) -> str:
        shown = [str(position) for position, _ in zip(self, range(21), strict=False)]
        return f"<positions {', '.join(shown[:20])}{', …' * (len(shown) > 20)}>"


def tree_size(root: Formula, cap: int = 1 << 62, *, with_numbers: bool = False) -> int:
    """The number of positions, or `cap` if that is less. A formula about integers is a leaf."""
    sizes: dict[Formula, int] = {}
    for node in postorder(root):
        own = 0 if getattr(node, "_extends", False) else 1
        parts = () if node._is_numeric and not with_numbers else node._parts
        sizes[node] = min(cap, own + sum(map(sizes.__getitem__, parts)))
    return sizes[root]


def positions(f: Formula) -> Positions:
    """All positions in preorder, as a lazy iterable with a length.

    >>> from satcore.formula import parse
    >>> list(positions(parse("¬p ∨ q")))
    [(), (1,), (1, 1), (2,)]
    """
    return Positions(as_formula(f))


def subformula(f: Formula, position: Sequence[int] | str) -> Formula:
    """The subformula at a position: indices from 1, as a tuple or as text.

    >>> from satcore.formula import parse
    >>> subformula(parse("¬(p → q ∧ r)"), "1.2")
    q ∧ r
    """
    return _descend(f, position)[1]


def polarity(f: Formula, position: Sequence[int] | str) -> int:
    """1 at a positive position, -1 at a negative one, and 0 at one that is both.

    >>> from satcore.formula import parse
    >>> f = parse("p → (q ↔ r)")
    >>> polarity(f, "1"), polarity(f, "2"), polarity(f, "2.1")
    (-1, 1, 0)
    """
    sign = 1
    for node, child in _descend(f, position)[0]:
        sign *= arc_sign(node, child)
    return sign


def replace(f: Formula, position: Sequence[int] | str, replacement: Formula | bool) -> Formula:
    """The formula with another subformula at one position.

    >>> from satcore.formula import parse
    >>> replace(parse("p ∧ (p → q)"), (2, 1), parse("r ∨ s"))
    p ∧ (r ∨ s → q)
    """
    result = as_formula(replacement)
    for node, child in reversed(_descend(f, position)[0]):
        result = node._with_args((*node.args[:child], result, *node.args[child + 1 :]))
    return result


def pure_atoms(f: Formula) -> dict[str, bool]:
    """The atoms that occur with one polarity only, as an assignment that keeps satisfiability.

    >>> from satcore.formula import parse
    >>> pure_atoms(parse("p ∧ r → (¬q → (r ∧ ¬p))"))
    {'p': False, 'q': True}
    """
    return {
        node.name: mask == POSITIVE
        for node, mask in polarity_masks(as_formula(f)).items()
        if type(node) is Atom and mask != BOTH
    }
