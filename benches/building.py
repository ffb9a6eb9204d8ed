"""Times building linear constraints in Python, beside CP-SAT's interface.

Run `python benches/building.py`. Each run has a process of its own. "Build" makes the variables
and the constraints; for CP-SAT that includes `model.add`. "Hand over" gives them to a `Solver`
in one list, and "one by one" is building with `solver.add` for each.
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


def one_by_one(rules: Rules, places: list[int]) -> tuple[float, float]:
    solver, start = sc.Solver(sc.Int("first", 0, 1) + 1 >= 0), process_time()
    for rule in rules([sc.Int(f"x{n}", 0, 100) for n in range(len(places) // 10)], places):
        solver.add(rule)
    solver.push()  # so that nothing is left waiting
    return process_time() - start, 0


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
    titles = "size", "CP-SAT, s", "build, s", "ratio", "hand over", "ratio", "one by one", "ratio"
    print(" " * 14 + "".join(f"{title:>11}" for title in titles))
    for rules in three_terms, ten_terms, one_long_sum:
        for size in options.sizes if options.name.search(rules.__name__) else ():
            places = random.Random(1).choices(range(size // 10), k=size)
            peer, _ = best(theirs, options.rounds, rules, places)
            times = best(ours, options.rounds, rules, places)
            times += best(one_by_one, options.rounds, rules, places)[:1]
            figures = "".join(f"{time:11.2f}{time / peer:11.2f}" for time in times)
            print(f"{rules.__name__:14}{size:11,}{peer:11.2f}{figures}", flush=True)


if __name__ == "__main__":
    main()
