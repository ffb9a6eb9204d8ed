"""Finding the instances of a folder and what is known about them."""

import csv
from dataclasses import dataclass
from pathlib import Path

from .dimacs import DECOMPRESSORS


@dataclass(frozen=True)
class Instance:
    path: Path
    name: str
    set: str
    family: str
    kind: str
    status: str
    """SAT or UNSAT, where the manifest knows."""


def find_instances(folder: Path) -> list[Instance]:
    """Every `.cnf` or `.dimacs` file, compressed or not, described by `manifest.tsv` if present."""
    manifest = {}
    if (folder / "manifest.tsv").exists():
        with (folder / "manifest.tsv").open(newline="", encoding="utf-8") as file:
            manifest = {row["file"]: row for row in csv.DictReader(file, delimiter="\t")}
    instances = []
    for path in sorted(folder.rglob("*")):
        relative = path.relative_to(folder)
        plain = relative.with_suffix("") if path.suffix in DECOMPRESSORS else relative
        if plain.suffix not in (".cnf", ".dimacs") or not path.is_file():
            continue
        facts = manifest.get(relative.as_posix(), {})
        prefix, separator, _ = path.name.partition("__")
        instances.append(
            Instance(
                path=path,
                name=plain.with_suffix("").as_posix(),
                set=facts.get("set") or "",
                family=facts.get("family") or (prefix if separator else "other"),
                kind=facts.get("kind") or "other",
                status=facts.get("status") or "UNKNOWN",
            )
        )
    return instances
