import random
import threading
from importlib import import_module
from itertools import chain

import pytest
from pysat import solvers
from pysat.examples import hitman, lbx, musx, rc2
from pysat.formula import WCNF, CNFPlus

import satcore as sc
from clause_samples import (
    assignments,
    hard_clauses,
    peer_solves,
    pigeonhole,
    random_literals,
    satisfies,
)
from satcore.compat import pycosat, pysat


@pytest.fixture
def on_both(monkeypatch):
    """What a client answers on its usual solver, and on satcore."""

    def run(client):
        usual = client()
        with monkeypatch.context() as patch:
            for module in hitman, lbx, musx, rc2:
                patch.setattr(module, "Solver", pysat.Solver)
            return usual, client()

    return run


def weighted(seed, num_vars=10, num_soft=45):
    rng, formula = random.Random(seed), WCNF()
    for _ in range(num_vars):
        formula.append(random_literals(rng, num_vars, 3))
    for _ in range(num_soft):
        formula.append(random_literals(rng, num_vars, rng.randint(1, 2)), rng.randint(1, 5))
    return formula


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("kind", [rc2.RC2, rc2.RC2Stratified])
@pytest.mark.parametrize(
    "options", [{}, {"adapt": True, "exhaust": True, "minz": True, "trim": 2}, {"solver": "mc"}]
)
def test_rc2(on_both, seed, kind, options):
    def cost():
        with kind(weighted(seed), **options) as client:
            true, formula = set(client.compute()), weighted(seed)
            pairs = zip(formula.soft, formula.wght, strict=True)
            assert client.cost == sum(weight for clause, weight in pairs if true.isdisjoint(clause))
            return client.cost

    usual, ours = on_both(cost)
    assert usual == ours > 0


@pytest.mark.parametrize("seed", range(8))
def test_musx(on_both, seed):
    formula = weighted(seed)
    for numbers in on_both(lambda: musx.MUSX(weighted(seed), verbosity=0).compute()):
        core = [formula.soft[number - 1] for number in numbers]
        assert not peer_solves(formula.hard + core)
        assert all(peer_solves(formula.hard + core[:i] + core[i + 1 :]) for i in range(len(core)))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("use_cld", [False, True])
def test_lbx(on_both, seed, use_cld):
    def corrections():
        with lbx.LBX(weighted(seed, 6, 14), use_cld=use_cld) as client:
            return sorted(sorted(each) for each in client.enumerate() if not client.block(each))

    usual, ours = on_both(corrections)
    assert usual == ours != []


@pytest.mark.parametrize("options", [{"htype": "sorted"}, {"htype": "sat", "solver": "mgh"}])
def test_hitman(on_both, options):
    def hitting_sets():
        with hitman.Hitman([[1, 2, 3], [1, 4], [5, 6, 7], [2, 7]], **options) as client:
            return sorted(map(sorted, client.enumerate()))

    usual, ours = on_both(hitting_sets)
    assert usual == ours != []


def test_calls_answer_as_in_pysat():
    def play(module):
        with module.Glucose3([[-1, 2], [-2, 3], [4]], use_timer=True) as solver:
            yield solver.get_status(), solver.get_model(), solver.get_core(), solver.nof_vars()
            yield solver.propagate([1]), solver.propagate([1, -3])[0], solver.supports_atmost()
            yield solver.solve([1]), solver.get_model(), solver.get_core()
            yield solver.solve([1, -3]), solver.get_model(), sorted(solver.get_core())
            yield sorted(solver.accum_stats()), solver.time_accum() >= solver.time() >= 0
            yield sorted(solver.enum_models([3]))
            yield solver.add_clause([-4], no_return=False), solver.solve([1]), solver.get_core()
        with module.Solver(bootstrap_with=[[1, 2], [2, 3]]) as solver:
            yield sorted(solver.enum_models(projection=[1, 2]))

    assert list(play(pysat)) == list(play(solvers))


def test_every_solver_class_has_a_look_alike():
    names = {name for name, value in vars(solvers).items() if hasattr(value, "solve_limited")}
    assert names <= {*pysat.__all__}


def test_budgets_and_interruption():
    solver = pysat.Solver("anything", hard_clauses())
    for set_budget in solver.conf_budget, solver.prop_budget:
        set_budget(50)
        assert solver.solve_limited() is solver.get_status() is solver.get_model() is None
        set_budget(-1)
    threading.Timer(0.05, solver.interrupt).start()
    assert solver.solve_limited(expect_interrupt=True) is None
    assert solver.solve_limited([1, -1]) is None
    solver.clear_interrupt()
    assert solver.solve_limited([1, -1]) is False


def test_cardinality_and_parity():
    formula = CNFPlus()
    formula.append([[1, -2, 3, 4, 5, 6, 7], 3], is_atmost=True)
    solver = pysat.Minicard(formula)
    solver.add_xor_clause([1, 2, -8])
    assert sorted(solver.enum_models()) == sorted(
        list(each)
        for each in assignments(8)
        if len({1, -2, 3, 4, 5, 6, 7} & {*each}) <= 3 and len({1, 2, -8} & {*each}) % 2
    )


def test_a_proof(tmp_path):
    solver = pysat.Solver(bootstrap_with=pigeonhole(4), with_proof=True)
    assert solver.solve() is False
    (path := tmp_path / "proof.drat").write_text("\n".join(chain(solver.get_proof(), [""])))
    assert sc.check_proof(pigeonhole(4), path)


