"""What runs on the executor. A process keeps a job's formula, and each of its threads a seat."""

from __future__ import annotations

import os
from collections import deque
from dataclasses import dataclass, field
from math import inf
from threading import Event, Thread, get_ident
from time import monotonic
from uuid import uuid4

from satcore import _core
from satcore._solving.cubes.dividing import divide, probe
from satcore._solving.cubes.messages import Payload, Reply, Task
from satcore._solving.cubes.seat import Seat, Turn, search_whole

# A killed client cannot say that its job has ended, and most executors cannot tell every worker.
# So a job is dropped after this long without a task, and five times the length of its last one.
IDLE_SECONDS = 10.0
_WORK = {"whole": search_whole, "divide": divide, "probe": probe}


@dataclass
class _Hosted:
    clauses: _core.Clauses
    learned: bytes
    # By thread: until when it keeps the job, and its seat.
    leases: dict[int, float]
    seats: dict[int, Seat] = field(default_factory=dict)
    has_ended: Event = field(default_factory=Event)


_HOST = uuid4().hex
_jobs: dict[str, _Hosted] = {}
_ended: deque[str] = deque(maxlen=100)


def begin_job(name: str, payload: Payload) -> None:
    if name not in _jobs and name not in _ended:
        clauses = _core.Clauses.from_bytes(payload.clauses, payload.num_vars, payload.num_vars)
        hosted = _Hosted(clauses, payload.learned, {get_ident(): monotonic() + IDLE_SECONDS})
        if _jobs.setdefault(name, hosted) is hosted:
            Thread(target=_drop_when_idle, args=(name, hosted), daemon=True).start()


def _drop_when_idle(name: str, hosted: _Hosted) -> None:
    while not hosted.has_ended.wait(IDLE_SECONDS / 10):
        if monotonic() > max(hosted.leases.copy().values()):
            _jobs.pop(name, None)
            return


def run_task(task: Task) -> Reply:
    # A forked process inherits _HOST.
    reply = Reply(f"{_HOST}-{os.getpid()}", get_ident())
    if task.payload is not None:
        begin_job(task.job.name, task.payload)
    if (hosted := _jobs.get(task.job.name)) is None:
        return reply
    seats = hosted.seats
    seat = seats.get(reply.thread)
    if seat is None or seat.name in task.spoiled:
        seat = seats[reply.thread] = Seat(hosted.clauses, hosted.learned, task)
    if task.job.name in _ended:  # while there was no seat to interrupt
        seat.conqueror.interrupt()
    try:
        hosted.leases[reply.thread] = inf
        turn = Turn(seat, task, reply)
        _WORK[task.mode](turn)
        turn.finish()
    except BaseException:
        del seats[reply.thread]
        raise
    finally:
        hosted.leases[reply.thread] = monotonic() + IDLE_SECONDS + 5 * task.seconds
    return reply


def end_job(name: str, _copy: int = 0) -> None:
    """Stops and frees what this process has of a job. `_copy` tells equal calls apart."""
    _ended.append(name)
    if (hosted := _jobs.pop(name, None)) is not None:
        hosted.has_ended.set()
        for seat in list(hosted.seats.values()):
            seat.conqueror.interrupt()
