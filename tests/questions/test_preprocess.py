import pickle
import random

import pytest
from pysat.solvers import Solver as Peer

import satcore as sc
from clause_samples import hard_clauses, peer_solves, random_clauses, random_literals, satisfies
from formula_samples import holds, random_formulas


@pytest.mark.parametrize("seed", range(150))
def test_clauses_against_a_peer(seed):
    rng, size = random.Random(seed), 8 + seed % 40
    clauses = random_clauses(rng, size)[: size * (1 + seed % 4)]
    keep = rng.sample(range(1, size + 3), seed % 6)
    simplified = pickle.loads(pickle.dumps(sc.preprocess(clauses, keep)))
    with Peer() as peer:
        for clause in simplified.cnf:
            peer.add_clause(clause)
        for _ in range(12):
            peer.set_phases(random_literals(rng, size, size))
            assumptions = [rng.choice([x, -x]) for x in keep]
            assert peer.solve(assumptions) == peer_solves(clauses, assumptions)
            if peer.get_status():
                model = simplified.decode(peer.get_model()).literals()
                assert satisfies(model, clauses + [[x] for x in assumptions])


@pytest.mark.parametrize("seed", range(40))
def test_formulas_keep_their_atoms(seed):
    atoms = sc.atoms("a b c d e f")
    formula = random_formulas(1, seed=seed, depth=4, names="a b c d e f")[0]
    simplified = sc.preprocess(sc.Solver(formula) if seed % 2 else formula, atoms[:2])
    assert sorted(simplified.cnf.names.values()) == ["a", "b"]
    assert sc.count_models(simplified.cnf, atoms[:2]) == sc.count_models(formula, atoms[:2])
    if result := sc.solve(simplified.cnf):
        model = simplified.decode(result.model)
        assert holds(formula, model) and model["a"] == result.model["a"]


def test_a_chain_of_implications_shrinks_to_its_ends():
    simplified = sc.preprocess([[-x, x + 1] for x in range(1, 100)], [1, 100])
    assert [sorted(clause) for clause in simplified.cnf] == [[-1, 100]]
    assert all(simplified.decode([1, 100]).values())
    with pytest.raises(ValueError, match="clause false"):
        simplified.decode([1, -100])


def test_a_timeout():
    with pytest.raises(TimeoutError):
        sc.preprocess(hard_clauses(), timeout=0)
