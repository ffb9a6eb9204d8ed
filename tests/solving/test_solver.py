import copy
import pickle
import random

import pytest

import satcore as sc
from clause_samples import peer_solves, pigeonhole, random_literals, satisfies, waerden
from satcore.formula import evaluate

p, q, r = sc.atoms("p q r")


@pytest.mark.parametrize("seed", range(150))
def test_random_calls_against_solving_from_scratch(seed):
    rng = random.Random(seed)
    num_vars = rng.randint(4, 40)
    solver, levels = sc.Solver(seed=seed), [[]]
    for _ in range(120):
        clauses = [clause for level in levels for clause in level]
        literals = random_literals(rng, num_vars, rng.randint(0, 5))
        match rng.choices(range(9), weights=[8, 3, 8, 2, 2, 2, 1, 0.3, 0.3])[0]:
            case 0:
                levels[-1].append(random_literals(rng, num_vars, rng.choice([1, 2, 3, 3, 3, 4])))
                solver.add_clause(levels[-1][-1])
            case 1:
                batch = [random_literals(rng, num_vars, 3) for _ in range(num_vars // 4)]
                levels[-1] += batch
                solver.add_clauses(rng.choice([list, iter, sc.CNF])(batch))
            case 2:
                result = solver.solve(literals)
                if result:
                    assert satisfies(result.model.literals(), clauses + [[x] for x in literals])
                else:
                    assert set(result.core) <= set(literals)
                    assert not peer_solves(clauses, result.core)
            case 3:
                solver.push()
                levels.append([])
            case 4 if len(levels) > 1:
                solver.pop()
                levels.pop()
            case 5:
                consistent, implied = solver.propagate(literals)
                assert not peer_solves([*clauses, [-x for x in implied] * consistent], literals)
                assert not consistent or set(literals) <= set(implied)
            case 6:
                solver.set_phases(literals)
            case 7:
                solver, original = solver.copy(), solver
                original.add_clause([])
            case 8:
                solver = pickle.loads(pickle.dumps(solver))


def random_formula(rng, pool):
    """Grows `pool`, so that later formulas share parts with earlier ones."""
    a, b, c = rng.choices(pool, k=3)
    choices = [~a, a & b, a | b | c, a ^ b, a >> b, sc.Ite(a, b, c), sc.AtMost(1, [a, b, c])]
    pool.append(rng.choice(choices))
    return pool[-1]


@pytest.mark.parametrize("seed", range(60))
def test_random_calls_with_formulas_against_truth_tables(seed):
    rng, pool = random.Random(seed), list(sc.atoms("a b c d e"))
    rows = [{name: bool(bits >> i & 1) for i, name in enumerate("abcde")} for bits in range(32)]
    solver, levels = sc.Solver(), [[]]
    for _ in range(40):
        asserted = [formula for level in levels for formula in level]
        match rng.choices(range(6), weights=[4, 6, 3, 3, 1, 1])[0]:
            case 0:
                levels[-1].append(random_formula(rng, pool))
                solver.add(levels[-1][-1])
            case 1:
                assumptions = [random_formula(rng, pool) for _ in range(rng.randint(0, 3))]
                if result := solver.solve(assumptions):
                    assert evaluate(sc.And(*asserted, *assumptions), result.model)
                    assert set(result.model) <= set("abcde")
                else:
                    assert set(result.core) <= set(assumptions)
                    refuted = sc.And(*asserted, *result.core)
                    assert not any(evaluate(refuted, row) for row in rows)
            case 2:
                solver.push()
                levels.append([])
            case 3 if len(levels) > 1:
                solver.pop()
                levels.pop()
            case 4:
                solver, original = copy.copy(solver), solver
                original.add(sc.FALSE)
            case 5:
                solver = pickle.loads(pickle.dumps(solver))


def test_atoms_auxiliaries_and_integers_never_alias():
    solver = sc.Solver([sc.AtMost(1, [p, q, r]), sc.AtLeast(1, [p, q & r])])
    assert solver.new_var() == 1
    solver.add_clauses([[-variable] for variable in range(1, 20)])
    expected = {**dict.fromkeys(range(1, 20), False), "p": True, "q": False, "r": False}
    assert solver.solve().model == expected
    assert solver.solve([-1, q, 20, p]).core in ([q], [q, p])
    assert solver.solve([p, 2]).core == [2]
    with pytest.raises(ValueError, match="limit"):
        solver.add_clause([2**30])


def test_a_result_outlives_changes_and_its_solver():
    with sc.Solver([[1], [-2]]) as solver:
        solver.add(p)
        result = solver.solve()
        solver.add(q)
        solver.add_clauses([[3], [2]])
        assert not solver.solve()
    assert result.model == {1: True, 2: False, "p": True}
    assert q not in result.model
    with pytest.raises(sc.SatcoreError, match="closed"):
        solver.solve()


def test_a_failed_add_changes_nothing():
    solver = sc.Solver([[1]])
    for add, faulty in [
        (solver.add_clause, [7, 0]),
        (solver.add_clauses, [[-1], [7], [1.5]]),
        (solver.add_clauses, [sc.FALSE, 7]),
        (solver.add, [p, q]),
        (solver.add, "p"),
        (solver.solve, [7, "p"]),
    ]:
        with pytest.raises((TypeError, ValueError)):
            add(faulty)
    assert solver.solve().model == {1: True}


def test_cores():
    assert sc.Solver([[1], [-1]]).solve([1, 2]).core == []
    assert sc.Solver().solve([2, -2]).core == [2, -2]


def test_scopes():
    solver = sc.Solver()
    with pytest.raises(ZeroDivisionError), solver.push():
        solver.push()
        solver.add(sc.FALSE)
        assert solver.solve().core == []
        raise ZeroDivisionError
    assert solver.solve().model == {}
    with pytest.raises(sc.SatcoreError, match="without an open scope"):
        solver.pop()


def test_propagation_and_phases_by_name():
    solver = sc.Solver([p >> q, q >> ~r])
    assert solver.propagate([p]) == (True, [p, q, ~r])
    assert solver.propagate([p, r])[0] is False
    for wish in ({"p": False, "q": True, "r": False}, {"p": False, "q": False, "r": True}):
        solver.set_phases(wish)
        assert solver.solve().model == wish


def test_a_conflict_limit_holds_for_one_call():
    solver = sc.Solver(pigeonhole(6))
    assert solver.solve(conflicts=5).status is sc.Status.UNKNOWN
    assert solver.solve().status is sc.Status.UNSAT
    with pytest.raises(ValueError, match="conflicts"):
        solver.solve(conflicts=-1)


def test_a_pickle_holds_the_problem_and_has_a_version():
    solver = sc.Solver(pigeonhole(6))
    before = pickle.dumps(solver)
    assert not solver.solve()
    assert pickle.dumps(solver) == before
    with pytest.raises(ValueError, match="version 99"):
        sc.Solver().__setstate__((99,))


def test_propagation_reports_variables_that_simplification_removed():
    chain = [[-x, x + 1] for x in range(100, 110)]
    solver = sc.Solver([*([*clause, -99] for clause in waerden(3, 9, 77)), *chain])
    assert solver.solve([99]).stats["conflicts"] > 1000
    consistent, literals = solver.propagate([100])
    assert consistent and set(range(100, 111)) <= set(literals)
