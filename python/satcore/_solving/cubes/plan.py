"""What the next task is, and what a reply means. It knows no executor and reads no clock."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from itertools import count, islice
from statistics import fmean

from satcore._solving.cubes.messages import Job, Mode, Reply, Task
from satcore._solving.cubes.proof import ProofParts
from satcore._solving.cubes.sharing import Board
from satcore._solving.cubes.tree import Node, Tree

# Short tasks share sooner, and long ones cost the client less. Most executors cannot recall a task,
# so this is also how long it can outlive the job.
TASK_SECONDS, _LONG_TASK_SECONDS = 0.4, 2.0
# Each worker lengthens tasks by this share of a short one. A task costs the client and Dask's
# scheduler about half of that.
_SHARE_PER_WORKER = 0.1
CUBE_SECONDS = 0.1
# Dividing begins once it is expected to take at most so many times the work so far.
PATIENCE = {"random": 1000.0, "combinatorial": 30.0, "other": 1.0}
# The seconds for estimates: at first, and as a share of all work.
_PROBING = {"random": (0.3, 0.03), "combinatorial": (0.5, 0.03), "other": (-0.1, 0.01)}
LEAST_ESTIMATES = 4
# While dividing, the whole problem keeps this share of the time, in case it has a model.
_HEDGE = 0.05
# The literals that all seats together share in one round of tasks.
_QUOTAS = {"whole": 60_000, "divide": 4_000, "probe": 0}
_MAX_CUBES = 32


@dataclass
class Effort:
    """What a resumed run needs in order to go on in the same way."""

    seconds: dict[str, float] = field(default_factory=lambda: dict.fromkeys(_QUOTAS, 0.0))
    estimates: list[float] = field(default_factory=list)


class Plan:
    def __init__(
        self, job: Job, tree: Tree, effort: Effort, board: Board, proof: ProofParts | None
    ) -> None:
        self.job, self.tree, self.effort, self.board = job, tree, effort, board
        self.model: list[int] | None = None
        self.stats = Counter(cubes=0)
        self._proof, self._tickets = proof, count()
        self._held: dict[int, list[Node]] = {}
        # An executor does not say how many workers it has, so they are counted as they reply. Each
        # has its seat, the place on the board that it has seen, and the time of its last reply.
        self._workers: dict[tuple[str, int], tuple[str, int, float]] = {}
        self._last_arrival = self._last_census = 0.0

    @property
    def is_done(self) -> bool:
        return self.model is not None or self.tree.root.core is not None

    def wanted(self, now: float) -> int:
        """How many tasks should be out. The spare ones find the workers that have not replied."""
        known, seconds = len(self._workers), self._seconds(now)
        if now > self._last_census + seconds:
            self._last_census, silent_since = now, now - 10 - 5 * seconds
            self._workers = {k: each for k, each in self._workers.items() if each[2] > silent_since}
        is_growing = known > 2 and now < self._last_arrival + 2 * seconds
        return 2 * known if is_growing else known + known // 8 + 1

    def next_task(self, now: float, time_left: float | None) -> Task | None:
        """`now` counts from the first task."""
        workers, waiting = max(len(self._workers), 1), len(self.tree.waiting)
        mode, seconds, nodes = self._mode(), self._seconds(now), []
        if mode == "divide":
            nodes = [*islice(iter(self.tree.take, None), min(1 + waiting // workers, _MAX_CUBES))]
            # While cubes are scarce, each task soon comes back with more.
            seconds *= min(1.0, 0.25 + waiting / workers)
            if not nodes and self.job.method == "dpll":
                return None
            mode = "divide" if nodes else "whole"
        elif mode == "probe":
            seconds = min(seconds, max(TASK_SECONDS, self._probing_left()))
        if now < self._last_arrival + 2 * TASK_SECONDS or not self._workers:
            seconds = min(seconds, TASK_SECONDS)
        ticket = next(self._tickets)
        self._held[ticket] = nodes
        self.effort.seconds[mode] += seconds
        return Task(
            self.job,
            ticket,
            mode,
            tuple(node.cube for node in nodes),
            seconds,
            CUBE_SECONDS,
            time_left,
            self.board.news(min((seen for _, seen, _ in self._workers.values()), default=0)),
            _QUOTAS[mode] // workers,
            tuple(seat for seat, _, _ in islice(self._workers.values(), 2)),
            frozenset() if self._proof is None else self._proof.spoiled,
        )

    def give_back(self, task: Task) -> None:
        """For a task of which nothing came."""
        self.effort.seconds[task.mode] -= task.seconds
        self.tree.waiting += reversed(self._held.pop(task.ticket))

    def reassign(self, task: Task) -> None:
        """Lets others have the cubes of an overdue task. The rest of its reply will still count."""
        self.tree.waiting += reversed(self._held[task.ticket])
        self._held[task.ticket] = []

    def book(self, task: Task, reply: Reply, now: float) -> None:
        worker = reply.process, reply.thread
        if worker not in self._workers:
            self._last_arrival = now
        self._workers[worker] = reply.seat or "", reply.seen, now
        if reply.model is not None:
            self.model = reply.model
        elif reply.seat is None or not (self._proof is None or self._proof.accept(reply)):
            return self.give_back(task)
        self.stats.update(reply.stats)
        self.effort.seconds[task.mode] += reply.seconds - task.seconds
        self.effort.estimates += reply.estimates
        self.board.post(reply.learned)
        if self.tree.lemmas is not None:
            self.tree.lemmas += reply.conclusions
        nodes = self._held.pop(task.ticket)
        self.tree.waiting += reversed(nodes[len(reply.leaves) :])
        for node, leaves in zip(nodes, reply.leaves, strict=False):
            self.tree.graft(node, leaves)
        if reply.core is not None:
            self.tree.refute(self.tree.root, reply.core)

    def _seconds(self, now: float) -> float:
        usual = min(max(TASK_SECONDS, TASK_SECONDS * now / 30), _LONG_TASK_SECONDS)
        return max(usual, len(self._workers) * _SHARE_PER_WORKER * TASK_SECONDS)

    def _probing_left(self) -> float:
        at_first, share = _PROBING[self.job.kind]
        spent = self.effort.seconds
        return at_first + share * sum(spent.values()) - spent["probe"]

    def _mode(self) -> Mode:
        if self.job.method == "dpll":
            return "divide"
        spent, estimates = self.effort.seconds, self.effort.estimates
        patience = PATIENCE[self.job.kind]
        if self.job.kind == "combinatorial":
            # Cubes add work, and a few workers lose less by sharing clauses.
            patience = min(patience, max(len(self._workers) ** 2 / 8, 1.0))
        affordable = patience * sum(spent.values())
        if len(estimates) < LEAST_ESTIMATES or fmean(estimates or [0]) > affordable:
            return "probe" if self._probing_left() > 0 else "whole"
        return "whole" if spent["whole"] < _HEDGE * spent["divide"] else "divide"
