"""The result of one solver on one instance, and the TSV files that hold such rows."""

import csv
from collections.abc import Sequence
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from typing import Any, get_type_hints

ANSWERS = ("SAT", "UNSAT")


@dataclass
class Row:
    instance: str
    family: str
    kind: str
    clauses: int
    shuffle: str
    """The seed, or empty for the original."""
    limit: float
    solver: str
    status: str
    """SAT, UNSAT or UNKNOWN."""
    seconds: float
    cpu_seconds: float
    peak_mib: float
    interpreter_mib: float
    proof_seconds: float = 0.0
    """The time of a second run that writes a proof; 0 when no proof was checked."""
    check_seconds: float = 0.0
    fault: str = ""
    """What was wrong with the run. A faulty run never counts as solved."""

    @property
    def solved(self) -> bool:
        return self.status in ANSWERS and not self.fault

    @property
    def problem(self) -> tuple[str, str]:
        return self.instance, self.shuffle


def _columns(kind: Any) -> list[str]:
    return [field.name for field in fields(kind)]


def load(path: Path, kind: Any = Row) -> list[Any]:
    """`kind` is the dataclass of the rows."""
    types, columns = get_type_hints(kind), _columns(kind)
    with path.open(newline="", encoding="utf-8") as file:
        reader = csv.DictReader(file, delimiter="\t")
        if reader.fieldnames not in (None, columns):
            raise SystemExit(f"{path} does not have the columns that this script writes")
        return [kind(**{name: types[name](row[name]) for name in columns}) for row in reader]


def append(path: Path, rows: Sequence[Any]) -> None:
    with path.open("a", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        if file.tell() == 0:
            writer.writerow(_columns(rows[0]))
        writer.writerows(map(astuple, rows))
