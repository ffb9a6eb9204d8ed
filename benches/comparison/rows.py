"""The result of one solver on one instance, and the TSV files that hold such rows."""

import csv
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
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

    def __str__(self) -> str:
        return f"{self.solver} {self.fault or self.status} {self.seconds:.2f}"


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


def saved(path: Path | None, kind: Any = Row) -> list[Any]:
    return load(path, kind) if path and path.exists() else []


def _append(path: Path, rows: Sequence[Any]) -> None:
    with path.open("a", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        if file.tell() == 0:
            writer.writerow(_columns(rows[0]))
        writer.writerows(map(astuple, rows))


def collect(
    race: Callable[..., list[Any]], plans: Mapping[Any, list[Any]], jobs: int, path: Path | None
) -> Iterator[Any]:
    """The rows of `race(instance, plan)` for each plan that has runs, saved as they come."""
    pool = ThreadPoolExecutor(jobs)
    try:
        races = [pool.submit(race, instance, plan) for instance, plan in plans.items() if plan]
        for count, finished in enumerate(as_completed(races), 1):
            rows = finished.result()
            if path:
                _append(path, rows)
            runs = ", ".join(map(str, rows))
            print(f"[{count}/{len(races)}] {rows[0].instance}: {runs}", file=sys.stderr)
            yield from rows
    finally:
        pool.shutdown(cancel_futures=True)
