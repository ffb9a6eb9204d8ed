"""The steps of a CDCL search, and the implication graph of each conflict."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from satcore.procedures._clausal import ClauseView
from satcore.show._graph import Arc, Graph, Node
from satcore.show._table import Table


class Step(NamedTuple):
    """The `kind` is "assumption", "decision", "propagation", "conflict" or "restart".

    `clause` is the reason for a propagation, or the false clause of a conflict. A conflict and a
    restart undo all that is above the level `backjump`.
    """

    kind: str
    level: int
    literal: int = 0
    clause: tuple[int, ...] = ()
    learned: tuple[int, ...] = ()
    backjump: int = 0


@dataclass(frozen=True, repr=False)
class _Steps(ClauseView):
    steps: tuple[Step, ...]

    def _lesson(self, conflict: Step) -> str:
        jump = f", back to level {conflict.backjump}" * bool(conflict.learned)
        return f"learn {self._clause(conflict.learned)}{jump}"

    def _layout(self) -> Table:
        rows = []
        for step in self.steps:
            clause = self._clause(step.clause)
            if step.kind == "conflict":
                cells = "", f"{clause} is false: {self._lesson(step)}"
            elif step.kind == "restart":
                cells = "", f"back to level {step.backjump}"
            else:
                cells = self.name(step.literal), clause if step.clause else ""
            rows.append([str(step.level), step.kind, *cells])
        marked = [index for index, step in enumerate(self.steps) if step.kind == "conflict"]
        return Table(["level", "step", "literal", "reason"], rows, "rlll", self._caption(), marked)

    def _graphs(self, trails: Sequence[Sequence[Step]], titles: list[str]) -> Graph:
        nodes: list[Node] = []
        arcs = []
        # Graphviz stacks the frames upwards.
        for group, trail in reversed(list(enumerate(trails))):
            place: dict[int, int] = {}
            for step in trail:
                arcs += [Arc(place[-x], len(nodes)) for x in step.clause if x != step.literal]
                place[step.literal] = len(nodes)
                node = self._node(step, trail[-1].learned)
                nodes.append(node._replace(group=group) if titles else node)
        legend = "x @ n is true from level n. The learned clause negates the double boxes."
        return Graph(nodes, arcs, titles, [*self._caption(), legend], sideways=True)

    def _node(self, step: Step, learned: tuple[int, ...]) -> Node:
        if step.kind == "conflict":
            return Node("conflict", self._clause(step.clause), "bad")
        label = f"{self.name(step.literal)} @ {step.level}"
        note = self._clause(step.clause) if step.clause else step.kind
        if -step.literal in learned:
            return Node(label, note, "good")
        return Node(label, note, "plain" if step.clause else "choice")


@dataclass(frozen=True, repr=False)
class Conflict(_Steps):
    """An implication graph: `steps` has the assignments that lead to a conflict, and then it."""

    @property
    def learned(self) -> tuple[int, ...]:
        return self.steps[-1].learned

    @property
    def backjump(self) -> int:
        return self.steps[-1].backjump

    def _conclusion(self) -> str:
        return f"Conflict at level {self.steps[-1].level}: {self._lesson(self.steps[-1])}."

    def _picture(self) -> Graph:
        return self._graphs([self.steps], [])


@dataclass(frozen=True, repr=False)
class LearningRun(_Steps):
    """All the `steps`. Each of the `conflicts` is an explanation of its own."""

    satisfiable: bool

    @cached_property
    def _replayed(self) -> tuple[tuple[Conflict, ...], list[Step]]:
        conflicts = []
        trail: dict[int, tuple[int, Step]] = {}
        for time, step in enumerate(self.steps):
            if step.literal:
                trail[step.literal] = time, step
                continue
            if step.kind == "conflict":
                causes = {}
                pending = list(step.clause)
                for literal in pending:
                    when, cause = trail[-literal]
                    if when not in causes:
                        causes[when] = cause
                        pending += (x for x in cause.clause if x != cause.literal)
                cone = (*map(causes.__getitem__, sorted(causes)), step)
                conflicts.append(Conflict(self.cnf, self.definitions, cone))
            trail = {x: entry for x, entry in trail.items() if entry[1].level <= step.backjump}
        return tuple(conflicts), [step for _, step in trail.values()]

    @property
    def conflicts(self) -> tuple[Conflict, ...]:
        return self._replayed[0]

    def _conclusion(self) -> str:
        if self.satisfiable:
            return "Satisfiable: no clause is false, and nothing is left to decide."
        if self.steps and self.steps[-1].kind == "conflict" and not self.steps[-1].learned:
            return "Unsatisfiable: the conflict needs no decision."
        return "Unsatisfiable under the assumptions: one of them is false."

    def _picture(self) -> Graph:
        conflicts, last = self._replayed
        trails: list[Sequence[Step]] = [conflict.steps for conflict in conflicts]
        titles = [f"{n}: {self._lesson(trail[-1])}" for n, trail in enumerate(trails, 1)]
        if last and (not conflicts or conflicts[-1].learned):
            trails.append(last)
            titles.append("the final assignment")
        return self._graphs(trails, titles)
