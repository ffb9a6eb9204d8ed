"""The shortest tour through some cities: python tour.py [NUMBER OF CITIES]

Two roads meet in each city. That alone allows several separate loops, and ruling them all out
would take a constraint for each set of cities. So a lazy function rules out those that turn up.
"""

import math
import random
import sys
from itertools import combinations

import satcore as sc

count = int(sys.argv[1]) if len(sys.argv) > 1 else 20
if count < 3:
    sys.exit("A tour needs three cities or more.")
rng = random.Random(1)
places = [(rng.randrange(1000), rng.randrange(1000)) for _ in range(count)]
cities = range(count)
road = {(a, b): sc.Atom(f"road[{a},{b}]") for a, b in combinations(cities, 2)}
length = {(a, b): round(math.dist(places[a], places[b])) for a, b in road}


def loops(model: sc.Model) -> list[list[int]]:
    neighbours: dict[int, list[int]] = {city: [] for city in cities}
    for (a, b), is_taken in road.items():
        if model[is_taken]:
            neighbours[a].append(b)
            neighbours[b].append(a)
    found = []
    while neighbours:
        loop = [min(neighbours)]
        while onward := [city for city in neighbours.pop(loop[-1]) if city in neighbours]:
            loop.append(onward[0])
        found.append(loop)
    return found


def one_loop(model: sc.Model) -> list[sc.Formula]:
    """A tour enters and leaves each loop that misses a city."""
    parts = [set(loop) for loop in loops(model) if len(loop) < count]
    return [
        sc.AtLeast(2, [road[a, b] for a, b in road if (a in part) != (b in part)]) for part in parts
    ]


rules = [sc.Exactly(2, [road[pair] for pair in road if city in pair]) for city in cities]
best = sc.minimize(rules, sc.Sum(road.values(), length.values()), lazy=one_loop, timeout=20)
(tour,) = loops(best.model)
print(*tour, tour[0], sep=" - ")
print(f"Its length is {best.value}, and no tour is shorter than {best.bound}.")
