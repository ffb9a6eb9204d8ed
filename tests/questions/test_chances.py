"""Weighted counts, marginals, samples and partial models, against brute force."""

import pickle
import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from math import prod

import pytest

import satcore as sc
from clause_samples import random_clauses
from formula_samples import assignments, holds, random_formulas

p, q, r = sc.atoms("p q r")
NUMBERS = [0, 1, 1, 2, -1, Fraction(1, 3), Fraction(-2, 7), 10**30]


def cases():
    """A problem, a projection or None, and the projected models as sets of items."""
    rng = random.Random(0)
    for f in random_formulas(150, names="p q r s t"):
        rows = [row for row in assignments(f.atoms()) if holds(f, row)]
        yield projected(rng, sc.Solver(f) if rng.random() < 0.3 else f, f.atoms(), rows)
    for _ in range(150):
        cnf = sc.CNF(random_clauses(rng, 6)[:10], 7)
        numbers = range(1, 8)
        rows = [{x: bool(bits >> x - 1 & 1) for x in numbers} for bits in range(128)]
        rows = [row for row in rows if all(any(row[abs(x)] == (x > 0) for x in c) for c in cnf)]
        yield projected(rng, sc.Solver(cnf) if rng.random() < 0.3 else cnf, numbers, rows)


def projected(rng, problem, variables, rows):
    keys, over = [getattr(each, "name", each) for each in variables], None
    if rng.random() < 0.5:
        keys = over = [key for key in keys if rng.random() < 0.6]
    return problem, over, keys, {frozenset((key, row[key]) for key in keys) for row in rows}


def literal(key, value):
    positive = sc.Atom(key) if isinstance(key, str) else key
    return positive if value else -key if isinstance(key, int) else ~positive


def test_counts_and_marginals():
    rng = random.Random(1)
    for problem, over, keys, rows in cases():
        for numbers in [1], NUMBERS:
            table = {(key, value): rng.choice(numbers) for key in keys for value in (False, True)}
            weights = None if numbers == [1] else {literal(*x): w for x, w in table.items()}
            weighed = {row: prod(map(table.get, row)) for row in rows}
            total = sc.count_models(problem, over, weights=weights)
            assert total == sum(weighed.values())
            assert type(total) is (int if weights is None else Fraction)
            if not total:
                with pytest.raises(ValueError, match="no shares"):
                    sc.marginals(problem, over, weights=weights)
                continue
            true = {key: sum(w for row, w in weighed.items() if (key, True) in row) for key in keys}
            expected = {key: Fraction(weight) / total for key, weight in true.items()}
            assert sc.marginals(problem, over, weights=weights) == expected


@pytest.mark.parametrize("exact", [True, False])
def test_samples_are_models_of_positive_weight(exact):
    for problem, over, keys, rows in cases():
        weights = {literal(keys[0], True): 0, literal(keys[0], False): 2} if keys else None
        rows = {row for row in rows if not keys or (keys[0], False) in row}
        if not rows:
            with pytest.raises(ValueError, match="no model"):
                sc.sample(problem, 5, over, weights=weights, exact=exact)
            continue
        drawn = sc.sample(problem, 5, over, weights=weights, seed=3, exact=exact)
        assert len(drawn) == 5 and {frozenset(model.items()) for model in drawn} <= rows
        assert drawn == sc.sample(problem, 5, over, weights=weights, seed=3, exact=exact)


def test_samples_pass_a_chi_squared_test():
    total = freedom = 0
    for seed, (problem, over, keys, rows) in enumerate(cases()):
        if seed % 6 or len(rows) < 2:
            continue
        weighed = {row: 1 + 2 * ((keys[0], True) in row) for row in rows}
        drawn = sc.sample(problem, 1000, over, weights={keys[0]: 0.75}, seed=seed)
        seen = Counter(frozenset(model.items()) for model in drawn)
        expected = {row: 1000 * w / sum(weighed.values()) for row, w in weighed.items()}
        total += sum((seen[row] - count) ** 2 / count for row, count in expected.items())
        freedom += len(rows) - 1
    assert freedom > 100 and abs(total - freedom) < 4 * (2 * freedom) ** 0.5


def test_samples_vary():
    one_of_many = sc.Exactly(1, sc.atoms(" ".join(f"x{i}" for i in range(30))))
    drawn = sc.sample(one_of_many, 600, exact=False, seed=1)
    assert len({next(name for name in model if model[name]) for model in drawn}) == 30
    free = sc.CNF([], 100)
    assert sc.sample(free, 1) != sc.sample(free, 1)
    assert sc.sample([[]], 0) == []


