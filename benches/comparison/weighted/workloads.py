"""Seeded problems of the kinds that people write."""

from itertools import pairwise
from random import Random

from .problems import Problem


def roster(staff: int, days: int) -> Problem:
    """Early, late and night shifts: rules of rest and load, and wishes of unequal weight."""
    rng, problem = Random(staff), Problem()
    works = [[[problem.new_var() for _ in range(3)] for _ in range(days)] for _ in range(staff)]
    for day in range(days):
        for shift, share in enumerate([0.28, 0.22, 0.12]):
            problem.count([each[day][shift] for each in works], ">=", round(share * staff))
    for plan in works:
        for shifts in plan:
            problem.count(shifts, "<=", 1)
        for today, tomorrow in pairwise(plan):
            problem.hard += [[-today[a], -tomorrow[b]] for a, b in [(1, 0), (2, 0), (2, 1)]]
        for first in range(0, days, 7):
            week = plan[first : first + 7]
            problem.count([shift for shifts in week for shift in shifts], "<=", 5)
            problem.count([shifts[2] for shifts in week], "<=", 2)
        for shifts in plan:
            if rng.random() < 0.35:  # a day off
                weight = rng.randint(2, 9)
                problem.soft += [(weight, [-shift]) for shift in shifts]
            elif rng.random() < 0.5:
                problem.soft.append((rng.randint(1, 4), [rng.choice(shifts)]))
    return problem


def packages(count: int) -> Problem:
    """Versions with ranges of dependencies. Each package costs, and more the older it is."""
    rng, problem = Random(count), Problem()
    versions = [[problem.new_var() for _ in range(rng.randint(3, 12))] for _ in range(count)]
    for index, own in enumerate(versions):
        problem.count(own, "<=", 1)
        problem.soft += [(1 + 3 * age, [-version]) for age, version in enumerate(reversed(own))]
        # Packages need earlier ones, and mostly the popular first few.
        needed = {int(index * rng.random() ** 2) for _ in range(rng.randint(1, 5))} - {index}
        for other in map(versions.__getitem__, sorted(needed)):
            # As in real indexes, most dependencies have no upper limit.
            capped, cap = rng.choice([0, 0, 0, 0, 0.5]), rng.randint(1, 3)
            for step, version in enumerate(own):
                middle = step * len(other) // len(own)
                low = max(0, middle - rng.randint(1, 4)) if step else 0
                high = cap + middle if rng.random() < capped else len(other)
                problem.hard.append([-version, *other[low:high]])
    problem.hard += [own.copy() for own in rng.sample(versions, count // 10)]
    return problem


def knapsack(items: int) -> Problem:
    """A third of the weight, and at least 90% of the greedy value."""
    rng, problem = Random(items), Problem(items, has_objective=False)
    pairs = [(rng.randint(1, 1000), rng.randint(1, 1000)) for _ in range(items)]
    room = capacity = sum(weight for weight, _ in pairs) // 3
    greedy = 0
    for weight, value in sorted(pairs, key=lambda pair: pair[0] / pair[1]):
        if weight <= room:
            room, greedy = room - weight, greedy + value
    for side, comparison, bound in [(0, "<=", capacity), (1, ">=", -(-9 * greedy // 10))]:
        terms = [(pair[side], number) for number, pair in enumerate(pairs, 1)]
        problem.constraints.append((terms, comparison, bound))
    return problem


def two_orders(atoms: int) -> Problem:
    """More than half of the atoms, and at most half of them in another order."""
    problem, numbers = Problem(atoms, has_objective=False), [*range(1, atoms + 1)]
    problem.count(numbers, ">=", atoms // 2 + 1)
    problem.count(Random(atoms).sample(numbers, atoms), "<=", atoms // 2)
    return problem


def double_holes(holes: int) -> Problem:
    """Holes that hold two each, and one pigeon too many."""
    problem = Problem(has_objective=False)
    problem.hard = [[problem.new_var() for _ in range(holes)] for _ in range(2 * holes + 1)]
    for hole in zip(*problem.hard, strict=True):
        problem.count([*hole], "<=", 2)
    return problem


def wide_bounds(constraints: int) -> Problem:
    """Each wants about 190 of 400 literals, over 800 atoms."""
    rng, problem = Random(constraints), Problem(800, has_objective=False)
    for _ in range(constraints):
        literals = [rng.choice([1, -1]) * atom for atom in rng.sample(range(1, 801), 400)]
        problem.count(literals, ">=", rng.randint(185, 195))
    return problem
