"""Generators of formulas that defeat plain CDCL, some in several encodings."""

import math
import random
from collections.abc import Iterable, Iterator
from itertools import combinations, product

from pysat.card import CardEnc, EncType

Clause = list[int]
ENCODINGS = ("pairwise", "seqcounter", "bitwise", "totalizer", "cut")
"""How at most k is written. With `cut` it is by subsets, in clauses cut to three literals."""


class Builder:
    def __init__(self, encoding: str = "pairwise") -> None:
        self.clauses: list[Clause] = []
        self.encoding, self.top = encoding, 0

    def row(self, length: int) -> list[int]:
        self.top += length
        return [*range(self.top - length + 1, self.top + 1)]

    def table(self, rows: int, columns: int) -> list[list[int]]:
        return [self.row(columns) for _ in range(rows)]

    def add(self, *literals: int) -> None:
        while self.encoding == "cut" and len(literals) > 3:
            [link] = self.row(1)
            self.clauses.append([*literals[:2], link])
            literals = (-link, *literals[2:])
        self.clauses.append([*literals])

    def at_most(self, k: int, literals: Iterable[int]) -> None:
        if self.encoding in ("pairwise", "cut"):
            for subset in combinations(literals, k + 1):
                self.add(*(-literal for literal in subset))
        else:
            kind = getattr(EncType, self.encoding)
            encoded = CardEnc.atmost([*literals], k, top_id=self.top, encoding=kind)
            self.clauses += encoded.clauses
            self.top = max(self.top, encoded.nv)

    def choose(self, table: list[list[int]], capacity: int = 1) -> None:
        """Each row takes a column, and no column is taken more often than it can bear."""
        for row in table:
            self.add(*row)
        for column in zip(*table, strict=True):
            self.at_most(capacity, column)

    def xor(self, variables: list[int], is_odd: bool) -> None:
        while len(variables) > 4:
            [link] = self.row(1)
            self.xor([*variables[:3], link], False)
            variables = [link, *variables[3:]]
        for signs in product((1, -1), repeat=len(variables)):
            if (math.prod(signs) == 1) == is_odd:
                self.clauses.append([s * v for s, v in zip(signs, variables, strict=True)])


def pigeonhole(holes: int, encoding: str, capacity: int = 1) -> list[Clause]:
    formula = Builder(encoding)
    formula.choose(formula.table(capacity * holes + 1, holes), capacity)
    return formula.clauses


def relativised_pigeonhole(pigeons: int, places: int, encoding: str) -> list[Clause]:
    """The pigeons rest on places of their own, and fly on from there to one hole too few."""
    formula = Builder(encoding)
    rests, is_used = formula.table(pigeons, places), formula.row(places)
    flights = formula.table(places, pigeons - 1)
    formula.choose(rests)
    for place, used in enumerate(is_used):
        formula.add(-used, *flights[place])
        for pigeon in rests:
            formula.add(-pigeon[place], used)
    for a, b in combinations(range(places), 2):
        for first, second in zip(flights[a], flights[b], strict=True):
            formula.add(-is_used[a], -is_used[b], -first, -second)
    return formula.clauses


def clique_colouring(nodes: int, clique: int, encoding: str) -> list[Clause]:
    """Some graph has a clique, and a colouring with one colour less."""
    formula = Builder(encoding)
    members, colours = formula.table(clique, nodes), formula.table(nodes, clique - 1)
    formula.choose(members)
    for row in colours:
        formula.add(*row)
    for row in members + colours:
        formula.at_most(1, row)
    for a, b in combinations(range(nodes), 2):
        [edge] = formula.row(1)
        for one, other in combinations(members, 2):
            formula.add(-one[a], -other[b], edge)
            formula.add(-one[b], -other[a], edge)
        for first, second in zip(colours[a], colours[b], strict=True):
            formula.add(-edge, -first, -second)
    return formula.clauses


def chessboard(side: int, encoding: str, is_directed: bool = False) -> list[Clause]:
    """Dominoes on a board without two opposite corners. If directed, each half has a variable."""
    formula = Builder(encoding)
    cells: dict[tuple[int, int], list[int]] = {
        cell: [] for cell in product(range(side), range(side))
    }
    del cells[0, 0], cells[side - 1, side - 1]
    for x, y in cells:
        for neighbour in cells.keys() & [(x + 1, y), (x, y + 1)]:
            halves = formula.row(1 + is_directed)
            cells[x, y].append(halves[0])
            cells[neighbour].append(halves[-1])
            if is_directed:
                formula.xor(halves, False)
    for dominoes in cells.values():
        formula.add(*dominoes)
        formula.at_most(1, dominoes)
    return formula.clauses


def graph_parity(rng: random.Random, nodes: int, degree: int) -> list[Clause]:
    """Tseitin's contradiction: choose edges so that exactly one node has odd degree."""
    formula, edges = Builder(), _regular_graph(rng, nodes, degree)
    for node in range(nodes):
        formula.xor([variable for variable, edge in enumerate(edges, 1) if node in edge], node == 0)
    return formula.clauses


def _regular_graph(rng: random.Random, nodes: int, degree: int) -> list[tuple[int, int]]:
    """Pairs up the ends of edges at random until there is no loop and no double edge."""
    ends = list(range(nodes)) * degree
    while True:
        rng.shuffle(ends)
        edges = [(min(pair), max(pair)) for pair in zip(ends[::2], ends[1::2], strict=True)]
        if len(set(edges)) == len(edges) and all(low != high for low, high in edges):
            return edges


def dense_parity(rng: random.Random, variables: int, equations: int, ratio: float) -> list[Clause]:
    """XORs over half of the variables each, beside random clauses of three literals."""
    formula = Builder()
    every = formula.row(variables)
    for _ in range(equations):
        formula.xor([variable for variable in every if rng.random() < 0.5], rng.random() < 0.5)
    return [*formula.clauses, *random_3sat(rng, variables, ratio)]


def random_3sat(rng: random.Random, variables: int, ratio: float) -> Iterator[Clause]:
    """Uniform, with no planted model; large ones below ratio 4.26 almost surely have a model."""
    for _ in range(round(ratio * variables)):
        yield [rng.choice((v, -v)) for v in rng.sample(range(1, variables + 1), 3)]
