"""Building, printing and storing integer expressions, and what Python would misread."""

import copy
import pickle
from fractions import Fraction

import numpy as np
import pytest

import satcore as sc
from satcore import formula, procedures
from satcore.compat.sympy import to_sympy
from satcore.formula._numbers import truncated

x, y, z = (sc.Int(name, 0, 9) for name in "xyz")
p, q = sc.atoms("p q")
xs = np.array([x, y, z])


@pytest.mark.parametrize(
    ("built", "text"),
    [
        (3 * x + 2 * y - z <= 10, "3*x + 2*y - z ≤ 10"),
        (x + 3 != y - 1, "x + 3 ≠ y - 1"),
        (1 - x, "-x + 1"),
        (0.5 * x + Fraction(1, 3) * p, "0.5*x + 1/3*p"),
        ((x + 1) * y // (z % 2), "(x + 1)*y // (z % 2)"),
        (2 * (x // y) - abs(x - y), "2*(x // y) - abs(x - y)"),
        (~(x == 1) | p >> (y > 2), "¬(x = 1) ∨ (p → (y > 2))"),
        (x + (p & q) + (y == 2), "x + (p ∧ q) + (y = 2)"),
        (sc.Ite(p, x, -1) >= sc.Element([1, y], z), "Ite(p, x, -1) ≥ Element([1, y], z)"),
        (sc.Table([x, y], [(1, 2)]), "Table([x, y], [[1, 2]])"),
        (sc.NoOverlap([x, y], [1, z], [p, True]), "NoOverlap([x, y], [1, z], [p, ⊤])"),
        (sc.Cumulative([x], [1], [2], y), "Cumulative([x], [1], [2], y)"),
        (sc.Circuit([x, 0]), "Circuit([x, 0])"),
        (sc.Circuit({("a", 1): p}), "Circuit({('a', 1): p})"),
        (truncated(x, y)[1], "rem(x, y)"),
        (sc.Int("plan B", 0, 1), '"plan B"'),
        (2 * p + 3 * q, "Sum([p, q], [2, 3])"),
        (p * q - 1, "Sum([p ∧ q]) - 1"),
        (p + sc.Sum([q]), "Sum([q, p])"),
        (sum([p, q]) <= 1, "AtMost(1, [p, q])"),
    ],
    ids=repr,
)
def test_text_and_pickles(built, text):
    assert str(built) == repr(built) == text
    assert repr(pickle.loads(pickle.dumps(built))) == repr(copy.deepcopy(built)) == text


def test_styles():
    rule = (2 * sc.Int("cost_a[1]", 0, 3) % y != x // 2) & p
    assert f"{rule:ascii}" == "((2*cost_a[1]) % y != x // 2) & p"
    assert r"\bmod y \ne \lfloor x / 2 \rfloor) \land p" in f"{rule:latex}"
    assert f"{x + 2 * p:latex}" == r"x + 2 \cdot p"
    assert r"\text{('a\_b', 1)}" in f"{sc.Circuit({('a_b', 1): p}):latex}".replace(
        r"\textquotesingle{}", "'"
    )


def test_equal_nodes_are_one_and_are_found_in_containers():
    assert (
        sc.Int("x", range(10)) is sc.Int("x", np.arange(10)) is sc.Int("x", range(9, -1, -1)) is x
    )
    assert (x + y <= 3) is (x + y <= 3) and sc.Max(x, y) is sc.Max([x, y])
    assert {x: 1, y: 2, x * y: 3, x <= 3: 4}[x * y] == 3
    assert z in [x, p, None, "z", z] and z not in (x, y) and p not in [x, y]
    assert [x, y, z].index(z) == 2 and [x, y, x].count(x) == 2


def test_a_wide_domain_costs_nothing():
    wide = sc.Int("wide", range(10**18))
    assert wide is sc.Int("wide", 0, 10**18 - 1)
    assert sc.solve(3 * wide == 3 * 10**17 + 3).model[wide] == 10**17 + 1
    assert sc.count_models(wide % 10**17 < 5) == 50
    assert sc.maximize(wide < 10**30, wide).value == 10**18 - 1


def test_arrays():
    weights = np.array([1, 2, 3])
    assert repr(xs @ weights) == repr(sc.Sum(xs, weights)) == "x + 2*y + 3*z"
    assert repr(xs.sum() + np.int64(3) * x - np.float32(0.1) * y) == "x + y + z + 3*x - 0.1*y"
    assert repr(np.array([p, q]) @ weights[:2]) == "Sum([p, q], [1, 2])"
    assert (np.int64(3) <= x) is (x >= 3) and (np.int8(3) == x) is (x == 3)
    assert repr(np.uint8(7) // x) == "7 // x"
    rules = [*(xs[:2] < z), *(x != weights), *(p <= xs[1:2])]
    rules += [*np.less_equal(abs(xs - 2) * weights, 8, dtype=object), *(x % weights[1:] == 0 * y)]
    rules.append(sc.Table(xs[:2], np.array([[0, 1], [6, 1], [1, 1]])))
    model = sc.solve([*rules, z == 2, p]).model
    assert model.value(xs).tolist() == [0, 1, 2] and model.value(xs * weights).sum() == 8
    assert sc.AllDifferent(np.array([[x, y], [z, 3]])) is sc.AllDifferent(x, y, z, 3)


@pytest.mark.parametrize(
    ("mistake", "way"),
    [
        (lambda: 0 <= x <= 3, r"\(0 <= x\) & \(x <= 3\)"),
        (lambda: x == y == z, "chain"),
        (lambda: x == 1 and y == 2, "'and'"),
        (lambda: x == 1 & y == 2, "brackets"),
        (lambda: x >= y | z <= 2, "brackets"),
        (lambda: p & x == 1, "brackets"),
        (lambda: p >> x + 1 <= 3, "brackets"),
        (lambda: max(x, y), "Max"),
        (lambda: min(x + 1, 3), "Min"),
        (lambda: xs.max(), "Max"),
        (lambda: sorted([x, y]), "sort"),
        (lambda: 1 if x == 3 else 2, "Ite"),
        (lambda: 1 if x == y else 2, "Ite"),
        (lambda: any(x == each for each in [y, z]), "Or"),
        (lambda: x in [1, 2], "for 'in'"),
        (lambda: x in range(3), "for 'in'"),
        (lambda: xs <= 3, "array"),
        (lambda: xs == xs[::-1], "array"),
        (lambda: [1, 2][x], "Element"),
        (lambda: (1, 2)[x + 1], "Element"),
        (lambda: int(x), "model.value"),
        (lambda: sc.solve(x > 1).model[x + 1], "model.value"),
        (lambda: -p, "~p"),
        (lambda: -(x == 1), "~p"),
        (lambda: ~x, "brackets"),
        (lambda: x and y, "neither true nor false"),
        (lambda: x / 2, "//"),
        (lambda: (x + y) / 2, "//"),
        (lambda: 6 / x, "//"),
        (lambda: p / x, "//"),
        (lambda: 2**x, "Element"),
        (lambda: x**y, "Element"),
        (lambda: x**0.5, "exponent"),
        (lambda: x // 1.5, "integer"),
        (lambda: sc.Max(0.5 * x, y), "fractions"),
        (lambda: sc.And(x == "3"), "not str"),
        (lambda: sc.Or(x, p), "compare it"),
        (lambda: sc.solve(x), "compare it"),
        (lambda: sc.solve([p + q]), "compare it"),
        (lambda: sc.solve(p, assumptions=[x]), "compare it"),
        (lambda: sc.Solver().solve([x]), "compare it"),
        (lambda: sc.Solver().add(x + 1), "compare it"),
        (lambda: sc.AtMost(1, [x, y]), "compare it"),
        (lambda: sc.Ite(x, 1, 2), "compare it"),
        (lambda: sc.minimize(x > 1, sc.Sum([x, 3])), "constant"),
        (lambda: sc.Int(0, 9, "x"), "name"),
        (lambda: sc.Int("x", 9), "two bounds"),
        (lambda: sc.Int("x", 0, 1.5), "bound"),
        (lambda: sc.Element({x, y}, z), "in order"),
        (lambda: sc.Circuit({1: p}), "pair"),
        (lambda: sc.Circuit([(0, 1, p)]), "mapping"),
        (lambda: sc.Circuit(np.array([[p, q], [q, p]])), "mapping"),
    ],
)
def test_what_python_would_misread_shows_the_way(mistake, way):
    with pytest.raises(TypeError, match=way):
        mistake()


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda: x == 1.5, "never be equal"),
        (lambda: x + y != 0.1, "never be equal"),
        (lambda: x <= float("inf"), "finite"),
        (lambda: x**-1, "0 or more"),
        (lambda: sc.Int("x", 3, 2), "no values"),
        (lambda: sc.Int("x", range(0)), "no values"),
        (lambda: sc.Table([x, y], [(1, 2), (3,)]), "row 1"),
        (lambda: sc.NoOverlap([x, y], [1]), "1 durations for 2 starts"),
        (lambda: formula.evaluate(x > y, {x: 10, y: 0}), "domain"),
        (lambda: formula.evaluate(x > y, {"x": 1}), "no value to y"),
        (lambda: sc.solve(x > 1).model.value(x + y), "no value to y"),
        (lambda: list(sc.models(x > 1, partial=True)), "partial"),
    ],
)
def test_bad_values(mistake, cause):
    with pytest.raises(ValueError, match=cause):
        mistake()


def test_what_is_undefined_is_false_at_the_nearest_comparison():
    assert not sc.solve([x // y != 1, y == 0]) and sc.solve([~(x // y == 1), y == 0])
    assert sc.valid(sc.Ite(y == 0, 0, x // y) >= 0)
    assert sc.maximize([], sc.Element([5, 7], x - 1)).model[x] == 2
    assert sc.count_models([x == 2.0, 0.5 * y == 1.5, z < 1.5]) == 2


@pytest.mark.parametrize(
    "use",
    [
        sc.to_nnf,
        sc.to_cnf,
        lambda f: sc.to_dnf(f, explain=True),
        lambda f: sc.to_dnf(f, minimal=True),
        lambda f: sc.to_cnf(p, minimal=True, dont_care=f),
        formula.truth_table,
        formula.karnaugh_map,
        to_sympy,
        sc.preprocess,
        procedures.dpll,
        lambda f: procedures.cdcl(p, assumptions=[f]),
        lambda f: sc.solve(f, explain=True),
        lambda f: sc.valid(f, explain=True),
        *(
            lambda f, method=method: sc.solve(f, method=method)
            for method in [
                "splitting",
                "resolution",
                "davis-putnam",
                "horn",
                "2sat",
                "bdd",
                "truth-table",
            ]
        ),
        lambda f: sc.WeightedProblem(f, p).write("unused.opb"),
        lambda f: sc.WeightedProblem(p, sc.Sum([f])).write("unused.wcnf"),
    ],
)
def test_what_takes_no_integers_says_so(use, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for rule in p | (x + q <= 3), sc.Circuit({(0, 1): p, (1, 0): q}):
        with pytest.raises(TypeError, match="integers"):
            use(rule)
    assert not [*tmp_path.iterdir()]


def test_taking_formulas_apart():
    rule = p.implies(x + q <= y)
    assert rule.atoms() == (p, q) and formula.pure_atoms(rule) == {"p": False}
    assert len(formula.positions(rule)) == len([*formula.positions(rule)]) == 3
    assert formula.subformula(rule, "2") is (x + q <= y)
    assert "x + q ≤ y" in str(formula.parse_tree(rule))
    assert repr(formula.substitute(rule, {x: 2 * z, "y": 4, q: ~p})) == "p → ((2*z) + (¬p) ≤ 4)"
    assert formula.simplify(formula.substitute(rule, {x: 5, y: 4, q: False})) is ~p
    assert formula.evaluate(rule, {p: False})


def test_depth_and_sharing_cost_no_recursion():
    deep = x
    for _ in range(3000):
        deep = sc.Ite(deep >= 5, x, y)
    rule = deep == 7
    assert pickle.loads(pickle.dumps(rule)) is rule and len(repr(rule)) < 400
    assert len(str(rule)) > 30_000 and formula.evaluate(rule, {x: 7, y: 0})
    assert sc.Solver(rule).solve([x == 7, y == 1])
    shared = x
    for _ in range(100):
        shared = sc.Max(shared, shared - 1)
    assert len(str(shared)) < 10_000 and sc.minimize(x > 3, shared).value == 4
    long = 0
    for number in range(20_000):
        long += number % 3 * y
    assert sc.solve(long == 2 * 19_999).model[y] == 2
