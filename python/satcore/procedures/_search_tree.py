"""The steps of a DPLL search, as a tree."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from satcore.procedures._clausal import ClauseView
from satcore.show._graph import ArcLook
from satcore.show._tree import Branch, Tree

BRANCHINGS = ("decision", "probe", "flip")
_ROLES = {"probe": "look-ahead", "flip": "other value", "pure": "pure literal"}
# In a picture, a longer run of propagations is one box.
_MAX_RUN = 3


class SearchStep(NamedTuple):
    """One step, under `depth` branchings, its own included.

    The `kind` is "assumption", "decision", "probe" (a decision that look-ahead knows to fail),
    "flip" (the other value of the latest of those two that has had none), "propagation", "pure"
    or "conflict". `clause` is the index of the unit clause or of the false one; a conflict
    without one is an assumption that is false.
    """

    kind: str
    literal: int | None
    clause: int | None
    depth: int


@dataclass(frozen=True, repr=False)
class SearchTree(ClauseView):
    """The `steps` in order, and the partial `assignment` that satisfies every clause, if any."""

    steps: tuple[SearchStep, ...]
    assignment: tuple[int, ...] | None

    def _conclusion(self) -> str:
        if self.assignment is None:
            return "Unsatisfiable: every branch ends in a conflict."
        return f"Satisfiable, by {self._list(self.assignment) or 'any assignment'}."

    def _branch(self, step: SearchStep, depth: int) -> Branch:
        clause = "" if step.clause is None else self._clause(self.cnf[step.clause])
        name = "" if step.literal is None else self.name(step.literal)
        if step.kind == "conflict":
            return Branch(depth, "conflict", clause or f"{name} is assumed", "bad")
        if step.kind in BRANCHINGS:
            arc: ArcLook = "dashed" if step.kind == "flip" else "plain"
            return Branch(depth, name, _ROLES.get(step.kind, step.kind), "choice", arc_look=arc)
        return Branch(depth, name, f"by {clause}" if clause else _ROLES.get(step.kind, step.kind))

    def _layout(self) -> Tree:
        """What follows from a branching is listed under it."""
        branches = [Branch(0, "start")]
        branches += [self._branch(x, x.depth + (x.kind not in BRANCHINGS)) for x in self.steps]
        if self.assignment is not None:
            branches.append(Branch(self.steps[-1].depth + 1 if self.steps else 1, "satisfied"))
        return Tree(branches, self._caption())

    def _picture(self) -> Tree:
        """Each step hangs from the one before."""
        branches = [Branch(0, "start", look="given")]
        ends = [0]  # how far down the picture each open branching reaches
        for step, branch in self._boxes():
            if step.kind in BRANCHINGS:
                ends[step.depth :] = [ends[step.depth - 1]]
            ends[-1] += 1
            branches.append(branch._replace(depth=ends[-1]))
        if self.assignment is not None:
            branches.append(Branch(ends[-1] + 1, "satisfied", look="good"))
        return Tree(branches, self._caption())

    def _boxes(self) -> Iterator[tuple[SearchStep, Branch]]:
        for kind, group in groupby(self.steps, key=lambda step: step.kind):
            run = list(group)
            if kind == "propagation" and len(run) > _MAX_RUN:
                literals = self._list(step.literal for step in run if step.literal)
                yield run[0], Branch(0, literals, "by unit propagation")
            else:
                yield from ((step, self._branch(step, 0)) for step in run)
