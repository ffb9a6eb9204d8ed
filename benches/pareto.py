"""Race `pareto` against a loop over CP-SAT, on generated problems with two objectives.

    python benches/pareto.py --timeout 60

For each point, the loop minimises the first objective below the last value of the second, and then
the second. It gets the better of CP-SAT's default and `linearization_level=2`, on one worker. Times
are CPU seconds, and include building the model. The fronts must be equal. Needs ortools.
"""

from random import Random
from statistics import geometric_mean
from time import process_time
from typing import Any

from comparison.arguments import Parser, exit_after
from comparison.modelling.interfaces import INTERFACES, Interface
from comparison.report import aligned

Front = list[tuple[int, int]] | None


def _prices(rng: Random, model: Interface, flags: list[Any]) -> list[Any]:
    return [model.total(flags, [rng.randint(1, 100) for _ in flags]) for _ in range(2)]


def knapsack(size: int, rng: Random, model: Interface) -> list[Any]:
    taken, weights = [model.flag() for _ in range(size)], rng.choices(range(1, 101), k=size)
    model.add(model.total(taken, weights) <= sum(weights) // 2)
    return [-profit for profit in _prices(rng, model, taken)]


def set_cover(size: int, rng: Random, model: Interface) -> list[Any]:
    sets = [model.flag() for _ in range(size)]
    for _ in range(size // 2):
        model.clause(rng.sample(sets, 6))
    return _prices(rng, model, sets)


def assignment(size: int, rng: Random, model: Interface) -> list[Any]:
    rows = [[model.flag() for _ in range(size)] for _ in range(size)]
    for line in *rows, *zip(*rows, strict=True):
        model.exactly_one(line)
    return _prices(rng, model, [flag for row in rows for flag in row])


def flow_shop(size: int, rng: Random, model: Interface) -> list[Any]:
    """The makespan and the greatest delay of jobs on four machines."""
    durations = [rng.choices(range(1, 50), k=4) for _ in range(size)]
    horizon = sum(map(sum, durations))
    starts = [[model.integer(0, horizon) for _ in job] for job in durations]
    for job, lengths in zip(starts, durations, strict=True):
        for step in range(3):
            model.add(job[step] + lengths[step] <= job[step + 1])
    for machine in zip(zip(*starts, strict=True), zip(*durations, strict=True), strict=True):
        model.no_overlap(*machine)
    ends = [job[-1] + lengths[-1] for job, lengths in zip(starts, durations, strict=True)]
    delays = [end - rng.randrange(horizon // 4) for end in ends]
    return [model.maximum(ends, 2 * horizon), model.maximum([*delays, 0], 2 * horizon)]


SIZES = {knapsack: [30, 60], set_cover: [60, 100], assignment: [8, 12], flow_shop: [8, 11]}


def by_satcore(model: Any, costs: list[Any], timeout: float) -> Front:
    try:
        return [best.value for best in model.sc.pareto(model.rules, *costs, timeout=timeout)]
    except TimeoutError:
        return None


def by_loop(model: Any, costs: list[Any], timeout: float) -> Front:
    end, front, solver = process_time() + timeout, [], model.cp.CpSolver()
    for name, value in (model.parameters | {"num_workers": 1}).items():
        setattr(solver.parameters, name, value)
    while True:
        trial, point = model.model.clone(), []
        for cost in costs:
            trial.minimize(cost)
            solver.parameters.max_time_in_seconds = max(0, end - process_time())
            if (status := solver.solve(trial)) != model.cp.OPTIMAL:
                return front if status == model.cp.INFEASIBLE else None
            point.append(solver.value(cost))
            trial.add(cost <= point[-1])
        front.append(tuple(point))
        model.add(costs[1] < point[1])


def main() -> int:
    options = Parser(__doc__, "name", timeout=60.0, seed=0).parse_args()
    lines, ratios = [["", "points", *INTERFACES, "ratio"]], []
    for build, size in ((build, size) for build, sizes in SIZES.items() for size in sizes):
        if not options.name.search(name := f"{build.__name__}/{size}"):
            continue
        fronts, times = [], []
        for solver, interface in INTERFACES.items():
            model, start = interface(), process_time()
            costs = build(size, Random(size + 1000 * options.seed), model)
            front = (by_satcore if solver == "satcore" else by_loop)(model, costs, options.timeout)
            times.append(options.timeout if front is None else process_time() - start)
            fronts += [] if front is None else [front]
        if any(front != fronts[0] for front in fronts):
            raise SystemExit(f"the fronts of {name} differ")
        ratios.append(times[0] / min(times[1:]))
        points = str(len(fronts[0])) if fronts else ""
        lines.append([name, points, *(f"{number:.2f}" for number in [*times, ratios[-1]])])
    print(*aligned(lines), f"geometric mean {geometric_mean(ratios):.2f}", sep="\n")
    return 0


if __name__ == "__main__":
    exit_after(main)
