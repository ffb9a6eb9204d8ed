import random
from operator import le

import pytest

import satcore as sc
from clause_samples import pigeonhole
from weighted_samples import WEIGHTS, all_models, random_clause, random_terms, total


def front(points):
    return sorted(a for a in points if not any(a != b and all(map(le, b, a)) for b in points))


@pytest.mark.parametrize("kind", WEIGHTS)
def test_clauses_against_brute_force(kind):
    rng = random.Random(kind)
    for _ in range(40):
        clauses = [random_clause(rng, 6) for _ in range(rng.randint(0, 6))]
        objectives = [random_terms(rng, 6, kind) for _ in range(rng.choice([2, 2, 3]))]
        assumed, problem = random_clause(rng, 6, [0, 0, 1]), sc.CNF(clauses, 6)
        problem, sums = rng.choice([problem, sc.Solver(problem)]), [sc.Sum(*x) for x in objectives]
        found = [*sc.pareto(problem, *sums, assumptions=assumed)]
        models = all_models([*clauses, *assumed], 6)
        points = {tuple(total(terms, model) for terms in objectives) for model in models}
        assert [best.value for best in found] == front(points)
        for best in found:
            assert best.is_optimal and dict(best.model) in models
            assert best.value == tuple(total(terms, best.model) for terms in objectives)
        assert sc.count_models(problem) == len(all_models(clauses, 6))


def test_integers_against_brute_force():
    rng, p = random.Random(0), sc.Atom("p")
    x, y = sc.Int("x", -4, 9), sc.Int("y", [0, 2, 3, 7, 1000])
    pool = [x, -y, x * y, abs(x - 3), sc.Max(x, y) - 5 * p, 0.5 * y - x, ~p, x % 3 - y // 2]
    for _ in range(40):
        rule = p.implies(rng.choice(pool) <= rng.randint(0, 5)) & (x != y)
        objectives = rng.sample(pool, rng.choice([2, 3]))
        points = {tuple(model.value(objectives)) for model in sc.models(rule)}
        assert [best.value for best in sc.pareto(rule, *objectives)] == front(points)


def test_one_objective_has_one_point():
    assert [best.value for best in sc.pareto([[1, 2]], sc.Sum([1, 2], [5, 3]))] == [3]
    assert not sc.pareto([[]], sc.Sum([1]), sc.Sum([-1]))


def test_a_stop_is_never_the_end_of_the_front():
    points = sc.pareto(pigeonhole(9), sc.Sum([1]), sc.Sum([-1]), timeout=0)
    for _ in range(2):
        with pytest.raises(TimeoutError):
            next(points)
