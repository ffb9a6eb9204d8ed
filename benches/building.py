"""Times building linear constraints in Python, beside CP-SAT's interface.

Run `python benches/building.py`. Each run has a process of its own. "Build" makes the variables
and the constraints; for CP-SAT that includes `model.add`. "Hand over" gives them to a `Solver`.
"""

import random
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from time import process_time
from typing import Any

from comparison.arguments import Parser

import satcore as sc

Rules = Callable[[list[Any], list[int]], Iterator[Any]]
WEIGHTS = [3, 1, 4, 1, 5, 9, 2, 6, 5, 3]


def three_terms(xs: list[Any], places: list[int]) -> Iterator[Any]:
    for number, place in enumerate(places):
        yield 3 * xs[place] + 2 * xs[place - 1] - xs[number // 10] <= 10


def ten_terms(xs: list[Any], places: list[int]) -> Iterator[Any]:
    for number, place in enumerate(places):
        yield sum(w * x for w, x in zip(WEIGHTS, xs[place : place + 10], strict=False)) <= number


def one_long_sum(xs: list[Any], places: list[int]) -> Iterator[Any]:
    total = 0
    for place in places:
        total += 3 * xs[place]
    yield total <= 10


def ours(rules: Rules, places: list[int]) -> tuple[float, float]:
    solver, start = sc.Solver(sc.Int("first", 0, 1) + 1 >= 0), process_time()
    built = list(rules([sc.Int(f"x{n}", 0, 100) for n in range(len(places) // 10)], places))
    middle = process_time()
    solver.add_clauses(built)
    return middle - start, process_time() - middle


def theirs(rules: Rules, places: list[int]) -> tuple[float, float]:
    from ortools.sat.python import cp_model

    model, start = cp_model.CpModel(), process_time()
    for rule in rules(
        [model.new_int_var(0, 100, f"x{n}") for n in range(len(places) // 10)], places
    ):
        model.add(rule)
    return process_time() - start, 0


def best(run: Callable[..., tuple[float, float]], rounds: int, *arguments: Any) -> list[float]:
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        times = [pool.submit(run, *arguments).result() for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def main() -> None:
    parser = Parser(__doc__, "name", rounds=3)
    parser.add("--sizes", type=int, nargs="+", default=[100_000, 1_000_000], metavar="N")
    options = parser.parse_args()
    print(f"{'':14}{'size':>10}{'CP-SAT, s':>11}{'build, s':>10}{'ratio':>7}{'hand over, s':>14}")
    for rules in three_terms, ten_terms, one_long_sum:
        for size in options.sizes if options.name.search(rules.__name__) else ():
            places = random.Random(1).choices(range(size // 10), k=size)
            peer, _ = best(theirs, options.rounds, rules, places)
            build, handing = best(ours, options.rounds, rules, places)
            figures = f"{peer:11.2f}{build:10.2f}{build / peer:7.2f}{handing:14.2f}"
            print(f"{rules.__name__:14}{size:10,}{figures}", flush=True)


if __name__ == "__main__":
    main()
