"""Large and simple problems have their exact answers, in work and room that suit their size."""

import pickle
import random
from collections import Counter
from fractions import Fraction
from math import prod

import pytest

import satcore as sc


def disjoint(count, width=3):
    return sc.CNF([range(start, start + width) for start in range(1, count * width, width)])


def stored_size(shares):
    return len(pickle.dumps(shares)) / len(shares)


def test_the_shares_of_independent_parts_are_short():
    shares = sc.marginals(sc.CNF(disjoint(10_000), 40_000))
    assert Counter(shares.values()) == {Fraction(4, 7): 30_000, Fraction(1, 2): 10_000}
    assert stored_size(shares) < 20


def test_the_variables_of_a_long_clause_have_one_share():
    size = 30_000
    shares = sc.marginals([[-1, *range(2, size + 1)]])
    assert (
        shares[1] == 1 - shares[2] == 1 - shares[size] == 1 - Fraction(2 ** (size - 1), 2**size - 1)
    )
    assert stored_size(shares) < 20
    assert pickle.loads(pickle.dumps(shares))[size] == shares[size]


def test_like_parts_below_one_variable_have_one_share():
    count = 10_000
    shares = sc.marginals([[1, start, start + 1] for start in range(2, 2 * count + 2, 2)])
    total = 4**count + 3**count
    assert shares[1] == Fraction(4**count, total)
    assert shares[2] == shares[2 * count] == Fraction(4**count // 2 + 2 * 3 ** (count - 1), total)
    assert stored_size(shares) < 20


def test_a_long_clause_with_weights():
    rng = random.Random(0)
    chances = {variable: Fraction(1, rng.randint(100, 900)) for variable in range(1, 601)}
    some = 1 - prod(1 - chance for chance in chances.values())
    clause = [list(chances)]
    assert sc.count_models(clause, weights=chances) == some
    assert sc.marginals(clause, weights=chances) == {x: chances[x] / some for x in chances}
    drawn = sc.sample(clause, 2000, weights=chances, seed=1)
    sizes = [sum(model.values()) for model in drawn]
    assert min(sizes) == 1
    assert sum(sizes) / 2000 == pytest.approx(sum(chances.values()) / some, rel=0.05)


def test_long_clauses_with_a_projection():
    not_all_equal = [range(1, 3001), range(-3000, 0)]
    assert sc.count_models(not_all_equal) == 2**3000 - 2
    assert sc.count_models(not_all_equal, range(1, 3001, 2)) == 2**1500


@pytest.mark.parametrize("count", [0, 1, 300])
def test_a_weighted_count_is_in_lowest_terms(count):
    rng = random.Random(count)
    chances = {variable: rng.random() for variable in range(1, 1501)}
    misses = [1 - Fraction(str(chance)) for chance in chances.values()]
    expected = prod(1 - prod(misses[start : start + 3]) for start in range(0, 3 * count, 3))
    found = sc.count_models(sc.CNF(disjoint(count), 1500), weights=chances)
    assert type(found) is Fraction and found.as_integer_ratio() == expected.as_integer_ratio()


@pytest.mark.parametrize("width", [3, 20])
def test_the_work_for_an_optimum_of_independent_parts_is_linear(width):
    def ticks(count):
        best = sc.minimize(disjoint(count, width), sc.Sum(range(1, count * width + 1)))
        assert best.is_optimal and best.value == count
        return best.stats["ticks"]

    assert ticks(5000) < 15 * ticks(500)
