"""Tours with lazy constraints: python benches/tours.py FOLDER

Each Hamiltonian cycle problem (*.hcp) is solved with `lazy=`, and by an outer loop on PySAT's
CaDiCaL, with the same clauses and the same function to find subtours. The times are CPU seconds,
summed over shuffled copies. For each TSPLIB file (*.tsp), `minimize` runs until the timeout.
"""

import random
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, product
from pathlib import Path

from comparison.arguments import Parser, exit_after
from comparison.modelling.graphs import Pair, distances, graph

import satcore as sc

PEERS = ["cadical195", "cadical300"]


def components(edges: Iterable[Pair]) -> list[set[int]]:
    neighbours = defaultdict(list)
    for a, b in edges:
        neighbours[a].append(b)
        neighbours[b].append(a)
    found = []
    while neighbours:
        part = [next(iter(neighbours))]
        for node in part:
            part += neighbours.pop(node, ())
        found.append(set(part))
    return found


class Cycle:
    """A variable for each arc; one arc enters and one leaves each node."""

    def __init__(self, edges: list[Pair], seed: int) -> None:
        self.arcs = [*edges, *((b, a) for a, b in edges)]
        random.Random(seed).shuffle(self.arcs)
        self.number = {arc: number for number, arc in enumerate(self.arcs, 1)}
        self.heads = defaultdict(list)
        for a, b in self.arcs:
            self.heads[a].append(b)
        self.clauses = [[-self.number[a, b], -self.number[b, a]] for a, b in edges]
        for node, heads in self.heads.items():
            for group in ([(node, x) for x in heads], [(x, node) for x in heads]):
                numbers = [self.number[arc] for arc in group]
                self.clauses += [numbers, *([-x, -y] for x, y in combinations(numbers, 2))]
        self.checks = 0

    def violated(self, literals: Sequence[int]) -> list[list[int]]:
        """An arc must leave each subtour, and one must enter it."""
        self.checks += 1
        parts, clauses = components(self.arcs[x - 1] for x in literals if x > 0), []
        for part in parts if len(parts) > 1 else ():
            cut = [(a, b) for a in part for b in self.heads[a] if b not in part]
            clauses += [[self.number[a, b] for a, b in cut], [self.number[b, a] for a, b in cut]]
        return clauses


def with_lazy(cycle: Cycle) -> list[int]:
    result = sc.solve(cycle.clauses, lazy=lambda model: cycle.violated(model.literals()))
    return result.model.literals()


def outer_loop(name: str) -> Callable[[Cycle], list[int]]:
    from pysat.solvers import Solver

    def run(cycle: Cycle) -> list[int]:
        with Solver(name, bootstrap_with=cycle.clauses) as solver:
            while solver.solve() and (clauses := cycle.violated(solver.get_model())):
                solver.append_formula(clauses)
            return list(solver.get_model())

    return run


def race_cycles(path: Path, peers: list[str], copies: int) -> None:
    edges = graph(path)
    runners = {"satcore": with_lazy} | {name: outer_loop(name) for name in peers}
    seconds, checks = dict.fromkeys(runners, 0.0), dict.fromkeys(runners, 0)
    for seed, name in product(range(copies), runners):
        cycle, start = Cycle(edges, seed), time.process_time()
        literals = runners[name](cycle)
        seconds[name] += time.process_time() - start
        checks[name] += cycle.checks
        taken = [cycle.arcs[x - 1] for x in literals if x > 0]
        assert components(taken) == [{*cycle.heads}] and len(dict(taken)) == len(cycle.heads)
    for name, total in seconds.items():
        ratio = seconds["satcore"] / total
        print(f"{path.name:14} {name:11} {total:7.2f} s {checks[name]:6} checks  ratio {ratio:.2f}")


def shortest_tour(path: Path, timeout: float) -> None:
    length, start, found = distances(path), time.perf_counter(), []
    edges = [*length]

    def crossing(part: set[int]) -> sc.Sum:
        return sc.Sum([n for n, (a, b) in enumerate(edges, 1) if (a in part) != (b in part)])

    def violated(model: sc.Model) -> list[sc.Formula]:
        parts = components(edges[x - 1] for x in model.literals() if x > 0)
        if len(parts) == 1:
            found.append(time.perf_counter() - start)
        return [crossing(part) >= 2 for part in parts if len(parts) > 1]

    rules = [crossing({city}) == 2 for city in range(max(edges)[1] + 1)]
    cost = sc.Sum(range(1, len(edges) + 1), length.values())
    best = sc.minimize(rules, cost, lazy=violated, timeout=timeout)
    first = f"{found[0]:.2f} s" if found else "never"
    print(
        f"{path.name:14} first tour {first}; after {time.perf_counter() - start:.1f} s, "
        f"length {best.value}, bound {best.bound}"
    )


def main() -> None:
    parser = Parser(__doc__, "name", timeout=5)
    parser.add("folder", type=Path)
    parser.add("--copies", type=int, default=10, help="of each Hamiltonian cycle problem")
    parser.add_peers(PEERS, PEERS)
    options = parser.parse_args()
    for path in sorted(options.folder.iterdir()):
        if path.suffix == ".hcp" and options.name.search(path.name):
            race_cycles(path, options.peers, options.copies)
        elif path.suffix == ".tsp" and options.name.search(path.name):
            shortest_tour(path, options.timeout)


if __name__ == "__main__":
    exit_after(main)
