import os
import pickle
import random
import subprocess
import sys

import pytest

import satcore as sc
from clause_samples import (
    brute_force,
    peer_solves,
    pigeonhole,
    random_clauses,
    random_literals,
    satisfies,
)
from satcore._solving.methods import METHODS, NATIVE_METHODS


@pytest.mark.parametrize("method", NATIVE_METHODS)
def test_random_clauses_against_brute_force_and_a_peer(method, tmp_path):
    rng, refuted = random.Random(method), 0
    for _ in range(1000):
        num_vars = rng.choice([rng.randint(1, 7), rng.randint(8, 50)])
        clauses = random_clauses(rng, num_vars)
        proof = tmp_path / rng.choice(["proof.drat", "proof.lrat"])
        result = sc.solve(clauses, method=method, proof=proof, binary_proof=rng.random() < 0.5)
        expected = brute_force(clauses, num_vars) if num_vars < 8 else peer_solves(clauses)
        assert bool(result) == expected, clauses
        if result:
            assert satisfies(result.model.literals(), clauses), clauses
        else:
            assert sc.check_proof(clauses, proof), clauses
            proof.unlink()
            refuted += 1
    assert 200 < refuted < 800


@pytest.mark.parametrize("method", NATIVE_METHODS)
def test_random_assumptions(method, tmp_path):
    rng = random.Random(method)
    for _ in range(400):
        clauses, assumptions = random_clauses(rng, 15)[:35], random_literals(rng, 17, 4)
        proof = tmp_path / rng.choice(["proof.drat", "proof.lrat"])
        result = sc.solve(clauses, method=method, assumptions=iter(assumptions), proof=proof)
        if result:
            assert satisfies(result.model.literals(), clauses + [[x] for x in assumptions])
        else:
            assert set(result.core) <= set(assumptions)
            assert not peer_solves(clauses, result.core)
            assert sc.check_proof(clauses, proof, assumptions=assumptions)
            proof.unlink()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("explain", [False, True])
def test_every_method(method, explain):
    def solve(problem):
        result = sc.solve(problem, method=method, explain=explain)
        assert (result.explanation is not None) == explain
        return result

    assert solve([]).model == {}
    assert solve([[]]).status is sc.Status.UNSAT
    assert solve([[1], [-1, 2], [-2, -3]]).model.literals() == [1, 2, -3]
    assert list(solve(sc.CNF([[3]], 5)).model) == [1, 2, 3, 4, 5]
    assert solve(sc.parse("p & (p -> q)")).model == {"p": True, "q": True}
    assert not solve(sc.parse("p & (p -> q) & ~q"))
    assert solve(sc.And())
    assert not solve(sc.Or())


@pytest.mark.parametrize("method", NATIVE_METHODS)
def test_cores(method):
    assert sc.solve([[1], [-1]], method=method, assumptions=[1, 2]).core == []
    assert sc.solve([], method=method, assumptions=[2, -2, 2]).core == [2, -2]


def test_formulas_are_answered_in_their_own_terms():
    p, q, r = sc.atoms("p q r")
    assert sc.solve([p | q, ~p], assumptions=[r]).model == {"p": False, "q": True, "r": True}
    assert sc.solve(p >> q, assumptions=[r, p & r, ~q]).core == [p & r, ~q]
    assert sc.solve([], assumptions={p: False, q: True}).model == {"p": False, "q": True}
    assert set(sc.solve(p.iff(p) & (q | ~q | r)).model) == {"p", "q", "r"}


def test_the_largest_variable():
    model = sc.solve([[2**28 - 1], [-1]]).model
    assert (len(model), model[2**28 - 1], model[1]) == (2**28 - 1, True, False)
    assert len(repr(model)) < 1000


