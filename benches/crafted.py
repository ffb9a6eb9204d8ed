"""Write shuffled formulas that defeat plain CDCL into a folder, for `compare.py`."""

import argparse
import itertools
import math
import random
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from comparison.dimacs import Clauses


def regular_graph(rng: random.Random, nodes: int, degree: int) -> list[tuple[int, int]]:
    """Pairs up the ends of edges at random until there is no loop and no double edge."""
    ends = list(range(nodes)) * degree
    while True:
        rng.shuffle(ends)
        edges = [(min(pair), max(pair)) for pair in zip(ends[::2], ends[1::2], strict=True)]
        if len(set(edges)) == len(edges) and all(low != high for low, high in edges):
            return edges


def graph_parity(rng: random.Random, nodes: int, degree: int) -> Iterator[list[int]]:
    """Tseitin's contradiction: choose edges so that exactly one node has odd degree."""
    edges = regular_graph(rng, nodes, degree)
    for node in range(nodes):
        variables = [variable for variable, edge in enumerate(edges, 1) if node in edge]
        for signs in itertools.product((1, -1), repeat=degree):
            if (math.prod(signs) == 1) == (node == 0):
                yield [sign * variable for sign, variable in zip(signs, variables, strict=True)]


def pigeonhole(pigeons: int, holes: int) -> Iterator[list[int]]:
    places = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(pigeons)]
    yield from places
    for first, second in itertools.combinations(places, 2):
        yield from ([-one, -other] for one, other in zip(first, second, strict=True))


def random_3sat(rng: random.Random, variables: int, ratio: float) -> Iterator[list[int]]:
    """Uniform, with no planted model; large ones below ratio 4.26 almost surely have a model."""
    for _ in range(round(ratio * variables)):
        yield [rng.choice((v, -v)) for v in rng.sample(range(1, variables + 1), 3)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    rng = random.Random(arguments.seed)
    formulas = [
        ("parity__4-regular-200.cnf", "crafted", "UNSAT", graph_parity(rng, 200, 4)),
        ("pigeonhole__17-in-16.cnf", "crafted", "UNSAT", pigeonhole(17, 16)),
        ("random-3sat__20000-at-4.1.cnf", "random", "SAT", random_3sat(rng, 20_000, 4.1)),
    ]
    arguments.folder.mkdir(parents=True, exist_ok=True)
    manifest = ["file\tkind\tstatus\n"]
    for name, kind, status, clauses in formulas:
        flat = Clauses(np.array([literal for clause in clauses for literal in (*clause, 0)]))
        (arguments.folder / name).write_bytes(flat.shuffled(arguments.seed).to_dimacs())
        manifest.append(f"{name}\t{kind}\t{status}\n")
    (arguments.folder / "manifest.tsv").write_text("".join(manifest))


if __name__ == "__main__":
    main()
