"""RC2, MUSX, LBX and Hitman, against PySAT's."""

import os
import random
import threading
from decimal import Decimal

import pytest
from pysat import formula as peer_formula
from pysat.examples import hitman as peer_hitman, lbx as peer_lbx, rc2 as peer_rc2

from clause_samples import peer_solves, random_literals
from satcore.compat.pysat import formula
from satcore.compat.pysat.examples import hitman, lbx, musx, rc2
from weighted_samples import max_cut


def distinct(rng, num_vars, count):
    return [x * rng.choice([1, -1]) for x in rng.sample(range(1, num_vars + 1), count)]


def weighted(module, seed, num_vars=6, num_soft=12):
    rng, wcnf = random.Random(seed), module.WCNFPlus()
    wcnf.extend([distinct(rng, num_vars, 3) for _ in range(num_vars)])
    for _ in range(num_soft):
        wcnf.append(distinct(rng, num_vars, rng.randint(1, 2)), rng.randint(1, 5))
    if seed % 2:
        wcnf.append([distinct(rng, num_vars, 4), 2], is_atmost=True)
    return wcnf


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("kind", ["RC2", "RC2Stratified"])
def test_rc2_with_more_and_more_clauses(seed, kind):
    def costs(optimiser):
        rng = random.Random(seed)
        for _ in range(12):
            model = optimiser.compute()
            yield model and (optimiser.cost, sorted(map(abs, model))), optimiser.oracle.get_status()
            assert not model or optimiser.oracle.get_model()[:6] == model[:6]
            optimiser.add_clause(distinct(rng, 9, rng.randint(1, 3)), rng.choice([None, 2, 7]))
            optimiser.add_clause(distinct(rng, 6, rng.randint(1, 2)), weight=0)

    ours = getattr(rc2, kind)(weighted(formula, seed), solver="mc", adapt=True)
    assert list(costs(ours)) == list(costs(peer_rc2.RC2(weighted(peer_formula, seed), "mc")))
    assert ours.oracle_time() > 0 or os.name == "nt"  # whose clock has steps of 16 ms


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("block", [0, 1, -1])
def test_rc2_lists_from_the_best_on(seed, block):
    def listing(module, formulas):
        wcnf = weighted(formulas, seed)
        with module.RC2(wcnf, solver="mc") as optimiser:
            found = [(optimiser.cost, set(model)) for model in optimiser.enumerate(block)]
        assert [cost for cost, _ in found] == sorted(cost for cost, _ in found)
        return sorted((cost, [true.isdisjoint(x) for x in wcnf.soft]) for cost, true in found)

    assert listing(rc2, formula) == listing(peer_rc2, peer_formula) != []


def test_rc2_at_the_edges():
    wcnf = formula.WCNF(from_string="h -1 -2 0\n0.25 1 0\n0.5 2 0\n2 0")
    optimiser = rc2.RC2(wcnf)
    assert (optimiser.compute(), optimiser.cost) == ([-1, 2], Decimal("2.25"))
    assert rc2.RC2(formula.WCNF()).compute() == []
    assert rc2.RC2(formula.WCNF(from_string="h 1 0\nh -1 0")).compute() is None
    with pytest.raises(ValueError, match="negative"):
        optimiser.add_clause([1], -1)
    with pytest.raises(TypeError, match="WCNF"):
        rc2.RC2(formula.CNF())
    with pytest.raises(AttributeError, match="minimize"):
        optimiser.process_core()


def test_rc2_can_be_interrupted():
    optimiser = rc2.RC2(formula.CNF(from_clauses=max_cut(random.Random(1), 400)).weighted())
    threading.Timer(0.2, optimiser.interrupt).start()
    assert optimiser.compute(expect_interrupt=True) is None and optimiser.interrupted


@pytest.mark.parametrize("seed", range(0, 16, 2))
def test_musx(seed):
    wcnf = weighted(formula, seed, 10, 45)
    core = [wcnf.soft[number - 1] for number in musx.MUSX(wcnf).compute()]
    assert not peer_solves(wcnf.hard + core)
    assert all(peer_solves(wcnf.hard + core[:i] + core[i + 1 :]) for i in range(len(core)))


