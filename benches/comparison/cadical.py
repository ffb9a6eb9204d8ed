"""PySAT's CaDiCaL as a command that times and limits `solve` alone: cadical.py SECONDS FILE."""

import signal
import sys
import time
from collections.abc import Iterator

from pysat.solvers import Solver  # type: ignore[import-untyped]


def read_clauses(path: str) -> Iterator[list[int]]:
    """Streams the file, so that the peak memory is the solver's."""
    clause: list[int] = []
    with open(path, "rb") as file:
        for line in file:
            if line.lstrip().startswith((b"c", b"p")):
                continue
            for literal in map(int, line.split()):
                if literal:
                    clause.append(literal)
                else:
                    yield clause
                    clause = []


def main(limit: str, path: str) -> int:
    solver = Solver(name="cadical300")
    for clause in read_clauses(path):
        solver.add_clause(clause)
    # The default action of the alarm ends the process, even inside native code.
    signal.setitimer(signal.ITIMER_REAL, float(limit))
    start, cpu_start = time.perf_counter(), time.process_time()
    satisfiable = solver.solve()
    seconds, cpu_seconds = time.perf_counter() - start, time.process_time() - cpu_start
    signal.setitimer(signal.ITIMER_REAL, 0)
    print("c solve-seconds", seconds, cpu_seconds)
    if not satisfiable:
        print("s UNSATISFIABLE")
        return 20
    print("s SATISFIABLE\nv", *solver.get_model(), 0)
    return 10


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
