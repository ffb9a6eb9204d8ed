"""Times rounds of push, add, solve and pop on one solver, beside a new solver each round.

Run `python benches/scopes.py`. Each row is a tenth of the rounds. The new solver does the first
rounds of each tenth again, and their answers are compared.
"""

import random
from collections.abc import Callable
from pathlib import Path
from resource import getpagesize
from time import process_time
from typing import Any

from comparison.arguments import Parser
from comparison.workloads import random_3sat, random_literals

import satcore as sc

Workload = tuple[sc.CNF, Callable[[], Any]]


def one_clause() -> Workload:
    rng = random.Random(1)
    return sc.CNF(random_3sat(200, 600)), lambda: random_literals(rng, 200, 3)


def at_most() -> Workload:
    rng, atoms = random.Random(1), [sc.Atom("x", number) for number in range(1, 201)]
    base = sc.CNF(random_3sat(200, 300), names={n: atom.name for n, atom in enumerate(atoms, 1)})
    return base, lambda: sc.AtMost(10, rng.sample(atoms, 100))


def resident_mib() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * getpagesize() / 2**20


def in_a_scope(solver: sc.Solver, rule: Any) -> bool:
    with solver.push():
        solver.add(rule)
        return bool(solver.solve())


def in_a_new_solver(base: sc.CNF, rule: Any) -> bool:
    solver = sc.Solver(base)
    solver.add(rule)
    return bool(solver.solve())


def timed(
    play: Callable[[Any, Any], bool], state: Any, rules: list[Any]
) -> tuple[float, list[bool]]:
    start = process_time()
    answers = [play(state, rule) for rule in rules]
    return (process_time() - start) / len(rules), answers


def report(name: str, workload: Workload, rounds: int) -> None:
    base, new_rule = workload
    solver = sc.Solver(base)
    print(f"{name}\n{'rounds':>10}{'scope, µs':>12}{'new, µs':>12}{'ratio':>8}{'MiB':>8}")
    for tenth in range(1, 11):
        rules = [new_rule() for _ in range(rounds // 10)]
        ours, answers = timed(in_a_scope, solver, rules)
        theirs, expected = timed(in_a_new_solver, base, rules[:1000])
        if answers[:1000] != expected:
            raise SystemExit("wrong answer: the two ways differ")
        figures = f"{ours * 1e6:12.1f}{theirs * 1e6:12.1f}{ours / theirs:8.2f}{resident_mib():8.1f}"
        print(f"{tenth * len(rules):10,}{figures}", flush=True)


def main() -> None:
    parser = Parser(__doc__)
    parser.add("--clause-scopes", type=int, default=100_000, help="with one clause")
    parser.add("--at-most-scopes", type=int, default=5000, help="with a constraint")
    options = parser.parse_args()
    report("One clause, on 600 over 200 variables", one_clause(), options.clause_scopes)
    report("At most 10 of 100 atoms, on 300 clauses", at_most(), options.at_most_scopes)


if __name__ == "__main__":
    main()
