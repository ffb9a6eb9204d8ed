"""Times problems written in Python: a roster, package versions, and counting constraints.

Run `python benches/optimisation_models.py`. Each run has its own process; each model is checked.
A cell has the CPU seconds of building the problem and solving it, and in brackets of solving alone,
which for satcore includes encoding the formulas. `-` is a timeout, and `n/a` a constraint that RC2
cannot take. Needs GNU time and timeout, and the `bench` group of packages.
"""

import sys
from time import process_time

from comparison.arguments import Parser
from comparison.report import aligned, faults
from comparison.weighted import workloads
from comparison.weighted.race import Row, cross_check, fill, least_costs
from comparison.weighted.solvers import Job

import satcore as sc

SUBJECT = "satcore-formulas"
PEERS = ["rc2", "z3", "cpsat"]
CASES = [
    *((workloads.roster, size) for size in [(15, 14), (20, 28), (30, 28), (60, 56)]),
    *((workloads.packages, (size,)) for size in [200, 1000, 5000]),
    *((workloads.knapsack, (size,)) for size in [50, 200]),
    *((workloads.two_orders, (size,)) for size in [30, 3000]),
    (workloads.double_holes, (30,)),
    (workloads.wide_bounds, (100,)),
]


def cell(row: Row) -> str:
    if not row.solved:
        return "n/a" if row.status == "UNSUPPORTED" else "fault" if row.fault else "-"
    return f"{row.loading_seconds + row.seconds:.3f} ({row.seconds:.3f})"


def exactly_one(size: int, timeout: float) -> str:
    sc.count_models(sc.Exactly(1, sc.atoms("p q")))  # imports
    start = process_time()
    try:
        count = sc.count_models(
            sc.Exactly(1, [sc.Atom("x", n) for n in range(size)]), timeout=timeout
        )
    except TimeoutError:
        return "-"
    if count != size:
        raise SystemExit(f"wrong answer: exactly one of {size} has no {count} models")
    return f"{process_time() - start:.3f}"


def main() -> int:
    parser = Parser(__doc__, "name", timeout=30.0)
    parser.add_peers(PEERS, PEERS)
    options = parser.parse_args()
    solvers = [SUBJECT, *options.peers]
    lines, rows = [["", "answer", "satcore", *options.peers, "satcore's peak MiB"]], []
    for make, size in CASES:
        name = f"{make.__name__} {' x '.join(map(str, size))}"
        if options.name.search(name):
            job = Job(make(*size), [], None)
            runs = [
                fill(Row(name, "", "", "exact", options.timeout, each), job) for each in solvers
            ]
            cross_check(runs, least_costs(runs, {}))
            answer = next((row.cost or row.status for row in runs if row.solved), "?")
            answer = "SAT" if answer == "0" and not job.problem.has_objective else answer
            lines.append([name, answer, *map(cell, runs), f"{runs[0].peak_mib:.0f}"])
            print(*lines[-1], sep="  ", file=sys.stderr)
            rows += runs
    print(*aligned(lines), sep="\n")
    if options.name.search(name := "count_models of exactly one of 2000"):
        print(f"{name}: {exactly_one(2000, options.timeout)}")
    print(*faults(rows), sep="\n")
    return int(any(row.fault for row in rows if row.solver == SUBJECT))


if __name__ == "__main__":
    sys.exit(main())
