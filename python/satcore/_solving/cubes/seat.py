"""One thread of a worker, and its turn at a task."""

from __future__ import annotations

from collections import Counter
from random import Random
from time import monotonic
from uuid import uuid4

from satcore import _core
from satcore._limits import time_left
from satcore._solving.cubes.messages import Cube, Reply, Task

# The share of a search that goes to local search: as a rule, and while that is near a model.
_LOCAL_SHARES = {"random": (0.9, 0.9), "combinatorial": (0.025, 0.25)}


class Seat:
    """What lasts from task to task."""

    def __init__(self, clauses: _core.Clauses, learned: bytes, task: Task) -> None:
        job = task.job
        seed = (job.seed + task.ticket) % 2**64
        self.name, self.random = uuid4().hex, Random(seed)
        self.conqueror = _core.Conqueror(clauses, job.assumptions, seed, task.ticket, job.has_proof)
        self.conqueror.add_lemmas(learned)
        self.replies = self.seen = 0
        self.is_near_a_model = False
        # Of `dividing`: the score from which a cube is tried, whether one has been refuted, and
        # the seconds for a step that cannot be resumed.
        self.cutoff, self.has_refuted, self.patience = 0.0, False, task.seconds


class Turn:
    def __init__(self, seat: Seat, task: Task, reply: Reply) -> None:
        self.seat, self.task, self.reply = seat, task, reply
        self._start, self._stats = monotonic(), Counter[str]()
        first, news = task.news
        # A seat that never searches by CDCL would only pile them up.
        if not self.looks_ahead or task.mode == "whole":
            seat.conqueror.add_lemmas(news[max(0, seat.seen - first) :])
        seat.seen = max(seat.seen, first + len(news))

    @property
    def looks_ahead(self) -> bool:
        """Whether cubes are solved by look-ahead."""
        job = self.task.job
        return job.method == "dpll" or (job.method == "auto" and job.kind == "random")

    @property
    def role(self) -> tuple[bool | None, bool]:
        """Whether to stay stable or focused, and whether to change variables.

        Only the first seat does that, so that the others can use all that is shared.
        """
        name, leaders = self.seat.name, self.task.leaders
        is_pinned = self.task.mode == "whole" and len(leaders) == 2 and name in leaders
        return name == leaders[1] if is_pinned else None, name in leaders[:1]

    @property
    def is_stopped(self) -> bool:
        has_answer = self.reply.model is not None or self.reply.core is not None
        return has_answer or self.seat.conqueror.is_interrupted or self._job_time == 0

    @property
    def is_over(self) -> bool:
        return self.is_stopped or monotonic() >= self._start + self.task.seconds

    def timeouts(self, seconds: float) -> tuple[float, float | None]:
        left = self._job_time
        return seconds if left is None else min(seconds, left), left

    def solve(self, cube: Cube, seconds: float) -> list[int] | None:
        """A core, if there is one by then."""
        conqueror, timeouts = self.seat.conqueror, self.timeouts(seconds)
        if self.looks_ahead:
            return self.book(conqueror.solve_by_dpll(cube, timeouts[0]))
        return self.book(conqueror.solve(cube, self.role, timeouts))

    def book(self, answer: _core.Answer) -> list[int] | None:
        self._stats.update(answer.stats(), cubes=int(answer.core is not None))
        if answer.assignment is not None:
            self.reply.model = [x for x in answer.assignment.literals(answer.num_vars) if x > 0]
        return answer.core

    def finish(self) -> None:
        seat, reply = self.seat, self.reply
        reply.learned = seat.conqueror.take_lemmas(self.task.quota)
        reply.seat, reply.seen, reply.stats = seat.name, seat.seen, dict(self._stats)
        reply.position, reply.steps = seat.replies, seat.conqueror.take_proof()
        seat.replies += 1
        reply.seconds = monotonic() - self._start

    @property
    def _job_time(self) -> float | None:
        return time_left(self.task.time_left, self._start)


def search_whole(turn: Turn) -> None:
    seat, task, job = turn.seat, turn.task, turn.task.job
    seconds = task.seconds
    if job.method == "auto" and not job.assumptions and job.kind in _LOCAL_SHARES:
        local = seconds * _LOCAL_SHARES[job.kind][seat.is_near_a_model]
        answer, seat.is_near_a_model = seat.conqueror.seek_model(turn.timeouts(local))
        turn.book(answer)
        seconds -= local
    if not turn.is_stopped:
        answer = seat.conqueror.solve(job.assumptions, turn.role, turn.timeouts(seconds))
        turn.reply.core = turn.book(answer)
