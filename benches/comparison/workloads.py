"""The formulas and traces of questions.py."""

import lzma
import random
from collections.abc import Iterator
from itertools import combinations, product
from pathlib import Path

import cnfgen

Clauses = list[list[int]]
# The clauses that are added before each call, and its assumptions.
Trace = list[tuple[Clauses, list[int]]]


def read_trace(path: Path) -> Trace:
    data = lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
    trace: Trace = []
    clauses: Clauses = []
    for words in map(bytes.split, data.splitlines()):
        if words[:1] == [b"a"]:
            trace.append((clauses, list(map(int, words[1:-1]))))
            clauses = []
        elif words and not words[0].startswith((b"c", b"p")):
            clauses.append(list(map(int, words[:-1])))
    return trace


def random_literals(rng: random.Random, num_vars: int, count: int) -> list[int]:
    return [rng.choice((-x, x)) for x in rng.sample(range(1, num_vars + 1), count)]


def random_3sat(num_vars: int, num_clauses: int, seed: int = 0) -> Clauses:
    rng = random.Random(seed)
    return [random_literals(rng, num_vars, 3) for _ in range(num_clauses)]


def colouring(nodes: int, edges: list[tuple[int, int]], colours: int) -> Clauses:
    options = [[node * colours + c + 1 for c in range(colours)] for node in range(nodes)]
    clauses = options + [[-a, -b] for each in options for a, b in combinations(each, 2)]
    return clauses + [[-options[u][c], -options[v][c]] for u, v in edges for c in range(colours)]


def random_colouring(nodes: int, num_edges: int, colours: int) -> Clauses:
    rng = random.Random(0)
    pairs = (rng.sample(range(nodes), 2) for _ in range(num_edges))
    return colouring(nodes, [(u, v) for u, v in pairs], colours)


def grid_colouring(side: int, colours: int) -> Clauses:
    nodes = side * side
    edges = [(node, node + 1) for node in range(nodes) if (node + 1) % side]
    return colouring(nodes, edges + [(node, node + side) for node in range(nodes - side)], colours)


def queens(size: int) -> Clauses:
    squares = {square: n for n, square in enumerate(product(range(size), repeat=2), 1)}
    clauses = [[squares[row, column] for column in range(size)] for row in range(size)]
    for (a, b), (c, d) in combinations(squares, 2):
        if a == c or b == d or abs(a - c) == abs(b - d):
            clauses.append([-squares[a, b], -squares[c, d]])
    return clauses


def calls_under_assumptions() -> Iterator[tuple[str, Trace]]:
    """3,000 calls with ten assumptions each, on 3,000 variables."""
    rng = random.Random(1)
    for name, clauses in [
        ("random 3-SAT, 7,500 clauses", random_3sat(3000, 7500)),
        ("3-colouring, 1,000 nodes", random_colouring(1000, 1500, 3)),
    ]:
        calls = [random_literals(rng, 3000, 10) for _ in range(3000)]
        yield name, [([] if index else clauses, call) for index, call in enumerate(calls)]


def unsatisfiable() -> Iterator[tuple[str, Clauses]]:
    yield "random 3-SAT, 70 variables", random_3sat(70, 380)
    yield "random 3-SAT, 100 variables", random_3sat(100, 520)
    yield "3-colouring, 100 nodes", random_colouring(100, 290, 3)
    yield "7 pigeons", [list(each) for each in cnfgen.PigeonholePrinciple(7, 6).clauses()]
    yield "ordering of 8", [list(each) for each in cnfgen.OrderingPrinciple(8).clauses()]
    chain = [[1001], *([-x, x + 1] for x in range(1001, 2500)), [-2500]]
    yield "a chain among 3,000 other clauses", random_3sat(1000, 3000) + chain


def countable() -> Iterator[tuple[str, Clauses]]:
    yield "random 3-SAT, 50 variables", random_3sat(50, 100)
    yield "random 3-SAT, 80 variables", random_3sat(80, 300)
    yield "3-colourings of a 7 by 7 grid", grid_colouring(7, 3)
    yield "3-colourings, 60 nodes", random_colouring(60, 90, 3)
    yield "8 queens", queens(8)
