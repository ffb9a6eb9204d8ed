import random
from itertools import combinations

import pytest

import satcore as sc
from weighted_samples import all_models, random_clause, random_terms, total

p, q, r = sc.atoms("p q r")
x, y = sc.Int("x", 0, 10**6), sc.Int("y", 0, 9)


def first_value(optimize, *arguments, **options):
    seen = []
    optimize(*arguments, progress=seen.append, **options)
    return next(news["value"] for news in seen if "value" in news)


def cover(size=60):
    """Rules, a cost, and a cheapest model that is far from the first that a search finds."""
    rng = random.Random(size)
    sets = [sc.Atom("s", index) for index in range(size)]
    rules = [sc.Or(rng.sample(sets, 4)) for _ in range(2 * size)]
    cost = sc.Sum(sets, [rng.randint(1, 50) for _ in sets])
    return rules, cost, sc.minimize(rules, cost)


def test_any_hint_leaves_the_optimum_and_a_model_bounds_every_value():
    rng = random.Random(0)
    for _ in range(200):
        clauses = [random_clause(rng, 5) for _ in range(rng.randint(0, 9))]
        terms, models = random_terms(rng, 5, "signed"), all_models(clauses, 5)
        hint = {n: rng.random() < 0.5 for n in rng.sample(range(1, 6), rng.choice([2, 5, 5]))}
        problem, cost, seen = sc.CNF(clauses, 5), sc.Sum(*terms), []
        problem = rng.choice([problem, sc.Solver(problem)])
        best = sc.minimize(problem, cost, hint=hint, progress=seen.append)
        assert best.value == min((total(terms, model) for model in models), default=None)
        assert bool(result := sc.solve(problem, hint=hint)) == bool(models)
        hurried = sc.minimize(problem, cost, hint=hint, timeout=0)
        if hint in models:
            assert dict(result.model) == hint
            assert all(news.get("value", -1e99) <= total(terms, hint) for news in seen)
            assert hurried.value <= total(terms, hint)
        assert hurried.model is None or dict(hurried.model) in models


@pytest.mark.parametrize("lazy", [None, lambda model: None])
@pytest.mark.parametrize("kind", [list, sc.Solver])
def test_the_search_starts_from_the_hint(kind, lazy):
    rules, cost, best = cover()
    assert first_value(sc.minimize, kind(rules), cost, lazy=lazy) > best.value
    assert first_value(sc.minimize, kind(rules), cost, lazy=lazy, hint=best.model) == best.value
    rules, hint = [x + y >= 777, x % 7 == y], {x: 777_001, "y": 1}
    assert first_value(sc.maximize, kind(rules), x, lazy=lazy, hint=hint) >= 777_001
    assert sc.solve(kind(rules), lazy=lazy, hint=hint).model[x] == 777_001


def test_phases_reach_the_optimiser():
    rules, cost, best = cover()
    (solver := sc.Solver(rules)).set_phases(best.model)
    assert first_value(solver.copy().minimize, cost) == best.value
    assert first_value(solver.minimize, cost, hint={}) > best.value


def test_a_hint_is_the_answer_if_there_is_no_time():
    rules, cost = [p >> (x >= 5), p | q], x + 2 * q + 6 // y
    best = sc.minimize(rules, cost, hint={p: True, q: False, x: 9, y: 2}, timeout=0)
    assert (best.value, best.is_optimal, best.model[x]) == (12, False, 9)
    for change in {x: 4}, {y: 0}, {y: 10}:
        hint = {p: True, q: False, x: 9, y: 2} | change
        assert sc.minimize(rules, cost, hint=hint, timeout=0).model is None


def test_a_hint_may_come_from_another_problem():
    old = sc.solve([p, r, sc.Int("y", 0, 99) == 7, sc.Int("z", 0, 1) == 1]).model
    assert dict(sc.solve([p | q, y >= 2], hint=old).model).keys() == {"p", "q", "y"}
    assert first_value(sc.minimize, [p | q, y >= 2], y, hint=old) == 7
    assert len(sc.minimize([[1, 2]], sc.Sum([1]), hint=[2, 9]).model) == 2


def test_a_hint_is_never_blamed():
    assert sc.minimize(p | q, r, assumptions=[~p, ~q], hint=[p]).core == [~p, ~q]
    assert sc.solve(p | q, assumptions=[~p, ~q], hint=[p]).core == [~p, ~q]


def test_bad_hints_and_gaps_are_refused():
    with pytest.raises(ValueError, match="'pp'"):
        sc.minimize(p | q, p, hint={"pp": True})
    with pytest.raises(ValueError, match="takes no hint"):
        sc.solve(p, method="dpll", hint=[p])
    with pytest.raises(ValueError, match="share from 0 to 1"):
        sc.minimize(p, p, gap=5)
    with pytest.raises(TypeError, match="gap must be a number"):
        sc.Solver(p).maximize(p, gap="5%")


@pytest.mark.parametrize("lazy", [None, lambda model: None])
@pytest.mark.parametrize("kind", [list, sc.Solver])
def test_a_gap_ends_the_search_early(kind, lazy):
    rules, cost, best = cover()
    for extra in 0, y:
        near = sc.minimize(kind(rules), cost + extra + 10_000, gap=0.2, lazy=lazy)
        assert near.bound <= best.value + 10_000 <= near.value <= 1.2 * near.bound
        assert not near.is_optimal
    ranked = sc.minimize(kind(rules), cost + 10_000, p + 100, gap=0.2, lazy=lazy)
    assert ranked.value[0] == ranked.bound[0] == best.value + 10_000


def test_an_explanation_names_the_rules_that_force_the_bound():
    colour = [sc.Int(f"c{node}", 1, 8) for node in range(8)]
    clique = [a != b for a, b in combinations(colour[:5], 2)]
    rules = [colour[5] != colour[0], *clique, colour[6] != colour[7]]
    for problem in rules, sc.Solver(rules):
        why = sc.minimize(problem, sc.Max(colour), explain=True).explanation
        assert why.rules == clique and "because of: c0 ≠ c1" in str(why)
    why = sc.minimize([[1], [2], [3, 4], [5, 6]], sc.Sum([1, 2, 3]), assumptions=[-4], explain=True)
    assert why.explanation.rules == [[1], [2], [3, 4]]
    assert str(why.explanation).count("impossible") == 1