def test_partial_models_cover_each_model_once():
    for problem, over, keys, rows in cases():
        partial = [frozenset(model.items()) for model in sc.models(problem, over, partial=True)]
        assert all(sum(part <= row for part in partial) == 1 for row in rows)
        assert sum(2 ** (len(keys) - len(part)) for part in partial) == len(rows)


def test_few_partial_models_stand_for_billions():
    xs, ys = (sc.atoms(" ".join(f"{name}{i}" for i in range(20))) for name in "xy")
    for f, most in [
        (sc.Ite(p, sc.Or(xs), sc.And(ys)), 45),
        (p | sc.And(xs) & sc.Xor(ys[0], sc.Or(ys[1:])), 500),
        (sc.AtLeast(2, xs + ys), 1200),
    ]:
        rows = list(sc.models(f, partial=True))
        assert sum(2 ** (len(f.atoms()) - len(row)) for row in rows) == sc.count_models(f) > 10**9
        assert len(rows) <= most
    assert pickle.loads(pickle.dumps(rows[0])) == rows[0]


def test_the_keys_and_the_numbers_of_weights():
    assert sc.count_models(p | q, weights={"p": 0.1, ~q: Decimal("0.3")}) == Fraction(73, 100)
    named = sc.CNF([[1, 2]], names={1: "p"}, weights={2: 3, -2: 1})
    assert (sc.count_models(named), sc.count_models(named, weights={})) == (7, 3)
    assert sc.count_models(named, weights={~p: 0.25}) == Fraction(7, 4)
    shares = pickle.loads(pickle.dumps(sc.marginals(named)))
    assert shares[p] == shares["p"] == shares[1] == Fraction(4, 7) and "q" not in shares
    assert "about 0.500000" in repr(sc.marginals([range(1, 20_000)]))


@pytest.mark.parametrize(
    "question", [sc.count_models, sc.marginals, lambda f, **x: sc.sample(f, 1, **x)]
)
@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"weights": {p: 2}}, ValueError, "the opposite of p needs a weight"),
        ({"weights": {p: 0.5, "p": 0.6}}, ValueError, "two different weights"),
        ({"weights": {r: 0.5}}, ValueError, "no variable named 'r'"),
        ({"weights": {1: 0.5}}, ValueError, "not a variable of the problem"),
        ({"weights": {p: 0.5}, "over": [q]}, ValueError, "'p' has a weight, but the projection"),
        ({"weights": {p & q: 0.5}}, TypeError, "a literal is"),
        ({"weights": {p: "0.5"}}, TypeError, "must be a number"),
        ({"weights": {p: float("nan")}}, ValueError, "finite"),
        ({"weights": [0.5, 0.5]}, TypeError, "must map literals"),
    ],
)
def test_bad_weights(question, options, error, message):
    with pytest.raises(error, match=message):
        question(p | q, **options)


def test_bad_calls():
    with pytest.raises(ValueError, match="negative"):
        sc.sample(p, 1, weights={p: -1, ~p: 1})
    with pytest.raises(ValueError, match="n must be"):
        sc.sample(p, -1)
    with pytest.raises(TypeError, match="n must be"):
        sc.sample(p, [p])
    with pytest.raises(ValueError, match="partial"):
        sc.models(p, partial=True, method="dpll")


def test_weights_in_files(tmp_path):
    path = tmp_path / "f.cnf"
    path.write_text("p cnf 2 1\n1 2 0\nc p weight 1 0.3 0\nc MUST MULTIPLY BY 1/3\n")
    cnf = sc.read(path)
    assert cnf.weights == {1: Fraction(3, 10), -1: Fraction(7, 10)}
    assert (
        sc.count_models(cnf) == Fraction(13, 30) and sc.count_models(sc.CNF(cnf, weights={})) == 3
    )
    cnf.write(path)
    assert sc.read(path) == pickle.loads(pickle.dumps(cnf)) == cnf != sc.CNF(cnf, weights={})
    path.write_text("p cnf 2 1\nc p weight 1 3 0\n1 2 0\n")
    cnf = pickle.loads(pickle.dumps(sc.read(path)))
    assert sc.solve(cnf)
    with pytest.raises(sc.SatcoreError, match=r"f.cnf:2:12: -1 needs a weight"):
        sc.count_models(cnf)
