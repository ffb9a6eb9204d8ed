"""Solving on executors. Budgets are shrunk, so that small formulas take many tasks."""

import os
import random
import signal
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from itertools import product
from multiprocessing import get_context

import dratify
import pytest
from distributed import Client, LocalCluster

import satcore as sc
from clause_samples import (
    dimacs,
    hard_clauses,
    peer_solves,
    pigeonhole,
    random_clauses,
    random_literals,
    satisfies,
    uniform_clauses,
    waerden,
)
from lossy import run_and_lose
from processes import command, posix_only, wait_until
from satcore._solving.cubes import dispatch, driver, plan, worker
from satcore._solving.cubes.tree import Tree
from satcore.cli import main

REFUTABLE = sc.CNF(waerden(3, 9, 77))


pytestmark = pytest.mark.usefixtures("small_budgets")


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        yield pool


@pytest.fixture(scope="module")
def client():
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster) as client:
        yield client


class Inline(Executor):
    """Runs each task at once, and lets `tamper` see or replace the reply."""

    def __init__(self, tamper=lambda task, reply: reply):
        self.tamper = tamper

    def submit(self, function, /, *arguments):
        future = Future()
        try:
            reply = function(*arguments)
            future.set_result(reply and self.tamper(arguments[0], reply))
        except Exception as error:
            future.set_exception(error)
        return future


class Spy(Executor):
    def __init__(self, executor):
        self.executor, self.tasks, self.futures = executor, [], []
        self._client = getattr(executor, "_client", None)

    def submit(self, function, /, *arguments):
        future = self.executor.submit(function, *arguments)
        if function is worker.run_task:
            self.tasks += arguments
            self.futures.append(future)
        return future

    def replies(self):
        return [f.result() for f in self.futures if not f.cancelled() and not f.exception()]


@pytest.mark.parametrize("method", ["auto", "cdcl", "dpll"])
@pytest.mark.parametrize("ticks", [0, 2000])
def test_answers_cores_and_proofs_against_a_peer(tmp_path, monkeypatch, method, ticks):
    monkeypatch.setattr(driver, "LOCAL_TICKS", ticks)
    with ThreadPoolExecutor(3) as pool:
        for seed in range(40):
            rng = random.Random(seed)
            clauses = uniform_clauses(rng, 120) if seed % 2 else random_clauses(rng, 60)
            assumptions = random_literals(rng, 125, seed % 5)
            options = {"method": method, "assumptions": assumptions, "proof": tmp_path / "p.lrat"}
            result = sc.solve(clauses, executor=pool, **options)
            assert bool(result) == peer_solves(clauses, assumptions)
            if result:
                assert satisfies(result.model.literals(), clauses + [[x] for x in assumptions])
            else:
                assert set(result.core) <= set(assumptions)
                assert not peer_solves(clauses, result.core)
                assert sc.check_proof(clauses, tmp_path / "p.lrat", assumptions=assumptions)