@pytest.mark.parametrize(
    ("problem", "options", "error", "words"),
    [
        ("p | q", {}, TypeError, "parse.*read"),
        (5, {}, TypeError, "not one int"),
        ([1, 2], {}, TypeError, "clause 0"),
        ([sc.Atom("p"), [1]], {}, TypeError, "clauses without names"),
        ([[1]], {"assumptions": [0]}, ValueError, "assumptions"),
        ([[1]], {"assumptions": [sc.Atom("p")]}, TypeError, "numbered literals"),
        (sc.Atom("p"), {"assumptions": [1]}, TypeError, "formulas"),
        ([], {"method": "magic"}, ValueError, "truth-table"),
        ([], {"threads": 0}, ValueError, "threads"),
        ([], {"timeout": -1}, ValueError, "timeout"),
        ([], {"timeout": float("nan")}, ValueError, "timeout"),
        ([], {"timeout": "1"}, TypeError, "timeout"),
        ([], {"seed": -1}, ValueError, "seed"),
        ([], {"progress": True}, TypeError, "progress"),
        ([], {"binary_proof": True}, ValueError, "path"),
        ([], {"method": "horn", "proof": "p.drat"}, ValueError, "no proof"),
        ([], {"method": "bdd", "assumptions": [1]}, ValueError, "no assumptions"),
        ([], {"method": "dpll", "seed": 1}, ValueError, "no seed"),
        ([], {"explain": True, "proof": "p.drat"}, ValueError, "combined"),
    ],
)
def test_wrong_calls(problem, options, error, words):
    with pytest.raises(error, match=words):
        sc.solve(problem, **options)


def test_a_model_is_a_read_only_mapping():
    model = sc.solve(sc.CNF.parse("{{A}, {¬B}}")).model
    assert (model, model["A"], model[sc.Atom("B")]) == ({1: True, 2: False}, True, False)
    assert not any(key in model for key in (0, -1, 3, True, "C", None, 2**70))
    with pytest.raises(TypeError):
        model[1] = False


def test_answers_and_errors_pickle():
    def copy(value):
        return pickle.loads(pickle.dumps(value))

    for problem in (pigeonhole(3), sc.parse("p & ~q"), sc.CNF.parse("{{p}}")):
        result = sc.solve(problem)
        assert (repr(copy(result)), copy(result).stats) == (repr(result), result.stats)
    assert copy(result).model["p"]
    assert copy(sc.valid(sc.Atom("p"))).counterexample == {"p": False}
    error = copy(sc.ParseError("wrong", line=2, column=3, source="f", text="a b"))
    assert (str(error), error.args) == ("f:2:3: wrong\n  a b\n    ^", ("wrong",))


def run_python(code, **environment):
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), **environment}
    command = [sys.executable, "-c", code]
    return subprocess.run(command, env=environment, capture_output=True, check=True).stdout


def test_runs_repeat_under_any_hash_seed():
    code = """if True:
        import satcore as sc
        xs = [sc.Atom(f"x{i}") for i in range(30)]
        f = sc.Exactly(11, xs) & sc.And(xs[i] ^ xs[i * 7 % 30] ^ xs[i - 3] for i in range(12))
        for result in sc.solve(f), sc.Solver(f).solve():
            print(result, result.stats)
    """
    assert run_python(code, PYTHONHASHSEED="1") == run_python(code, PYTHONHASHSEED="2")


def test_the_import_is_lazy_and_every_name_loads():
    code = "import sys, satcore; print([name for name in sys.modules if 'satcore' in name])"
    assert run_python(code).strip() == b"['satcore']"
    assert all(getattr(sc, name) is not None for name in dir(sc))


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_memory_stays_flat():
    code = """if True:
        import satcore as sc
        def pages_after(rounds):
            for _ in range(rounds):
                sc.Solver([[1, 2], [-1, 3]]).solve([-2]).model.literals()
                sc.solve([[1], [-1]])
            return int(open("/proc/self/statm").read().split()[1])
        before = pages_after(1000)
        print(pages_after(50_000) - before)
    """
    assert int(run_python(code)) < 100
