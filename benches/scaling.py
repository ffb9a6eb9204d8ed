"""Show that reading, loading and encoding grow linearly: python benches/scaling.py.

Each measurement has a process of its own. The largest needs about 8 GB.
"""

import multiprocessing
import resource
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from time import perf_counter

import numpy as np
from comparison.arguments import Parser

import satcore as sc


def clauses(count: int) -> sc.CNF:
    """Ternary clauses over nearby variables, as encodings have them."""
    rng = np.random.default_rng(0)
    variables = np.arange(count, dtype=np.int32)[:, None] // 4 + 1
    variables = variables + rng.integers(0, 1000, (count, 3), dtype=np.int32)
    return sc.CNF(variables * rng.choice(np.array([-1, 1], dtype=np.int32), (count, 3)))


def write(path: Path, count: int) -> None:
    clauses(count).write(path)


def reading(path: Path, _: int) -> Callable[[], object]:
    return lambda: sc.read(path)


def loading(path: Path, _: int) -> Callable[[], object]:
    cnf = sc.read(path)
    return lambda: sc.Solver(cnf)


def encoding(_: Path, count: int) -> Callable[[], object]:
    """Builds a ripple-carry chain, whose three gates a stage take ten clauses, and encodes it."""

    def work() -> object:
        inputs, carry = [sc.Atom("x", index) for index in range(1009)], sc.Atom("c")
        for stage in range(count // 10):
            a, b = inputs[stage % 1009], inputs[stage % 997]
            carry = ((carry & a) | b) ^ inputs[stage % 991]
        cnf = sc.tseitin(carry).cnf
        assert 0.95 < len(cnf) / count < 1.05, len(cnf)
        return cnf, carry

    return work


def measure(prepare: Callable[..., Callable[[], object]], *data: object) -> tuple[float, float]:
    work, start = prepare(*data), perf_counter()
    _kept = work()
    return perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> None:
    parser = Parser(__doc__)
    parser.add("--clauses", type=int, default=2_000_000, help="the smaller size")
    counts = [parser.parse_args().clauses * factor for factor in (1, 10)]
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(1, context, max_tasks_per_child=1)
    with tempfile.TemporaryDirectory() as folder, pool:
        files = [(Path(folder, f"{count}.cnf"), count) for count in counts]
        for file in files:
            pool.submit(write, *file).result()
        for prepare in (reading, loading, encoding):
            small, large = (pool.submit(measure, prepare, *file).result() for file in files)
            print(
                f"{prepare.__name__}: {small[0]:.2f} s and {large[0]:.2f} s, "
                f"{large[0] / small[0]:.1f} times; peak {small[1]:.0f} MiB and {large[1]:.0f} MiB",
                flush=True,
            )


if __name__ == "__main__":
    main()
