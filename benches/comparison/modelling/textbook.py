"""Problems from the textbooks. Most are generated, with a size and a source of random numbers."""

import math
from itertools import pairwise, permutations, product
from pathlib import Path
from random import Random
from typing import Any

from .interfaces import Interface


def _flags(model: Interface, rows: int, columns: int) -> list[list[Any]]:
    return [[model.flag() for _ in range(columns)] for _ in range(rows)]


def _one_each(model: Interface, costs: list[list[int]]) -> tuple[list[list[Any]], Any]:
    """A flag for each cell, of which each row has one true; and what those cost."""
    flags = _flags(model, len(costs), len(costs[0]))
    for row in flags:
        model.exactly_one(row)
    cells = [x for row in flags for x in row], [x for row in costs for x in row]
    return flags, model.total(*cells)


def _distances(rng: Random, rows: int, columns: int) -> list[list[int]]:
    """Between the first of some points and all of them."""
    points = [(rng.randrange(1000), rng.randrange(1000)) for _ in range(max(rows, columns))]
    return [[round(math.dist(a, b)) for b in points[:columns]] for a in points[:rows]]


def _random_clause(rng: Random, flags: list[Any], size: int) -> list[Any]:
    return [~flag if rng.random() < 0.5 else flag for flag in rng.sample(flags, size)]


def packings(path: Path) -> dict[str, tuple[int, list[int]]]:
    """The capacity and the sizes of each problem of an OR-Library file."""
    words, found = iter(path.read_text().split()), {}
    for _ in range(int(next(words))):
        name, capacity, count, _ = (next(words) for _ in range(4))
        found[name] = int(capacity), [int(next(words)) for _ in range(int(count))]
    return found


def packing(capacity: int, sizes: list[int], model: Interface) -> Any:
    """Fewest bins, of a quarter more than the sizes fill."""
    bins = math.ceil(1.25 * sum(sizes) / capacity)
    lies, is_used = _flags(model, len(sizes), bins), [model.flag() for _ in range(bins)]
    for row in lies:
        model.exactly_one(row)
    for column, used in zip(zip(*lies, strict=True), is_used, strict=True):
        model.add(model.total(column, sizes) <= capacity * used)
    return sum(is_used)


def groups(size: int, rng: Random, model: Interface) -> Any:
    """The cheapest of five in each of many groups."""
    return _one_each(model, [[rng.randint(1, 100) for _ in range(5)] for _ in range(size)])[1]


def disjoint_clauses(size: int, rng: Random, model: Interface) -> Any:
    flags = _flags(model, size, 3)
    for row in flags:
        model.clause(row)
    return model.total([x for row in flags for x in row], [1] * (3 * size))


