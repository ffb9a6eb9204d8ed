"""Running a plan's tasks. Where and when each one runs is up to the executor."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, wait
from contextlib import suppress
from dataclasses import replace
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any

from satcore._errors import SatcoreError
from satcore._solving.cubes.broadcast import broadcast
from satcore._solving.cubes.messages import Payload, Reply, Task
from satcore._solving.cubes.plan import Plan
from satcore._solving.cubes.worker import begin_job, end_job, run_task

# In a row, for one cube. Tasks on the whole problem may each fail once more.
_MAX_FAILURES = 3
_GRACE_SECONDS = 0.3
# Tasks wait for the formula to be delivered, but only as long as a slow network takes.
_BYTES_A_SECOND = 20e6


def submit(executor: Executor, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
    try:
        return executor.submit(function, *arguments)
    except Exception as error:
        raise SatcoreError(f"the executor takes no tasks: {error!r}") from error


class Dispatcher:
    def __init__(self, executor: Executor, plan: Plan, payload: Payload) -> None:
        self._executor, self._plan, self._payload = executor, plan, payload
        self._start = monotonic()
        self._running: dict[Future[Reply], Task] = {}
        self._finished: SimpleQueue[Future[Reply]] = SimpleQueue()
        # How often each cube has failed; other tasks count as the empty one.
        self._failures: dict[tuple[int, ...], int] = {}
        self._processes: set[str] = set()
        # The processes that wait for the formula, and the ticket of each one's last copy.
        self._lacking = [""]
        self._supplied: dict[str, int] = {}
        self._dask = getattr(executor, "_client", None)
        self._delivery: Future[None] | None = None
        # When each running task was sent, and which ones are still counted on.
        self._sent: dict[Future[Reply], float] = {}
        self._expected: set[Future[Reply]] = set()
        # The longest wait for a reply, and a factor that grows for as long as none comes.
        self._slowest, self._backoff = 0.0, 1

    def deliver(self, time_left: float | None) -> None:
        """On Dask. A worker that this does not reach asks for the formula, as on any executor."""
        if hasattr(self._dask, "run"):
            self._delivery = broadcast(self._dask, begin_job, self._plan.job.name, self._payload)
            seconds = _GRACE_SECONDS + len(self._payload.clauses) / _BYTES_A_SECOND
            wait([self._delivery], seconds if time_left is None else min(seconds, time_left))
            self._lacking.clear()

    def advance(self, patience: float, time_left: float | None) -> None:
        """Hands out what is wanted, and waits at most `patience` seconds for one reply."""
        plan, now = self._plan, monotonic() - self._start
        if self._finished.empty():
            self._write_off_overdue(now)
        # A worker that has not taken the formula may be frozen, and will swallow a task.
        wanted = plan.wanted(now) + (self._delivery is not None and not self._delivery.done())
        while len(self._expected) < wanted and (task := plan.next_task(now, time_left)):
            if self._lacking:
                self._supplied[self._lacking.pop()] = task.ticket
                task = replace(task, payload=self._payload)
            future = submit(self._executor, run_task, task)
            self._running[future], self._sent[future] = task, now
            self._expected.add(future)
            future.add_done_callback(self._finished.put)
        with suppress(Empty):
            self._collect(self._finished.get(timeout=0 if plan.is_done else patience))

    def _write_off_overdue(self, now: float) -> None:
        """A frozen worker neither replies nor fails, and must not hold up the others."""
        for future in list(self._expected):
            task = self._running[future]
            usual = 2 * max(task.seconds, self._slowest) + _GRACE_SECONDS
            if now > self._sent[future] + self._backoff * usual:
                self._expected.remove(future)
                self._plan.reassign(task)
                self._backoff *= 1 if self._expected else 2

    def close(self) -> None:
        name = self._plan.job.name
        end_job(name)
        futures = list(self._running)
        while self._running:
            self._plan.give_back(self._running.popitem()[1])
        try:
            with suppress(Exception):  # the executor may be broken, and the answer needs none of it
                self._end_on_workers(name, futures)
        finally:
            for future in futures:
                future.cancel()

    def _end_on_workers(self, name: str, futures: list[Future[Reply]]) -> None:
        if self._delivery is not None:
            self._delivery.cancel()
            ending = broadcast(self._dask, end_job, name)
            # That ends the tasks. Dask logs a traceback if one is cancelled just as it replies.
            wait([ending, *(futures if self._processes else ())], _GRACE_SECONDS)
        else:
            for copy in range(len(self._processes)):
                self._executor.submit(end_job, name, copy)

    def _collect(self, future: Future[Reply]) -> None:
        task, now = self._running.pop(future), monotonic() - self._start
        self._slowest, self._backoff = max(self._slowest, now - self._sent.pop(future)), 1
        self._expected.discard(future)
        if (error := CancelledError() if future.cancelled() else future.exception()) is not None:
            return self._retry(task, error)
        reply = future.result()
        self._processes.add(reply.process)
        if reply.seat is not None:
            self._failures.pop(task.cubes[0] if task.cubes else (), None)
        # A task from before its last copy was sent says nothing new.
        elif task.ticket > self._supplied.get(reply.process, -1):
            self._lacking += {reply.process} - {*self._lacking}
        self._plan.book(task, reply, now)

    def _retry(self, task: Task, error: BaseException) -> None:
        self._plan.give_back(task)
        if isinstance(error, KeyboardInterrupt):  # a terminal sends Ctrl-C to local workers too
            raise error
        cube = task.cubes[0] if task.cubes else ()
        count = self._failures[cube] = self._failures.get(cube, 0) + 1
        allowed = _MAX_FAILURES + (0 if task.cubes else len(self._running))
        if isinstance(error, BrokenExecutor) or count >= allowed:
            raise SatcoreError(
                f"a part of the problem failed on the executor: {error!r}"
            ) from error
