import pickle
import random
from decimal import Decimal
from fractions import Fraction
from itertools import product
from operator import eq, ge, gt, le, lt, ne

import numpy as np
import pytest

import satcore as sc
from satcore._exact import spelled
from satcore.formula import evaluate
from weighted_samples import WEIGHTS

p, q, r = sc.atoms("p q r")
ALL_TRUE = dict.fromkeys("pqr", True)


@pytest.mark.parametrize(
    "tenth",
    [0.1, Decimal("0.10"), Fraction(1, 10), np.float64(0.1), np.float32(0.1), np.array(0.1)],
)
def test_numbers_count_as_they_print(tenth):
    assert sc.Sum([p, q, r], [tenth] * 3).value(ALL_TRUE) == Fraction(3, 10)
    assert (tenth * sc.Sum([p]) + tenth).value(ALL_TRUE) == Fraction(1, 5)
    assert (tenth - sc.Sum([p]) / tenth).value(ALL_TRUE) == Fraction(-99, 10)


def test_arrays():
    assert sc.Sum([p, q], np.array([0.1, 0.2], np.float32)).value(ALL_TRUE) == Fraction(3, 10)
    assert sc.Sum([p, q], np.array([2**63, 2**63], np.uint64)).value(ALL_TRUE) == 2**64
    assert sc.Sum([p, q], np.array([True, False])).value(ALL_TRUE) == 1
    assert sc.Sum(np.array([[p, q], [r, ~p]]), np.array([[1, 2], [4, 8]])).value(ALL_TRUE) == 7
    assert sc.Sum(np.array([1, -2])).value({1: True, 2: False}) == 2
    assert type(sc.Sum([p, q], [0.5, 1.5]).value(ALL_TRUE)) is int


@pytest.mark.parametrize("kind", WEIGHTS)
def test_comparisons_agree_with_the_arithmetic(kind):
    rng = random.Random(kind)
    rows = [dict(zip("pqr", row, strict=True)) for row in product([False, True], repeat=3)]
    for _ in range(15):
        items = rng.choices([p, q, r, ~p, q & r, sc.TRUE], k=4)
        weights = [WEIGHTS[kind](rng) for _ in items]
        left, right = sc.Sum(items[:2], weights[:2]), sc.Sum(items[2:], weights[2:]) - weights[0]
        for compare, row in product([le, lt, ge, gt, eq, ne], rows):
            a, b, c, d = (w * evaluate(x, row) for x, w in zip(items, weights, strict=True))
            assert evaluate(compare(left, right), row) == compare(a + b, c + d - weights[0])
            assert evaluate(compare(weights[1], left), row) == compare(weights[1], a + b)


def test_a_long_chain_of_additions_pickles():
    chain = sum(sc.Sum([p & q, 2, [-1, 2]], [n, 1, 0.5]) for n in range(5000))
    model = {"p": True, "q": True, 1: True, 2: True}
    assert pickle.loads(pickle.dumps(chain)).value(model) == 4999 * 2500 + 7500


def test_text():
    assert repr(sc.Sum([p, q], [0.25, 2]) - Fraction(1, 3)) == "Sum([p, q], [0.25, 2]) - 1/3"
    assert repr(sc.Sum([1, (2, -3)])) == "Sum([1, [2, -3]])"
    assert spelled(-(10**5000)) == "-1" + "0" * 5000
    assert spelled(Fraction(-1, 2000)) == "-0.0005"


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: sc.Sum([p], [1, 2]), ValueError, "2 weights for 1 items"),
        (lambda: sc.Sum([p], [float("nan")]), ValueError, "finite"),
        (lambda: sc.Sum([p], [Decimal("1e999999999")]), ValueError, "exponent"),
        (lambda: sc.Sum([p], ["1"]), TypeError, "a weight must be a number"),
        (lambda: sc.Sum([p], [1j]), TypeError, "a weight must be a number"),
        (lambda: sc.Sum([p], 3), TypeError, "a list of weights"),
        (lambda: sc.Sum(p), TypeError, "a list of items"),
        (lambda: sc.Sum({p: 2}), TypeError, "keys"),
        (lambda: sc.Sum({p, q}, [1, 2]), TypeError, "by position"),
        (lambda: sc.Sum([p], {p: 1}), TypeError, "by position"),
        (lambda: sc.Sum([1, 0]), ValueError, "item 1.*0 is not a literal"),
        (lambda: sc.Sum([[p, q]]), TypeError, "item 0.*not an integer"),
        (lambda: sc.Sum(["p"]), TypeError, "parse"),
        (lambda: sc.Sum(np.array([[1, 2]])), TypeError, "tolist"),
        (lambda: sc.Sum([p]) * None, TypeError, "unsupported operand"),
        (lambda: 0 <= sc.Sum([p]) <= 1, TypeError, "&"),
        (lambda: bool(sc.Sum([p])), TypeError, "neither true nor false"),
        (lambda: sc.Sum([p, q]).value({"p": True}), ValueError, "no value to q"),
        (lambda: sc.Sum([3]).value({1: True}), ValueError, "variable 3"),
    ],
)
def test_misuse(call, error, message):
    with pytest.raises(error, match=message):
        call()
