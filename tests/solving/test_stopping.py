"""Limits, Ctrl-C and threads. Each search here would run for ever if it were not stopped."""

import itertools
import os
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager

import numpy as np
import pytest

import satcore as sc
from clause_samples import hard_clauses
from satcore._solving.methods import NATIVE_METHODS

HARD = sc.CNF(hard_clauses())
UNKNOWN = sc.Status.UNKNOWN


@contextmanager
def ctrl_c(seconds=0.05):
    def send():
        started.acquire()
        time.sleep(seconds)
        signal.raise_signal(signal.SIGINT)

    # Starting a thread lets it run, so it is held back until the block is about to begin.
    timer, started = threading.Thread(target=send), threading.Lock()
    started.acquire()
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        started.release()
        yield
        timer.join()
        pytest.fail("the signal was lost")


def huge_problem(clauses=300_000):
    rng, shape = np.random.default_rng(0), (clauses, 3)
    return sc.CNF(rng.integers(1, clauses // 5, shape) * rng.choice([-1, 1], shape))


def switchable(threads=1):
    """Hard if variable 2000 is assumed, and trivial otherwise."""
    return sc.Solver([[*clause, -2000] for clause in HARD], threads=threads)


@pytest.mark.parametrize("method", NATIVE_METHODS)
def test_a_timeout_never_reads_as_no(method):
    result = sc.solve(HARD, method=method, timeout=0.05)
    assert (result.status, result.model, result.core) == (UNKNOWN, None, None)
    for answer in (result, result.status, sc.entails(HARD, [[]], method=method, timeout=0)):
        with pytest.raises(sc.SatcoreError, match="neither true nor false"):
            bool(answer)


def test_a_timeout_also_stops_the_encoding():
    result = sc.solve(sc.parse("p | q & r"), timeout=0)
    assert (result.status, result.stats) == (UNKNOWN, {})


ITEMS = [sc.Atom("x", index) for index in range(200)]
CHANCES = dict.fromkeys(range(1, 2000), 0.3)


@pytest.mark.parametrize(
    ("problem", "weights", "step"),
    [
        (sc.AtMost(10**5, ITEMS, range(1000, 1200)), None, "diagram"),
        (sc.AtMost(100, ITEMS), None, "totalizer"),
        (sc.And(a | b for a in ITEMS[:60] for b in ITEMS[:60]), None, "prepare"),
        ([list(CHANCES)], CHANCES, "checked_weights"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.parametrize("ask", [sc.count_models, sc.marginals])
def test_steps_in_python_look_at_the_clock(monkeypatch, ask, problem, weights, step):
    looks = itertools.count(time.monotonic())
    monkeypatch.setattr("satcore._limits.monotonic", looks.__next__)
    with pytest.raises(TimeoutError) as caught:
        ask(problem, weights=weights, timeout=1500)
    assert step in [frame.name for frame in caught.traceback]


@pytest.mark.parametrize(
    "ask",
    [
        lambda f, **limit: sc.solve(f, method="resolution", **limit),
        lambda f, **limit: sc.solve(f, method="horn", **limit),
        lambda f, **limit: sc.Solver().solve([f], **limit),
        lambda f, **limit: sc.Solver().minimize(sc.Sum([f]), **limit),
        lambda f, **limit: sc.maximize([], sc.Sum([f]), **limit),
    ],
)
def test_the_time_for_encoding_counts(monkeypatch, ask):
    looks = itertools.count(time.monotonic())
    monkeypatch.setattr("satcore._limits.monotonic", looks.__next__)
    assert ask(sc.Or(sc.Xor(*ITEMS), *ITEMS), timeout=500).status is UNKNOWN


def test_a_solver_works_after_a_timeout_within_a_wide_constraint():
    items = [sc.Atom("x", index) for index in range(1000)]
    rule = sc.AtLeast(2**70, items, [2**64 - 1 - index for index in range(1000)])
    solver = sc.Solver(sc.Or(items))
    assert solver.solve([rule], timeout=0.03).status is UNKNOWN
    assert solver.solve([rule, *items])
    assert not solver.solve([rule, *(~item for item in items[10:]), *items[:10]])


@pytest.mark.parametrize("method", NATIVE_METHODS)
def test_ctrl_c_stops_solve(method):
    with ctrl_c():
        sc.solve(HARD, method=method)


@pytest.mark.parametrize("method", ["auto", "cdcl"])
def test_all_threads_stop(method):
    assert sc.solve(HARD, method=method, threads=3, timeout=0.1).status is UNKNOWN
    with ctrl_c(0.1):
        sc.solve(HARD, method=method, threads=3)


@pytest.mark.parametrize("method", NATIVE_METHODS)
def test_a_huge_problem_stops_too(method):
    cnf = huge_problem()
    assert sc.solve(cnf, method=method, timeout=0.1).status is UNKNOWN
    with ctrl_c():
        sc.solve(cnf, method=method)


def test_a_timeout_keeps_the_counters_of_a_huge_problem():
    cnf = huge_problem(1_000_000)
    # Some of these fall within a pass that does not look at the clock.
    for timeout in (0.5, 0.75, 1, 1.25):
        reports = [{}]
        result = sc.solve(cnf, method="cdcl", timeout=timeout, progress=reports.append)
        assert result.stats["ticks"] >= reports[-1].get("ticks", 0)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_solver_works_after_ctrl_c_and_after_a_timeout(threads):
    solver = switchable(threads)
    with ctrl_c():
        solver.solve([2000])
    assert solver.solve([2000], timeout=0.05).status is UNKNOWN
    assert solver.solve([-2000], timeout=float("inf"))


def test_an_interrupted_add_is_all_or_nothing():
    variables = np.arange(1, 500_000)
    chain, solver = sc.CNF(np.stack([-variables, variables + 1], axis=1)), sc.Solver()
    with ctrl_c(0.002):
        solver.add_clauses(chain)
    assert bool(solver.solve([1, -2])) == bool(solver.solve([1, -500_000]))


@pytest.mark.skipif(sys.platform == "win32", reason="needs a named pipe")
@pytest.mark.parametrize(
    ("consume", "start", "more"),
    [
        (sc.read, b"p cnf 1 1\n", b"c more\n"),
        (lambda path: sc.check_proof([[1, 2]], path), b"1 2 0\n", b"1 2 0\nd 1 2 0\n"),
    ],
)
def test_ctrl_c_stops_reading_and_checking(tmp_path, consume, start, more):
    def write_for_ever():
        with pytest.raises(BrokenPipeError), open(tmp_path / "pipe", "wb", buffering=0) as pipe:
            pipe.write(start)
            while True:
                pipe.write(more * 1000)

    os.mkfifo(tmp_path / "pipe")
    with ThreadPoolExecutor() as pool:
        writer = pool.submit(write_for_ever)
        with ctrl_c(0.1):
            consume(tmp_path / "pipe")
        writer.result()


@pytest.mark.parametrize("method", NATIVE_METHODS)
def test_progress_reports_counters_and_may_raise(method):
    reports = []

    def progress(counters):
        reports.append(counters)
        if len(reports) > 1 and counters.get("decisions"):
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        sc.solve(HARD, method=method, progress=progress)


def test_solvers_run_side_by_side_until_interrupted():
    solvers = [switchable(), switchable()]
    with ThreadPoolExecutor() as pool:
        calls = [pool.submit(solver.solve, [2000]) for solver in solvers]
        assert not wait(calls, timeout=0.05).done
        for solver, call in zip(solvers, calls, strict=True):
            while not wait([call], timeout=0.01).done:
                solver.interrupt()
            assert call.result().status is UNKNOWN
            solver.interrupt()
            assert solver.solve([-2000])


def test_threads_that_share_a_solver_take_turns():
    solver = switchable()

    def work(index):
        solver.add(sc.Atom("x", index) | sc.Atom("y") & sc.Atom("z"))
        solver.add_clause([3000 + index])
        return solver.solve([2000], timeout=0.01).status

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(work, range(12))) == {UNKNOWN}
    model = solver.solve([-2000, ~sc.Atom("y")]).model
    assert all(model[sc.Atom("x", index)] and model[3000 + index] for index in range(12))


QUESTIONS = {
    "models": lambda problem, **options: next(sc.models(problem, **options)),
    "models by dpll": lambda problem, **options: next(sc.models(problem, method="dpll", **options)),
    "count": sc.count_models,
    "backbone": sc.backbone,
    "core": sc.minimal_core,
}


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_other_questions_stop(name):
    with pytest.raises(TimeoutError):
        QUESTIONS[name](HARD, timeout=0.05)
    with ctrl_c():
        QUESTIONS[name](HARD)


def test_a_timeout_ends_an_endless_listing():
    with pytest.raises(TimeoutError):
        all(sc.models(sc.CNF([], 100), timeout=0.05))


@pytest.mark.parametrize(
    "question",
    [
        sc.marginals,
        lambda problem, **limits: sc.sample(problem, 1, **limits),
        lambda problem, **limits: sc.sample(problem, 1, exact=False, **limits),
        lambda problem, **limits: list(sc.models(problem, partial=True, **limits)),
        lambda problem, **limits: list(sc.minimal_cores(problem, **limits)),
        lambda problem, **limits: list(sc.corrections([[1]], problem, **limits)),
        lambda problem, **limits: sc.minimal_core(problem, smallest=True, **limits),
        lambda problem, **limits: sc.to_dnf(problem, minimal=True, **limits),
    ],
)
def test_further_questions_stop_and_report(question):
    with pytest.raises(TimeoutError):
        question(HARD, timeout=0.05)
    with pytest.raises(ZeroDivisionError):
        question(HARD, progress=lambda counters: 1 / 0)
    with ctrl_c():
        question(HARD)