@pytest.mark.parametrize("has_proof", [False, True])
@pytest.mark.parametrize("assumptions", [[], [1, -2]])
def test_workers_go_on_from_simplified_clauses(tmp_path, monkeypatch, has_proof, assumptions):
    monkeypatch.setattr(driver, "LOCAL_TICKS", 400_000)
    proof, rng = tmp_path / "p.lrat" if has_proof else None, random.Random(1)
    for size in 96, 97:
        # Each variable goes by two names, and simplification removes one.
        clauses = [
            [x + rng.choice([0, 100]) * (x // abs(x)) for x in c] for c in waerden(3, 10, size)
        ]
        clauses += [[sign * x, -sign * (x + 100)] for x in range(1, size + 1) for sign in (1, -1)]
        clauses += [[rng.choice([-1, 1]) * x] for x in range(20, 30, 3) if size == 97]
        with ThreadPoolExecutor(2) as pool:
            spy = Spy(pool)
            result = sc.solve(clauses, assumptions=assumptions, executor=spy, proof=proof)
        assert bool(result) == bool(sc.solve(clauses, assumptions=assumptions))
        if result:
            assert satisfies(result.model.literals(), clauses + [[x] for x in assumptions])
        elif proof:
            assert sc.check_proof(clauses, proof, assumptions=assumptions)


def test_an_easy_formula_never_leaves_the_client(monkeypatch):
    monkeypatch.setattr(driver, "LOCAL_TICKS", 25_000_000)
    spy = Spy(Inline())
    assert not sc.solve(pigeonhole(14), executor=spy) and not spy.tasks


def test_seats_share_clauses_in_a_proof(small_budgets, tmp_path):
    small_budgets("whole")
    with ThreadPoolExecutor(3) as pool:
        assert not sc.solve(REFUTABLE, executor=(spy := Spy(pool)), proof=tmp_path / "p.drat")
    assert len({reply.seat for reply in spy.replies() if reply.learned}) > 1
    assert any(task.news[1] for task in spy.tasks) and sc.check_proof(
        REFUTABLE, tmp_path / "p.drat"
    )


def test_dividing_waits_for_an_estimate(small_budgets, monkeypatch):
    small_budgets()
    # A probe must reach the end of its path within one task, on a slow machine too.
    monkeypatch.setattr(plan, "TASK_SECONDS", 12 * plan.TASK_SECONDS)
    monkeypatch.setattr(plan, "CUBE_SECONDS", 10 * plan.CUBE_SECONDS)
    monkeypatch.setattr(plan, "LEAST_ESTIMATES", 1)
    spy = Spy(Inline())
    assert not sc.solve(waerden(3, 10, 97), executor=spy)
    modes = [task.mode for task in spy.tasks]
    assert modes[0] == "probe" and "divide" in modes
    sc.solve(hard_clauses(), executor=(spy := Spy(Inline())), timeout=0.5)
    assert "divide" not in [task.mode for task in spy.tasks]


def test_formulas_and_empty_cases():
    p, q = sc.atoms("p q")
    assert sc.solve((p | q) & ~p, executor=Inline()).model == {"p": False, "q": True}
    assert sc.solve(p >> q, assumptions=[p, ~q], executor=Inline()).core == [p, ~q]
    assert sc.solve([], executor=Inline()).model == {}
    assert not sc.solve([[]], executor=Inline())


def test_an_independent_checker_accepts_the_joined_proof(tmp_path):
    clauses = waerden(3, 8, 58)
    with ThreadPoolExecutor(3) as pool:
        assert sc.solve(clauses, executor=pool, proof=tmp_path / "p.drat").stats["cubes"] > 3
    formula = dratify.parse_dimacs(dimacs(clauses))
    assert dratify.check_proof(formula, (tmp_path / "p.drat").read_text()).ok
    assert os.listdir(tmp_path) == ["p.drat"]


@pytest.mark.workers
def test_a_process_keeps_the_formula_and_its_solver(processes):
    spy, reports = Spy(processes), []
    assert not sc.solve(REFUTABLE, method="cdcl", executor=spy, progress=reports.append)
    assert len(spy.tasks) > 16
    # An executor may give a copy to a worker that has one.
    assert sum(task.payload is not None for task in spy.tasks) <= 8
    assert len({reply.seat for reply in spy.replies()} - {None}) <= 2
    shares = [report["fraction"] for report in reports]
    assert shares and shares == sorted(shares) and 0 <= shares[0] <= shares[-1] <= 1


@pytest.mark.workers
def test_dask_survives_a_killed_worker(client, tmp_path):
    spy, killed = Spy(client.get_executor()), []

    def kill_a_busy_worker(_):
        done = [] if killed else [future.result() for future in spy.futures if future.done()]
        if sum(reply.seat is not None for reply in done) > 8:
            killed.append(done[-1].process)
            os.kill(int(killed[0].split("-")[1]), getattr(signal, "SIGKILL", signal.SIGTERM))

    result = sc.solve(
        REFUTABLE, executor=spy, proof=tmp_path / "p.drat", progress=kill_a_busy_worker
    )
    assert killed and result.status is sc.Status.UNSAT
    assert sc.check_proof(REFUTABLE, tmp_path / "p.drat")


@pytest.mark.workers
def test_a_dask_worker_that_joins_late_has_the_formula(client):
    spy, known = Spy(client.get_executor()), set()

    def until_a_third_process_has_worked(_):
        replies = [each.result() for each in spy.futures if each.done() and not each.exception()]
        known.update(reply.process for reply in replies if reply.seat)
        if len(known) == 2 and len(client.cluster.workers) == 2:
            client.cluster.scale(3)
        if len(known) == 3:
            raise KeyboardInterrupt

    client.wait_for_workers(2)
    with pytest.raises(KeyboardInterrupt):
        sc.solve(
            hard_clauses(), executor=spy, progress=until_a_third_process_has_worked, timeout=60
        )
    wait_until(lambda: not any(client.run(lambda: len(worker._jobs)).values()))


@posix_only
@pytest.mark.workers
@pytest.mark.parametrize("method", ["auto", "dpll"])
@pytest.mark.parametrize("replies", [0, 6])
def test_a_frozen_dask_worker_holds_up_nothing(client, tmp_path, method, replies):
    def freeze(_=None):
        if sum(future.done() for future in spy.futures) >= replies:
            os.kill(victim, signal.SIGSTOP)

    spy, victim = Spy(client.get_executor()), min(client.run(os.getpid).values())
    options = {"executor": spy, "method": method, "progress": freeze}
    try:
        freeze()
        result = sc.solve(REFUTABLE, proof=tmp_path / "p.drat", timeout=60, **options)
        assert result.status is sc.Status.UNSAT and sc.check_proof(REFUTABLE, tmp_path / "p.drat")
        assert sc.solve(hard_clauses(), timeout=0.3, **options).status is sc.Status.UNKNOWN
    finally:
        os.kill(victim, signal.SIGCONT)


@pytest.mark.workers
def test_a_killed_client_leaves_nothing_on_dask(client, tmp_path):
    def set_idle_seconds(seconds):
        worker.IDLE_SECONDS = seconds

    def jobs():
        return sum(client.run(lambda: len(worker._jobs)).values())

    sc.CNF(hard_clauses()).write(path := tmp_path / "in.cnf")
    scheduler = client.cluster.scheduler
    # The futures of earlier tests may still hold their results.
    plugins, earlier = set(scheduler.worker_plugins), set(scheduler.tasks)
    wait_until(lambda: not jobs())
    client.run(set_idle_seconds, 0.5)
    with command(f"solve {path} --method dpll --cluster {scheduler.address}"):
        wait_until(jobs)
    wait_until(lambda: not jobs() and set(scheduler.tasks) <= earlier)
    client.run(set_idle_seconds, worker.IDLE_SECONDS)
    assert set(scheduler.worker_plugins) == plugins


@pytest.mark.workers
def test_dask_finds_a_model_and_keeps_a_timeout(client):
    clauses = waerden(3, 9, 76)
    result = sc.solve(clauses, method="cdcl", executor=client.get_executor())
    assert satisfies(result.model.literals(), clauses)
    result = sc.solve(hard_clauses(), executor=client.get_executor(), timeout=0.3)
    assert result.status is sc.Status.UNKNOWN
    with pytest.raises(TypeError, match="get_executor"):
        sc.solve(clauses, executor=client)


@pytest.mark.workers
def test_tasks_on_dask_end_by_themselves(client, monkeypatch):
    """Dask logs a traceback for a task that is cancelled just as it replies."""

    def stop_after_a_reply(_):
        if any(future.done() for future in spy.futures[:-3]):
            raise KeyboardInterrupt

    monkeypatch.setattr(dispatch, "_GRACE_SECONDS", 60)
    spy = Spy(client.get_executor())
    with pytest.raises(KeyboardInterrupt):
        sc.solve(hard_clauses(), method="cdcl", executor=spy, progress=stop_after_a_reply)
    assert len(spy.replies()) == len(spy.futures)
    assert all(future.done() for future in spy.futures)


@pytest.mark.parametrize("is_local", [False, True])
@pytest.mark.workers
def test_the_command_line(client, tmp_path, capfd, is_local):
    sc.CNF(waerden(3, 7, 46)).write(path := str(tmp_path / "in.cnf"))
    address = "local" if is_local else client.scheduler.address
    assert main(["solve", path, "-q", "--cluster", address, "--proof", f"{path}.drat"]) == 20
    assert capfd.readouterr().out == "s UNSATISFIABLE\n"
    assert main(["check", path, f"{path}.drat"]) == 0


@pytest.mark.workers
def test_a_bad_address_is_a_message(capfd):
    assert main(["solve", "-e", "p", "--cluster", "nonsense://127.0.0.1:1"]) == 1
    assert capfd.readouterr().err.startswith("satcore: cannot use the cluster")


@pytest.mark.workers
def test_lost_replies_leave_no_gap_in_the_proof(tmp_path):
    class Lossy(ProcessPoolExecutor):
        def submit(self, function, /, *arguments):
            is_task = function is worker.run_task
            return super().submit(run_and_lose if is_task else function, *arguments)

    clauses = waerden(3, 9, 77)
    with Lossy(2, get_context("spawn")) as pool:
        result = sc.solve(clauses, executor=pool, proof=tmp_path / "p.drat")
    assert not result and result.stats["cubes"] > 12
    assert sc.check_proof(clauses, tmp_path / "p.drat")


def test_a_cube_that_keeps_failing_is_an_error_and_never_an_answer(tmp_path, small_budgets):
    small_budgets("divide")
    doomed = []

    def fail_one_cube(task, reply):
        doomed.extend(task.cubes[:1] if task.ticket == 1 else [])
        if doomed and doomed[0] in task.cubes:
            raise ConnectionError("cable cut")
        return reply

    with pytest.raises(sc.SatcoreError, match="cable cut"):
        sc.solve(REFUTABLE, executor=Inline(fail_one_cube), proof=tmp_path / "p.drat")
    assert not os.listdir(tmp_path)


def test_a_wrong_model_is_an_error():
    def lie(_, reply):
        reply.model = [1]
        return reply

    with pytest.raises(sc.SatcoreError, match="does not satisfy"):
        sc.solve([[-1]], executor=Inline(lie))


@pytest.mark.workers
def test_a_broken_or_closed_pool_is_an_error():
    pool = ProcessPoolExecutor(1, get_context("spawn"), os._exit, (1,))
    with pool, pytest.raises(sc.SatcoreError, match="BrokenProcessPool"):
        sc.solve(REFUTABLE, executor=pool)
    with pytest.raises(sc.SatcoreError, match="takes no tasks"):
        sc.solve(REFUTABLE, executor=pool)


def test_stopping_ends_the_running_cubes(monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    # Leaving the block would wait for a cube that was still running.
    monkeypatch.setattr(plan, "TASK_SECONDS", 1e6)
    monkeypatch.setattr(plan, "_LONG_TASK_SECONDS", 1e6)
    with ThreadPoolExecutor(2) as pool, pytest.raises(KeyboardInterrupt):
        sc.solve(hard_clauses(), method="cdcl", executor=pool, progress=interrupt)
    assert not worker._jobs


@pytest.mark.parametrize(
    "options", [{"threads": 2}, {"explain": True}, {"method": "horn"}, {"seed": -1}]
)
def test_what_an_executor_cannot_honour(options):
    with pytest.raises(ValueError, match=r"executor|seed"):
        sc.solve([[1]], executor=Inline(), **options)


def test_a_core_prunes_cubes_elsewhere_and_the_root_closes_last():
    tree = Tree([9], keeps_lemmas=True)
    tree.graft(tree.take(), [(path, None) for path in product((1, -1), (2, -2))])
    first = tree.take()
    tree.refute(first, [9, first.cube[2]])
    assert tree.root.done == 0.25
    rest = list(iter(tree.take, None))
    assert [node.cube[2] for node in rest] == [-first.cube[2]] * 2
    tree.refute(rest[0], rest[0].cube[1:])
    assert tree.root.core is None
    tree.refute(rest[1], rest[1].cube[1:])
    assert (tree.root.core, tree.root.done, tree.lemmas[-1]) == ({9}, 1, [-9])
