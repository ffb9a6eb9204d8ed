"""Measure what each technique is worth, by switching it off.

    python benches/techniques.py formulas FOLDER --options parity symmetry reduce_interval=500
    python benches/techniques.py formulas FOLDER --options shrink chrono --mixtures 10

FOLDER has DIMACS files for `formulas`; WCNF, OPB, FlatZinc or all-soft DIMACS files for `optima`;
the files of modelling.py for `modelled`; and Hamiltonian cycles for `incremental`, which also makes
many calls under assumptions. A name alone switches a technique off, and NAME=VALUE sets a number
of rust/core/src/base/options/table.rs.

A figure is the CPU time with the change over that with the defaults, as a geometric mean over the
problems on which the technique achieves something. An open run is charged the limit, and problems
that need over half of it with the defaults are left out. All runs must agree on the answer.

Small effects drown in the luck of single runs. With `--mixtures`, each run makes a random half of
the changes, so it tells something about all of them, and least squares tell the effects apart.
"""

import random
import sys
from argparse import Namespace
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from math import exp, log, sqrt
from pathlib import Path
from statistics import fmean, stdev
from typing import NamedTuple

import numpy as np
from comparison.arguments import Parser, exit_after
from comparison.subjects import Run, Solve, run, subjects

from satcore import _core

# With one seed, its luck would shift every row the same way.
BASELINE_SEEDS = (1, 2)


class Trial(NamedTuple):
    problem: str
    changes: list[str]
    log_ratio: float
    is_lost: bool


def settings(changes: list[str]) -> dict[str, int]:
    return {name: int(value or 0) for name, _, value in (x.partition("=") for x in changes)}


def measure(subject: tuple[str, Callable[[], Solve]], options: Namespace) -> list[Trial]:
    name, solve = subject[0], subject[1]()
    # This run chooses the problem and warms the process up, so its time would bias the baseline.
    first = run(solve, {}, 0, options.timeout / 2)
    if first.answer is None or first.seconds < options.at_least:
        return []
    if options.status not in (None, first.answer):
        return []

    def checked(changes: list[str], seed: int) -> Run:
        result = run(solve, settings(changes), seed, options.timeout)
        if result.answer not in (None, first.answer):
            raise SystemExit(f"{name}: {result.answer} with {changes}, but {first.answer} without")
        return result

    if options.mixtures:
        rng, baseline = random.Random(name), [first]
        plans = [
            [x for x in options.options if rng.random() < 0.5] for _ in range(options.mixtures)
        ]
    else:
        baseline = [checked([], seed) for seed in BASELINE_SEEDS]
        plans = [[x] for x in options.options if any(y.successes.get(x, 1) for y in baseline)]
    usual = fmean(log(each.seconds) for each in baseline)
    runs = (checked(changes, seed) for seed, changes in enumerate(plans, BASELINE_SEEDS[-1] + 1))
    return [
        Trial(name, changes, log(result.seconds) - usual, result.answer is None)
        for changes, result in zip(plans, runs, strict=True)
    ]


def single_effects(trials: list[Trial], changes: list[str]) -> None:
    print("| Change | Problems | Time | Worst | Lost |\n|---|---|---|---|---|")
    for change in changes:
        own = [trial for trial in trials if trial.changes == [change]]
        logs = [trial.log_ratio for trial in own]
        if not logs:
            print(f"| `{change}` | 0 | | | |")
            continue
        mean = exp(fmean(logs))
        error = f" ± {mean * stdev(logs) / sqrt(len(logs)):.2f}" if len(logs) > 1 else ""
        worst, lost = exp(max(logs)), sum(trial.is_lost for trial in own)
        print(f"| `{change}` | {len(own)} | {mean:.2f}{error} | {worst:.1f} | {lost} |")


def mixed_effects(trials: list[Trial], changes: list[str]) -> None:
    problems = sorted({trial.problem for trial in trials})
    rows = [[x in y.changes for x in changes] + [x == y.problem for x in problems] for y in trials]
    design, logs = np.array(rows, float), np.array([trial.log_ratio for trial in trials])
    if len(logs) <= design.shape[1]:
        raise SystemExit("too few runs to tell the changes apart")
    inverse = np.linalg.pinv(design.T @ design)
    effects = inverse @ design.T @ logs
    variance = np.sum((logs - design @ effects) ** 2) / (len(logs) - design.shape[1])
    print(f"{len(trials)} runs of {len(problems)} problems.\n| Change | Time |\n|---|---|")
    for index, change in enumerate(changes):
        mean = exp(effects[index])
        print(f"| `{change}` | {mean:.2f} ± {mean * sqrt(variance * inverse[index, index]):.2f} |")


def main() -> None:
    _core.tune({})
    parser = Parser(__doc__, "name", "shuffle", timeout=10.0, jobs=1)
    parser.add("kind", choices=["formulas", "optima", "modelled", "incremental"])
    parser.add("folder", type=Path)
    parser.add("--options", nargs="+", default=[*_core.successes()], metavar="NAME[=VALUE]")
    parser.add("--mixtures", type=int, metavar="N", help="runs of each problem, with mixed changes")
    parser.add("--status", choices=["SAT", "UNSAT"], help="only formulas with this answer")
    parser.add("--at-least", type=float, default=0, metavar="SECONDS", help="only slower problems")
    options = parser.parse_args()
    try:
        _core.tune(settings(options.options))
    except (ValueError, OverflowError) as error:
        parser.error(str(error))
    found = subjects(options.kind, options.folder, options.shuffle)
    chosen = [subject for subject in found if options.name.search(subject[0])]
    trials = []
    with ProcessPoolExecutor(options.jobs) as pool:
        for own in pool.map(partial(measure, options=options), chosen):
            for trial in own:
                print(trial.problem, *trial.changes, f"{exp(trial.log_ratio):.2f}", file=sys.stderr)
            trials += own
    if not trials:
        raise SystemExit("no problem was solved in time")
    (mixed_effects if options.mixtures else single_effects)(trials, options.options)


if __name__ == "__main__":
    exit_after(main)
