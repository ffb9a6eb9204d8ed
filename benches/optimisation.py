"""Race satcore against other optimisers on a folder of WCNF or OPB files, checking every answer.

    python benches/optimisation.py FOLDER --jobs 2 --save rows.tsv
    python benches/optimisation.py FOLDER --jobs 2 --save rows.tsv --anytime --open
    python benches/optimisation.py FOLDER --save rows.tsv --solvers satcore --again

Each run has its own process. CPU time is compared, without start-up and without loading from
Python; satcore's includes reading the file. Every clause of a DIMACS file is soft. The report
has all saved rows of the chosen files, so solvers can be run apart; `--solvers` alone only reports.
The timeout is 30 s by default, and 10 s with `--anytime`.
An optional FOLDER/manifest.tsv has the columns file, family and answer. The exit code is 1 after a
wrong answer or a crash of satcore. Needs GNU time and timeout, and the `bench` group of packages.
"""

import argparse
import re
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from comparison import rows as tsv
from comparison.arguments import Parser, exit_after
from comparison.dimacs import DECOMPRESSORS, read_plain
from comparison.instances import family_of, read_manifest
from comparison.report import faults
from comparison.weighted import report
from comparison.weighted.problems import parse_opb, parse_wcnf
from comparison.weighted.race import Row, cross_check, fill, least_costs
from comparison.weighted.solvers import SOLVERS, Job


class Instance(NamedTuple):
    path: Path
    name: str
    family: str
    part: str
    answer: str


def parse_arguments() -> argparse.Namespace:
    parser = Parser(__doc__, "name", "timeout", "save", jobs=1)
    add = parser.add
    add("folder", type=Path, help="the instances, compressed or not")
    add("--part", choices=["tuning", "held-out"], help="every third file is held out")
    add("--solvers", nargs="*", choices=SOLVERS, help="default: satcore and the format's peers")
    add("--anytime", action="store_true", help="score the best model at the timeout")
    add("--open", action="store_true", help="only files whose optimum no saved peer has proved")
    add("--again", action="store_true", help="repeat saved runs; the last one counts")
    arguments = parser.parse_args()
    if arguments.timeout is None:
        arguments.timeout = 10.0 if arguments.anytime else 30.0
    return arguments


def find_instances(folder: Path) -> list[Instance]:
    manifest = read_manifest(folder)
    paths = {
        path.stem if path.suffix in DECOMPRESSORS else path.name: path for path in folder.iterdir()
    }
    names = sorted(name for name in paths if name.endswith((".wcnf", ".cnf", ".opb")))
    instances = []
    for number, name in enumerate(names, 1):
        facts = manifest.get(paths[name].name, {})
        family = family_of(name, facts)
        part = "tuning" if number % 3 else "held-out"
        instances.append(Instance(paths[name], name, family, part, facts.get("answer") or ""))
    return instances


def planned(instance: Instance, arguments: argparse.Namespace) -> list[Row]:
    peers = ["coretrail", "cpsat"] if arguments.anytime else ["uwrmaxsat", "wmaxcdcl", "rc2"]
    if instance.name.endswith(".opb"):
        peers = ["cpsat", "exact"]
    solvers = ["satcore", *peers] if arguments.solvers is None else arguments.solvers
    mode = "anytime" if arguments.anytime else "exact"
    return [Row(*instance[1:4], mode, arguments.timeout, solver) for solver in solvers]


def race(instance: Instance, rows: list[Row]) -> list[Row]:
    text = read_plain(instance.path).decode(errors="replace")
    try:
        problem = (parse_opb if instance.name.endswith(".opb") else parse_wcnf)(text)
    except (ValueError, TypeError) as error:
        raise SystemExit(f"{instance.path}: {error}") from None
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, instance.name)
        path.write_text(text)
        arguments = [str(path), *["--soft"] * bool(re.search(r"(?m)^p\s+cnf", text))]
        job = Job(problem, arguments, rows[0].limit if rows[0].mode == "anytime" else None)
        return [fill(row, job) for row in rows]


def main() -> int:
    arguments = parse_arguments()
    saved = tsv.saved(arguments.save, Row)
    proved = {r.instance for r in saved if r.solved and r.mode == "exact" and r.solver != "satcore"}
    instances = [
        each
        for each in find_instances(arguments.folder)
        if arguments.name.search(each.name)
        and arguments.part in (None, each.part)
        and not (arguments.open and each.name in proved)
    ]
    if not instances:
        raise SystemExit("no instance matches")
    skipped = set() if arguments.again else {row.key for row in saved}
    plans = {
        each: [row for row in planned(each, arguments) if row.key not in skipped]
        for each in instances
    }
    everything = [*saved, *tsv.collect(race, plans, arguments.jobs, arguments.save)]
    parts = {each.name: each.part for each in instances}
    least = least_costs(everything, {each.name: each.answer for each in instances})
    wanted = "anytime" if arguments.anytime else "exact", arguments.timeout
    latest = {row.key: row for row in everything if (row.mode, row.limit) == wanted}
    rows = [replace(r, part=parts[r.instance]) for r in latest.values() if r.instance in parts]
    cross_check(rows, least)
    if arguments.anytime:
        print(*report.anytime_report(rows, least), sep="\n")
    else:
        print(*report.exact_report(rows, "satcore"), sep="\n")
    print(*faults(rows), sep="\n")
    return int(any(row.fault for row in rows if row.solver == "satcore"))


if __name__ == "__main__":
    exit_after(main)
