"""Shows that the limits hold: python benches/limits.py [growth] [timeouts] [caps].

Each case runs at its size and at ten times that, in a process of its own.
"""

import argparse
import json
import random
import resource
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from time import monotonic, process_time
from typing import Any, NamedTuple

from comparison.arguments import Parser
from comparison.process import run

import satcore as sc

Work = Callable[..., object]
LONGEST_RUN = 600


def disjoint(count: int, width: int = 3) -> sc.CNF:
    return sc.CNF(range(start, start + width) for start in range(1, count * width, width))


def half_of(kind: Callable[..., sc.Formula], count: int, bits: int) -> sc.Formula:
    rng = random.Random(0)
    weights = [rng.getrandbits(bits) for _ in range(count)]
    return kind(sum(weights) // 2, [sc.Atom("x", index) for index in range(count)], weights)


def weighted_count(count: int) -> Work:
    rng = random.Random(0)
    weights = {variable: rng.random() for variable in range(1, count + 1)}
    return partial(sc.count_models, disjoint(count // 2, 2), weights=weights)


def fewest_true(count: int) -> Work:
    return partial(sc.minimize, disjoint(count, 20), sc.Sum(range(1, 20 * count + 1)))


def sparse_opb(variable: int) -> Work:
    def work() -> object:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "sparse.opb")
            path.write_text(f"min: +1 x{variable} ;\n+1 x1 +1 x{variable} >= 1 ;\n")
            return sc.minimize(sc.read(path))

    return work


def repeated_optima(calls: int, *, changing: bool) -> Work:
    rng = random.Random(0)

    def clauses(count: int) -> list[list[int]]:
        return [[rng.choice((-x, x)) for x in rng.sample(range(1, 61), 3)] for _ in range(count)]

    def work() -> None:
        solver, cost = sc.Solver(clauses(100)), sc.Sum(clauses(40))
        for _ in range(calls):
            solver.minimize(sc.Sum(clauses(40)) if changing else cost)

    return work


class Case(NamedTuple):
    size: int
    prepare: Callable[[int], Work]
    timeout: float | None = None
    cap_mb: int | None = None


CASES = {
    "marginals, disjoint 3-clauses": Case(
        33_333, lambda n: partial(sc.marginals, disjoint(n)), cap_mb=600
    ),
    "10 samples, disjoint 3-clauses": Case(33_333, lambda n: partial(sc.sample, disjoint(n), 10)),
    "count, disjoint 3-clauses": Case(
        100_000, lambda n: partial(sc.count_models, disjoint(n)), cap_mb=200
    ),
    "minimize, disjoint 20-clauses": Case(2000, fewest_true, cap_mb=130),
    "count, literals of one clause": Case(
        30_000, lambda n: partial(sc.count_models, disjoint(1, n))
    ),
    "marginals, literals of one clause": Case(
        30_000, lambda n: partial(sc.marginals, disjoint(1, n))
    ),
    # Its answer has 17 digits for each weight, and multiplying long numbers is not linear.
    "count, float weights": Case(40_000, weighted_count),
    "OPB, the number of a variable": Case(10_000_000, sparse_opb),
    "Solver.minimize, calls with one objective": Case(
        600, partial(repeated_optima, changing=False)
    ),
    "Solver.minimize, calls with new objectives": Case(
        600, partial(repeated_optima, changing=True)
    ),
    "count, 20-bit weights of AtMost": Case(
        3000, lambda n: partial(sc.count_models, half_of(sc.AtMost, n, 20)), timeout=1
    ),
    "count in time, float weights": Case(40_000, weighted_count, timeout=3),
    "solve, 64-bit weights of Exactly": Case(
        10_000, lambda n: partial(sc.solve, half_of(sc.Exactly, n, 64)), timeout=10, cap_mb=400
    ),
}


def child(name: str, size: int, cap_mb: int) -> None:
    """The cap also covers building the problem; the times do not."""
    if cap_mb:
        resource.setrlimit(resource.RLIMIT_AS, (cap_mb << 20,) * 2)
    case, report = CASES[name], {"outcome": "MemoryError", "cpu": 0.0, "seconds": 0.0}
    with suppress(MemoryError):
        work = case.prepare(size)
        cpu, start = process_time(), monotonic()
        try:
            answer = work() if case.timeout is None else work(timeout=case.timeout)
            is_open = getattr(answer, "status", None) is sc.Status.UNKNOWN
            outcome = "UNKNOWN" if is_open else "answer"
        except TimeoutError:
            outcome = "TimeoutError"
        report = {"outcome": outcome, "cpu": process_time() - cpu, "seconds": monotonic() - start}
    print(json.dumps(report))


def measure(name: str, size: int, cap_mb: int = 0) -> dict[str, Any]:
    done = run([sys.executable, __file__, "--child", name, str(size), str(cap_mb)], LONGEST_RUN)
    failure = {"outcome": f"EXIT {done.exit_code}", "cpu": float("nan"), "seconds": float("nan")}
    return {**(failure if done.exit_code else json.loads(done.output)), "peak": done.peak_mib}


def growth(name: str, case: Case) -> str | None:
    if case.timeout is not None:
        return None
    small, large = measure(name, case.size), measure(name, 10 * case.size)
    return "; ".join(
        f"{small[key]:{style}} and {large[key]:{style}} {unit}, {large[key] / small[key]:.1f} times"
        for key, style, unit in [("cpu", ".3f", "s"), ("peak", ".0f", "MiB")]
    )


def timeouts(name: str, case: Case) -> str | None:
    if case.timeout is None:
        return None
    return f"timeout={case.timeout}: " + "; ".join(
        f"{each['outcome']} {each['seconds'] - case.timeout:+.2f} s, {each['peak']:.0f} MiB"
        for each in (measure(name, case.size), measure(name, 10 * case.size))
    )


def caps(name: str, case: Case) -> str | None:
    if case.cap_mb is None:
        return None
    return "; ".join(
        f"{times}× in {cap} MB: {measure(name, times * case.size, cap)['outcome']}"
        for times in (1, 10)
        for cap in (case.cap_mb // 2, case.cap_mb, 3 * case.cap_mb, 10 * case.cap_mb)
    )


def main() -> None:
    parts = {part.__name__: part for part in (growth, timeouts, caps)}
    parser = Parser(__doc__, "name")
    parser.add_parts(parts)
    parser.add("--child", nargs=3, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.child:
        return child(options.child[0], *map(int, options.child[1:]))
    for part in options.parts:
        print(part.capitalize())
        for name, case in CASES.items():
            if options.name.search(name) and (line := parts[part](name, case)) is not None:
                print(f"  {name} ({case.size:,}): {line}", flush=True)


if __name__ == "__main__":
    main()
