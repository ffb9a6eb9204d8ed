"""Named pipes whose other end is a thread of this process, is stalled, or is missing."""

import faulthandler
import gzip
import os
import signal
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from pathlib import Path

import dratify
import pytest

import satcore as sc
from clause_samples import dimacs, hard_clauses, pigeonhole
from processes import PATIENCE, posix_only

pytestmark = posix_only
HARD, SMALL = sc.CNF(hard_clauses()), pigeonhole(3)
# Its DIMACS, and its proof under the unit, are more than a pipe holds.
LONG = [[1], *([-1, x, x + 1] for x in range(2, 20_000)), *([-1, 2 * x] for x in (1, -1))]
UNKNOWN = sc.Status.UNKNOWN


@pytest.fixture(autouse=True)
def pipe(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.mkfifo("pipe")
    # Nothing else ends a thread that blocks with the GIL held.
    faulthandler.dump_traceback_later(PATIENCE, exit=True, file=sys.__stderr__)
    yield
    faulthandler.cancel_dump_traceback_later()


@contextmanager
def stalled_reader():
    with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        yield reader


def later(action, *arguments):
    """The peer comes when the call is likely to be waiting for it already."""
    pool = ThreadPoolExecutor(1)
    pool.submit(threading.Event().wait, 0.03)
    future = pool.submit(action, *arguments)
    pool.shutdown(wait=False)
    return future


def refutes(proof, clauses):
    return dratify.check_proof(dratify.parse_dimacs(dimacs(clauses)), proof.decode()).ok


def solve_on_threads(problem, **options):
    with ThreadPoolExecutor(2) as pool:
        return sc.solve(problem, executor=pool, **options)


def solve_incrementally(problem, proof):
    with sc.Solver(proof=proof) as solver:
        for clause in problem:
            solver.add_clause(clause)
        return solver.solve()


@pytest.mark.parametrize("solve", [sc.solve, solve_on_threads, solve_incrementally])
def test_a_thread_reads_the_proof(solve):
    proof = later(Path("pipe").read_bytes)
    assert not solve(SMALL, proof="pipe")
    assert refutes(proof.result(), SMALL)


def test_adding_clauses_never_waits_for_the_reader():
    proof = later(Path("pipe").read_bytes)
    assert not solve_incrementally(LONG, "pipe")
    assert len(proof.result()) > 200_000
    Path("proof").write_bytes(proof.result())
    assert sc.check_proof(LONG, "proof")


def test_forked_workers_do_not_keep_the_pipe_open():
    with ProcessPoolExecutor(1, get_context("fork")) as pool:
        proof = later(Path("pipe").read_bytes)
        assert not sc.solve(SMALL, executor=pool, proof="pipe")
        assert refutes(proof.result(), SMALL)


def test_satcore_at_both_ends():
    written = later(sc.CNF(LONG).write, "pipe")
    assert list(sc.read("pipe")) == LONG
    written.result()
    os.mkfifo("p.lrat")
    solved = later(lambda: sc.solve(SMALL, proof="pipe"))
    checked = later(sc.check_proof, SMALL, "p.lrat")
    assert sc.check_proof(SMALL, "pipe", lrat="p.lrat")
    assert checked.result() and not solved.result()


@pytest.mark.parametrize("solve", [sc.solve, solve_on_threads])
def test_the_timeout_holds_without_a_reader(solve):
    assert solve(SMALL, proof="pipe", timeout=0.05).status is UNKNOWN


@pytest.mark.parametrize(
    ("solve", "problem", "options"),
    [
        (sc.solve, HARD, {"method": "cdcl"}),
        (sc.solve, HARD, {"method": "cdcl", "threads": 3}),
        (sc.solve, HARD, {"threads": 2}),
        (sc.solve, LONG, {"method": "cdcl"}),
        (solve_on_threads, LONG, {"method": "cdcl"}),
    ],
)
def test_the_timeout_holds_for_a_stalled_reader(solve, problem, options):
    with stalled_reader():
        assert solve(problem, proof="pipe", timeout=0.2, **options).status is UNKNOWN


def test_a_solver_loses_no_step_while_its_reader_is_stalled():
    with stalled_reader() as reader:
        with sc.Solver(proof="pipe") as solver:
            for clause in LONG[:-1]:
                solver.add_clause(clause)
            assert solver.solve(timeout=0.05)
            os.set_blocking(reader.fileno(), True)
            proof = later(reader.read)
            solver.add_clause(LONG[-1])
            assert not solver.solve()
        Path("proof").write_bytes(proof.result())
    assert proof.result().count(b"\n") >= len(LONG) - 3
    assert sc.check_proof(LONG, "proof")


@pytest.mark.parametrize(
    "start",
    [b"1 2 0\n", gzip.compress(b"".join(b"1 %d 0\n" % x for x in range(2, 999)))[:400]],
    ids=len,
)
def test_a_stalled_writer_is_no_verdict(start):
    with stalled_reader(), open("pipe", "wb", buffering=0) as writer:
        writer.write(start)
        verdict = sc.check_proof(SMALL, "pipe", timeout=0.05)
    assert verdict.explanation == "the time ran out"


WAITS = {
    "read": lambda: sc.read("pipe"),
    "check": lambda: sc.check_proof(SMALL, "pipe"),
    "write": lambda: sc.CNF(LONG).write("pipe"),
    "solve": lambda: sc.solve(LONG, method="cdcl", proof="pipe"),
    "cubes": lambda: solve_on_threads(LONG, method="cdcl", proof="pipe"),
    "Solver": lambda: solve_incrementally(LONG, "pipe"),
}


@pytest.mark.parametrize("name", WAITS)
def test_ctrl_c_ends_every_wait(name):
    def interrupt():
        timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            WAITS[name]()
            timer.cancel()

    interrupt()
    with stalled_reader():
        interrupt()
