"""Cube and conquer. Budgets are shrunk, so that small formulas are split many times."""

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
    random_clauses,
    random_literals,
    satisfies,
    uniform_clauses,
    waerden,
)
from satcore._solving.cubes import driver, worker
from satcore._solving.cubes.tree import Tree
from satcore.cli import main

REFUTABLE = sc.CNF(waerden(3, 9, 77))


@pytest.fixture(autouse=True)
def _small_budgets(monkeypatch):
    monkeypatch.setattr(driver, "BUDGET_SECONDS", 0.01)
    monkeypatch.setattr(driver, "GLANCE_SECONDS", 0.0)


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

    def submit(self, function, /, *arguments):
        future = self.executor.submit(function, *arguments)
        if function is worker.conquer_cube:
            self.tasks += arguments
            self.futures.append(future)
        return future

    def replies(self):
        return [f.result() for f in self.futures if not f.cancelled() and not f.exception()]


@pytest.mark.parametrize("method", ["auto", "cdcl", "dpll"])
def test_answers_cores_and_proofs_against_a_peer(tmp_path, method):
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


def test_formulas_and_empty_cases():
    p, q = sc.atoms("p q")
    assert sc.solve((p | q) & ~p, executor=Inline()).model == {"p": False, "q": True}
    assert sc.solve(p >> q, assumptions=[p, ~q], executor=Inline()).core == [p, ~q]
    assert sc.solve([], executor=Inline()).model == {}
    assert not sc.solve([[]], executor=Inline())


def test_an_independent_checker_accepts_the_joined_proof(tmp_path):
    clauses = waerden(3, 7, 46)
    with ThreadPoolExecutor(3) as pool:
        assert sc.solve(clauses, executor=pool, proof=tmp_path / "p.drat").stats["cubes"] > 3
    formula = dratify.parse_dimacs(dimacs(clauses))
    assert dratify.check_proof(formula, (tmp_path / "p.drat").read_text()).ok
    assert os.listdir(tmp_path) == ["p.drat"]


def test_a_process_keeps_the_formula_and_its_solver(processes):
    spy, reports = Spy(processes), []
    assert not sc.solve(REFUTABLE, method="cdcl", executor=spy, progress=reports.append)
    assert len(spy.tasks) > 16
    # An executor may give a copy to a worker that has one.
    assert sum(task.formula is not None for task in spy.tasks) <= 8
    assert len({reply.solver for reply in spy.replies()} - {None}) <= 2
    shares = [report["fraction"] for report in reports]
    assert shares and shares == sorted(shares) and 0 <= shares[0] <= shares[-1] <= 1


def test_dask_survives_a_killed_worker(client, tmp_path):
    spy, killed = Spy(client.get_executor()), []

    def kill_a_busy_worker(_):
        done = [] if killed else [future.result() for future in spy.futures if future.done()]
        if sum(reply.solver is not None for reply in done) > 8:
            killed.append(done[-1].process)
            os.kill(int(killed[0].split("-")[1]), getattr(signal, "SIGKILL", signal.SIGTERM))

    result = sc.solve(
        REFUTABLE, executor=spy, proof=tmp_path / "p.drat", progress=kill_a_busy_worker
    )
    assert killed and result.status is sc.Status.UNSAT
    assert sc.check_proof(REFUTABLE, tmp_path / "p.drat")


def test_dask_finds_a_model_and_keeps_a_timeout(client):
    clauses = waerden(3, 9, 76)
    result = sc.solve(clauses, method="cdcl", executor=client.get_executor())
    assert satisfies(result.model.literals(), clauses)
    result = sc.solve(hard_clauses(), executor=client.get_executor(), timeout=0.3)
    assert result.status is sc.Status.UNKNOWN
    with pytest.raises(TypeError, match="get_executor"):
        sc.solve(clauses, executor=client)


@pytest.mark.parametrize("is_local", [False, True])
def test_the_command_line(client, tmp_path, capfd, is_local):
    sc.CNF(waerden(3, 7, 46)).write(path := str(tmp_path / "in.cnf"))
    address = "local" if is_local else client.scheduler.address
    assert main(["solve", path, "-q", "--cluster", address, "--proof", f"{path}.drat"]) == 20
    assert capfd.readouterr().out == "s UNSATISFIABLE\n"
    assert main(["check", path, f"{path}.drat"]) == 0


def test_a_bad_address_is_a_message(capfd):
    assert main(["solve", "-e", "p", "--cluster", "nonsense://127.0.0.1:1"]) == 1
    assert capfd.readouterr().err.startswith("satcore: cannot use the cluster")


def test_lost_replies_leave_no_gap_in_the_proof(tmp_path):
    def lose_some(task, reply):
        if task.ticket in (5, 12):
            raise ConnectionError
        return reply

    clauses = waerden(3, 9, 77)
    result = sc.solve(clauses, executor=Inline(lose_some), proof=tmp_path / "p.drat")
    assert not result and result.stats["cubes"] > 12
    assert sc.check_proof(clauses, tmp_path / "p.drat")


def test_a_cube_that_keeps_failing_is_an_error_and_never_an_answer(tmp_path):
    doomed = []

    def fail_one_cube(task, reply):
        doomed.extend([task.cube] if task.ticket == 1 else [])
        if task.cube in doomed:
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
    monkeypatch.setattr(driver, "GLANCE_SECONDS", 1e6)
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
    tree.split(tree.take(), list(product((1, -1), (2, -2))))
    first = tree.take()
    tree.refute(first, [9, first.cube[2]])
    assert tree.root.done == 0.25
    rest = list(iter(tree.take, None))
    assert [node.cube[2] for node in rest] == [-first.cube[2]] * 2
    tree.refute(rest[0], rest[0].cube[1:])
    assert tree.root.core is None
    tree.refute(rest[1], rest[1].cube[1:])
    assert (tree.root.core, tree.root.done, tree.lemmas[-1]) == ({9}, 1, [-9])
