"""Random expressions and formulas about integers, each with its meaning in plain Python."""

import operator
import random
from collections.abc import Callable
from fractions import Fraction
from itertools import combinations, permutations, product
from typing import Any, NamedTuple

import satcore as sc
from satcore.formula._numbers import truncated

COMPARISONS = [operator.le, operator.lt, operator.ge, operator.gt, operator.eq, operator.ne]
UNDEFINED = ZeroDivisionError, IndexError


class Sample(NamedTuple):
    """`meaning` takes a row, which maps names to values, and raises where it is undefined."""

    built: Any
    meaning: Callable[[dict], Any]


def applied(build, compute, *operands):
    built = build(*(each.built for each in operands))
    return Sample(built, lambda row: compute(*(each.meaning(row) for each in operands)))


def listed(samples):
    return applied(lambda *items: [*items], lambda *values: [*values], *samples)


def fixed(value):
    return Sample(value, lambda _: value)


def relation(build, compute, *operands):
    sample = applied(build, compute, *operands)
    return Sample(sample.built, lambda row: bool(value_at(sample, row)))


def value_at(sample, row):
    try:
        return sample.meaning(row)
    except UNDEFINED:
        return None


def item(items, index):
    return items[index if index >= 0 else len(items)]


def fits(starts, durations, demands, capacity, present):
    tasks = [task[:3] for task in zip(starts, durations, demands, present, strict=True) if task[3]]
    if capacity < 0 or any(duration < 0 or demand < 0 for _, duration, demand in tasks):
        return False
    return all(
        sum(demand for start, duration, demand in tasks if start <= time < start + duration)
        <= capacity
        for time, _, _ in tasks
    )


def is_tour(nodes, chosen):
    tours = (zip(order, order[1:] + order[:1], strict=True) for order in permutations(nodes))
    return any({*tour} == {*chosen} for tour in tours)


