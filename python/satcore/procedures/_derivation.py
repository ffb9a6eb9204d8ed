"""Resolution derivations."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from satcore.clauses._literals import in_order
from satcore.clauses._resolvents import Clause
from satcore.procedures._clausal import ClauseView
from satcore.show._graph import Arc, Graph, Node
from satcore.show._table import Table


class Step(NamedTuple):
    """An input clause, or the resolvent on `variable` of two steps, which count from 1."""

    clause: tuple[int, ...]
    parents: tuple[int, ...] = ()
    variable: int | None = None


@dataclass(frozen=True, repr=False)
class Derivation(ClauseView):
    """The `steps` that □ needs, if the last one is □.

    After a saturation without □, `saturated` has the final set and `steps` derives it.
    """

    steps: tuple[Step, ...]
    saturated: tuple[tuple[int, ...], ...] | None
    _verdict: str

    def _conclusion(self) -> str:
        return self._verdict

    def _layout(self) -> Table:
        kept = {step.clause for step in self.steps} if self.saturated is None else {*self.saturated}
        rows = []
        for number, (clause, parents, variable) in enumerate(self.steps, 1):
            origin = f"{parents[0]}, {parents[1]} on {self.name(variable)}" if variable else "input"
            origin += "" if clause in kept else " (subsumed later)"
            rows.append([str(number), self._clause(clause), origin])
        marked = [index for index, step in enumerate(self.steps) if not step.clause]
        return Table(["#", "clause", "from"], rows, "rll", self._caption(), marked)

    def _picture(self) -> Graph:
        nodes, arcs = [], []
        for index, (clause, parents, variable) in enumerate(self.steps):
            note = f"{index + 1}: " + (f"on {self.name(variable)}" if variable else "input")
            node = Node(self._clause(clause), note, "plain" if parents else "given")
            nodes.append(node if clause else node._replace(look="bad"))
            arcs += [Arc(parent - 1, index) for parent in parents]
        return Graph(nodes, arcs, caption=self._caption())


class Inference(NamedTuple):
    """A step during a search, whose parents are positions in the search's own list."""

    clause: Clause
    parents: tuple[int, ...] = ()
    variable: int | None = None


def trimmed(inferences: Sequence[Inference], wanted: Iterable[int]) -> tuple[Step, ...]:
    """The steps that the wanted ones need, the inputs first."""
    needed = set(wanted)
    for index in reversed(range(len(inferences))):
        if index in needed:
            needed.update(inferences[index].parents)
    order = sorted(needed, key=lambda index: (bool(inferences[index].parents), index))
    numbers = {index: number for number, index in enumerate(order, 1)}
    return tuple(
        Step(in_order(clause), tuple(numbers[parent] for parent in parents), variable)
        for clause, parents, variable in map(inferences.__getitem__, order)
    )
