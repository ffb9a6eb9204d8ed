"""`==` and `!=` never become a constant."""

import pickle
from operator import and_, or_, rshift, xor

import numpy as np
import pytest

import satcore as sc
from satcore.formula import evaluate, substitute, truth_table

p, q, r, s = sc.atoms("p q r s")
xs, ys = np.array([p, q]), np.array([r, s])


@pytest.mark.parametrize(
    ("comparison", "meaning"),
    [
        (lambda: p == q, p.iff(q)),
        (lambda: p != q, p ^ q),
        (lambda: p == p, p.iff(p)),
        (lambda: p == True, p.iff(True)),  # noqa: E712
        (lambda: np.False_ != p, p ^ False),
        (lambda: np.int64(1) == p, p.iff(True)),
        (lambda: p == 0, p.iff(False)),
        (lambda: (p == q) == r, p.iff(q).iff(r)),
        (lambda: r != (p == q), r ^ p.iff(q)),
        (lambda: (p == q) != (r == s), p.iff(q) ^ r.iff(s)),
        (lambda: (p == q) == False, p.iff(q).iff(False)),  # noqa: E712
    ],
)
def test_a_comparison_is_a_formula_wherever_one_is_expected(comparison, meaning):
    uses = [
        *(lambda f, c=c: c(f, r) for c in (and_, or_, xor, rshift, sc.And, sc.Implies, sc.Iff)),
        *(lambda f, c=c: c(r, f) for c in (and_, or_, xor, rshift, sc.Or, sc.Xor)),
        lambda f: f & f,
        lambda f: True & f,
        lambda f: ~f,
        lambda f: f.implies(r),
        lambda f: f.args[0],
        lambda f: sc.And(f),
        lambda f: sc.Ite(f, f, f),
        lambda f: sc.AtMost(1, [f, r]),
        lambda f: (xs & f)[0],
        lambda f: substitute(r, {"r": f}),
        lambda f: pickle.loads(pickle.dumps(f)),
        lambda f: sc.parse(str(f)),
        sc.to_cnf,
    ]
    for use in uses:
        assert use(comparison()) is use(meaning)
    assert truth_table(comparison()).values == truth_table(meaning).values
    row = dict.fromkeys("pqrs", True)
    assert evaluate(comparison(), row) == evaluate(meaning, row)


def test_a_solver_can_withdraw_the_definition_of_an_assumed_comparison():
    solver = sc.Solver(p)
    assert solver.solve([p == q]).model[q]
    solver.add(~q)
    assert not solver.solve([p == q])


def test_tests_and_keys_compare_shapes():
    assert (p & q) == sc.And(p, q) and p != q and (p & q) != (q & p)
    assert p in [None, "p", 1, q, p] and p not in [q, ~~p, True]
    assert {p: 1, p == q: 2}[p.iff(q)] == 2
    assert [p == q, r == s].index(r == s) == 1
    assert (p == q) == False and (p == p) == True  # noqa: E712
    assert list(xs == p) == [True, False]
    assert sc.And(a == b for a in (p, q) for b in (p, q) if a != b) is sc.And(p.iff(q), q.iff(p))
    either, rule = p == q or p, q == r
    assert either is p and sc.And(rule) is q.iff(r)
    assert sc.count_models((p == q) == sc.Sum([r, s])) == 6
    tested = p == q
    assert not tested
    assert sc.And(tested) is p.iff(q)


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda: p == q == r, "chains"),
        (lambda: p != q != r, "chains"),
        (lambda: p == q & r == s, "chains"),
        (lambda: p == q and r == s, "'and'"),
        (lambda: p == q or r == s, "'or'"),
        (lambda: eval("(p != q and\n q != r)"), "'and'"),
        (lambda: p == "q", "not the text"),
        (lambda: p != None, "not NoneType"),  # noqa: E711
        (lambda: p == 2, "not int"),
        (lambda: p == [q], "not list"),
        (lambda: xs == ys, "cell by cell"),
        (lambda: xs != p, "cell by cell"),
        (lambda: list(xs == ys), "cell by cell"),
        (lambda: sc.Or(*(xs == ys)), "cell by cell"),
        (lambda: sc.AtMost(1, xs == ys), "cell by cell"),
        (lambda: (xs == ys) & r, "cell by cell"),
        (lambda: r >> (xs == ys), "cell by cell"),
    ],
)
def test_what_python_would_misread_is_refused(mistake, cause):
    with pytest.raises(TypeError, match=cause):
        sc.And(mistake())
