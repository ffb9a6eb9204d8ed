"""Trees, kept flat so that no depth makes anything recurse."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from satcore.show._escape import plain, width
from satcore.show._graph import Arc, ArcLook, Graph, Node, NodeLook

# Deeper lines state their depth, or the text of a chain would be quadratic.
_MAX_INDENT = 40
_MAX_NOTE_COLUMN = 72


class Branch(NamedTuple):
    """A node of a tree, with the arc that leads to it from its parent.

    >>> Branch(1, "⊥", arc="p = 0", look="bad").depth
    1
    """

    depth: int
    label: str
    note: str = ""
    look: NodeLook = "plain"
    arc: str = ""
    arc_look: ArcLook = "plain"


@dataclass(frozen=True)
class Tree:
    """Branches in pre-order, the root at depth 0. `legend` is a caption for pictures only.

    >>> print(Tree([Branch(0, "∧"), Branch(1, "¬"), Branch(2, "p"), Branch(1, "q", "a note")]))
    ∧
    ├─ ¬
    │  └─ p
    └─ q     a note
    """

    branches: Sequence[Branch]
    caption: Sequence[str] = ()
    legend: Sequence[str] = ()

    def _size(self) -> int:
        return 2 * len(self.branches)

    def _parents(self) -> dict[int, int]:
        parents = {}
        path: list[int] = []
        for index, branch in enumerate(self.branches):
            if not 0 <= branch.depth <= len(path):
                raise ValueError(f"branch {index} at depth {branch.depth} has no parent")
            path[branch.depth :] = [index]
            if branch.depth:
                parents[index] = path[-2]
        return parents

    def __str__(self) -> str:
        parents = self._parents()
        last_child = {parent: child for child, parent in parents.items()}
        rails: list[str] = []
        lines = []
        for index, branch in enumerate(self.branches):
            start = ""
            if branch.depth > _MAX_INDENT:
                start = f"{''.join(rails)}[depth {branch.depth}] "
            elif branch.depth:
                last = last_child[parents[index]] == index
                del rails[branch.depth - 1 :]
                start = "".join(rails) + ("└─ " if last else "├─ ")
                rails.append("   " if last else "│  ")
            lines.append(plain(start + f"{branch.arc}: " * bool(branch.arc) + branch.label))
        column = min(max(map(width, lines), default=0), _MAX_NOTE_COLUMN)
        for index, branch in enumerate(self.branches):
            if branch.note:
                lines[index] += f"{' ' * (column - width(lines[index]))}  {plain(branch.note)}"
        return "\n".join([*lines, *map(plain, self.caption)])

    def _dot(self) -> str:
        nodes = [Node(branch.label, branch.note, branch.look) for branch in self.branches]
        arcs = []
        for child, parent in self._parents().items():
            *_, text, look = self.branches[child]
            # As a node of its own, the text interrupts its arc and cannot collide with another.
            if text:
                arcs.append(Arc(parent, len(nodes), look=look))
                parent = len(nodes)
                nodes.append(Node(text, look="text"))
            arcs.append(Arc(parent, child, look=look))
        gap = 0.2 if len(nodes) > len(self.branches) else 0.3
        graph = Graph(nodes, arcs, caption=[*self.caption, *self.legend])
        return graph._dot("ordering=out", "splines=line", f"ranksep={gap}", "edge [dir=none]")
