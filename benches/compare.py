"""Race satcore against Kissat and CaDiCaL on a folder of DIMACS files, checking every answer.

    python benches/compare.py FOLDER --set quick --save quick.tsv
    python benches/compare.py --report quick.tsv --plot cactus.svg

satcore and Kissat are timed as whole processes on a decompressed copy; CaDiCaL and CryptoMiniSat,
which Python loads slowly, only inside `solve`. An optional FOLDER/manifest.tsv has the columns
file, set, family, kind and status; without it, the family is the part of a name before `__`. The
exit code is 1 after a wrong answer or a crash. Needs GNU time and timeout, and the `bench` group of
packages.
"""

import argparse
import shlex
import shutil
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from comparison import rows as tsv
from comparison.arguments import Parser, exit_after
from comparison.contestants import PEERS, Contestant, satcore_command
from comparison.instances import Instance, find_instances
from comparison.race import Race, cross_check
from comparison.report import draw_cactus, report
from comparison.rows import Row


def contestant(text: str) -> Contestant:
    name, _, command = text.partition("=")
    if not name or not command.strip():
        raise argparse.ArgumentTypeError(f"expected NAME=COMMAND, not {text!r}")
    return Contestant(name, shlex.split(command))


def parse_arguments() -> argparse.Namespace:
    parser = Parser(
        __doc__, "set", "name", "shuffle", "proofs", "save", "cpu_time", timeout=30.0, jobs=1
    )
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("folder", nargs="?", type=Path, help="the instances, compressed or not")
    source.add_argument("--report", nargs="+", type=Path, metavar="TSV", help="report saved rows")
    parser.add_peers(PEERS, ["kissat", "cadical"])
    add = parser.add
    add("--satcore", type=shlex.split, metavar="COMMAND", help="in place of `satcore solve -q`")
    add("--extra", type=contestant, action="append", default=[], metavar="NAME=COMMAND")
    add("--subject", default="satcore", metavar="NAME", help="whom the tables compare to the rest")
    add("--at-least", type=float, metavar="SECONDS", help="report where the others take this long")
    add("--plot", type=Path, metavar="SVG", help="draw a cactus plot")
    return parser.parse_args()


def choose_contestants(arguments: argparse.Namespace) -> list[Contestant]:
    satcore = Contestant("satcore", arguments.satcore or [*satcore_command(), "solve", "-q"])
    contestants = [satcore, *(PEERS[name]() for name in arguments.peers), *arguments.extra]
    if len({each.name for each in contestants}) < len(contestants):
        raise SystemExit("two contestants have the same name")
    for each in contestants:
        if shutil.which(each.command[0]) is None:
            raise SystemExit(f"{each.name}: cannot run {each.command[0]}")
    return contestants


def run_races(instances: list[Instance], arguments: argparse.Namespace) -> Iterator[Row]:
    contestants = choose_contestants(arguments)
    checker = [*satcore_command(), "check"] if arguments.proofs else None
    race = Race(arguments.timeout, arguments.shuffle, checker, arguments.cpu_time)
    saved = {
        (row.instance, row.solver): row
        for row in tsv.saved(arguments.save)
        if (row.shuffle, row.limit) == (race.shuffle_label, race.limit)
    }

    def run(instance: Instance, missing: list[Contestant]) -> list[Row]:
        try:
            return sorted(race.run(instance, missing), key=lambda row: row.solver)
        except (ValueError, IndexError, EOFError) as error:
            raise SystemExit(f"{instance.path} is not plain DIMACS: {error}") from None

    plans = {}
    for index, instance in enumerate(instances):
        first = index % len(contestants)
        order = {(instance.name, c.name): c for c in contestants[first:] + contestants[:first]}
        yield from (saved[key] for key in order if key in saved)
        plans[instance] = [each for key, each in order.items() if key not in saved]
    yield from tsv.collect(run, plans, arguments.jobs, arguments.save)


def main() -> int:
    arguments = parse_arguments()
    if arguments.report:
        if arguments.set:
            raise SystemExit("--set needs a folder with a manifest")
        saved = (row for path in arguments.report for row in tsv.load(path))
        rows = [row for row in saved if arguments.name.search(row.instance)]
    else:
        instances = find_instances(arguments.folder, arguments.name, arguments.set)
        rows = list(run_races(instances, arguments))
    if not any(row.solver == arguments.subject for row in rows):
        raise SystemExit(f"no instance matches, or {arguments.subject} ran on none")
    cross_check(rows)
    if arguments.at_least:
        others = (row for row in rows if row.solver != arguments.subject)
        easy = {row.problem for row in others if row.seconds < arguments.at_least}
        rows = [row for row in rows if row.problem not in easy or row.fault]
    if arguments.cpu_time:
        rows = [replace(row, seconds=row.cpu_seconds) for row in rows]
    print(*report(rows, arguments.subject), sep="\n")
    if arguments.plot:
        draw_cactus(rows, arguments.plot)
    return int(any(row.fault for row in rows))


if __name__ == "__main__":
    exit_after(main)
