"""Race satcore against CP-SAT on MiniZinc instances.

    python benches/minizinc.py FOLDER --cp-sat DRIVER.py --threads 2

FOLDER has a manifest.tsv like minizinc-instances.tsv; rows without a `model` are left out. Each
side has the instance flattened with its own solver library, which is not timed. CPU time is
compared, reading included: that of the whole commands, and that without each side's start-up, which
is its time on a file with nothing to solve. A run that is not closed counts as the limit. Needs
MiniZinc.

ortools has no FlatZinc reader. So DRIVER.py lies beside a solver configuration, and has
`build(path)`, which gives a `CpModel` and whether that has an objective.
"""

import re
import subprocess
import sys
import tempfile
from argparse import Namespace
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from comparison import process
from comparison.arguments import Parser, exit_after
from comparison.calls import require
from comparison.instances import read_manifest
from comparison.report import aligned

# GNU time prints hundredths of a second.
SHORTEST_TIME = 0.01
# For starting and stopping, before a run is killed.
GRACE_SECONDS = 30
SATCORE = [sys.executable, "-m", "satcore"]
SATCORE_STATUS = {0: "UNKNOWN", 10: "FEASIBLE", 20: "INFEASIBLE", 30: "OPTIMAL"}
CP_SAT = """
import runpy, sys, time
from ortools.sat.python import cp_model
driver, path, seconds, workers = sys.argv[1:]
build = runpy.run_path(driver)["build"]
start = time.monotonic()
model, has_objective = build(path)
solver = cp_model.CpSolver()
solver.parameters.num_workers = int(workers)
solver.parameters.max_time_in_seconds = max(0, float(seconds) - (time.monotonic() - start))
status = solver.status_name(solver.solve(model))
has_value = has_objective and status in ("OPTIMAL", "FEASIBLE")
print(status, *[round(solver.objective_value)] * has_value)
"""


class Answer(NamedTuple):
    status: str
    value: int | None
    cpu_seconds: float

    @property
    def is_closed(self) -> bool:
        return self.status != "UNKNOWN" and (self.status != "FEASIBLE" or self.value is None)


def run_satcore(path: Path, options: Namespace) -> Answer:
    flags = ["-s", "-t", str(round(1000 * options.timeout)), "-p", str(options.threads)]
    run = process.run([*SATCORE, "solve", *flags, str(path)], options.timeout + GRACE_SECONDS)
    if run.exit_code not in SATCORE_STATUS:
        raise SystemExit(f"satcore failed on {path.name}: {run.ending}")
    found = re.search(rb"^%%%mzn-stat: objective=(.*)", run.output, re.MULTILINE)
    return Answer(SATCORE_STATUS[run.exit_code], found and int(found[1]), run.cpu_seconds)


def run_cp_sat(path: Path, options: Namespace) -> Answer:
    arguments = map(str, [options.cp_sat, path, options.timeout, options.threads])
    run = process.run([options.python, "-c", CP_SAT, *arguments], options.timeout + GRACE_SECONDS)
    if run.exit_code or run.output.startswith(b"MODEL_INVALID"):
        raise SystemExit(f"CP-SAT failed on {path.name}: {run.ending}")
    status, *value = run.output.decode().split()
    return Answer(status, int(value[0]) if value else None, run.cpu_seconds)


SIDES = run_satcore, run_cp_sat


def is_right(answer: Answer, sense: str, known: str) -> bool:
    """`known` is SAT, UNSAT or the optimum."""
    if answer.status == "UNKNOWN" or not known:
        return True
    if known == "UNSAT" or answer.value is None:
        return (answer.status == "INFEASIBLE") == (known == "UNSAT")
    excess = (answer.value - int(known)) * (1 if sense == "MIN" else -1)
    return excess == 0 if answer.is_closed else excess >= 0


def race(row: dict[str, str], solvers: list[str], options: Namespace) -> list[Answer]:
    answers = []
    for solver, run in zip(solvers, SIDES, strict=True):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"{Path(row['file']).stem}.fzn")
            sources = [options.folder / row[column] for column in ("model", "file")]
            flatten = ["minizinc", "-c", "--solver", solver, "-O-", "--fzn", path, *sources]
            if (done := subprocess.run(flatten, capture_output=True, text=True)).returncode:
                raise SystemExit(done.stderr)
            answers.append(answer := run(path, options))
        require(is_right(answer, row["sense"], row["known"]), f"{row['file']}: {solver}: {answer}")
    return answers


def start_up_times(options: Namespace) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "nothing.fzn")).write_text("var 1..2: x;\nsolve satisfy;\n")
        return [min(run(path, options).cpu_seconds for _ in range(3)) for run in SIDES]


def mean_ratio(results: list[list[Answer]], deducted: list[float], limit: float) -> float:
    def seconds(answer: Answer, less: float) -> float:
        return max(answer.cpu_seconds - less, SHORTEST_TIME) if answer.is_closed else limit

    pairs = (map(seconds, answers, deducted) for answers in results)
    return geometric_mean(own / peer for own, peer in pairs)


def main() -> None:
    parser = Parser(__doc__, "name", timeout=10.0)
    parser.add("folder", type=Path, help="the models, their data and the manifest")
    parser.add("--cp-sat", type=Path, required=True, metavar="DRIVER.py", help="see above")
    parser.add("--python", default=sys.executable, metavar="PATH", help="one that has ortools")
    parser.add("--threads", type=int, default=1, metavar="N", help="for each side")
    options = parser.parse_args()
    manifest = read_manifest(options.folder).values()
    rows = [row for row in manifest if row.get("model") and options.name.search(row["file"])]
    configurations = list(options.cp_sat.absolute().parent.glob("*.msc"))
    if not rows or len(configurations) != 1:
        raise SystemExit("the driver needs one .msc beside it" if rows else "no instance matches")
    own = subprocess.check_output([*SATCORE, "minizinc"], text=True).strip()
    start_ups = start_up_times(options)  # first, which also fills the caches
    lines, closed = [["", "satcore", "value", "CP-SAT", "value"]], []
    for row in rows:
        answers = race(row, [own, str(configurations[0])], options)
        lines.append([row["file"]])
        for x in answers:
            lines[-1] += [f"{x.cpu_seconds:.2f}" if x.is_closed else "-"]
            lines[-1] += ["" if x.value is None else str(x.value)]
        print(*lines[-1], file=sys.stderr)
        closed += [answers] * any(x.is_closed for x in answers)
    print(*aligned(lines), sep="\n")
    counts = [sum(answers[side].is_closed for answers in closed) for side in (0, 1)]
    print(f"closed, of {len(rows)}: satcore {counts[0]}, CP-SAT {counts[1]}, either {len(closed)}")
    if closed:
        limit = options.timeout * options.threads
        whole, net = (mean_ratio(closed, deducted, limit) for deducted in ([0, 0], start_ups))
        print(f"satcore / CP-SAT on those: {whole:.2f} as whole commands")
        print(f"{net:.2f} without the start-ups of {start_ups[0]:.2f} s and {start_ups[1]:.2f} s")


if __name__ == "__main__":
    exit_after(main)
