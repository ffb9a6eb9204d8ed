import pickle
import random

import dratify
import pytest

import satcore as sc
from clause_samples import dimacs, peer_solves, satisfies, uniform_clauses, waerden


@pytest.mark.parametrize("method", ["auto", "cdcl"])
@pytest.mark.parametrize("threads", [2, 5, "auto"])
def test_answers_agree_with_a_peer_and_have_proofs(tmp_path, method, threads):
    for seed in range(6):
        clauses = uniform_clauses(random.Random(seed), 160)
        result = sc.solve(clauses, method=method, threads=threads, proof=tmp_path / "p.lrat")
        assert bool(result) == peer_solves(clauses)
        if result:
            assert satisfies(result.model.literals(), clauses)
        else:
            assert sc.check_proof(clauses, tmp_path / "p.lrat")


def test_an_independent_checker_accepts_the_shared_proof(tmp_path, tune):
    clauses = waerden(3, 6, 32)
    tune({"scale_down": 100})
    assert not sc.solve(clauses, method="cdcl", threads=3, proof=tmp_path / "p.drat")
    formula = dratify.parse_dimacs(dimacs(clauses))
    assert dratify.check_proof(formula, (tmp_path / "p.drat").read_text()).ok


def test_a_solver_with_threads_gives_cores_and_goes_on(tmp_path):
    clauses = [[*clause, -500] for clause in waerden(3, 9, 77)]
    solver = sc.Solver(clauses, threads=3, proof=tmp_path / "p.drat")
    assert solver.solve([500], conflicts=200).status is sc.Status.UNKNOWN
    assert solver.solve([501, 500]).core == [500]
    assert satisfies(solver.solve([501]).model.literals(), clauses)
    solver.add_clause([500])
    assert solver.solve([501]).core == []
    assert sc.check_proof([*clauses, [500]], tmp_path / "p.drat")


def test_copies_and_pickles_keep_their_threads():
    solver = sc.Solver(waerden(3, 9, 77), threads=2)
    for twin in (solver.copy(), pickle.loads(pickle.dumps(solver))):
        assert twin.__getstate__()[:3] == solver.__getstate__()[:3]
        assert not twin.solve()


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"threads": 0}, ValueError),
        ({"threads": 10**6}, ValueError),
        ({"threads": "all"}, ValueError),
        ({"threads": 2.0}, TypeError),
        ({"threads": True}, TypeError),
        ({"threads": 2, "method": "dpll"}, ValueError),
        ({"threads": 2, "method": "horn"}, ValueError),
        ({"threads": 2, "explain": True}, ValueError),
    ],
)
def test_wrong_calls(options, error):
    with pytest.raises(error, match="threads"):
        sc.solve([[1]], **options)