@pytest.mark.parametrize("weights", [{1: 2, 2: 2, 3: 1}, {3: 1, 2: 2, 1: 2, 4: 9}, [2, 2, 1]])
def test_weights_come_in_a_list_or_by_literal(weights):
    with pysat.Solver() as solver:
        solver.add_atmost([1, 2, 3], 3, weights=weights)
        assert not solver.solve([1, 2]) and solver.solve([1, 3])
        with pytest.raises(ValueError, match="-1"):
            solver.add_atmost([-1], 0, weights={1: 1})


def test_set_phases_hold_through_simplification():
    """All minimal hitting sets, as PySAT's Hitman lists them: enough for the engine to simplify."""
    rng = random.Random(1)
    sets = [[a, b, c] for a in range(1, 5) for b in range(5, 9) for c in range(9, 12)]
    sets += [rng.sample(range(1, 41), 3) for _ in range(60)]
    with pysat.Solver(bootstrap_with=sets) as solver:
        solver.set_phases([-x for x in range(1, 41)])
        for _ in range(3000):
            assert solver.solve()
            chosen = {x for x in solver.get_model() if x > 0}
            hits = [chosen.intersection(each) for each in sets]
            assert all({x} in hits for x in chosen)
            solver.add_clause([-x for x in chosen])


@pytest.mark.parametrize("seed", range(150))
def test_random_calls_on_both(seed):
    """Models and cores may differ, and propagation may see more; so those are checked apart."""
    rng, size, clauses = random.Random(seed), 7, []
    ours, theirs = both = pysat.Minicard([[size, -size]]), solvers.Minicard([[size, -size]])
    for _ in range(30):
        action = rng.choice(["add", "add", "append", "atmost", "solve", "limited", "propagate"])
        signed = [x * rng.choice([1, -1]) for x in rng.sample(range(1, size + 1), 4)]
        literals = signed[: rng.choice([1, 2, 2, 3, 3, 4])]
        if action in ("add", "append", "atmost"):
            item = [signed, 2] if action == "atmost" else literals
            for each in both:
                if action == "append":
                    each.append_formula([item])
                elif action == "add":
                    each.add_clause(item)
                else:
                    each.add_atmost(*item)
            triples = ([-x for x in signed if x != spared] for spared in signed)
            clauses += triples if action == "atmost" else [literals]
            assert (
                ours.get_status() is not False
                or theirs.get_status() is False
                or (not peer_solves(clauses))
            )
        elif action == "propagate":
            (is_open, implied), (is_peer_open, peers) = (each.propagate(literals) for each in both)
            assert is_open or not peer_solves(clauses, literals)
            assert is_peer_open or not is_open or not peer_solves(clauses, literals)
            assert not any(peer_solves(clauses, [*literals, -x]) for x in implied)
            if is_open and is_peer_open:
                assert not any(peer_solves(clauses, [-x]) for x in set(peers) - set(implied))
        else:
            answers = [
                getattr(x, "solve" + "_limited" * (action != "solve"))(literals) for x in both
            ]
            assert answers[0] is answers[1] is ours.get_status()
            if answers[0]:
                assert len(ours.get_model()) == len(theirs.get_model()) and not ours.get_core()
                assert satisfies(ours.get_model(), clauses + [[x] for x in literals])
            else:
                assert set(core := ours.get_core() or []) <= set(literals)
                assert ours.get_model() is None and not peer_solves(clauses, core)
        assert ours.nof_vars() == theirs.nof_vars()
    shown = rng.sample(range(1, size + 1), 3)
    assert sorted(ours.enum_models(projection=shown)) == sorted(
        theirs.enum_models(projection=shown)
    )


def test_small_habits_are_those_of_pysat():
    def play(module):
        solver = module.Minicard([[1, 2], [1, -2], [[2, 3, 4], 1]])
        yield solver.solve([3]), solver.get_model(), type(solver).__name__
        solver.append_formula([[[1, 3], 1]])
        yield solver.solve([1, 3]), solver.solve()
        solver.add_clause([-1])
        yield solver.get_status(), solver.get_model()
        yield module.Glucose4([[1], [-1, 2]], False, False, True).get_proof() is not None
        solver = module.Solver("g3", [[1]])
        yield solver.solver.solve(), solver.delete(), solver.solver
        solver.new("m22", [[-1]])
        yield solver.solve(), solver.get_model(), issubclass(module.NoSuchSolverError, Exception)

    assert list(play(pysat)) == list(play(solvers))
    assert pycosat.__version__.startswith("0.6")
    with pytest.raises(ValueError, match="projection has 3"):
        next(pysat.Solver(bootstrap_with=[[1, 2]]).enum_models(projection=[3]))


def test_propagate_leaves_fixed_literals_out():
    solver = pysat.Solver(bootstrap_with=[*([x] for x in range(3, 2000)), [-1, -3, 2]])
    assert solver.propagate([5, 1]) == (True, [1, 2])


def test_what_is_absent_names_the_satcore_way():
    with pytest.raises(ImportError, match=r"satcore\.preprocess"):
        from satcore.compat.pysat import process  # noqa: F401
    with pytest.raises(ImportError, match="minimal_cores"):
        import_module("satcore.compat.pysat.examples.optux")
    with pytest.raises(ImportError, match=r"satcore\.Atom"):
        from satcore.compat.pysat.formula import XOr  # noqa: F401
    with pytest.raises(AttributeError, match="conf_budget"):
        pysat.Cadical195().dec_budget(1)
