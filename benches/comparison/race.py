"""Running the contestants on one instance and judging their answers."""

import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .contestants import Contestant
from .dimacs import Clauses, parse_integers, read_plain
from .instances import Instance
from .process import LIMIT_EXIT_CODES, Run, run
from .rows import Row

STATUS_LINES = {b"SATISFIABLE": "SAT", b"UNSATISFIABLE": "UNSAT"}
CHECK_LIMIT_FACTOR = 10


@dataclass(frozen=True)
class Race:
    limit: float
    shuffle: int | None
    checker: list[str] | None
    """The command that checks satcore's proofs, if they are wanted."""
    limits_cpu: bool = False

    @property
    def shuffle_label(self) -> str:
        return "" if self.shuffle is None else str(self.shuffle)

    def run(self, instance: Instance, contestants: Sequence[Contestant]) -> list[Row]:
        text = read_plain(instance.path)
        clauses = Clauses.parse(text)
        if self.shuffle is not None:
            clauses = clauses.shuffled(self.shuffle)
            text = clauses.to_dimacs()
        rows = []
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "instance.cnf")
            path.write_bytes(text)
            for contestant in contestants:
                result = contestant.solve(path, self.limit, self.limits_cpu)
                status, fault = _judge(result, clauses, instance.status)
                row = Row(
                    instance=instance.name,
                    family=instance.family,
                    kind=instance.kind,
                    clauses=len(clauses),
                    shuffle=self.shuffle_label,
                    limit=self.limit,
                    solver=contestant.name,
                    status=status,
                    seconds=round(result.seconds, 4),
                    cpu_seconds=round(result.cpu_seconds, 4),
                    peak_mib=round(result.peak_mib, 1),
                    interpreter_mib=round(contestant.interpreter_mib, 1),
                    fault=fault,
                )
                if self.checker and contestant.name == "satcore" and status == "UNSAT":
                    self._check_proof(contestant, self.checker, path, row)
                rows.append(row)
        return rows

    def _check_proof(self, solver: Contestant, checker: list[str], path: Path, row: Row) -> None:
        # A run of its own, since writing a proof takes time and switches techniques off.
        proof = path.with_suffix(".drat")
        command = [*solver.command, "--proof", str(proof), str(path)]
        proving = run(command, self.limit, self.limits_cpu)
        if proving.exit_code in LIMIT_EXIT_CODES:
            return
        if proving.exit_code != 20:
            row.fault = f"with a proof, {proving.ending}"
            return
        checking = run([*checker, str(path), str(proof)], CHECK_LIMIT_FACTOR * self.limit)
        if checking.exit_code in LIMIT_EXIT_CODES:
            return
        if checking.exit_code != 0 or b"s VERIFIED" not in checking.output:
            row.fault = f"proof not verified, {checking.ending}"
            return
        row.proof_seconds, row.check_seconds = round(proving.seconds, 4), round(checking.seconds, 4)


def _judge(result: Run, clauses: Clauses, expected: str) -> tuple[str, str]:
    """The status that a run claims, and its fault if it has one."""
    if result.exit_code in LIMIT_EXIT_CODES:
        return "UNKNOWN", ""
    line = re.search(rb"^s (\w+)", result.output, re.MULTILINE)
    status = STATUS_LINES.get(line[1] if line else b"", "UNKNOWN")
    if result.exit_code != {"SAT": 10, "UNSAT": 20, "UNKNOWN": 0}[status]:
        return status, result.ending
    if status == "SAT":
        values = b" ".join(re.findall(rb"^v([-\d \t]*)", result.output, re.MULTILINE))
        if not clauses.satisfied_by(parse_integers(values)):
            return status, "the model is wrong"
    if status == "UNSAT" and expected == "SAT":
        return status, "UNSAT, but the manifest says SAT"
    return status, ""


def cross_check(rows: Sequence[Row]) -> None:
    """Marks each UNSAT answer for an instance of which some run has a checked model."""
    finders = {row.instance: row.solver for row in rows if row.solved and row.status == "SAT"}
    for row in rows:
        if row.solved and row.status == "UNSAT" and row.instance in finders:
            row.fault = f"UNSAT, but {finders[row.instance]} found a model"
