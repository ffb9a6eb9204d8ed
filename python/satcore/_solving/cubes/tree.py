"""The binary tree of cubes.

Invariant: the two children of a node add a literal and its negation. A closed node has a core: some
of its literals that no model has together. So the formula is refuted exactly when the root closes.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from satcore._solving.cubes.messages import Leaf


class Node:
    __slots__ = ("children", "core", "cube", "done", "parent", "share")

    def __init__(self, cube: tuple[int, ...], parent: Node | None = None) -> None:
        self.cube = cube
        self.parent = parent
        self.children: dict[int, Node] = {}
        self.core: frozenset[int] | None = None
        # Of all assignments: those in this cube, and those of them that are ruled out.
        self.share: float = 1.0 if parent is None else parent.share / 2
        self.done = 0.0

    def lineage(self) -> Iterator[Node]:
        """This node and its ancestors, upwards."""
        node: Node | None = self
        while node is not None:
            yield node
            node = node.parent

    @property
    def is_open(self) -> bool:
        return all(node.core is None for node in self.lineage())


class Tree:
    def __init__(self, assumptions: Sequence[int], keeps_lemmas: bool) -> None:
        self.root = Node(tuple(assumptions))
        # A stack, so that a worker's next cube resembles its last.
        self.waiting = [self.root]
        # Every negated core, each after those that it follows from.
        self.lemmas: list[list[int]] | None = [] if keeps_lemmas else None
        # Cores that could close other cubes, under their deepest literal.
        self._general: defaultdict[int, list[frozenset[int]]] = defaultdict(list)

    def take(self) -> Node | None:
        """The next cube that no known core rules out."""
        while self.waiting:
            node = self.waiting.pop()
            if not node.is_open:
                continue
            literals = set(node.cube)
            cores = (core for x in node.cube for core in self._general.get(x, ()))
            if (core := next(filter(literals.issuperset, cores), None)) is None:
                return node
            self._close(node, core)
        return None

    def graft(self, node: Node, leaves: Sequence[Leaf]) -> None:
        """Hangs these paths below a cube that was taken. A gap between them becomes a cube too."""
        if not node.is_open:
            return
        ends = []
        for path, core in leaves:
            below = node
            for literal in path:
                if not below.children:
                    below.children = {x: Node((*below.cube, x), below) for x in (literal, -literal)}
                below = below.children[literal]
            ends.append((below, core))
        for below, core in ends:
            if core is not None:
                self.refute(below, core)
        open_ends = (each for each in _ends(node) if each.core is None)
        self.waiting += sorted(open_ends, key=lambda each: len(each.cube))

    def leaves(self) -> list[Leaf]:
        """What `graft` needs to build the same tree."""
        start = len(self.root.cube)
        return [(x.cube[start:], None if x.core is None else [*x.core]) for x in _ends(self.root)]

    def refute(self, node: Node, core: Iterable[int]) -> None:
        literals = frozenset(core)
        if not literals <= set(node.cube):
            raise ValueError(f"the core {sorted(literals)} is not part of the cube {node.cube}")
        self._note(node, literals)
        if node.is_open:
            self._close(node, literals)

    def _note(self, node: Node, core: frozenset[int]) -> None:
        if self.lemmas is not None:
            self.lemmas.append([-literal for literal in core])
        if 0 < len(core) < len(node.cube):
            self._general[next(x for x in reversed(node.cube) if x in core)].append(core)

    def _close(self, node: Node, core: frozenset[int]) -> None:
        """Also closes each ancestor that needs no other case, or whose other case is closed."""
        while node.parent is not None:
            literal = node.cube[-1]
            if literal in core:
                if (other := node.parent.children[-literal].core) is None:
                    break
                core = (core | other) - {literal, -literal}
                self._note(node.parent, core)
            node = node.parent
        node.core, gained = core, node.share - node.done
        node.children = {}
        for each in node.lineage():
            each.done += gained


def _ends(top: Node) -> Iterator[Node]:
    unvisited = [top]
    while unvisited:
        node = unvisited.pop()
        unvisited += node.children.values()
        if not node.children:
            yield node
