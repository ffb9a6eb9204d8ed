"""Handing out cubes and booking the replies. Where and when a task runs is up to the executor."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import suppress
from itertools import count
from queue import Empty, SimpleQueue
from time import monotonic
from typing import NamedTuple
from uuid import uuid4

from satcore import _core
from satcore._errors import SatcoreError
from satcore._limits import Progress, time_left
from satcore._solving.cubes.proof import ProofParts
from satcore._solving.cubes.tree import Node, Tree
from satcore._solving.cubes.worker import Job, Reply, Task, conquer_cube, end_job

# A running task cannot be recalled, so its budget is also how long it can outlive the job.
BUDGET_SECONDS = 0.75
# For a cube that is likely to be split anyway.
GLANCE_SECONDS = 0.05
_SPLIT_DEPTH = 2
_MAX_FAILURES = 3
_REPORT_SECONDS = 0.1


class Answer(NamedTuple):
    """Reads like the core's answer."""

    assignment: _core.Assignment | None
    core: list[int] | None
    num_vars: int
    stats: dict[str, int]


def conquer(
    executor: Executor,
    clauses: _core.Clauses,
    assumptions: Iterable[int],
    method: str,
    seed: int,
    proof: tuple[str, bool] | None,
    timeout: float | None,
    progress: Progress,
) -> Answer:
    clauses, literals = _core.with_assumptions(clauses, assumptions)
    job = Job(uuid4().hex, method, _core.checked_seed(seed), proof is not None)
    driver = _Driver(executor, job, clauses, literals, timeout)
    try:
        return driver.run(proof, progress)
    finally:
        driver.close()


