"""Finding the instances of a folder and what is known about them."""

import csv
import re
from collections.abc import Collection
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


def read_manifest(folder: Path) -> dict[str, dict[str, str]]:
    """The row of each file in the folder's `manifest.tsv`, if it has one."""
    if not (folder / "manifest.tsv").exists():
        return {}
    with (folder / "manifest.tsv").open(newline="", encoding="utf-8") as file:
        return {row["file"]: row for row in csv.DictReader(file, delimiter="\t")}


def family_of(name: str, facts: dict[str, str]) -> str:
    return facts.get("family") or (name.partition("__")[0] if "__" in name else "other")


def find_instances(
    folder: Path, name: re.Pattern[str] | str = "", sets: Collection[str] | None = None
) -> list[Instance]:
    """The `.cnf` and `.dimacs` files, compressed or not, that match `--name` and `--set`."""
    manifest = read_manifest(folder)
    instances = []
    for path in sorted(folder.rglob("*")):
        relative = path.relative_to(folder)
        plain = relative.with_suffix("") if path.suffix in DECOMPRESSORS else relative
        if plain.suffix not in (".cnf", ".dimacs") or not path.is_file():
            continue
        facts = manifest.get(relative.as_posix(), {})
        instances.append(
            Instance(
                path=path,
                name=plain.with_suffix("").as_posix(),
                set=facts.get("set") or "",
                family=family_of(path.name, facts),
                kind=facts.get("kind") or "other",
                status=facts.get("status") or "UNKNOWN",
            )
        )
    return [x for x in instances if re.search(name, x.name) and (not sets or x.set in sets)]
