"""Measure what each technique is worth, by switching it off: python benches/techniques.py FOLDER.

Each row compares runs without one technique to runs with all, as geometric means. Ticks repeat
exactly; CPU time also has the noise of the machine. An unsolved instance is charged what it used.
"""

import argparse
import re
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from comparison.dimacs import Clauses, read_plain
from comparison.instances import Instance, find_instances

from satcore import _core

# Smaller figures are noise, and would dominate a mean of ratios.
SHORTEST_TIME, FEWEST_TICKS = 0.02, 500_000
STRUCTURE = ("parity", "counting", "symmetry", "local_search")


class Run(NamedTuple):
    solved: bool
    seconds: float
    ticks: int
    search: tuple[int, int]
    """Equal for two runs of the same CDCL search."""


def measure(instance: Instance, arguments: argparse.Namespace) -> dict[str, Run]:
    parsed = Clauses.parse(read_plain(instance.path))
    if arguments.shuffle is not None:
        parsed = parsed.shuffled(arguments.shuffle)
    clauses, runs = _core.Clauses.from_flat(parsed.literals, None), {}
    for name in ["", *arguments.techniques]:
        switches = dict.fromkeys(STRUCTURE if name == "structure" else name.split(), 0)
        start = time.process_time()
        answer = _core.solve(
            clauses, (), "auto", 0, None, arguments.timeout, None, switches=switches
        )
        seconds, stats = time.process_time() - start, answer.stats()
        if answer.assignment is not None:
            assert answer.assignment.satisfies(clauses, len(clauses)), (instance.name, name)
        assert answer.core is None or instance.status != "SAT", (instance.name, name)
        solved = answer.assignment is not None or answer.core is not None
        runs[name] = Run(solved, seconds, stats["ticks"], (stats["conflicts"], stats["decisions"]))
    return runs


def row(name: str, results: list[dict[str, Run]]) -> str:
    pairs = [(runs[name], runs[""]) for runs in results if runs[name].solved or runs[""].solved]
    ticks = [max(off.ticks, FEWEST_TICKS) / max(on.ticks, FEWEST_TICKS) for off, on in pairs]
    times = [max(off.seconds, SHORTEST_TIME) / max(on.seconds, SHORTEST_TIME) for off, on in pairs]
    change = sum(off.solved - on.solved for off, on in pairs)
    cells = [f"{geometric_mean(times):.2f}", f"{geometric_mean(ticks):.2f}", f"{max(times):.1f}"]
    return f"| `{name}` | {' | '.join(cells)} | {change:+} |"


def cost_of_structure(results: list[dict[str, Run]]) -> str:
    """Where the passes change nothing, all that they add is their cost."""
    pairs = [(runs[""], runs["structure"]) for runs in results]
    idle = [(on, off) for on, off in pairs if on.solved and on.search == off.search]
    ticks = sum(on.ticks for on, _ in idle) / sum(off.ticks for _, off in idle)
    seconds = sum(on.seconds for on, _ in idle) / sum(off.seconds for _, off in idle)
    return (
        f"On the {len(idle)} instances where the structure passes find nothing, they add "
        f"{ticks - 1:.1%} in ticks and {seconds - 1:.1%} in CPU time."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("folder", type=Path)
    add("--set", nargs="+", help="only these sets of the manifest")
    add("--name", type=re.compile, default="", metavar="REGEX", help="only names that match")
    add("--techniques", nargs="+", default=[*_core.TECHNIQUES, "structure"], metavar="NAME")
    add("--shuffle", type=int, metavar="SEED")
    add("--timeout", type=float, default=10.0, help="seconds for each run (default: 10)")
    add("--jobs", type=int, default=1, help="instances at a time (default: 1)")
    arguments = parser.parse_args()
    instances = [
        each
        for each in find_instances(arguments.folder)
        if arguments.name.search(each.name) and (not arguments.set or each.set in arguments.set)
    ]
    with ProcessPoolExecutor(arguments.jobs) as pool:
        results = []
        for runs in pool.map(partial(measure, arguments=arguments), instances):
            times = (f"{name or 'all'} {run.seconds:.2f}" for name, run in runs.items())
            print(f"{instances[len(results)].name}:", ", ".join(times), file=sys.stderr)
            results.append(runs)
    print(f"With all techniques, {sum(runs[''].solved for runs in results)} of {len(results)}.")
    print("| Switched off | CPU time | Ticks | Worst instance | Solved |\n|---|---|---|---|---|")
    print(*(row(name, results) for name in arguments.techniques), sep="\n")
    if "structure" in arguments.techniques:
        print(cost_of_structure(results))


if __name__ == "__main__":
    main()
