"""Times getting a problem in, beside the peers: reading a file, loading lists, and importing.

Run `python benches/loading.py`. Each time is the best of several alternating rounds.
"""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

from comparison.arguments import Parser
from comparison.contestants import kissat, satcore_command
from comparison.workloads import random_3sat
from pysat.solvers import Solver as PysatSolver

import satcore as sc

PYSAT_SOLVERS = ("minisat22", "glucose4", "cadical195", "cadical300")

Measurement = Callable[[], float]


def process_seconds(command: list[str]) -> float:
    start = perf_counter()
    status = subprocess.run(command, stdout=subprocess.DEVNULL).returncode
    if status != 20:
        raise SystemExit(f"{command[0]} ended with {status}, and not as unsatisfiable")
    return perf_counter() - start


def import_seconds(module: str) -> float:
    code = f"from time import perf_counter as t; s = t(); import {module}; print(t() - s)"
    return float(subprocess.check_output([sys.executable, "-c", code]))


def load_at_once(new_solver: Callable[[list[list[int]]], Any], clauses: list[list[int]]) -> float:
    start = perf_counter()
    with new_solver(clauses):
        return perf_counter() - start


def load_one_by_one(new_solver: Callable[[], Any], clauses: list[list[int]]) -> float:
    start = perf_counter()
    with new_solver() as solver:
        for clause in clauses:
            solver.add_clause(clause)
        return perf_counter() - start


def report(work: str, ours: Measurement, peers: dict[str, Measurement], rounds: int) -> None:
    contestants = {"satcore": ours, **peers}
    times = [{name: measure() for name, measure in contestants.items()} for _ in range(rounds)]
    best = {name: min(each[name] for each in times) for name in contestants}
    peer = min(peers, key=best.__getitem__)
    figures = f"{best['satcore'] * 1000:10.1f}{best[peer] * 1000:10.1f}"
    print(f"{work:48}{figures}{best['satcore'] / best[peer]:8.2f}  {peer}", flush=True)


def main() -> None:
    rounds = Parser(__doc__, rounds=3).parse_args().rounds
    print(f"{'Work':48}{'ours, ms':>10}{'peer, ms':>10}{'ratio':>8}  fastest peer")

    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "large.cnf"))
        # The two units at the end make both solvers read everything, and spare them any search.
        sc.CNF([*random_3sat(499_999, 1_999_998), [1], [-1]]).write(path)
        report(
            "Reading 2,000,000 clauses, whole process",
            partial(process_seconds, [*satcore_command(), "solve", "-q", path]),
            {"kissat": partial(process_seconds, [*kissat().command, path])},
            rounds,
        )

    clauses = random_3sat(150_000, 600_000)
    peers = {name: partial(PysatSolver, name) for name in PYSAT_SOLVERS}
    for manner, load in [("at once", load_at_once), ("one by one", load_one_by_one)]:
        report(
            f"Loading 600,000 clauses from lists, {manner}",
            partial(load, sc.Solver, clauses),
            {name: partial(load, peer, clauses) for name, peer in peers.items()},
            rounds,
        )

    report(
        "Importing the package",
        partial(import_seconds, "satcore"),
        {"pysat.solvers": partial(import_seconds, "pysat.solvers")},
        3 * rounds,
    )


if __name__ == "__main__":
    main()
