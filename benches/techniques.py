"""Measure what each technique is worth, by switching it off: python benches/techniques.py FOLDER.

`--options vivify reduce_interval=500 reduce_interval=2000` chooses the rows: a name alone switches
a technique off, and NAME=VALUE sets a number of rust/core/src/base/options/table.rs.

Each row compares a run with one change to three seeds with the defaults, as geometric means. Ticks
repeat exactly; CPU time also has the noise of the machine. An unsolved instance is charged what it
used. Instances that need over half the time with the defaults are left out.
"""

import argparse
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from math import log, sqrt
from pathlib import Path
from statistics import geometric_mean, stdev
from typing import NamedTuple

from comparison.arguments import Parser
from comparison.dimacs import Clauses, read_plain
from comparison.instances import Instance, find_instances

from satcore import _core

# Smaller figures are noise, and would dominate a mean of ratios.
SHORTEST_TIME, FEWEST_TICKS = 0.02, 500_000
# With one seed, its luck would shift every row the same way.
BASELINE_SEEDS = (0, 1, 2)


class Cost(NamedTuple):
    seconds: float
    ticks: float
    solved: bool


def setting(option: str) -> dict[str, int]:
    name, _, value = option.partition("=")
    return {name: int(value or 0)}


def measure(instance: Instance, arguments: argparse.Namespace) -> dict[str, Cost]:
    """The cost with each change, over the cost with the defaults."""
    parsed = Clauses.parse(read_plain(instance.path))
    if arguments.shuffle is not None:
        parsed = parsed.shuffled(arguments.shuffle)
    clauses = _core.Clauses.from_flat(parsed.literals, None)

    def run(seed: int, switches: dict[str, int], timeout: float = arguments.timeout) -> Cost:
        start = time.process_time()
        answer = _core.solve(clauses, (), "auto", seed, None, timeout, None, switches=switches)
        seconds, ticks = time.process_time() - start, answer.stats()["ticks"]
        if answer.assignment is not None:
            assert answer.assignment.satisfies(clauses, len(clauses)), (instance.name, switches)
        assert answer.core is None or instance.status != "SAT", (instance.name, switches)
        solved = answer.assignment is not None or answer.core is not None
        return Cost(max(seconds, SHORTEST_TIME), max(ticks, FEWEST_TICKS), solved)

    first = run(BASELINE_SEEDS[0], {}, arguments.timeout / 2)
    if not first.solved:
        return {}
    baseline = [first, *(run(seed, {}) for seed in BASELINE_SEEDS[1:])]
    seconds = geometric_mean(each.seconds for each in baseline)
    ticks = geometric_mean(each.ticks for each in baseline)
    runs = {name: run(BASELINE_SEEDS[0], setting(name)) for name in arguments.options}
    return {
        name: Cost(off.seconds / seconds, off.ticks / ticks, off.solved)
        for name, off in runs.items()
    }


def row(name: str, ratios: list[Cost]) -> str:
    ticks = [each.ticks for each in ratios]
    mean = geometric_mean(ticks)
    error = mean * stdev(map(log, ticks)) / sqrt(len(ticks))
    seconds = geometric_mean(each.seconds for each in ratios)
    lost = sum(not each.solved for each in ratios)
    return f"| `{name}` | {seconds:.2f} | {mean:.2f} ± {error:.2f} | {max(ticks):.1f} | {lost} |"


def main() -> None:
    parser = Parser(__doc__, "set", "name", "shuffle", timeout=10.0, jobs=1)
    parser.add("folder", type=Path)
    parser.add("--status", choices=["SAT", "UNSAT"], help="only instances with this answer")
    parser.add("--options", nargs="+", default=_core.TECHNIQUES, metavar="NAME[=VALUE]")
    arguments = parser.parse_args()
    for option in arguments.options:
        try:
            _core.solve(
                _core.Clauses([]), (), "auto", 0, None, None, None, switches=setting(option)
            )
        except (ValueError, OverflowError) as error:
            parser.error(f"{option}: {error}")
    found = find_instances(arguments.folder, arguments.name, arguments.set)
    instances = [each for each in found if arguments.status in (None, each.status)]
    results = []
    with ProcessPoolExecutor(arguments.jobs) as pool:
        measured = pool.map(partial(measure, arguments=arguments), instances)
        for instance, ratios in zip(instances, measured, strict=True):
            ticks = ", ".join(f"{name} {each.ticks:.2f}" for name, each in ratios.items())
            print(f"{instance.name}: {ticks or 'left out'}", file=sys.stderr)
            results += [ratios] if ratios else []
    if len(results) < 2:
        raise SystemExit("fewer than two instances were solved in time")
    print(f"{len(results)} of {len(instances)} instances.")
    print(
        "| Switched off or set | CPU time | Ticks | Worst instance | Lost |\n|---|---|---|---|---|"
    )
    for name in arguments.options:
        print(row(name, [ratios[name] for ratios in results]))


if __name__ == "__main__":
    main()
