"""A task for worker processes, which must be able to import it."""

from satcore._solving.cubes.worker import run_task


def run_and_lose(task):
    reply = run_task(task)
    if task.ticket in (5, 12):
        raise ConnectionError
    return reply
