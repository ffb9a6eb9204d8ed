"""Races counts against Ganak and samples against UniGen, and times marginals beside one count.

    python benches/counting.py counts [PATH ...]
    python benches/counting.py marginals PATH ...
    python benches/counting.py samples PATH ...

A path is a DIMACS file or a folder of them; without one, generated formulas are taken. A file's
family is the part of its name before `__`. Times are CPU seconds, and include loading the clauses
from Python lists. A run that passes `--timeout` is charged the limit, and twice that in PAR-2.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import pyganak
import pyunigen
from comparison import workloads
from comparison.arguments import Parser
from comparison.calls import load_satcore, measure, require
from comparison.instances import find_instances

import satcore as sc

SAMPLES = 1000


@dataclass
class Problem:
    name: str
    clauses: list[list[int]]
    num_vars: int
    over: list[int] | None
    weights: dict[int, Any] | None

    @classmethod
    def of(cls, name: str, cnf: sc.CNF) -> "Problem":
        over = None if cnf.projection is None else list(cnf.projection)
        return cls(name, list(cnf), cnf.num_vars, over, cnf.weights and dict(cnf.weights))

    def cnf(self) -> sc.CNF:
        return sc.CNF(self.clauses, self.num_vars)


def count(problem: Problem) -> int | Fraction:
    return sc.count_models(problem.cnf(), problem.over, weights=problem.weights)


def ganak(problem: Problem) -> int | float:
    counter = pyganak.WeightedCounter() if problem.weights else pyganak.Counter()
    counter.new_vars(problem.num_vars)
    counter.add_clauses(problem.clauses)
    if problem.over is not None:
        counter.set_sampling_set(problem.over)
    for literal, weight in (problem.weights or {}).items():
        counter.set_lit_weight(literal, float(weight))
    return counter.count()


def sample(problem: Problem) -> list[list[int]]:
    return [model.literals() for model in sc.sample(problem.cnf(), SAMPLES, problem.over, seed=1)]


def unigen(problem: Problem) -> list[list[int]]:
    sampler = pyunigen.Sampler()
    for clause in problem.clauses:
        sampler.add_clause(clause)
    over = problem.over or range(1, problem.num_vars + 1)
    return sampler.sample(num=SAMPLES, sampling_set=list(over))[2]


def counts(problem: Problem, limit: float) -> list[tuple[float, Any]]:
    runs = [measure(partial(work, problem), limit) for work in (count, ganak)]
    if None not in (values := [run[1] for run in runs]):
        # Ganak takes and gives weights as doubles.
        tolerance = abs(values[1]) * 1e-9 if problem.weights else 0
        require(abs(values[0] - values[1]) <= tolerance, f"{problem.name}: the counts differ")
    return runs


def marginals(problem: Problem, limit: float) -> list[tuple[float, Any]]:
    def read_all() -> int:
        return len(dict(sc.marginals(problem.cnf(), problem.over, weights=problem.weights)))

    works = read_all, partial(count, problem)
    return [min(measure(work, limit) for _ in range(5)) for work in works]


def samples(problem: Problem, limit: float) -> list[tuple[float, Any]]:
    """Without weights, which UniGen does not take; and only where satcore can count."""
    problem.weights = None
    if measure(partial(count, problem), limit)[1] is None:
        return []
    runs = [measure(partial(work, problem), limit) for work in (sample, unigen)]
    solver = sc.Solver(problem.cnf())
    require(all(map(solver.solve, runs[0][1] or [])), f"{problem.name}: a sample is no model")
    return runs


def problems(paths: list[Path]) -> Iterator[Problem]:
    if not paths:
        yield from (Problem.of(name, sc.CNF(each)) for name, each in workloads.countable())
    for path in paths:
        for file in [each.path for each in find_instances(path)] if path.is_dir() else [path]:
            yield Problem.of(file.name.partition(".cnf")[0], sc.read(file))


def summary(pairs: list[list[tuple[float, Any]]]) -> str:
    done = [sum(pair[side][1] is not None for pair in pairs) for side in (0, 1)]
    text = f"of {len(pairs)}, {done[0]} / {done[1]} finished"
    if pairs := [pair for pair in pairs if any(run[1] is not None for run in pair)]:
        ratios = [own[0] / peer[0] for own, peer in pairs]
        sides = zip(*pairs, strict=True)
        own, peer = (sum(time * (1 + (end is None)) for time, end in side) for side in sides)
        text += f"; geometric mean {geometric_mean(ratios):.3f}, at most {max(ratios):.2f}"
        text += f"; PAR-2 {own / peer:.3f}"
    return text


def main() -> None:
    races = {race.__name__: race for race in (counts, marginals, samples)}
    parser = Parser(__doc__, "name", timeout=30.0)
    parser.add("race", choices=races)
    parser.add("paths", nargs="*", type=Path, metavar="PATH")
    options = parser.parse_args()
    load_satcore()
    families = defaultdict(list)
    for problem in problems(options.paths):
        if options.name.search(problem.name) and (
            pair := races[options.race](problem, options.timeout)
        ):
            cells = (f"{'>' * (end is None)}{time:.4f}" for time, end in pair)
            print(f"{problem.name:40}", *(cell.rjust(9) for cell in cells), flush=True)
            families[problem.name.rpartition("__")[0]].append(pair)
    everything = [pair for pairs in families.values() for pair in pairs]
    for family, pairs in [*families.items(), ("all", everything)]:
        if family:
            print(f"{family}: {summary(pairs)}")


if __name__ == "__main__":
    main()
