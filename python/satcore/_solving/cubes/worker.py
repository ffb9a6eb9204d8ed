"""What runs on the executor. A process keeps a job's formula, and each of its threads a solver."""

from __future__ import annotations

import os
from collections import deque
from dataclasses import dataclass, field
from threading import get_ident
from time import monotonic
from uuid import uuid4

from satcore import _core

# No executor can send a message to every worker, so some never hear that a job has ended.
_MAX_JOBS = 4
_SCOUTING_SECONDS = 0.25


@dataclass(frozen=True)
class Job:
    name: str
    method: str
    seed: int
    has_proof: bool


@dataclass(frozen=True)
class Task:
    job: Job
    # Never repeated, since Dask would answer an equal task from its cache.
    ticket: int
    cube: tuple[int, ...]
    seconds: float
    """For solving. After that the cube is split."""
    depth: int
    time_left: float | None
    formula: tuple[bytes, int, int] | None = field(repr=False)
    spoiled: frozenset[str]
    """Solvers whose proof has a gap, and which must start again."""


@dataclass
class Reply:
    """Without a `solver`, it asks for the formula. Otherwise it has a model, a core or leaves."""

    process: str
    thread: int
    solver: str | None = None
    model: list[int] | None = None
    core: list[int] | None = None
    leaves: list[list[int]] = field(default_factory=list)
    stats: dict[str, int] = field(default_factory=dict)
    seconds: float = 0.0
    # The proof since this solver's last reply, and how many replies came before.
    steps: bytes = field(default=b"", repr=False)
    position: int = 0


class _Seat:
    def __init__(self, clauses: _core.Clauses, job: Job) -> None:
        self.name = uuid4().hex
        self.conqueror = _core.Conqueror(clauses, job.method, job.seed, job.has_proof)
        self.replies = 0


_HOST = uuid4().hex
_jobs: dict[str, tuple[_core.Clauses, dict[int, _Seat]]] = {}
_ended: deque[str] = deque(maxlen=100)


def conquer_cube(task: Task) -> Reply:
    job, start = task.job, monotonic()
    # A forked process inherits _HOST.
    reply = Reply(f"{_HOST}-{os.getpid()}", get_ident())
    if task.formula is not None and job.name not in _jobs and job.name not in _ended:
        _jobs.setdefault(job.name, (_core.Clauses.from_bytes(*task.formula), {}))
        for name in list(_jobs)[:-_MAX_JOBS]:
            _jobs.pop(name, None)
    if (hosted := _jobs.get(job.name)) is None:
        return reply
    clauses, seats = hosted
    seat = seats.get(reply.thread)
    if seat is None or seat.name in task.spoiled:
        seat = seats[reply.thread] = _Seat(clauses, job)
    try:
        _work(task, clauses, seat.conqueror, reply)
    except BaseException:
        del seats[reply.thread]
        raise
    reply.solver, reply.position, reply.steps = seat.name, seat.replies, seat.conqueror.take_proof()
    seat.replies += 1
    reply.seconds = monotonic() - start
    return reply


def _work(task: Task, clauses: _core.Clauses, conqueror: _core.Conqueror, reply: Reply) -> None:
    job, cube = task.job, list(task.cube)
    if job.method == "auto" and not cube and not job.has_proof:
        # Parity, counting and local search settle at once some formulas that no splitting would.
        answer = _core.solve(clauses, (), "auto", job.seed, None, _SCOUTING_SECONDS, None)
    else:
        answer = conqueror.solve(cube, task.seconds)
    reply.core, reply.stats = answer.core, answer.stats()
    if answer.assignment is not None:
        reply.model = answer.assignment.literals(clauses.num_vars)
    elif answer.core is None:
        reply.leaves = conqueror.split(cube, task.depth, task.time_left)


def end_job(name: str, _copy: int = 0) -> None:
    """Stops and frees what this process has of a job. `_copy` tells equal calls apart."""
    _ended.append(name)
    if (hosted := _jobs.pop(name, None)) is not None:
        for seat in list(hosted[1].values()):
            seat.conqueror.interrupt()
