"""A solver from a Python package as a command that times and limits `solve` alone.

library.py cadical|cryptominisat SECONDS FILE
"""

import signal
import sys
import time
from collections.abc import Callable, Iterable, Iterator

from calls import cpu_seconds

# Gives the function that solves. That gives the function that reads the model, if there is one.
Solve = Callable[[], Callable[[], list[int]] | None]


def cadical(clauses: Iterable[list[int]]) -> Solve:
    from pysat.solvers import Solver

    solver = Solver(name="cadical300")
    for clause in clauses:
        solver.add_clause(clause)
    return lambda: solver.get_model if solver.solve() else None


def cryptominisat(clauses: Iterable[list[int]]) -> Solve:
    from pycryptosat import Solver

    solver = Solver()
    for clause in clauses:
        solver.add_clause(clause)

    def solve() -> Callable[[], list[int]] | None:
        _, values = solver.solve()
        return values and (lambda: [v if values[v] else -v for v in range(1, len(values))])

    return solve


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


def main(name: str, limit: str, path: str) -> int:
    solve = {"cadical": cadical, "cryptominisat": cryptominisat}[name](read_clauses(path))
    # The default action of the alarm ends the process, even inside native code.
    signal.setitimer(signal.ITIMER_PROF, float(limit))
    start, cpu_start = time.perf_counter(), cpu_seconds()
    model = solve()
    seconds = time.perf_counter() - start, cpu_seconds() - cpu_start
    signal.setitimer(signal.ITIMER_PROF, 0)
    print("c solve-seconds", *seconds)
    if model is None:
        print("s UNSATISFIABLE")
        return 20
    print("s SATISFIABLE\nv", *model(), 0)
    return 10


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
