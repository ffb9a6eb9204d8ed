"""Races the look-alike of PySAT against PySAT.

    python benches/moving.py rc2 FOLDER       # our RC2, and PySAT's on our solver and on Glucose
    python benches/moving.py reading FOLDER   # CNF(from_file=...) on decompressed copies
    python benches/moving.py cardinality

Times are CPU seconds. RC2 runs with `adapt`, `exhaust` and `minz`, stratified where weights differ;
its times leave reading out. A run that passes `--timeout` is charged the limit.
"""

import argparse
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from types import ModuleType
from typing import Any

from comparison.arguments import Parser
from comparison.calls import measure, require
from comparison.dimacs import read_plain
from comparison.instances import find_instances
from comparison.weighted.problems import parse_wcnf
from optimisation import find_instances as find_weighted
from pysat import card, formula, solvers
from pysat.examples import rc2

from satcore.compat.pysat import card as our_card, formula as our_formula, solvers as our_solvers
from satcore.compat.pysat.examples import rc2 as our_rc2

# Literals, bound, encoding, and how many such constraints.
CONSTRAINTS = [
    (9, 1, "pairwise", 5000),
    (9, 1, "seqcounter", 5000),
    (300, 1, "pairwise", 10),
    (1000, 1, "seqcounter", 100),
    (1000, 1, "ladder", 100),
    (30, 5, "seqcounter", 1000),
    (1000, 20, "seqcounter", 10),
    (300, 150, "totalizer", 10),
    (1000, 100, "cardnetwrk", 3),
    (1000, 100, "kmtotalizer", 3),
]

# The name of a case, and the seconds and the answer of each side; the peer comes last.
Case = tuple[str, list[tuple[float, Any]]]


def maxsat(module: ModuleType, solver: type | None, wcnf: formula.WCNF) -> list[Any]:
    if solver is not None:
        module.Solver = solver
    kind = module.RC2Stratified if len(set(wcnf.wght)) > 1 else module.RC2
    optimiser = kind(wcnf, adapt=True, exhaust=True, minz=True)
    return [optimiser.compute(), optimiser.cost]


def optima(options: argparse.Namespace) -> Iterator[Case]:
    sides = [(our_rc2, None), (rc2, our_solvers.Solver), (rc2, solvers.Solver)]
    for instance in find_weighted(options.folder):
        if not options.name.search(instance.name):
            continue
        problem, wcnf = parse_wcnf(read_plain(instance.path).decode("latin-1")), formula.WCNF()
        wcnf.extend(problem.hard)
        for weight, clause in problem.soft:
            wcnf.append(clause, weight)
        runs = [measure(partial(maxsat, *side, wcnf), options.timeout) for side in sides]
        answers = [answer for _, answer in runs if answer]
        for model, cost in answers:
            is_right = model is None or problem.cost(set(model)) == cost + problem.offset
            require(is_right and (model is None) == (answers[0][0] is None), instance.name)
            require(model is None or cost == answers[0][1], f"{instance.name}: the optima differ")
        yield instance.name, runs


def reading(options: argparse.Namespace) -> Iterator[Case]:
    def read(module: ModuleType, path: str) -> tuple[int, list[list[int]]]:
        clauses = module.CNF(from_file=path).clauses
        return len(clauses), clauses[::1000]

    for instance in find_instances(options.folder, options.name):
        with tempfile.NamedTemporaryFile(suffix=".cnf") as file:
            if file.write(read_plain(instance.path)) > 1e5:
                file.flush()
                works = (partial(read, module, file.name) for module in (our_formula, formula))
                runs = [measure(work, options.timeout) for work in works]
                if runs[1][1] is not None:  # PySAT does not read every dialect
                    require(runs[0][1] == runs[1][1], f"{instance.name}: the clauses differ")
                    yield instance.name, runs


def cardinality(options: argparse.Namespace) -> Iterator[Case]:
    def encode(module: ModuleType, size: int, bound: int, name: str, count: int) -> int:
        literals, encoding = list(range(1, size + 1)), getattr(module.EncType, name)
        made = (module.CardEnc.atmost(literals, bound, encoding=encoding) for _ in range(count))
        return sum(len(cnf.clauses) for cnf in made) // count

    for case in CONSTRAINTS:
        works = [partial(encode, module, *case) for module in (our_card, card)]
        runs = [min(measure(work, options.timeout) for _ in range(3)) for work in works]
        yield "{1} of {0}, {2}: {4} / {5} clauses".format(*case, runs[0][1], runs[1][1]), runs


def main() -> None:
    races = {"rc2": optima, "reading": reading, "cardinality": cardinality}
    parser = Parser(__doc__, "name", timeout=30.0)
    parser.add("race", choices=races)
    parser.add("folder", nargs="?", type=Path)
    options = parser.parse_args()
    if options.folder is None and options.race != "cardinality":
        parser.error("this race needs a folder")
    cases = []
    for name, runs in races[options.race](options):
        cells = (f"{'>' * (answer is None)}{seconds:.3f}".rjust(8) for seconds, answer in runs)
        print(f"{name[:60]:60}", *cells, flush=True)
        cases.append(runs)
    if not cases:
        raise SystemExit("no instance matches")
    for side, label in enumerate(["look-alike", "on our solver"][: len(cases[0]) - 1]):
        pairs = [(runs[side], runs[-1]) for runs in cases if runs[side][1] or runs[-1][1]]
        ratios = [own[0] / peer[0] for own, peer in pairs]
        done = " / ".join(str(sum(bool(pair[i][1]) for pair in pairs)) for i in (0, 1))
        print(
            f"{label}: {done} finished; geometric mean {geometric_mean(ratios):.3f}, "
            f"at most {max(ratios):.2f}"
        )


if __name__ == "__main__":
    main()
