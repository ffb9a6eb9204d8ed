"""The client's own plan, run against simulated workers on a measured tree of cubes.

The tree is made large by hanging copies of it below its leaves, so each cube has a measured time.
"""

import heapq
import time
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple
from unittest.mock import patch

import satcore as sc
from satcore._solving.cubes import plan
from satcore._solving.cubes.messages import Cube, Job, Leaf, Reply, Task
from satcore._solving.cubes.seat import Turn
from satcore._solving.cubes.sharing import Board
from satcore._solving.cubes.tree import Tree


class Part(NamedTuple):
    seconds: float
    halves: tuple["Part", ...] = ()


def measure_cubes(cnf: sc.CNF) -> dict[Cube, float]:
    """Each refuted cube, with the seconds since the one before: look-ahead and vain tries too."""
    cubes, last, solve = {}, [0.0], Turn.solve

    def timed(turn: Turn, cube: Cube, seconds: float) -> list[int] | None:
        core, now = solve(turn, cube, seconds), time.perf_counter()
        if core is not None:
            cubes[cube], last[0] = now - (last[0] or now), now
        return core

    with (
        patch.object(Turn, "solve", timed),
        patch.object(plan.Plan, "_mode", lambda _: "divide"),
        ThreadPoolExecutor(1) as pool,
    ):
        sc.solve(cnf, executor=pool)
    return cubes


def grown(cubes: dict[Cube, float], seconds: float) -> Part:
    def build(paths: list[Cube], depth: int, below: Part | None) -> Part:
        if len(paths) == 1:
            return below or Part(cubes[paths[0]])
        paths = [path for path in paths if len(path) > depth]
        sides = [[path for path in paths if (path[depth] > 0) == sign] for sign in (True, False)]
        halves = tuple(build(side, depth + 1, below) for side in sides if side)
        return halves[0] if len(halves) == 1 else Part(sum(x.seconds for x in halves), halves)

    tree = build(list(cubes), 0, None)
    while (copies := round(seconds / tree.seconds)) > 1:
        tree = build(list(cubes)[:: max(1, len(cubes) // copies)][:copies], 0, tree)
    return tree


def _work(root: Part, task: Task, worker: int) -> Reply:
    """A search of the whole problem gains nothing, and a probe knows the truth."""
    reply = Reply("", worker, str(worker), seconds=task.seconds)
    reply.estimates = [root.seconds] * (task.mode == "probe")
    left = task.seconds
    for cube in task.cubes:
        part = root
        for literal in cube:
            part = part.halves[literal < 0]
        pending, leaves = [((), part)], list[Leaf]()
        while pending and left > 0:
            path, part = pending.pop()
            if part.seconds <= left or not part.halves:
                left -= part.seconds
                leaves.append((path, [*cube, *path]))
            else:
                variable = len(cube) + len(path) + 1
                pending += zip([(*path, variable), (*path, -variable)], part.halves, strict=True)
        reply.leaves.append(leaves + [(path, None) for path, _ in pending])
        reply.seconds = task.seconds - left
        if left <= 0:
            break
    return reply


def simulate(root: Part, workers: int, cost: float) -> float:
    """The seconds to the end. The client takes `cost` for each task, and its plan's own time."""
    job = Job("", "auto", 0, False, (), "combinatorial")
    planner = plan.Plan(job, Tree([], False), plan.Effort(), Board(None), None)
    free, queued = deque((0.0, worker) for worker in range(workers)), deque[tuple[float, Task]]()
    running: list[tuple[float, int, Task, Reply]] = []
    now = 0.0
    while not planner.is_done:
        while len(running) + len(queued) < planner.wanted(now):
            start = time.process_time()
            task = planner.next_task(now, None)
            now += cost / 2 + time.process_time() - start
            queued.append((now, task))
        while queued and free:
            (sent, task), (since, worker) = queued.popleft(), free.popleft()
            reply = _work(root, task, worker)
            heapq.heappush(running, (max(sent, since) + reply.seconds, worker, task, reply))
        ended, worker, task, reply = heapq.heappop(running)
        free.append((ended, worker))
        now, start = max(now, ended), time.process_time()
        planner.book(task, reply, now)
        now += cost / 2 + time.process_time() - start
    return now
