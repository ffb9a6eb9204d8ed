"""A binary decision diagram as an explanation."""

from dataclasses import dataclass
from typing import NamedTuple

from satcore.formula import Atom
from satcore.show._graph import Arc, Graph, Node
from satcore.show._table import Table
from satcore.show._view import View


class Decision(NamedTuple):
    """A node: the numbers of the nodes that follow when `atom` is false and when it is true."""

    atom: str
    low: int
    high: int


@dataclass(frozen=True, repr=False)
class Diagram(View):
    """Nodes 0 and 1 are ⊥ and ⊤, and `nodes` has the others, each after those that it leads to.

    Under one `order`, equivalent problems have equal diagrams.
    """

    order: tuple[str, ...]
    nodes: dict[int, Decision]
    root: int
    num_models: int

    def _caption(self) -> list[str]:
        count = self.num_models
        size = f"{count:,}" if count < 10**30 else f"at least 2^{count.bit_length() - 1}"
        verdict = f"Satisfiable, with {size} model{'s' * (count > 1)}."
        if not self.nodes:
            verdict = "Valid: the diagram is ⊤." if count else "Unsatisfiable: the diagram is ⊥."
        order = " < ".join(str(Atom(name)) for name in self.order)
        return [verdict, *[f"Order: {order}"] * bool(order)]

    def _layout(self) -> Table:
        def label(number: int) -> str:
            return "⊥⊤"[number] if number < 2 else str(number)

        rows = [
            [label(number), str(Atom(atom)), label(low), label(high)]
            for number, (atom, low, high) in reversed(self.nodes.items())
        ]
        return Table(["node", "atom", "if 0", "if 1"], rows, "rl|rr", self._caption())

    def _picture(self) -> Graph:
        nodes = [Node("⊥", look="bad", rank=-1), Node("⊤", look="good", rank=-1)]
        if not self.nodes:
            return Graph([nodes[self.root]], caption=self._caption())
        levels = {name: level for level, name in enumerate(self.order)}
        arcs: list[Arc] = []
        for number, (atom, low, high) in self.nodes.items():
            nodes.append(Node(str(Atom(atom)), rank=levels[atom]))
            arcs += Arc(number, low, look="dashed"), Arc(number, high)
        return Graph(nodes, arcs, caption=[*self._caption(), "Dashed arcs are 0, solid arcs 1."])
