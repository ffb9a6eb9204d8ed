"""The exit of a process that has a daemon thread in satcore, or that was forked in a call."""

import os

import pytest

from clause_samples import dimacs, hard_clauses, waerden
from processes import posix_only, script

pytestmark = posix_only

DAEMONS = """
import sys, threading, time, types
import satcore as sc
from satcore import procedures

hard, entered = sc.read(sys.argv[1]), threading.Semaphore(0)

def linger(*_):
    entered.release()
    while True:
        time.sleep(0.001)

def clauses():
    yield [1]
    linger()

def again_and_again(call):
    entered.release()
    while True:
        call()

class Number:
    __index__ = linger

class Stranger:
    __repr__ = linger

calls = [
    lambda: sc.solve(hard, progress=linger),
    lambda: sc.count_models(hard, progress=linger),
    lambda: sc.CNF(clauses()),
    lambda: sc.Solver().add_clause(map(linger, [1])),
    lambda: sc.solve([[Number()]]),
    lambda: sc.solve([[Stranger()]]),
    lambda: procedures.dpll([[1, 2], [-1, -2]], select=linger),
    lambda: again_and_again(lambda: sc.solve(hard, timeout=0.01)),
    lambda: again_and_again(lambda: procedures.dpll(hard, select=lambda _: None, timeout=1)),
]
for call in calls:
    threading.Thread(target=call, daemon=True).start()
    entered.acquire()

class SlowExit:
    def __del__(self, sleep=time.sleep):
        sleep(0.2)

sys.modules["slow"] = types.ModuleType("slow")
sys.modules["slow"].exit = SlowExit()
"""

FORK = """
import os, sys, warnings
from concurrent.futures import ThreadPoolExecutor
import satcore as sc

warnings.simplefilter("ignore", DeprecationWarning)
cnf, proof, children = sc.read(sys.argv[1]), sys.argv[2], []
executor = ThreadPoolExecutor(1) if sys.argv[3:] else None

def fork(_):
    if not children:
        children.append(os.fork())
        if not children[0]:
            sys.exit(bool(sc.solve([[1], [-1]], proof=proof + ".child")))
        assert os.wait()[1] == 0

assert not sc.solve(cnf, method="cdcl", proof=proof, progress=fork, executor=executor)
assert children and sc.check_proof(cnf, proof)
"""


def test_daemon_threads_end_quietly(tmp_path):
    (tmp_path / "in.cnf").write_text(dimacs(hard_clauses()))
    assert script(DAEMONS, tmp_path / "in.cnf") == (0, b"", b"")


@pytest.mark.parametrize(("name", "more"), [("p.drat", []), ("p.lrat", []), ("p.drat", ["cubes"])])
def test_a_forked_child_leaves_its_parents_proof_alone(tmp_path, name, more):
    (tmp_path / "in.cnf").write_text(dimacs(waerden(3, 9, 77)))
    assert script(FORK, tmp_path / "in.cnf", tmp_path / name, *more) == (0, b"", b"")
    assert sorted(os.listdir(tmp_path)) == ["in.cnf", name, f"{name}.child"]
