"""Shows that calls stop and leave nothing behind: python benches/stops.py.

Each case runs on a hard random formula, and on one of ten times the size. The cluster is local.
"""

import os
import random
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path
from time import monotonic, sleep

from comparison.families import random_3sat
from comparison.workers import two_workers
from distributed import Client

import satcore as sc

TIMEOUT = 3


def interrupted_count(cnf: sc.CNF) -> str:
    solver, start = sc.Solver(cnf), monotonic()
    threading.Timer(1, solver.interrupt).start()
    with suppress(TimeoutError):
        return f"answered {sc.count_models(solver)}"
    return f"stopped {monotonic() - start - 1:.2f} s after the interrupt"


def frozen_worker(cnf: sc.CNF, client: Client) -> str:
    victim, reports = min(client.run(os.getpid).values()), [{}]
    options = {"executor": client.get_executor(), "progress": reports.append, "method": "dpll"}
    os.kill(victim, signal.SIGSTOP)
    try:
        start = monotonic()
        status = sc.solve(cnf, timeout=TIMEOUT, **options).status.name
        late = monotonic() - start - TIMEOUT
    finally:
        os.kill(victim, signal.SIGCONT)
    return f"{status} {late:+.2f} s after the timeout, {reports[-1].get('cubes', 0)} cubes refuted"


def killed_client(cnf: sc.CNF, client: Client) -> str:
    scheduler = client.cluster.scheduler
    plugins, earlier = len(scheduler.worker_plugins), set(scheduler.tasks)

    def tasks() -> int:
        return len(set(scheduler.tasks) - earlier)

    with tempfile.TemporaryDirectory() as folder:
        cnf.write(path := Path(folder, "hard.cnf"))
        arguments = ["solve", path, "--method", "dpll", "--cluster", scheduler.address]
        with subprocess.Popen([sys.executable, "-m", "satcore", *arguments]) as process:
            while not tasks() and process.poll() is None:
                sleep(0.01)
            process.kill()
    start = monotonic()
    while tasks() and monotonic() < start + 60:
        sleep(0.01)
    left = f"{tasks()} tasks and {len(scheduler.worker_plugins) - plugins} plugins"
    return f"{left} on the scheduler after {monotonic() - start:.2f} s"


def main() -> None:
    with two_workers() as client:
        for variables in (1000, 10_000):
            cnf = sc.CNF(random_3sat(random.Random(0), variables, 5))
            print(f"{variables:,} variables")
            print("  Interrupted count:", interrupted_count(cnf))
            print("  One of two workers frozen:", frozen_worker(cnf, client))
            print("  Killed client:", killed_client(cnf, client), flush=True)


if __name__ == "__main__":
    main()