class _Driver:
    def __init__(
        self,
        executor: Executor,
        job: Job,
        clauses: _core.Clauses,
        assumptions: list[int],
        timeout: float | None,
    ) -> None:
        self._executor, self._job = executor, job
        self._clauses, self._assumptions = clauses, assumptions
        self._timeout, self._start = timeout, monotonic()
        self._formula = clauses.to_bytes(), clauses.num_vars, clauses.num_visible
        self._tree = Tree(assumptions, job.has_proof)
        self._model: _core.Assignment | None = None
        self._stats = Counter(cubes=0)
        self._tickets = count()
        self._running: dict[Future[Reply], tuple[Node, Task]] = {}
        self._finished: SimpleQueue[Future[Reply]] = SimpleQueue()
        self._failures: Counter[tuple[int, ...]] = Counter()
        # An executor does not say how many workers it has, so they are counted as they reply.
        self._workers: set[tuple[str, int]] = set()
        # The processes that wait for the formula, and the ticket of each one's last copy.
        self._lacking = [""]
        self._supplied: dict[str, int] = {}
        self._proof: ProofParts | None = None

    def run(self, proof: tuple[str, bool] | None, progress: Progress) -> Answer:
        if proof is not None:
            # A pool forks at its first task. If a pipe were open by then, the workers would keep it
            # open, and its reader would never see the end.
            self._hand_out()
            try:
                self._proof = ProofParts(proof, self._time_left)
            except TimeoutError:
                return Answer(None, None, self._clauses.num_visible, dict(self._stats))
        next_report = monotonic() + _REPORT_SECONDS
        while self._model is None and self._time_left != 0:
            self._hand_out()
            if self._tree.root.core is not None:
                break
            with suppress(Empty):
                patience = min(_REPORT_SECONDS, self._time_left or _REPORT_SECONDS)
                self._collect(self._finished.get(timeout=patience))
            if progress is not None and monotonic() >= next_report:
                next_report = monotonic() + _REPORT_SECONDS
                progress({**self._stats, "fraction": min(self._tree.root.done, 1.0)})
        self._recall()
        core = None if self._model is not None else self._proved_core()
        return Answer(self._model, core, self._clauses.num_visible, dict(self._stats))

    def close(self) -> None:
        self._recall()
        if self._proof is not None:
            self._proof.close()
        with suppress(Exception):  # the executor may be broken, and the answer needs none of this
            for copy in range(len({process for process, _ in self._workers})):
                self._executor.submit(end_job, self._job.name, copy)

    @property
    def _time_left(self) -> float | None:
        return time_left(self._timeout, self._start)

    def _recall(self) -> None:
        end_job(self._job.name)
        while self._running:
            self._running.popitem()[0].cancel()

    def _hand_out(self) -> None:
        # The spare tasks hide the round trip, and find the workers that have not replied yet.
        wanted = len(self._workers) * 5 // 4 + 1
        while len(self._running) < wanted and (node := self._tree.take()) is not None:
            task = self._task(node, is_short=len(self._tree.waiting) + len(self._running) < wanted)
            try:
                future = self._executor.submit(conquer_cube, task)
            except Exception as error:
                raise SatcoreError(f"the executor takes no tasks: {error!r}") from error
            self._running[future] = node, task
            future.add_done_callback(self._finished.put)

    def _task(self, node: Node, is_short: bool) -> Task:
        """`is_short` says that there are too few cubes for the workers."""
        if node.tries:  # look-ahead found nothing to split on
            seconds = BUDGET_SECONDS * 2 ** (node.tries - 1)
        elif is_short or node.origin is None or node.origin.has_hard_part:
            seconds = GLANCE_SECONDS
        else:
            seconds = BUDGET_SECONDS
        ticket, remaining, formula = next(self._tickets), self._time_left, None
        if self._lacking:
            self._supplied[self._lacking.pop()], formula = ticket, self._formula
        seconds = seconds if remaining is None else min(seconds, remaining)
        depth = 2 * _SPLIT_DEPTH if node.parent is None else _SPLIT_DEPTH
        spoiled = frozenset() if self._proof is None else self._proof.spoiled
        return Task(self._job, ticket, node.cube, seconds, depth, remaining, formula, spoiled)

    def _collect(self, future: Future[Reply]) -> None:
        node, task = self._running.pop(future)
        if (error := CancelledError() if future.cancelled() else future.exception()) is not None:
            return self._retry(node, error)
        reply = future.result()
        self._workers.add((reply.process, reply.thread))
        if reply.solver is None:
            # A task from before its last copy was sent says nothing new.
            is_news = task.ticket > self._supplied.get(reply.process, -1)
            if is_news and reply.process not in self._lacking:
                self._lacking.append(reply.process)
            self._tree.waiting.append(node)
        elif reply.model is not None:
            self._book(reply)
            self._model = self._verified(reply.model)
        elif self._proof is None or self._proof.accept(reply.solver, reply):
            self._book(reply)
            self._advance(node, task, reply)
        else:
            self._tree.waiting.append(node)

    def _book(self, reply: Reply) -> None:
        self._stats.update(reply.stats, cubes=1)

    def _advance(self, node: Node, task: Task, reply: Reply) -> None:
        if reply.core is not None:
            self._tree.refute(node, reply.core)
        elif node.is_open:
            node.tries += 1
            if node.origin is not None and task.seconds > GLANCE_SECONDS:
                node.origin.has_hard_part = True
            self._tree.split(node, reply.leaves)

    def _retry(self, node: Node, error: BaseException) -> None:
        if isinstance(error, KeyboardInterrupt):  # a terminal sends Ctrl-C to local workers too
            raise error
        self._failures[node.cube] += 1
        if isinstance(error, BrokenExecutor) or self._failures[node.cube] >= _MAX_FAILURES:
            raise SatcoreError(
                f"a part of the problem failed on the executor: {error!r}"
            ) from error
        self._tree.waiting.append(node)

    def _verified(self, literals: list[int]) -> _core.Assignment:
        model = _core.Assignment(literals, self._clauses.num_vars)
        if model.satisfies(self._clauses, len(self._clauses)) and all(
            map(model.holds, self._assumptions)
        ):
            return model
        raise SatcoreError("a worker's model does not satisfy the problem")

    def _proved_core(self) -> list[int] | None:
        if (core := self._tree.root.core) is None:
            return None
        if self._proof is not None:
            lemmas = [*(self._tree.lemmas or ()), [-literal for literal in core]]
            if not self._proof.join(self._clauses, self._assumptions, lemmas, self._time_left):
                return None
        return [literal for literal in dict.fromkeys(self._assumptions) if literal in core]
