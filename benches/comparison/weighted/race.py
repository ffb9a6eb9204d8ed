"""Running an optimiser on a problem, and judging its answer."""

import os
import pickle
import sys
import tempfile
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..process import LIMIT_EXIT_CODES, run
from .solvers import Answer, Job

# Beyond the limit, which is in CPU time, for loading and for a busy machine.
SPARE_SECONDS = 120


@dataclass
class Row:
    instance: str
    family: str
    part: str
    """`tuning`, or `held-out` for every third file."""
    mode: str
    """`exact`, or `anytime` if the solver was asked for its best model at the limit."""
    limit: float
    solver: str
    status: str = "UNKNOWN"
    """OPTIMUM, SAT, UNSAT, UNKNOWN or UNSUPPORTED. Without an objective, a model is an OPTIMUM."""
    cost: str = ""
    """That of its model, recomputed."""
    seconds: float = 0.0
    """CPU time, without start-up and loading."""
    loading_seconds: float = 0.0
    peak_mib: float = 0.0
    fault: str = ""

    @property
    def solved(self) -> bool:
        return self.status in ("OPTIMUM", "UNSAT") and not self.fault

    @property
    def key(self) -> tuple[str, str, float, str]:
        return self.instance, self.mode, self.limit, self.solver

    @property
    def problem(self) -> str:
        return self.instance

    def __str__(self) -> str:
        return f"{self.solver} {self.fault or self.status} {self.cost} {self.seconds:.3f}"


def fill(row: Row, job: Job) -> Row:
    """Runs the row's solver on the job."""
    paths = [str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
    python = [
        "env",
        f"PYTHONPATH={os.pathsep.join(paths)}",
        "OPENBLAS_NUM_THREADS=1",
        sys.executable,
    ]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job").write_bytes(pickle.dumps(job))
        command = [*python, "-P", "-m", f"{__package__}.worker", row.solver, folder, str(row.limit)]
        result = run(command, 3 * row.limit + SPARE_SECONDS)
        row.peak_mib, row.seconds = round(result.peak_mib, 1), row.limit
        if Path(folder, "outcome").exists():
            answer, loading, seconds = pickle.loads(Path(folder, "outcome").read_bytes())
            row.loading_seconds, row.seconds = round(loading, 5), round(seconds, 5)
            judge(row, answer, job)
        elif result.exit_code not in LIMIT_EXIT_CODES:
            row.fault = result.ending
    return row


def judge(row: Row, answer: Answer, job: Job) -> None:
    row.status = answer.status
    if answer.status not in ("OPTIMUM", "SAT"):
        return
    if not job.problem.has_objective:
        row.status = "OPTIMUM"
    if (cost := job.problem.cost(set(answer.true or ()))) is None:
        row.fault = "the model is wrong"
    elif answer.cost not in (None, cost):
        row.fault = f"it claims the cost {answer.cost}, and its model has {cost}"
    else:
        row.cost = str(cost)


def least_costs(rows: Sequence[Row], known: Mapping[str, str]) -> dict[str, int]:
    """For each instance with a model: the least cost of a checked one, or in the manifest."""
    costs = defaultdict(list)
    for row in rows:
        if row.cost:
            costs[row.instance].append(int(row.cost))
    for instance, answer in known.items():
        if answer == "SAT" or answer.lstrip("-").isdigit():
            costs[instance].append(0 if answer == "SAT" else int(answer))
    return {instance: min(found) for instance, found in costs.items()}


def cross_check(rows: Sequence[Row], least: Mapping[str, int]) -> None:
    """Marks each proof that a model contradicts."""
    for row in rows:
        best = least.get(row.instance)
        if row.solved and best is not None and (not row.cost or int(row.cost) > best):
            row.fault = f"{row.status} {row.cost}".strip() + f", but a model costs {best}"
