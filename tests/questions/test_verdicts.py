import random

import pytest

import satcore as sc
from clause_samples import assignments, random_literals, satisfies
from satcore._solving.methods import METHODS

p, q, r = sc.atoms("p q r")


def test_clause_sets_against_brute_force():
    rng = random.Random(0)

    def draw():
        clauses = [random_literals(rng, 3, rng.randint(0, 3)) for _ in range(rng.randint(0, 4))]
        return sc.CNF(clauses, 3), {row for row in assignments(3) if satisfies(row, clauses)}

    for _ in range(500):
        (a, models_a), (b, models_b) = draw(), draw()
        for verdict, counterexamples in [
            (sc.valid(a), set(assignments(3)) - models_a),
            (sc.entails(a, b), models_a - models_b),
            (sc.equivalent(a, b), models_a ^ models_b),
        ]:
            assert bool(verdict) == (not counterexamples)
            assert verdict or tuple(verdict.counterexample.literals()) in counterexamples
        assert bool(sc.equisatisfiable(a, b)) == (bool(models_a) == bool(models_b))


@pytest.mark.parametrize("method", sorted(METHODS.keys() - {"horn", "2sat"}))
def test_formulas_with_every_general_method(method):
    verdict = sc.valid(sc.parse("(A → ¬B) ∨ ¬(C ∧ B)"), method=method, explain=True)
    assert verdict.counterexample == {"A": True, "B": True, "C": True}
    assert str(verdict.explanation)
    assert sc.equivalent(p | q, (p | q) & (r | ~r), method=method)
    assert sc.equivalent(p | q, p ^ q, method=method).counterexample == {"p": True, "q": True}
    assert sc.entails([], p | ~p, method=method)
    assert not sc.equisatisfiable(p, p & ~p, method=method)


@pytest.mark.parametrize("method", METHODS)
def test_modus_ponens_with_every_method(method):
    assert sc.entails([p, p >> q], q, method=method)
    assert sc.entails([[1], [-1, 2]], [[2]], method=method)
    assert sc.entails([[2], [-1, 2]], [[1]], method=method).counterexample == {1: False, 2: True}


def test_named_clause_sets_are_matched_by_name():
    premises = sc.CNF.parse("{{p}, {¬q}}")
    assert sc.entails(premises, sc.CNF.parse("{{¬q}}"))
    assert sc.entails(premises, sc.CNF.parse("{{q}}")).counterexample == {"p": True, "q": False}
    assert sc.entails(premises, [[-2]])
    assert sc.equivalent(premises, ~q & p)
    with pytest.raises(TypeError, match="clauses without names"):
        sc.entails([[1]], p)
