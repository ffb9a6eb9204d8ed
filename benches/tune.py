"""Tune numbers of rust/core/src/base/options/table.rs with Optuna, on ticks.

    python benches/tune.py FOLDER reduce_interval vivify_effort --generations 10 --jobs 2

Every third family of FOLDER's DIMACS files is held out. CMA-ES looks within a factor of four of
each default, and each generation gets other instances and seeds. The best single trial would mostly
be the luckiest, so the result is the centre of the last generation. It is then compared with the
defaults on the held-out families: keep only what holds there.
"""

import random
import re
from argparse import Namespace
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import cache
from math import exp, log, sqrt
from pathlib import Path
from statistics import fmean, geometric_mean, stdev

import optuna
from comparison.arguments import Parser, exit_after
from comparison.instances import find_instances
from comparison.subjects import decide, load_clauses

from satcore import _core

REACH = 4
POPULATION, INSTANCES_PER_TRIAL = 12, 5
# Fewer ticks say little about search.
FEWEST_TICKS = 20_000_000

Settings = dict[str, int]
loaded = cache(load_clauses)


def log_ticks(path: Path, settings: Settings, seed: int, timeout: float) -> tuple[float, bool]:
    """Also tells whether the run ended in time."""
    _core.tune(settings)
    status, ticks = decide(loaded(path, None), seed, timeout)
    return log(max(ticks, 1)), status is not None


def costs(
    pool: Executor, runs: list[tuple[Path, int]], all_settings: list[Settings], timeout: float
) -> list[list[float]]:
    jobs = [[pool.submit(log_ticks, x, y, seed, timeout) for x, seed in runs] for y in all_settings]
    return [[job.result()[0] for job in row] for row in jobs]


def search(pool: Executor, paths: list[Path], options: Namespace) -> Settings:
    rows = re.findall(r"(?m)^(\w+)=(\d+) \((\d+) to ([\de]+)\)", _core.option_table())
    table = {name: [int(float(number)) for number in numbers] for name, *numbers in rows}
    space = {}
    for name in options.numbers:
        if name not in table:
            raise SystemExit(f"there is no number named {name}")
        default, low, high = table[name]
        bounds = max(low, 1, default / REACH), min(high, default * REACH)
        space[name] = optuna.distributions.FloatDistribution(*bounds, log=True)
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    sampler = optuna.samplers.CmaEsSampler(popsize=POPULATION, seed=0)
    study, rng = optuna.create_study(sampler=sampler), random.Random(options.seed)
    # The sampler learns the space from a first trial.
    study.tell(study.ask(space), 0)
    for _ in range(options.generations):
        trials = [study.ask(space) for _ in range(POPULATION)]
        tried = [{name: round(x) for name, x in trial.params.items()} for trial in trials]
        runs = [(rng.choice(paths), rng.randrange(1 << 30)) for _ in range(INSTANCES_PER_TRIAL)]
        for trial, row in zip(trials, costs(pool, runs, tried, options.timeout), strict=True):
            study.tell(trial, fmean(row))
        centre = {name: round(geometric_mean(x.params[name] for x in trials)) for name in space}
        print(*(f"{name}={value}" for name, value in centre.items()), flush=True)
    return centre


def main() -> None:
    parser = Parser(__doc__, "name", timeout=10.0, jobs=1, seed=0)
    parser.add("folder", type=Path)
    parser.add("numbers", nargs="+", metavar="NUMBER")
    parser.add("--generations", type=int, choices=range(1, 1000), default=10, metavar="N")
    parser.add("--checks", type=int, default=3, metavar="N", help="seeds of a held-out instance")
    options = parser.parse_args()
    instances = find_instances(options.folder, options.name)
    held_out = sorted({each.family for each in instances})[2::3]
    with ProcessPoolExecutor(options.jobs) as pool:
        firsts = [pool.submit(log_ticks, x.path, {}, 0, options.timeout / 2) for x in instances]
        parts: dict[bool, list[Path]] = {False: [], True: []}
        for instance, first in zip(instances, firsts, strict=True):
            cost, is_solved = first.result()
            if is_solved and cost > log(FEWEST_TICKS):
                parts[instance.family in held_out].append(instance.path)
        if not parts[False] or len(parts[True]) < 2:
            raise SystemExit("too few instances are neither easy nor hard")
        tuned = search(pool, parts[False], options)
        runs = [(path, seed) for path in parts[True] for seed in range(1, options.checks + 1)]
        before, after = costs(pool, runs, [{}, tuned], options.timeout)
    gains = [new - old for old, new in zip(before, after, strict=True)]
    mean = exp(fmean(gains))
    print(f"{len(runs)} held-out runs: {mean:.2f} ± {mean * stdev(gains) / sqrt(len(runs)):.2f}")


if __name__ == "__main__":
    exit_after(main)
