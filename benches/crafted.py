"""Write shuffled formulas that defeat plain CDCL into a folder, for `compare.py`.

The manifest's sets are `symmetric`, `parity` and `random`.
"""

import random
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from comparison import families
from comparison.arguments import Parser
from comparison.dimacs import Clauses

# Variables, equations, and clauses for each variable: near the point where models cease to exist.
DENSE_SYSTEMS = [(60, 40, 1.7), (80, 60, 1.3), (85, 60, 1.5), (120, 100, 0.9), (200, 182, 0.5)]

Formula = tuple[str, str, str, Iterable[list[int]]]


def symmetric(encoding: str) -> Iterator[tuple[str, list[list[int]]]]:
    for holes in (16, 40):
        yield f"pigeonhole__{holes}", families.pigeonhole(holes, encoding)
    if encoding != "bitwise":
        for holes in (10, 20):
            yield f"double-holes__{holes}", families.pigeonhole(holes, encoding, 2)
    for pigeons, places in [(5, 30), (6, 60), (8, 80)]:
        yield (
            f"relativised__{pigeons}-{places}",
            families.relativised_pigeonhole(pigeons, places, encoding),
        )
    for nodes, clique in [(14, 7), (20, 9), (26, 11)]:
        yield (
            f"clique-colouring__{nodes}-{clique}",
            families.clique_colouring(nodes, clique, encoding),
        )
    for side in (16, 50):
        yield f"chessboard__{side}", families.chessboard(side, encoding)
        yield f"chessboard__{side}-directed", families.chessboard(side, encoding, True)


def formulas(rng: random.Random) -> Iterator[Formula]:
    """Each with its name, its set and its status."""
    for encoding in families.ENCODINGS:
        for name, clauses in symmetric(encoding):
            yield f"{name}-{encoding}", "symmetric", "UNSAT", clauses
    yield "graph-parity__200", "parity", "UNSAT", families.graph_parity(rng, 200, 4)
    for size in DENSE_SYSTEMS:
        for copy in "ab":
            yield (
                f"dense-parity__{size[0]}-{size[1]}-{copy}",
                "parity",
                "",
                families.dense_parity(rng, *size),
            )
    yield "random-3sat__20000-at-4.1", "random", "SAT", families.random_3sat(rng, 20_000, 4.1)


def main() -> None:
    parser = Parser(__doc__, seed=1)
    parser.add("folder", type=Path)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    manifest = ["file\tset\tstatus\n"]
    for name, kind, status, clauses in formulas(random.Random(arguments.seed)):
        flat = Clauses(np.array([literal for clause in clauses for literal in (*clause, 0)]))
        (arguments.folder / f"{name}.cnf").write_bytes(flat.shuffled(arguments.seed).to_dimacs())
        manifest.append(f"{name}.cnf\t{kind}\t{status}\n")
    (arguments.folder / "manifest.tsv").write_text("".join(manifest))


if __name__ == "__main__":
    main()