class World:
    """A few variables with small domains, and all their `rows`."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.domains, self.variables = {}, {}
        for name in "xyz"[: rng.randint(2, 3)]:
            low, size = rng.randint(-4, 2), rng.choice([1, 2, 3, 4, 4, 5, 9 if name == "x" else 3])
            if rng.random() < 0.3:
                self.domains[name] = sorted(rng.sample(range(-6, 9), size))
                self.variables[name] = sc.Int(name, self.domains[name])
            else:
                self.domains[name] = [*range(low, low + size)]
                self.variables[name] = sc.Int(name, low, low + size - 1)
        self.integers = [*self.variables]
        for name in "pq":
            self.domains[name], self.variables[name] = [False, True], sc.Atom(name)
        cells = product(*self.domains.values())
        self.rows = [dict(zip(self.domains, row, strict=True)) for row in cells]
        # It holds, and has each variable.
        self.everything = sum(self.variables.values()) <= 1000

    def rows_of(self, *formulas):
        return [row for row in self.rows if all(each.meaning(row) for each in formulas)]

    def variable(self, names):
        name = self.rng.choice(names)
        return Sample(self.variables[name], lambda row: row[name])

    def operand(self, depth):
        chance = self.rng.random()
        if chance < 0.2:
            return fixed(self.rng.randint(-2, 4))
        return self.formula(depth - 1) if chance < 0.3 else self.number(depth)

    def operands(self, depth, size=None):
        size = self.rng.choice([0, 1, 2, 2, 2, 3, 3, 3, 4]) if size is None else size
        return [self.operand(depth) for _ in range(size)]

    def number(self, depth):
        rng, below = self.rng, depth - 1
        if depth <= 0 or rng.random() < 0.3:
            return self.variable(self.integers)
        match rng.randrange(12):
            case 0 | 1 | 2 | 3 | 4:
                apply = getattr(operator, rng.choice(["add", "sub", "mul", "floordiv", "mod"]))
                pair = rng.sample([self.number(below), self.operand(below)], 2)
                return applied(apply, apply, *pair)
            case 5:
                exponent = rng.randint(0, 3)
                apply = rng.choice([abs, operator.neg, lambda x: x**exponent])
                return applied(apply, apply, self.number(below))
            case 6:
                build, place = rng.choice([(sc.Min, 0), (sc.Max, -1)])
                return applied(build, lambda xs: sorted(xs)[place], listed(self.operands(below)))
            case 7:
                test, a, b = self.formula(below), self.number(below), self.operand(below)
                built = sc.Ite(test.built, a.built, b.built)
                return Sample(built, lambda row: (a if test.meaning(row) else b).meaning(row))
            case 8:
                items, index = self.operands(below), self.operand(below)
                built = sc.Element([each.built for each in items], index.built)
                return Sample(built, lambda row: item(items, index.meaning(row)).meaning(row))
            case 9:
                side = rng.randrange(2)
                return applied(
                    lambda a, b: truncated(a, b)[side],
                    lambda a, b: (int(a / b), a - b * int(a / b))[side],
                    *self.operands(below, 2),
                )
        return self.weighted(below, [-3, -1, 0, 1, 1, 2, 5])

    def weighted(self, depth, choices):
        items = [self.number(depth), *self.operands(depth)]
        weights = self.rng.choices(choices, k=len(items))

        def total(*values):
            return sum(map(operator.mul, weights, values))

        return applied(total, total, *items)

    def objective(self):
        choices = [-2, 1, 3, Fraction(1, 2), Fraction(-2, 3)]
        return self.rng.choice([self.number(2), self.weighted(1, choices), self.formula(1)])

    def formula(self, depth):
        rng, below = self.rng, depth - 1
        if depth <= 0:
            return self.variable("pq")
        match rng.randrange(16):
            case 0 | 1:
                return applied(operator.invert, operator.not_, self.formula(depth))
            case 2 | 3 | 4:
                build, compute = rng.choice(
                    [(sc.And, min), (sc.Or, max), (sc.Xor, operator.ne), (sc.Implies, operator.le)]
                )
                return applied(build, compute, self.formula(depth), self.formula(below))
            case 5:
                items = listed([self.formula(below) for _ in range(3)] + [fixed(True)])
                weights = [2, 3, -1, 1]
                return applied(
                    lambda xs: sc.AtMost(3, xs, weights),
                    lambda xs: sum(map(operator.mul, weights, xs)) <= 3,
                    items,
                )
            case 6 | 7 | 8 | 9:
                return self.constraint(below)
            case 10:
                compare, total = (
                    rng.choice(COMPARISONS[:4]),
                    self.weighted(below, [Fraction(1, 3), 2]),
                )
                return relation(compare, compare, total, fixed(Fraction(rng.randint(-5, 5), 2)))
        compare, pair = rng.choice(COMPARISONS), [self.number(below), self.operand(below)]
        return relation(compare, compare, *rng.sample(pair, 2))

    def constraint(self, depth):
        rng, items = self.rng, self.operands(depth)
        size, kind = len(items), rng.randrange(6)
        if kind == 0:
            pairs_differ = lambda xs: all(a != b for a, b in combinations(xs, 2))  # noqa: E731
            return relation(sc.AllDifferent, pairs_differ, listed(items))
        if kind == 1:
            rows = [rng.choices(range(-2, 3), k=size) for _ in range(rng.choice([0, 1, 3, 12]))]
            return relation(sc.Table, lambda xs, rows: xs in rows, listed(items), fixed(rows))
        if kind == 2:
            return relation(
                sc.Circuit, lambda xs: is_tour(range(size), [*enumerate(xs)]), listed(items)
            )
        if kind == 3:
            arcs = rng.sample([*product(["a", (1, 2), 7][:size], repeat=2)], min(size, 3) ** 2)[:7]
            return relation(
                lambda xs: sc.Circuit(dict(zip(arcs, xs, strict=True))),
                lambda xs: is_tour(
                    {node for arc in arcs for node in arc},
                    [arc for arc, x in zip(arcs, xs, strict=True) if x],
                ),
                listed([rng.choice([self.formula(depth), fixed(False)]) for _ in arcs]),
            )
        durations, demands = (
            listed(
                [rng.choice([fixed(rng.randint(0, 3))] * 3 + [x]) for x in self.operands(0, size)]
            )
            for _ in range(2)
        )
        present = listed([self.formula(depth) for _ in items])
        if rng.random() < 0.5:
            present = Sample(None, lambda _: [True] * size)
        if kind == 4:
            alone = lambda s, d, present: fits(s, d, [1] * size, 1, present)  # noqa: E731
            return relation(sc.NoOverlap, alone, listed(items), durations, present)
        return relation(
            sc.Cumulative, fits, listed(items), durations, demands, self.operand(0), present
        )

    def formulas(self, count):
        return [self.formula(self.rng.randint(1, 3)) for _ in range(count)]

    def problem(self, formulas):
        return [*(each.built for each in formulas), self.everything]