def soft_clauses(size: int, rng: Random, model: Interface) -> Any:
    """Random clauses that can all hold."""
    flags = [model.flag() for _ in range(size // 4)]
    wishes = [model.wish(_random_clause(rng, flags, 3)) for _ in range(size)]
    return model.total(wishes, [1] * size)


def max_2_sat(size: int, rng: Random, model: Interface) -> Any:
    flags = [model.flag() for _ in range(size)]
    return sum(model.wish(_random_clause(rng, flags, 2)) for _ in range(10 * size))


def explanation(size: int, rng: Random, model: Interface) -> Any:
    """The most probable state of a Bayesian network in which a node has up to three parents."""
    nodes, cost = [model.flag() for _ in range(size)], 0
    for number, node in enumerate(nodes):
        parents = rng.sample(nodes[:number], min(number, 3))
        for state in product(*([parent, ~parent] for parent in parents)):
            chance = rng.uniform(0.02, 0.98)
            for literal, share in (node, 1 - chance), (~node, chance):
                cost += round(-1000 * math.log(share)) * model.wish([*state, literal])
    return cost


def facilities(size: int, rng: Random, model: Interface) -> Any:
    """Open sites of limited capacity, and serve each of three times as many customers from one."""
    serves, cost = _one_each(model, _distances(rng, 3 * size, size))
    demands = [rng.randint(5, 35) for _ in serves]
    for column in zip(*serves, strict=True):
        is_open, capacity = model.flag(), rng.randint(100, 300)
        model.add(model.total(column, demands) <= capacity * is_open)
        cost += (rng.randint(200, 600) + round(40 * math.sqrt(capacity))) * is_open
    return cost


def set_cover(size: int, rng: Random, model: Interface) -> Any:
    sets = [model.flag() for _ in range(5 * size)]
    for _ in range(size):
        model.clause(rng.sample(sets, size // 10))
    return model.total(sets, [rng.randint(10, 30) for _ in sets])


def assignment(size: int, rng: Random, model: Interface) -> Any:
    """Generalised assignment of jobs to a tenth as many agents, in which light jobs cost more."""
    loads = [[rng.randint(5, 25) for _ in range(size // 10)] for _ in range(size)]
    costs = [[40 - load + rng.randint(-10, 10) for load in row] for row in loads]
    does, cost = _one_each(model, costs)
    for flags, column in zip(zip(*does, strict=True), zip(*loads, strict=True), strict=True):
        model.add(model.total(flags, column) <= 8 * sum(column) // size)
    return cost


def lot_sizing(size: int, rng: Random, model: Interface) -> Any:
    """Four products share a machine over `size` periods, and each batch has a cost to set up."""
    made, cost = [[model.integer(0, 400) for _ in range(size)] for _ in range(4)], 0
    for amounts in made:
        stock, setup = 0, rng.randint(200, 600)
        for amount in amounts:
            is_made, left = model.flag(), model.integer(0, 1000)
            model.add(amount <= 400 * is_made)
            model.add(stock + amount == rng.randint(20, 100) + left)
            stock, cost = left, cost + setup * is_made + left
    for amounts in zip(*made, strict=True):
        model.add(sum(amounts) <= 450)
    return cost


def medians(size: int, rng: Random, model: Interface) -> Any:
    """A tenth of the points serve all."""
    serves, cost = _one_each(model, _distances(rng, size, size))
    is_open = [model.flag() for _ in range(size)]
    model.add(sum(is_open) == size // 10)
    for row in serves:
        for flag, opened in zip(row, is_open, strict=True):
            model.clause([~flag, opened])
    return cost


def auction(size: int, rng: Random, model: Interface) -> Any:
    """Bids for bundles of a fifth as many goods. The cost is that of the bids that are refused."""
    bundles = [rng.sample(range(size // 5), rng.randint(2, 6)) for _ in range(size)]
    wins = [model.flag() for _ in bundles]
    for good in range(size // 5):
        model.at_most_one([x for x, bundle in zip(wins, bundles, strict=True) if good in bundle])
    return model.total([~x for x in wins], [len(x) * rng.randint(50, 150) for x in bundles])


def tardiness(size: int, rng: Random, model: Interface) -> Any:
    """Jobs on one machine, with release dates, and a weight for each unit of delay."""
    durations, cost = [rng.randint(1, 30) for _ in range(size)], 0
    horizon = 2 * sum(durations)
    starts = [model.integer(rng.randrange(horizon // 4), horizon) for _ in durations]
    model.no_overlap(starts, durations)
    for start, duration in zip(starts, durations, strict=True):
        late = model.maximum([start + duration - rng.randrange(horizon // 2), 0], 2 * horizon)
        cost += rng.randint(1, 9) * late
    return cost


def time_windows(size: int, rng: Random, model: Interface) -> Any:
    """The shortest tour that visits each point in its window, around the time of a random tour."""
    lengths, time = _distances(rng, size, size), 0
    arrival = [model.integer(0, 0)]
    for a, b in pairwise(range(size)):
        time += lengths[a][b]
        arrival.append(
            model.integer(max(0, time - rng.randrange(4000)), time + rng.randrange(4000))
        )
    model.circuit(arcs := {arc: model.flag() for arc in permutations(range(size), 2)})
    for (a, b), is_taken in arcs.items():
        if b:
            model.only_if(is_taken, arrival[a] + lengths[a][b] <= arrival[b])
    return model.total([*arcs.values()], [lengths[a][b] for a, b in arcs])
