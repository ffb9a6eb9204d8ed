from itertools import product

import numpy as np
import pytest

from formula_samples import G, U, V, W, assignments, column, holds, random_formulas
from satcore import LimitError
from satcore.formula import (
    FALSE,
    TRUE,
    And,
    Atom,
    atoms,
    evaluate,
    from_truth_table,
    parse,
    positions,
    simplify,
    subformula,
    substitute,
    truth_table,
)  # fmt: skip

p, q, r, s = ATOMS = atoms("p q r s")


def test_evaluation_and_tables_agree_with_the_definitions():
    for f in random_formulas(300):
        expected = column(f, ATOMS)
        assert [evaluate(f, row) for row in assignments(ATOMS)] == expected
        assert list(truth_table(f, ATOMS)) == list(zip(assignments(ATOMS), expected, strict=True))


def test_numbers_of_models():
    assert [sum(truth_table(f).values) for f in (U, V, W, G)] == [0, 2, 5, 10]
    table = truth_table(parse("(A → ¬B) ∨ ¬(C ∧ B)"))
    assert [row for row, value in table if not value] == [{"A": True, "B": True, "C": True}]


def test_equivalent_formulas_may_differ_in_atoms():
    short, long = parse("A ∨ B"), parse("(A ∨ B) ∧ (C ∨ ¬C)")
    assert truth_table(short, "A B C").values == truth_table(long).values


def test_assignments_take_names_atoms_and_numpy_values():
    assert evaluate(p & q & ~r, {p: True, "q": np.True_, "r": 0, "unused": None}) is True


def test_bad_assignments():
    with pytest.raises(ValueError, match="no value to q"):
        evaluate(p & q, {"p": True})
    with pytest.raises(TypeError, match="value of 'p'"):
        evaluate(p, {"p": "false"})
    with pytest.raises(TypeError, match="maps names"):
        substitute(p, [1])


@pytest.mark.parametrize(
    "rule",
    (  # noqa: SIM905
        "¬⊤ = ⊥; ¬⊥ = ⊤; A ∧ ⊤ ∧ B = A ∧ B; A ∨ ⊤ = ⊤; ⊥ ∨ A = A; A ∧ ⊥ = ⊥; A → ⊤ = ⊤; ⊤ → A = A;"
        "A → ⊥ = ¬A; ⊥ → A = ⊤; A ↔ ⊤ = A; ⊤ ↔ A = A; A ↔ ⊥ = ¬A; ⊥ ↔ A = ¬A; A ⊕ ⊤ = ¬A;"
        "¬¬A ∧ A = ¬¬A ∧ A; ⊤ ∧ (A ∧ B) ∧ C = (A ∧ B) ∧ C; (A ∧ B) ∧ ⊤ ∧ ⊤ ∧ C = (A ∧ B) ∧ C;"
        "A ∧ B ∧ ⊤ ∧ C = A ∧ B ∧ C; AtMost(2, A, ⊤, B) = AtMost(1, A, B); Exactly(10, A, B) = ⊥"
    ).split(";"),
)
def test_simplification_rules(rule):
    before, after = map(parse, rule.split("="))
    assert simplify(before) is after


def test_simplification_keeps_the_meaning_and_leaves_no_constant():
    for f in random_formulas(400, seed=1):
        simple = simplify(f)
        assert column(simple, ATOMS) == column(f, ATOMS)
        assert not {subformula(simple, at) for at in positions(simple) if at} & {TRUE, FALSE}
        assert simplify(simple) is simple


def test_partial_assignments():
    assert simplify(substitute(U, {"q": False})) is parse("¬(¬p → (p → r))")
    assert simplify(substitute(V, {"p": False})) is ~r


def test_substitution_is_simultaneous_and_keeps_the_shape():
    assert substitute(p >> q, {"p": q, q: p}) is q >> p
    assert substitute(p & q & r, {"p": r & s}) is And(r & s, q, r)
    for f, g in zip(random_formulas(100, seed=2), random_formulas(100, seed=3), strict=True):
        expected = [holds(f, {**row, "p": holds(g, row)}) for row in assignments(ATOMS)]
        assert column(substitute(f, {"p": g}), ATOMS) == expected


@pytest.mark.parametrize("form", ["dnf", "cnf"])
def test_all_functions_of_three_atoms_come_back_from_their_tables(form):
    for values in product((False, True), repeat=8):
        f = from_truth_table(values, "p q r", form=form)
        assert tuple(column(f, (p, q, r))) == values
        assert from_truth_table(truth_table(f, "p q r"), form=form) is f


def test_a_table_with_steps(tmp_path):
    table = truth_table(parse("¬p ∨ (p ∧ q)"), steps=True)
    assert str(table).splitlines()[0] == "p  q │ ¬p  p ∧ q │ ¬p ∨ p ∧ q"
    assert table.columns[p & q] == (False, False, False, True)
    table.save(tmp_path / "table.html")
    assert (tmp_path / "table.html").read_text().count("<tr") == 5


def test_the_table_of_a_constant():
    assert list(truth_table(TRUE)) == [({}, True)]
    assert str(truth_table(FALSE)).split() == ["⊥", "─", "0"]


def test_bad_tables():
    with pytest.raises(LimitError, match="solve"):
        truth_table(And(Atom("x", i) for i in range(21)))
    with pytest.raises(ValueError, match="q is missing"):
        truth_table(p & q, "p")
    with pytest.raises(ValueError, match="twice"):
        truth_table(p, "p p")
    with pytest.raises(ValueError, match="4 rows, not 3"):
        from_truth_table("011", "p q")
    with pytest.raises(TypeError, match="row 1"):
        from_truth_table("0x", "p")
