"""Race satcore against CP-SAT on problems that are modelled in Python.

    python benches/modelling.py FOLDER --name 'jobshop|rcpsp' --timeout 10 --jobs 2

comparison/modelling/cases.py says which files FOLDER may have. Each run has its own process, and
its time includes building the model: CPU time on one thread, and wall time on more. Each proved
bound is checked against every value found. Of several peers, the best on each instance counts.
Needs GNU time and timeout, and ortools.
"""

import json
import os
import sys
from argparse import Namespace
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import fmean, geometric_mean

from comparison import process, rows as tsv
from comparison.arguments import Parser, exit_after
from comparison.modelling.cases import cases
from comparison.modelling.interfaces import INTERFACES
from comparison.report import aligned, faults, runs_by_solver

# For starting and stopping, before a run is killed.
GRACE_SECONDS = 60
# A run that takes less on both sides is left out of the second mean.
EASY_SECONDS = 0.2
LEGEND = f"""\
Cells are satcore / CP-SAT. A ratio is the geometric mean over the instances that either closes,
where an open run counts as the limit; "hard" has those that take either side over {EASY_SECONDS} s.
A score is the mean of (1 + least value found) / (1 + own value), at the limit and, under
"early", at a tenth of it."""


@dataclass
class Row:
    instance: str
    solver: str
    limit: float
    threads: int
    seed: int
    status: str = "open"
    value: float = float("inf")
    bound: float = float("-inf")
    early_value: float = float("inf")
    seconds: float = 0
    peak_mib: float = 0
    fault: str = ""

    @property
    def problem(self) -> str:
        return self.instance

    @property
    def is_closed(self) -> bool:
        return self.status == "closed"

    def __str__(self) -> str:
        ending = f"in {self.seconds:.2f} s" if self.is_closed else f"over {self.bound:.0f}"
        return self.fault or f"{self.value:.0f} {ending}"


def run(folder: Path, row: Row) -> Row:
    arguments = map(str, [folder, row.instance, row.solver, row.limit, row.threads, row.seed])
    command = [sys.executable, "-m", "comparison.modelling", *arguments]
    done = process.run(command, row.limit + GRACE_SECONDS)
    if done.exit_code:
        return replace(row, seconds=row.limit, fault=done.ending)
    is_closed, *numbers = json.loads(done.output)
    named = zip(["value", "bound", "early_value", "seconds"], numbers, strict=True)
    row = replace(row, peak_mib=done.peak_mib, **{name: x for name, x in named if x is not None})
    return replace(row, status="closed") if is_closed else replace(row, seconds=row.limit)


def best_of(runs: list[Row]) -> Row:
    best = min(runs, key=lambda row: (not row.is_closed, row.value, row.seconds))
    return replace(best, early_value=min(row.early_value for row in runs))


def summary(pairs: list[tuple[Row, Row]], least: dict[str, float]) -> Iterator[str]:
    yield " / ".join(str(sum(pair[side].is_closed for pair in pairs)) for side in (0, 1))
    times = [(a.seconds, b.seconds) for a, b in pairs if a.is_closed or b.is_closed]
    for chosen in times, [pair for pair in times if max(pair) > EASY_SECONDS]:
        yield f"{geometric_mean(own / peer for own, peer in chosen):.2f}" if chosen else ""
    for column in "value", "early_value":
        scores = (
            fmean((1 + least[row.instance]) / (1 + getattr(row, column)) for row in side)
            for side in zip(*pairs, strict=True)
        )
        yield " / ".join(f"{score:.4f}" for score in scores)


def report(rows: list[Row], least: dict[str, float]) -> Iterator[str]:
    peers = runs_by_solver(rows)
    families, lines = defaultdict(list), [["", "satcore", "MiB", "CP-SAT", "MiB"]]
    for name, own in sorted(peers.pop("satcore", {}).items()):
        if others := [runs[name] for runs in peers.values() if name in runs]:
            families[name.partition("/")[0]].append(pair := (own, best_of(others)))
            lines.append([name, *(x for row in pair for x in (str(row), f"{row.peak_mib:.0f}"))])
    yield from aligned(lines)
    if families:
        families["all"] = [pair for pairs in families.values() for pair in pairs]
    lines = [[name, str(len(pairs)), *summary(pairs, least)] for name, pairs in families.items()]
    yield from aligned([["", "instances", "closed", "ratio", "hard", "score", "early"], *lines])
    yield LEGEND


def parse_arguments() -> Namespace:
    parser = Parser(__doc__, "name", "save", timeout=30.0, jobs=1, seed=0)
    parser.add("folder", type=Path)
    parser.add("--threads", type=int, default=1, metavar="N", help="for each side")
    parser.add("--again", action="store_true", help="repeat satcore's saved runs")
    parser.add_peers([*INTERFACES][1:], ["cpsat"])
    return parser.parse_args()


def main() -> int:
    options = parse_arguments()
    os.environ["PYTHONPATH"] = os.pathsep.join(sys.path)
    names = [name for name in cases(options.folder) if options.name.search(name)]
    if not names:
        raise SystemExit("no instance matches")
    settings, saved = (options.timeout, options.threads, options.seed), tsv.saved(options.save, Row)
    rows = [x for x in saved if (x.limit, x.threads, x.seed) == settings and x.instance in names]
    done = {(x.instance, x.solver) for x in rows if x.solver != "satcore" or not options.again}
    solvers = ["satcore", *options.peers]
    plans = {x: [Row(x, by, *settings) for by in solvers if (x, by) not in done] for x in names}
    each = partial(run, options.folder)
    rows += tsv.collect(lambda _, plan: [*map(each, plan)], plans, options.jobs, options.save)
    least = {x: min(row.value for row in saved + rows if row.instance == x) for x in names}
    for row in rows:
        if row.bound > least[row.instance]:
            row.fault = f"its bound {row.bound:.0f} is above a value that was found"
    print(*report(rows, least), *faults(rows), sep="\n")
    return int(any(row.fault for row in rows if row.solver == "satcore"))


if __name__ == "__main__":
    exit_after(main)
