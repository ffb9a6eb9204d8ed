from itertools import combinations, permutations, product
from math import comb

import pytest

from formula_samples import G, W, column, random_formulas
from satcore import LimitError, equivalent, to_cnf, to_dnf, to_nnf
from satcore.formula import (
    FALSE,
    TRUE,
    And,
    AtMost,
    Atom,
    Exactly,
    Not,
    Or,
    Xor,
    atoms,
    from_truth_table,
    parse,
    positions,
    replace,
    subformula,
)  # fmt: skip

ATOMS = atoms("p q r s")


def is_literal(f):
    return isinstance(f.args[0] if isinstance(f, Not) else f, Atom)


def members(f, kind):
    return f.args if isinstance(f, kind) else (f,)


def samples():
    functions = [from_truth_table(values, "p q r") for values in product((0, 1), repeat=8)]
    return [*functions, *random_formulas(300)]


def test_worked_examples():
    assert to_cnf(W) is parse("(A ∨ B ∨ C) ∧ (¬B ∨ ¬C)")
    assert to_nnf(G) is parse("((p ∧ q ∧ ¬r) ∨ (r ∧ (¬p ∨ ¬q))) ∧ (¬s ∨ (p ∧ t))")
    assert to_nnf(parse("¬(A ↔ B)")) is parse("(A ∧ ¬B) ∨ (B ∧ ¬A)")
    before_subsumption = to_cnf(W, explain=True).steps[-2].formula
    assert set(parse("A ∨ ¬B ∨ ¬C").args) in [set(c.args) for c in before_subsumption.args]


def test_nnf():
    for f in samples():
        result = to_nnf(f)
        assert column(result, ATOMS) == column(f, ATOMS)
        if result not in (TRUE, FALSE):
            parts = {subformula(result, position) for position in positions(result)}
            assert all(is_literal(part) or isinstance(part, And | Or) for part in parts)


@pytest.mark.parametrize(("convert", "outer", "inner"), [(to_cnf, And, Or), (to_dnf, Or, And)])
def test_cnf_and_dnf(convert, outer, inner):
    for f in samples():
        result = convert(f)
        assert column(result, ATOMS) == column(f, ATOMS)
        if result not in (TRUE, FALSE):
            clauses = [members(clause, inner) for clause in members(result, outer)]
            assert all(is_literal(literal) for clause in clauses for literal in clause)
            assert all(len(inner(clause).atoms()) == len(clause) for clause in clauses)
            assert not any(set(a) <= set(b) for a, b in permutations(clauses, 2))


@pytest.mark.parametrize(
    ("text", "cnf"), [("p ↔ p", "⊤"), ("a ∨ ¬b ∨ ¬b", "a ∨ ¬b"), ("¬⊤", "⊥"), ("p ⊕ p", "p ∧ ¬p")]
)
def test_degenerate_formulas(text, cnf):
    assert to_cnf(parse(text)) is parse(cnf)


def test_at_most_one_becomes_its_pairs():
    items = [Atom("x", i) for i in range(20)]
    assert set(to_cnf(AtMost(1, items)).args) == {~a | ~b for a, b in combinations(items, 2)}


@pytest.mark.parametrize("convert", [to_nnf, to_cnf, to_dnf])
def test_each_rewrite_is_an_equivalence_at_its_position(convert):
    rules = set()
    for f in [W, G, *random_formulas(100, depth=2, names="p q r")]:
        try:
            rewrites = convert(f, explain=True)
        except LimitError:
            continue
        previous = f
        for rule, position, formula in rewrites:
            before, after = subformula(previous, position), subformula(formula, position)
            assert replace(previous, position, after) is formula
            assert column(before, f.atoms()) == column(after, f.atoms())
            previous = formula
            rules.add(rule)
        assert previous is rewrites.result is convert(f)
    assert rules >= {"simplification", "elimination", "double negation", "De Morgan"}
    assert ("distribution" in rules) == (convert is not to_nnf)


@pytest.mark.parametrize("overlap", [0, 1])
def test_blow_up_points_to_tseitin(overlap):
    f = Or(Atom("a", i) & Atom("b", i) & Atom("a", i + overlap) for i in range(0, 60, 2 - overlap))
    with pytest.raises(LimitError, match="tseitin"):
        to_cnf(f, limit=5000 if overlap else None)
    with pytest.raises(LimitError, match="tseitin"):
        to_dnf(~f, limit=100)


def test_limits():
    f = Or(Atom("a", i) & Atom("b", i) for i in range(8))
    assert len(to_cnf(f, limit=256).args) == 256
    for convert in (
        lambda: to_cnf(f, limit=255),
        lambda: to_nnf(f, limit=10),
        lambda: to_cnf(f, explain=True),
    ):
        with pytest.raises(LimitError):
            convert()
    with pytest.raises(ValueError, match="at least 1"):
        to_cnf(f, limit=0)


X = [Atom("x", i) for i in range(60)]


@pytest.mark.parametrize(
    ("convert", "f", "size"),
    [
        (to_dnf, Xor(X[:13]), 4096),
        (to_cnf, Xor(X[:13]), 4096),
        (to_dnf, Exactly(3, X[:20]), comb(20, 3)),
        (to_cnf, AtMost(1, X), comb(60, 2)),
        (to_cnf, Or(X[i] & X[i + 1] for i in range(0, 12, 2)) & X[0] & X[1], 2),
        (to_cnf, Or(X[i] & X[i + 1] for i in range(0, 60, 2)) & X[0] & X[1], 2),
    ],
    ids=range(6),
)
def test_a_result_within_the_limit_is_given(convert, f, size):
    result = convert(f, limit=size)
    assert len(result.args) == size
    assert equivalent(result, f)


def test_the_limit_of_an_nnf_counts_subformulas():
    assert to_nnf(And(X), limit=61) is And(X)
    with pytest.raises(LimitError):
        to_nnf(And(X), limit=60)


def test_a_wide_parity_is_refused_unless_it_cancels():
    with pytest.raises(LimitError, match="tseitin"):
        to_dnf(Xor(X))
    assert equivalent(to_dnf(Xor(X[:1] * 40 + X[1:2]), limit=2), X[1])


@pytest.mark.parametrize("outer", [And, Or])
def test_splitting_gives_an_equivalent_form(outer, monkeypatch):
    monkeypatch.setattr("satcore.encode._distribute._WORK_PER_CLAUSE", 0)
    for f in random_formulas(150):
        assert column((to_cnf if outer is And else to_dnf)(f), ATOMS) == column(f, ATOMS)
