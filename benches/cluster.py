"""Time cube and conquer on one and on two Dask workers, and simulate many.

The formula says that 1 to N can be coloured red and blue with no arithmetic progression of J red
or K blue numbers. From the van der Waerden number on, it is unsatisfiable.
"""

import argparse
import heapq
import sys
import time
from collections import defaultdict
from concurrent.futures import Executor, Future
from pathlib import Path
from typing import Any

from distributed import Client, LocalCluster

import satcore as sc

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from clause_samples import waerden

Cube = tuple[int, ...]


class Recorder(Executor):
    """Notes how long the workers spend on each cube."""

    def __init__(self, executor: Executor) -> None:
        self.executor = executor
        self.seconds: defaultdict[Cube, float] = defaultdict(float)
        self.formulas_sent = 0

    def submit(self, function: Any, /, *arguments: Any, **_: Any) -> Future[Any]:
        future, task = self.executor.submit(function, *arguments), arguments[0]

        def note(done: Future[Any]) -> None:
            if not done.cancelled() and done.exception() is None:
                self.seconds[task.cube] += done.result().seconds

        if hasattr(task, "cube"):
            self.formulas_sent += task.formula is not None
            future.add_done_callback(note)
        return future


def run(cnf: sc.CNF, workers: int) -> tuple[float, float, dict[Cube, float]]:
    """The wall time, the CPU time of the client and scheduler for each cube, and the cube times."""
    cluster = LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster) as client:
        recorder = Recorder(client.get_executor())
        start, cpu_start = time.perf_counter(), time.process_time()
        if sc.solve(cnf, executor=recorder):
            raise SystemExit("the formula has a model")
        wall, cpu = time.perf_counter() - start, time.process_time() - cpu_start
    cubes = dict(recorder.seconds)
    print(
        f"{workers} workers: {wall:.1f} s, {len(cubes)} cubes of {sum(cubes.values()):.1f} s, "
        f"{1000 * cpu / len(cubes):.1f} ms to hand one out, {recorder.formulas_sent} formulas sent"
    )
    return wall, cpu / len(cubes), cubes


def simulate(cubes: dict[Cube, float], workers: int, dispatch: float) -> float:
    """Replays the tree. A cube is ready when its parent has ended; one at a time is handed out."""
    children = defaultdict(list)
    for cube in filter(None, cubes):
        parent = next(cube[:end] for end in reversed(range(len(cube))) if cube[:end] in cubes)
        children[parent].append(cube)
    ready: list[tuple[float, Cube]] = [(0.0, ())]
    free, clock = [0.0] * workers, 0.0
    while ready:
        since, cube = heapq.heappop(ready)
        clock = max(clock, since, free[0]) + dispatch
        heapq.heapreplace(free, clock + cubes[cube])
        for child in children[cube]:
            heapq.heappush(ready, (clock + cubes[cube], child))
    return max(free)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("numbers", nargs="*", type=int, default=[3, 12, 135], metavar="J K N")
    cnf = sc.CNF(waerden(*parser.parse_args().numbers))
    start = time.perf_counter()
    status = sc.solve(cnf, timeout=120).status.name
    print(f"No executor: {status} after {time.perf_counter() - start:.1f} s")
    (one, _, _), (two, dispatch, cubes) = run(cnf, 1), run(cnf, 2)
    print(f"Two workers are {one / two:.2f} times as fast as one.")
    alone = simulate(cubes, 1, dispatch)
    for workers in (2, 64, 1024):
        real, ideal = (alone / simulate(cubes, workers, cost) for cost in (dispatch, 0))
        print(
            f"Simulated, {workers} workers: {real:.1f} times; {ideal:.1f} if handing out were free"
        )


if __name__ == "__main__":
    main()
