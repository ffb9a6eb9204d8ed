"""How Horn and 2-SAT scale from 100,000 clauses to a million, and the time for exercises.

Run with: python benches/procedures.py
"""

import random
import time
from collections.abc import Callable
from functools import partial

import satcore as sc
from satcore import procedures

SIZES = (100_000, 1_000_000)
REPEATS = 2
EXERCISES = [
    "¬((p → q) ∧ (p ∧ q → r) → (p → r))",
    "¬((p → q) ∧ (p ∧ q → r) → (¬p → r))",
    "¬(p ∧ q ↔ r) ∧ (s → p ∧ t)",
    "¬(((p ↔ q) ↔ r) ↔ (p ↔ (q ↔ r)))",
    "(a ∨ b) ∧ (c ∨ d) ∧ (e ∨ f) ∧ AtMost(1, [a, c, e]) ∧ AtMost(1, [b, d, f])",
]


def backward_chain(size: int) -> list[list[int]]:
    """Unsatisfiable, and a scan of the clauses in their order finds one new fact."""
    return [[-(size - 1)], *([-v, v + 1] for v in range(size - 2, 0, -1)), [1]]


def random_horn(size: int) -> list[list[int]]:
    pick = partial(random.Random(size).randint, 1, size // 4)
    return [[pick()] if n % 10 == 0 else [pick(), -pick(), -pick()] for n in range(size)]


def random_two_cnf(size: int) -> list[list[int]]:
    rng = random.Random(size)
    variables = size * 10 // 9
    return [[rng.choice((1, -1)) * rng.randint(1, variables) for _ in "ab"] for _ in range(size)]


def seconds(run: Callable[[], sc.Result]) -> tuple[float, sc.Result]:
    """The least processor time of a few runs."""
    times = []
    for _ in range(REPEATS):
        start = time.process_time()
        result = run()
        times.append(time.process_time() - start)
    return min(times), result


def check(problem: sc.CNF | sc.Formula, result: sc.Result) -> None:
    if result.status is not sc.solve(problem).status:
        raise SystemExit(f"wrong answer: {result.status.name} on {problem!r}")


def scaling() -> None:
    print(f"{'procedure':10}{'input':16}{SIZES[0]:>12,}{SIZES[1]:>12,}{'ratio':>8}")
    for procedure, family in [
        (procedures.horn, backward_chain),
        (procedures.horn, random_horn),
        (procedures.two_sat, backward_chain),
        (procedures.two_sat, random_two_cnf),
    ]:
        times = []
        for size in SIZES:
            cnf = sc.CNF(family(size))
            spent, result = seconds(partial(procedure, cnf))
            check(cnf, result)
            times.append(spent)
        small, large = times
        label = f"{procedure.__name__:10}{family.__name__:16}"
        print(f"{label}{small:10.3f} s{large:10.3f} s{large / small:8.1f}")


def exercises() -> None:
    print(f"\n{'splitting':>12}{'saturation':>12}{'linear':>12}  exercise, with its explanation")
    linear = partial(procedures.resolution, strategy="linear")
    for f in map(sc.parse, EXERCISES):
        for procedure in (procedures.splitting, procedures.resolution, linear):
            spent, result = seconds(partial(procedure, f, explain=True))
            check(f, result)
            print(f"{1000 * spent:9.2f} ms", end="")
        print(f"  {f}")


if __name__ == "__main__":
    scaling()
    exercises()