def test_musx_with_a_constraint_and_with_a_model():
    wcnf = formula.WCNFPlus(from_string="h 1 2 3 <= 1\n1 1 0\n1 4 0\n1 3 0")
    assert musx.MUSX(wcnf).compute() == [1, 3]
    assert musx.MUSX(formula.CNF(from_clauses=[[1]])).compute() is None


@pytest.mark.parametrize("seed", range(10))
def test_lbx(seed):
    def corrections(module, formulas):
        rng = random.Random(seed)
        with module.LBX(weighted(formulas, seed), solver_name="mc") as lister:
            lister.compute()
            lister.add_clause(distinct(rng, 6, 2), soft=seed % 3 == 0)
            lister.block([1, 2])
            for number in range(1, 13):
                found = lister.compute([number])
                assert number not in (found or ())
                yield found is None
            yield sorted(sorted(each) for each in lister.enumerate() if not lister.block(each))

    assert list(corrections(lbx, formula)) == list(corrections(peer_lbx, peer_formula))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("htype", ["sorted", "lbx", "sat"])
def test_hitman(seed, htype):
    def hitting_sets(module):
        rng = random.Random(seed)
        sets = [rng.sample("abcdefgh", 3) for _ in range(6)]
        weights = {letter: rng.randint(1, 4) for letter in "abcdefgh"}
        rule = [module.Atom(sets[0][0], False), module.Atom(sets[1][0])]
        with module.Hitman(sets, weights, [rule], "mgh", htype) as lister:
            lister.get()
            lister.hit(rng.sample("abcdefgh", 2), weights)
            found = list(lister.enumerate())
        totals = [sum(map(weights.get, each)) for each in found]
        return sorted(map(sorted, found)), htype == "sorted" and totals

    assert hitting_sets(hitman) == hitting_sets(peer_hitman)


@pytest.mark.parametrize("seed", range(20))
def test_hitman_stays_minimal_beside_auxiliary_objects(seed):
    def hitting_sets(htype):
        rng, lister = random.Random(seed), hitman.Hitman([range(1, 7)], htype=htype)
        for _ in range(14):
            clause = [hitman.Atom(abs(x), x > 0) for x in random_literals(rng, 10, 3)]
            lister.add_hard(clause, no_obj=True)
        for found in iter(lister.get, None):
            lister.block(members := [x for x in found if x < 7])
            yield members

    assert sorted(hitting_sets("sat")) == sorted(hitting_sets("lbx")) == sorted(hitting_sets("rc2"))


@pytest.mark.parametrize("htype", ["sorted", "sat"])
def test_hitman_with_an_object_that_costs_nothing(htype):
    def play(module):
        lister = module.Hitman([[1]], htype=htype, solver="mgh")
        lister.add_hard([module.Atom("free")], no_obj=True)
        yield lister.get()
        lister.hit([2, "free"])
        yield lister.get()

    assert list(play(hitman)) == list(play(peer_hitman))


def test_hitman_with_a_weight_of_zero():
    def play(module):
        lister = module.Hitman([[1, 2]])
        lister.hit([3], {3: 0})
        return len(lister.get())

    assert play(hitman) == play(peer_hitman) == 2
    with pytest.raises(ValueError, match="forbidden"):
        hitman.Hitman([[1]], {1: 0})


@pytest.mark.parametrize("seed", range(20))
def test_hitman_switches_its_phase(seed):
    def hitting_sets(module):
        rng = random.Random(seed)
        lister = module.Hitman([rng.sample(range(6), 3)], solver="mgh", htype="sat")
        for _ in range(8):
            if rng.random() < 0.4:
                lister.switch_phase()
            if rng.random() < 0.1:
                lister.init([rng.sample(range(6), 2)])
            rng.choice([lister.hit, lister.block])(rng.sample(range(7), 3))
        return sorted(map(sorted, lister.enumerate()))

    assert hitting_sets(hitman) == hitting_sets(peer_hitman)
    with pytest.raises(ValueError, match='htype="sat"'):
        hitman.Hitman(htype="lbx").switch_phase()
