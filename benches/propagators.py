"""Races the same Python propagators on satcore's look-alike of PySAT and on PySAT's CaDiCaL.

Run `python benches/propagators.py`. Both propagators keep the chosen arcs of a graph free of
cycles: `busy` follows the search, and `checking` only checks models. Each row has the CPU seconds
of all its seeds. A ratio is the geometric mean over the seeds, of satcore's time by the peer's.
"""

import random
from collections import defaultdict
from collections.abc import Callable, Iterable
from graphlib import TopologicalSorter
from itertools import combinations, permutations
from statistics import geometric_mean
from time import process_time
from typing import Any

from comparison.arguments import Parser
from pysat import solvers as pysat
from pysat.engines import Propagator

from satcore.compat.pysat import solvers as ours

Arcs = dict[int, tuple[int, int]]
Problem = tuple[list[list[int]], Arcs]
PEERS = ["cadical195", "cadical300"]


def ordering(size: int, rng: random.Random) -> Problem:
    """Rules of the form "a before b, or c before d", near the point where no order is left."""
    pairs = list(permutations(range(size), 2))
    numbers: dict[tuple[int, int], int] = {}
    clauses = [
        [numbers.setdefault(pair, len(numbers) + 1) for pair in rng.sample(pairs, 2)]
        for _ in range(9 * size // 2)
    ]
    return clauses, {number: pair for pair, number in numbers.items()}


def hamiltonian(size: int, rng: random.Random) -> Problem:
    """A tour in a sparse directed graph that has one. Only a cycle through node 0 may close."""
    tour = rng.sample(range(size), size)
    pairs = set(zip(tour, tour[1:] + tour[:1], strict=True))
    while len(pairs) < 4 * size:
        tail, head = rng.sample(range(size), 2)
        pairs.add((tail, head))
    arcs = dict(enumerate(rng.sample(sorted(pairs), len(pairs)), 1))
    groups = defaultdict(list)
    for number, (tail, head) in arcs.items():
        groups["out", tail].append(number)
        groups["in", head].append(number)
    clashes = [[-a, -b] for group in groups.values() for a, b in combinations(group, 2)]
    return [*groups.values(), *clashes], {n: arc for n, arc in arcs.items() if arc[1] != 0}


class Busy(Propagator):
    """Looks for a way back from the head of each new arc."""

    def __init__(self, arcs: Arcs) -> None:
        super().__init__()
        self.arcs = arcs
        self.out: dict[int, list[int]] = defaultdict(list)
        self.trail: list[int] = []
        self.levels: list[int] = []
        self.head = 0
        self.reasons: dict[int, list[int]] = {}

    def on_assignment(self, lit: int, fixed: bool = False) -> None:
        if lit > 0:
            self.trail.append(lit)

    def on_new_level(self) -> None:
        self.levels.append(len(self.trail))

    def on_backtrack(self, to: int) -> None:
        if to < len(self.levels):
            start = self.levels[to]
            while self.head > start:
                self.head -= 1
                self.out[self.arcs[self.trail[self.head]][0]].pop()
            del self.trail[start:], self.levels[to:]

    def propagate(self) -> list[int]:
        while self.head < len(self.trail):
            lit = self.trail[self.head]
            tail, head = self.arcs[lit]
            if way := self.way(head, tail):
                self.reasons[-lit] = [-lit] + [-arc for arc in way]
                return [-lit]
            self.out[tail].append(lit)
            self.head += 1
        return []

    def way(self, start: int, goal: int) -> list[int]:
        came_by, queue = {start: 0}, [start]
        for node in queue:
            for arc in self.out[node]:
                head = self.arcs[arc][1]
                if head not in came_by:
                    came_by[head] = arc
                    queue.append(head)
            if goal in came_by:
                way = []
                while goal != start:
                    way.append(came_by[goal])
                    goal = self.arcs[way[-1]][0]
                return way
        return []

    def provide_reason(self, lit: int) -> list[int]:
        return self.reasons[lit]

    def check_model(self, model: list[int]) -> bool:
        return True

    def decide(self) -> int:
        return 0

    def add_clause(self) -> list[int]:
        return []


class Checking(Propagator):
    """Forbids one cycle of each model."""

    def __init__(self, arcs: Arcs) -> None:
        super().__init__()
        self.is_lazy = True
        self.arcs = arcs
        self.clause: list[int] = []

    def check_model(self, model: list[int]) -> bool:
        out = defaultdict(list)
        for lit in model:
            if lit > 0:
                out[self.arcs[lit][0]].append(lit)
        done: set[int] = set()
        for root in list(out):
            way, depths, stack = [0], {root: 1}, [(root, iter(out[root]))]
            while stack and root not in done:
                node, rest = stack[-1]
                arc = next(rest, 0)
                if not arc:
                    done.add(node)
                    del depths[node], stack[-1], way[-1]
                elif (head := self.arcs[arc][1]) in depths:
                    self.clause = [-each for each in [*way[depths[head] :], arc]]
                    return False
                elif head not in done:
                    way.append(arc)
                    depths[head] = len(way)
                    stack.append((head, iter(out[head])))
        return True

    def add_clause(self) -> list[int]:
        clause, self.clause = self.clause, []
        return clause

    def on_assignment(self, lit: int, fixed: bool = False) -> None:
        pass

    def on_new_level(self) -> None:
        pass

    def on_backtrack(self, to: int) -> None:
        pass

    def propagate(self) -> list[int]:
        return []

    def decide(self) -> int:
        return 0


PARTS = {
    "busy": (Busy, {ordering: [30, 45, 60], hamiltonian: [300, 1000, 3000]}),
    "checking": (Checking, {ordering: [20, 30, 40], hamiltonian: [300, 600, 1200]}),
}


def verify(problem: Problem, model: Iterable[int]) -> None:
    (clauses, arcs), true = problem, set(model)
    if any(true.isdisjoint(clause) for clause in clauses):
        raise SystemExit("wrong answer: a clause is false")
    order: TopologicalSorter[int] = TopologicalSorter()
    for number in true & arcs.keys():
        order.add(*arcs[number])
    order.prepare()


def play(
    module: Any, name: str, kind: Callable[[Arcs], Propagator], problem: Problem
) -> tuple[bool, float]:
    clauses, arcs = problem
    start = process_time()
    with module.Solver(name=name, bootstrap_with=clauses) as solver:
        solver.connect_propagator(kind(arcs))
        for variable in arcs:
            solver.observe(variable)
        answer, model = solver.solve(), solver.get_model()
        seconds = process_time() - start
    if answer:
        verify(problem, model)
    return answer, seconds


def race(
    kind: Callable[[Arcs], Propagator], problems: list[Problem], peers: list[str]
) -> tuple[list[float], list[float]]:
    """The seconds of satcore and of each peer, and the ratios."""
    rows = []
    for problem in problems:
        results = [play(ours, PEERS[0], kind, problem)]
        results += [play(pysat, peer, kind, problem) for peer in peers]
        if len({answer for answer, _ in results}) > 1:
            raise SystemExit("wrong answer: the solvers differ")
        rows.append([seconds for _, seconds in results])
    ratios = [geometric_mean(row[0] / row[i] for row in rows) for i in range(1, len(peers) + 1)]
    return [sum(column) for column in zip(*rows, strict=True)], ratios


def main() -> None:
    parser = Parser(__doc__, seed=1)
    parser.add_parts(PARTS)
    parser.add_peers(PEERS, PEERS)
    parser.add("--problems", type=int, default=20, help="of each size")
    options = parser.parse_args()
    seeds = range(options.seed, options.seed + options.problems)
    columns = ["satcore", *options.peers, *(f"by {peer[-3:]}" for peer in options.peers)]
    print(f"{'':28}" + "".join(f"{column:>12}" for column in columns))
    for part in options.parts:
        kind, families = PARTS[part]
        for family, sizes in families.items():
            for size in sizes:
                problems = [family(size, random.Random(seed)) for seed in seeds]
                seconds, ratios = race(kind, problems, options.peers)
                figures = "".join(f"{figure:12.2f}" for figure in [*seconds, *ratios])
                print(f"{part:10}{family.__name__:13}{size:5}{figures}", flush=True)


if __name__ == "__main__":
    main()
