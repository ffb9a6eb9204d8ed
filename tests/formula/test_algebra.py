"""Boolean algebra as digital-logic courses write it."""

import random

import pytest

from formula_samples import column, multiplier, random_formulas
from satcore import ParseError
from satcore.formula import And, Atom, atoms, parse
from satcore.formula._syntax.parser import NOTATIONS, parse_lines

pytestmark = pytest.mark.filterwarnings("error")


def algebra(text):
    return parse(text, notation="algebra")


@pytest.mark.parametrize("notation", NOTATIONS)
@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("A*B + ~C", "A & B | ~C"),
        ("(A·B)'", "~(A & B)"),
        ("(A+B)' + [C+D]’’", "~(A | B) | ~~(C | D)"),
        (r"\overline{A} \cdot B", "~A & B"),
        (r"\overline{A + \bar{x}_1} \times 1", "~(A | ~x_1) & true"),
        (r"\left(A + B\right)^{\prime}", "~(A | B)"),
    ],
)
def test_both_notations(text, meaning, notation):
    assert parse(text, notation=notation) is parse(meaning)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("AB' + A'C", "A & ~B | ~A & C"),
        ("A'B'C'", "~A & ~B & ~C"),
        ("A’B′ + C″", "~A & ~B | ~~C"),
        ("A(B + C)'(D)", "A & ~(B | C) & D"),
        ("A[B + C] + x[1]y", "A & (B | C) | x[1] & y"),
        ("A B.C ⊕ D", "A & B & C ^ D"),
        ("AB ⊙ C", "A & B <-> C"),
        ("A1B2' + x_2y_{10}z₃", "A1 & ~B2 | x_2 & y_10 & z₃"),
        ("x'_1x'₂ + AC_in", "~x_1 & ~x₂ | A & C_in"),
        ("A·1 + 0'", "A & true | ~false"),
        ("ĀB\u0305 + x\u03051\u0305", "~A & ~B | ~x1"),
        (r"\overline{AB}\,\overline{C} + \bar A B", "~(A & B) & ~C | ~A & B"),
        ("A~B + uvw", "A & ~B | u & v & w"),
        ("NOT A AND (B nor C)", "~A & ~(B | C)"),
        ('"carry in"\'A # why', '~"carry in" & A'),
        ("A + A'B = A + B", "A | ~A & B <-> A | B"),
        ("AtMost(1, [AB, C'], [1, 2])", "AtMost(1, [A & B, ~C], [1, 2])"),
    ],
)
def test_algebra(text, meaning):
    assert algebra(text) is parse(meaning)


@pytest.mark.parametrize(
    "text", ["A - B", "A'1", "2A", "'A", "A +", "A+\u0305B", "_A", "A = B = C"]
)
def test_errors(text):
    with pytest.raises(ParseError):
        algebra(text)


@pytest.mark.parametrize(
    ("text", "column"),
    [("A*B' + C", 3), ("A' · B", 1), ("B + A′", 5), ("AB + AC", 1), ("C + A.B", 5), ("A ∧ Ā", 5)],
)
def test_the_standard_notation_points_to_algebra(text, column):
    with pytest.raises(ParseError, match=f'line 1, column {column}: .*notation="algebra"'):
        parse(text)


@pytest.mark.parametrize(
    "text", ["AB + CD", "CPU + GPU", "ba + c", "CAB * D", "abx + y", "x1x2 + x3", "x_1x_2 + y"]
)
def test_what_may_be_a_product_is_refused(text):
    with pytest.raises(ParseError, match="may be a product"):
        parse(text)


@pytest.mark.parametrize(
    "text", ["rain + snow", "RAIN + SNOW", "on + off", "rain * AB", "x1 + x_2", "AB | CD"]
)
def test_words_are_no_products(text):
    assert len(parse(text).atoms()) == 2


def test_other_hints():
    assert len(parse("p' & AB | A").atoms()) == len(parse('rain + "p\'" * USB').atoms()) == 3
    with pytest.raises(ParseError, match='notation="algebra"'):
        parse("AB' + A'C")
    with pytest.raises(ParseError, match='"Cin" in quotes for one name, or C·i·n'):
        algebra("A ⊕ Cin")
    with pytest.raises(ValueError, match="'standard' or 'algebra'"):
        parse("p", notation="boolean")


def test_files():
    assert parse_lines("AB'\n\nC", notation="algebra") == [parse("A & ~B"), Atom("C")]


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("A & ~B | ~A & C", "AB' + A'C"),
        ("~(A & x_1) & (B | 0)", "(Ax_1)'(B + 0)"),
        ("A & 1 & ~rain", 'A·1·"rain"\''),
        ("o & r", "o·r"),
        ("(A -> B) & (A <-> C)", "(A' + B)(A ⊕ C)'"),
    ],
)
def test_printing(text, printed):
    assert format(parse(text), "algebra") == printed


@pytest.mark.parametrize("names", ["A B1 x_2 y[3]", "o r i f", "p' and 1 Ā", "雨 é ʼ AB"])
def test_printed_formulas_read_back(names):
    for f in random_formulas(60, names=names):
        assert column(algebra(format(f, "algebra")), f.atoms()) == column(f)


def test_no_product_reads_back_as_a_word():
    rng = random.Random(0)
    words = ["or", "Not", "nand", "xOR", "iff", "if", "Ite", "true", "AtMost", "Cin", "equivalent"]
    others = [*atoms("x x1 x_1 é"), ~Atom("y"), parse("a | b")]
    for word in words * 20:
        before, after = (rng.sample(others, rng.randint(0, 1)) for _ in range(2))
        f = And(*before, *atoms(list(word)), *after)
        assert algebra(format(f, "algebra")) is f


def test_shared_parts_read_back():
    f = multiplier(10)[-1]
    assert algebra(format(f, "algebra")) is f
