import random
import sys

import pytest
import sympy
from sympy.logic.inference import satisfiable

from clause_samples import assignments, hard_clauses, random_clauses, satisfies
from satcore.compat import pycosat, pysat


def test_against_brute_force():
    rng = random.Random(0)
    for _ in range(100):
        clauses = random_clauses(rng, 5)
        expected = sorted(list(each) for each in assignments(6) if satisfies(each, clauses))
        for limit in 0, 10**6:
            assert sorted(pycosat.itersolve(clauses, vars=6, prop_limit=limit)) == expected
            assert pycosat.solve(iter(clauses), 6, prop_limit=limit) in (expected or ["UNSAT"])


def test_edges():
    assert (pycosat.solve([]), pycosat.solve([[]])) == ([], "UNSAT")
    assert len(pycosat.solve([[3]], vars=2)) == 3
    assert pycosat.solve(hard_clauses(), prop_limit=100) == "UNKNOWN"
    assert list(pycosat.itersolve(hard_clauses(), prop_limit=100)) == []


@pytest.mark.parametrize("call", [pycosat.solve, pycosat.itersolve])
def test_validation_at_the_call(call):
    for clauses, error in ([[0]], ValueError), ([[1.5]], TypeError), ([1], TypeError):
        with pytest.raises(error):
            call(clauses)


@pytest.mark.parametrize("algorithm", ["pycosat", "minisat22"])
def test_sympy(algorithm, monkeypatch):
    monkeypatch.setitem(sys.modules, "pycosat", pycosat)
    monkeypatch.setitem(sys.modules, "pysat.solvers", pysat)
    rng, symbols = random.Random(1), sympy.symbols("x:6")
    for _ in range(25):
        f = sympy.And(
            *(
                sympy.Or(*(symbols[x] if x > 0 else ~symbols[-x] for x in clause))
                for clause in random_clauses(rng, 5)
            )
        )
        model = satisfiable(f, algorithm=algorithm)
        assert bool(model) == bool(satisfiable(f, algorithm="dpll2"))
        assert not model or f.subs(model) is sympy.true
    x, y = symbols[:2]
    if algorithm == "pycosat":
        found = list(satisfiable(x ^ y, algorithm=algorithm, all_models=True))
        assert sorted((model[x], model[y]) for model in found) == [(False, True), (True, False)]
