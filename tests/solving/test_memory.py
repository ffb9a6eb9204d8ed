"""Under a cap on memory, too large a problem is a `MemoryError`, and the process lives on."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import satcore as sc

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on address space")

PROGRAM = """
import itertools, pickle, resource, sys
import satcore as sc
from satcore.cli import main

path, spare, call = sys.argv[1:]
cnf, solver = sc.read(path), sc.Solver([[1, 2]])
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + int(spare) * 2**20,) * 2)
try:
    eval(call)
except MemoryError:
    print("MemoryError")
except TimeoutError:
    pass
assert solver.solve([-1]).model[2]
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    path, rng = tmp_path_factory.mktemp("memory") / "large.cnf", np.random.default_rng(0)
    shape = 600_000, 3
    clauses = rng.integers(3, 120_000, shape) * rng.choice([-1, 1], shape)
    sc.CNF([*clauses.tolist(), [5, 6]]).write(path)

    def run_capped(spare_mib, call):
        environment = {**os.environ, "PYTHONPATH": str(Path(sc.__file__).parents[1])}
        command = [sys.executable, "-c", PROGRAM, path, str(spare_mib), call]
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout + done.stderr

    return run_capped


@pytest.mark.parametrize(
    "call",
    [
        "sc.read(path)",
        "sc.CNF(itertools.repeat([1, 2, 3]))",
        "sc.CNF([itertools.repeat(1)])",
        "sc.CNF.from_flat(itertools.cycle([1, 0]))",
        "pickle.loads(pickle.dumps(cnf))",
        "sc.solve(cnf, proof=path + '.drat')",
        "sc.solve(cnf, method='dpll')",
        "sc.solve([[2**28 - 1]])",
        "solver.solve([2**28 - 1])",
        "solver.add_clause([2**28 - 1])",
        "solver.add_clauses(cnf)",
        "any(solver.add_clause([x, -x - 1, x + 2]) for x in itertools.count(3))",
        "sc.count_models(cnf)",
        "next(sc.models(cnf))",
        "sc.backbone(cnf)",
        "sc.clauses.unit_propagate(cnf)",
    ],
)
def test_too_large_a_problem(run, call):
    assert run(12, call) == "MemoryError\n"


@pytest.mark.parametrize("spare_mib", [60, 150, 240])
@pytest.mark.parametrize("threads", [1, 3])
def test_no_cap_aborts_a_search(run, spare_mib, threads):
    assert run(spare_mib, f"sc.solve(cnf, threads={threads}, timeout=1.5)") in ("", "MemoryError\n")


def test_the_command_line_says_so(run):
    assert "does not fit in memory" in run(12, "print(main(['solve', path]))")


SWEEP = """
import os, random, resource, sys
import satcore as sc

def disjoint(count, width):
    return sc.CNF([range(start, start + width) for start in range(1, count * width, width)])

def wide(count):
    weights = [random.Random(index).getrandbits(64) for index in range(count)]
    return sc.Exactly(sum(weights) // 2, [sc.Atom("x", index) for index in range(count)], weights)

problem, call = eval(sys.argv[1]), sys.argv[2]
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
for spare in (1.5**step for step in range(2, 21)):
    if not os.fork():
        resource.setrlimit(resource.RLIMIT_AS, (used + int(spare * 2**20),) * 2)
        try:
            eval(call)
        except MemoryError:
            os._exit(7)
        os._exit(0)
    print(status := os.waitstatus_to_exitcode(os.wait()[1]))
    if not status:
        break
"""


@pytest.mark.parametrize(
    ("problem", "call"),
    [
        ("disjoint(20_000, 3)", "sc.count_models(problem)"),
        ("disjoint(20_000, 3)", "sc.marginals(problem)"),
        ("disjoint(20_000, 3)", "sc.sample(problem, 100)"),
        ("sc.CNF([[x, x + 1] for x in range(1, 20_000)])", "sc.marginals(problem)"),
        ("disjoint(2000, 20)", "sc.minimize(problem, sc.Sum(range(1, 40_001)))"),
        ("disjoint(2000, 20)", "sc.Solver(problem).minimize(sc.Sum(problem))"),
        ("wide(2000)", "sc.solve(problem, timeout=1)"),
        ("wide(2000)", "sc.maximize(problem, sc.Sum(problem.args), timeout=1)"),
        ("sc.Exactly(3, wide(15_000).args)", "sc.Solver(problem).solve()"),
        ("sc.solve([[10**6]]).model", "problem.literals()"),
        ("disjoint(200_000, 3)", "list(problem)"),
    ],
)
def test_each_cap_gives_a_memory_error_until_one_gives_the_answer(problem, call):
    environment = {**os.environ, "PYTHONPATH": str(Path(sc.__file__).parents[1])}
    command = [sys.executable, "-c", SWEEP, problem, call]
    *refusals, last = subprocess.check_output(command, env=environment, text=True).split()
    assert ({*refusals}, last) == ({"7"}, "0")
