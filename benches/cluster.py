"""Times solving on an executor. The machine must be idle, since wall time is compared.

    python benches/cluster.py race FILE...    # two Dask workers, two threads, and a plain solve
    python benches/cluster.py easy            # the same on large easy formulas
    python benches/cluster.py resume FILE...  # killed halfway and resumed, and unbroken
    python benches/cluster.py replay FILE     # an estimate for many workers

In place of a file, `J,K,N` says that 1 to N can be coloured red and blue with no arithmetic
progression of J red or K blue numbers. From the van der Waerden number on, it is unsatisfiable.
"""

import re
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from statistics import geometric_mean
from unittest.mock import patch

from comparison import replay, workloads
from comparison.arguments import Parser
from comparison.calls import require
from comparison.contestants import satcore_command
from comparison.workers import two_workers
from distributed import Client

import satcore as sc
from satcore._solving.cubes import dispatch

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from clause_samples import waerden


def load(name: str) -> sc.CNF:
    is_numbers = re.fullmatch(r"\d+,\d+,\d+", name)
    return sc.CNF(waerden(*map(int, name.split(",")))) if is_numbers else sc.read(name)


def all_ways(name: str, cnf: sc.CNF, client: Client) -> dict[str, float]:
    ways = {
        "plain": {},
        "two workers": {"executor": client.get_executor()},
        "two threads": {"threads": 2},
    }
    seconds, answers = {}, set()
    for way, options in ways.items():
        start = time.perf_counter()
        answers.add(bool(sc.solve(cnf, **options)))
        seconds[way] = time.perf_counter() - start
    require(len(answers) == 1, f"{name}: the answers differ")
    print(f"{name[-45:]:45}", *(f"{way} {x:7.2f} " for way, x in seconds.items()), flush=True)
    return seconds


def race(names: list[str]) -> None:
    with two_workers() as client:
        rows = [all_ways(name, load(name), client) for name in names]
    for way in "two workers", "two threads":
        gains = [row["plain"] / row[way] for row in rows]
        mean = geometric_mean(gains)
        print(f"{way}: {mean:.2f} times as fast, from {min(gains):.2f} to {max(gains):.2f}")


def easy(_: list[str]) -> None:
    with two_workers() as client:
        for size in 20_000, 300_000, 2_000_000:
            clauses = workloads.random_3sat(size // 3, size)
            all_ways(f"random 3-SAT, {size:,} clauses", sc.CNF(clauses), client)
            clauses = workloads.random_colouring(size // 17, size * 3 // 17, 5)
            all_ways(f"5-colouring, {len(clauses):,} clauses", sc.CNF(clauses), client)


def resume(names: list[str]) -> None:
    def run(checkpoint: str, limit: float | None = None) -> tuple[float, float]:
        """The wall time and the work, in CPU seconds."""
        options = ["--threads", "2", "--checkpoint", f"{folder}/{checkpoint}"]
        start, before = time.perf_counter(), resource.getrusage(resource.RUSAGE_CHILDREN)
        with suppress(subprocess.TimeoutExpired):
            command = [*satcore_command(), "solve", "-q", f"{folder}/in.cnf", *options]
            ended = subprocess.run(command, capture_output=True, timeout=limit, check=False)
            require(ended.returncode in (10, 20), ended.stderr.decode())
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.perf_counter() - start, sum(after[:2]) - sum(before[:2])

    for name in names:
        with tempfile.TemporaryDirectory() as folder:
            load(name).write(f"{folder}/in.cnf")
            wall, unbroken = run("unbroken")
            first, second = run("killed", wall / 2)[1], run("killed")[1]
        ratio = (first + second) / unbroken
        print(f"{name[-50:]:50} ({first:.1f} + {second:.1f}) / {unbroken:.1f} = {ratio:.2f}")


def estimate(names: list[str]) -> None:
    cnf = load(names[0])
    with two_workers() as client, patch.object(dispatch, "submit", wraps=dispatch.submit) as spy:
        start = time.process_time()
        local = sc.solve(cnf, timeout=20, executor=client.get_executor())
        # This process is the scheduler too. Its preparation and its idling are charged as well.
        cost = (time.process_time() - start) / spy.call_count
    require(local.status is not sc.Status.SAT, "the formula has a model")
    measured = replay.measure_cubes(cnf)
    print(f"{len(measured)} cubes of {sum(measured.values()):.1f} s; {1000 * cost:.0f} ms a task")
    tree = replay.grown(measured, 1000 * 3600)
    seconds = replay.simulate(tree, 1024, cost)
    print(f"Estimate for 1,024 workers: {tree.seconds / seconds:.0f} times one")


def main() -> None:
    runs = {"race": race, "easy": easy, "resume": resume, "replay": estimate}
    parser = Parser(__doc__)
    parser.add("run", choices=runs)
    parser.add("names", nargs="*", default=["3,12,135"], metavar="FILE")
    options = parser.parse_args()
    runs[options.run](options.names)


if __name__ == "__main__":
    main()
