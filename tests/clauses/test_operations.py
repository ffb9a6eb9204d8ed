import random
from itertools import product

import pytest

import replay
from replay import models_of, sets
from satcore import CNF, LimitError, clauses as ops

P = [[-1, -3, 4], [-1, -2, 3], [-1, 2], [1, 3, 6], [-1, 4, -5], [1, -6], [4, 5, 6], [5, -6]]


def random_sets(count):
    rng = random.Random(count)
    for _ in range(count):
        widths = rng.choices([0, 1, 2, 3], [1, 30, 30, 30], k=rng.randint(0, 10))
        yield [rng.choices([1, 2, 3, 4, 5, -1, -2, -3, -4, -5], k=width) for width in widths]


def test_restriction():
    cnf = CNF.parse("{{A, B, C}, {¬A, B}, {B, ¬C}}")
    assert str(ops.restrict(cnf, [1])) == "{{B}, {B, ¬C}}"
    assert str(ops.restrict(cnf, ["¬A"])) == "{{B, C}, {B, ¬C}}"


def test_propagation_examples():
    assert len(models_of(P)) == 9
    propagation = ops.unit_propagate(P, [1])
    assert propagation.literals == [1, 2, 3, 4]
    assert propagation.reasons == {2: 2, 3: 1, 4: 0}
    assert list(propagation.remaining) == [[5, -6]]
    cnf = [[1, 2, -3], [-1, -2, 3], [2, 3, -4], [-2, -3, 4], [1, 3, 4], [-1, -3, -4]]
    assert ops.implied_by_propagation(cnf, [1, 2])
    assert not ops.implied_by_propagation(cnf, [1])
    assert ops.implied_by_propagation([], [1, -1])


def test_pure_literal_and_autarky_examples():
    cnf = [[1, -2], [2, -3], [-2, 3]]
    assert (len(models_of(cnf)), ops.pure_literals(cnf)) == (3, [1])
    assert models_of(list(ops.restrict(cnf, [1]))) == [{2, 3}, {-2, -3}]
    assert ops.is_autarky(P, {1, 2, 3, 4})
    assert list(ops.restrict(P, {1, 2, 3, 4})) == [[5, -6]]
    assert not ops.is_autarky(P, {1})


def test_resolution_examples():
    assert sets(ops.resolvents([1, 2], [-1, -2])) == sets([[2, -2], [1, -1]])
    assert ops.resolvents([1], [-1]) == [[]]
    assert ops.resolvents([1], [1, 2]) == []
    cnf = ops.eliminate(CNF.parse("{{¬A, B, ¬C}, {A, D}, {¬A, ¬B, C}, {A, B, ¬D}}"), "A")
    assert sets(cnf) == sets([[2, -3, 4], [2, -3, -4], [-2, 3, 4]])
    assert not ops.eliminate(cnf, "B")


def test_classes():
    assert ops.classify([]) == (True, True, True)
    assert ops.classify([[]]) == (True, False, True)
    assert ops.classify([[1, 1, -2]]) == (True, True, True)
    assert ops.classify([[1, 2]]) == (False, False, True)


def test_propagation_gives_reasons_and_reaches_a_fixpoint():
    for clauses in random_sets(300):
        propagation = ops.unit_propagate(clauses, [1])
        true = {1}
        for literal, index in propagation.reasons.items():
            assert replay.reduced([clauses[index]], true) == sets([[literal]])
            true.add(literal)
        assert propagation.conflict == replay.propagates_to_conflict(clauses, [1])
        if propagation.conflict:
            assert all(-literal in true for literal in clauses[propagation.conflict_clause])
        else:
            assert all(len(set(clause)) > 1 for clause in propagation.remaining)


def test_redundant_clauses_go_and_elimination_projects():
    for clauses in random_sets(200):
        proper = {clause for clause in sets(clauses) if not replay.tautology(clause)}
        minimal = {clause for clause in proper if not any(other < clause for other in proper)}
        kept = ops.remove_redundant(clauses)
        assert sets(kept) == minimal and len(kept) == len(minimal)
        projected = sets(model - {1, -1} for model in models_of(clauses, range(1, 6)))
        assert sets(models_of(list(ops.eliminate(clauses, 1)), range(2, 6))) == projected


@pytest.mark.parametrize("conflicts", [0, 2000])
def test_the_autarky_found_touches_the_most_clauses(conflicts, monkeypatch):
    monkeypatch.setattr("satcore.clauses._autarky._QUICK_CONFLICTS", conflicts)
    partial = [set(signs) - {0} for signs in product(*((v, -v, 0) for v in range(1, 6)))]
    for clauses in random_sets(120):
        autarkies = [
            true
            for true in partial
            if all(true & set(c) for c in clauses if any(-x in true for x in c))
        ]
        found = ops.find_autarky(clauses)
        assert set(found) in autarkies and ops.is_autarky(clauses, found)
        most = max(sum(bool(true & set(clause)) for clause in clauses) for true in autarkies)
        assert len(ops.restrict(clauses, found)) == len(clauses) - most


def test_the_lean_kernel_of_a_large_set():
    kernel = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
    pairs = [c for v in range(3, 6000, 2) for c in ([v, v + 1, 1], [-v, -v - 1, -2])]
    assert list(ops.restrict(kernel + pairs, ops.find_autarky(kernel + pairs))) == kernel


def test_a_small_lean_kernel_beside_a_large_satisfiable_part():
    rng = random.Random(0)
    cnf = [[rng.choice((v, -v)) for v in rng.sample(range(2, 1000), 3)] for _ in range(3400)]
    cnf += [[1], [-1]]
    assert list(ops.restrict(cnf, ops.find_autarky(cnf))) == [[1], [-1]]


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="both 1 and -1"):
        ops.restrict(P, [1, -1])
    with pytest.raises(ValueError, match="no variable named 'Z'"):
        ops.eliminate(P, "Z")
    with pytest.raises(TypeError, match="not a mapping"):
        ops.restrict(P, {1: False})
    with pytest.raises(ValueError, match="0"):
        ops.subsumes([0], [1])
    with pytest.raises(LimitError, match="rarer variable"):
        ops.eliminate([[sign, v] for sign in (1, -1) for v in range(2, 1100)], 1)
