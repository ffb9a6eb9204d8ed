"""The implication graph of a 2-CNF as an explanation."""

from dataclasses import dataclass
from itertools import pairwise

from satcore.clauses._literals import in_order
from satcore.procedures._clausal import ClauseView
from satcore.show._graph import Arc, Graph, Node, NodeLook


@dataclass(frozen=True, repr=False)
class ImplicationGraph(ClauseView):
    """The `arcs` between literals, and the `components`, ordered so that no arc leads back.

    `paths` leads from some x to ¬x and from ¬x to x, if there is such an x. Otherwise, of each
    literal and its negation, the one in the later component is true.
    """

    arcs: tuple[tuple[int, int], ...]
    components: tuple[tuple[int, ...], ...]
    paths: tuple[tuple[int, ...], tuple[int, ...]] | None

    def _conclusion(self) -> str:
        if self.paths:
            there, back = (" → ".join(map(self.name, path)) for path in self.paths)
            return f"Unsatisfiable: {there} and {back}."
        if [] in self.cnf:
            return "Unsatisfiable: □ is among the clauses."
        true = self._list(in_order(self._true())) or "any assignment"
        return f"Satisfiable. Taking the later of each literal and its negation gives {true}."

    def _true(self) -> set[int]:
        later = {abs(literal): literal for members in self.components for literal in members}
        return set() if self.paths or [] in self.cnf else set(later.values())

    def _distances(self) -> dict[int, int]:
        """From the first literal of each component. As columns, they spread out its cycles."""
        component = {x: members[0] for members in self.components for x in members}
        successors: dict[int, list[int]] = {literal: [] for literal in component}
        for source, target in self.arcs:
            if component[source] == component[target]:
                successors[source].append(target)
        queue = [members[0] for members in self.components]
        distances = dict.fromkeys(queue, 0)
        for literal in queue:
            for successor in successors[literal]:
                if successor not in distances:
                    distances[successor] = distances[literal] + 1
                    queue.append(successor)
        return distances

    def _layout(self) -> Graph:
        looks: dict[int, NodeLook] = dict.fromkeys(self._true(), "good")
        looks |= {path[0]: "bad" for path in self.paths or ()}
        distances = self._distances()
        nodes: list[Node] = []
        place = {}
        for group, members in enumerate(self.components):
            for literal in members:
                place[literal] = len(nodes)
                look = looks.get(literal, "plain")
                nodes.append(Node(self.name(literal), "", look, group, distances[literal]))
        on_path = {arc for path in self.paths or () for arc in pairwise(path)}
        arcs = [
            Arc(place[source], place[target], "", "red" if (source, target) in on_path else "plain")
            for source, target in self.arcs
        ]
        titles = [f"component {number}" for number in range(1, len(self.components) + 1)]
        return Graph(nodes, arcs, titles, self._caption(), sideways=True)
