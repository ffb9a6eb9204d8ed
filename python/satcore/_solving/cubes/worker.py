"""What runs on the executor. A process keeps a job's formula, and each of its threads a seat."""

from __future__ import annotations

import os
from collections import deque
from threading import get_ident
from uuid import uuid4

from satcore import _core
from satcore._solving.cubes.dividing import divide, probe
from satcore._solving.cubes.messages import Payload, Reply, Task
from satcore._solving.cubes.seat import Seat, Turn, search_whole

# Most executors cannot send a message to every worker, so some never hear that a job has ended.
_MAX_JOBS = 4
_WORK = {"whole": search_whole, "divide": divide, "probe": probe}

_HOST = uuid4().hex
_jobs: dict[str, tuple[_core.Clauses, bytes, dict[int, Seat]]] = {}
_ended: deque[str] = deque(maxlen=100)


def begin_job(name: str, payload: Payload) -> None:
    if name not in _jobs and name not in _ended:
        clauses = _core.Clauses.from_bytes(payload.clauses, payload.num_vars, payload.num_vars)
        _jobs.setdefault(name, (clauses, payload.learned, {}))
        for oldest in list(_jobs)[:-_MAX_JOBS]:
            _jobs.pop(oldest, None)


def run_task(task: Task) -> Reply:
    # A forked process inherits _HOST.
    reply = Reply(f"{_HOST}-{os.getpid()}", get_ident())
    if task.payload is not None:
        begin_job(task.job.name, task.payload)
    if (hosted := _jobs.get(task.job.name)) is None:
        return reply
    clauses, learned, seats = hosted
    seat = seats.get(reply.thread)
    if seat is None or seat.name in task.spoiled:
        seat = seats[reply.thread] = Seat(clauses, learned, task)
    if task.job.name in _ended:  # while there was no seat to interrupt
        seat.conqueror.interrupt()
    try:
        turn = Turn(seat, task, reply)
        _WORK[task.mode](turn)
        turn.finish()
    except BaseException:
        del seats[reply.thread]
        raise
    return reply


def end_job(name: str, _copy: int = 0) -> None:
    """Stops and frees what this process has of a job. `_copy` tells equal calls apart."""
    _ended.append(name)
    if (hosted := _jobs.pop(name, None)) is not None:
        for seat in list(hosted[2].values()):
            seat.conqueror.interrupt()
