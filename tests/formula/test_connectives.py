"""Connectives as other books and programs write them."""

import random

import pytest
import sympy
from sympy.logic import boolalg

from formula_samples import assignments, column
from satcore import ParseError
from satcore.formula import Atom, Ite, atoms, parse

pytestmark = pytest.mark.filterwarnings("error")
ATOMS = p, q, r = atoms("p q r")

SPELLINGS = {
    ~(p & q): ["p nand q", "p NAND q", "p↑q", "p ⊼ q", r"p \uparrow q", "Nand[p, q]", "nand(p,q)"],
    ~(p | q): ["p nor q", "p↓q", r"p \downarrow q", r"p \text{ nor } q", "Nor[p, q]"],
    p.iff(q): ["p xnor q", "p==q", "p ⊙ q", "Equivalent(p, q)", "Equivalent[p, q]"],
    p ^ q: ["p != q", "p≠q", "p ⇎ q", r"p \not\equiv q", "Xor[p, q]"],
    p | q: ["p v q", "p V q", "(p)v(q)", "p + q", "Or[p,q]", "（p｜q）"],
    p & q: ["p*q", "p × q", "p Λ q", "And[p, q]", "And[p,q]"],
    q >> p: ["p ← q", "p<-q", "p <== q", r"p \Leftarrow q", "Implies[q, p]", "q >> p", "q –> p"],
    ~p: ["–p", "Not[p]", r"\overline{p}", r"\bar p", "(p)'"],
    Ite(p, q, r): ["If[p, q, r]", "If(p, q, r)"],
    (q & r) >> p: ["p <- q & r"],
    r >> (q >> p): ["p <- q <- r"],
    ~(~p & q) >> ~(q | r): ["~p nand q -> q nor r"],
    (p & q) ^ r: ["p ∧ q ≠ r"],
    ~((p | ~q) & r): ["Nand[Or[p, Not[q]], r]"],
}


@pytest.mark.parametrize(("f", "text"), [(f, t) for f, texts in SPELLINGS.items() for t in texts])
def test_spellings(f, text):
    assert parse(text) is f


@pytest.mark.parametrize(
    "name", ["v", "V", "nand", "NOR", "xnor", "Equivalent", "If", "nand[a,b]", "Nand[1,2]", "If[a]"]
)
def test_a_word_stays_a_name_where_a_name_can_stand(name):
    atom = Atom(name)
    assert parse(f"{name} v ~{name}") is atom | ~atom
    assert str(atom) == name


def test_a_call_that_could_be_an_indexed_name():
    assert parse("Nand[p,q]") is ~(p & q)
    assert parse(str(Atom("Nand", "p", "q"))) is Atom("Nand", "p", "q")
    assert parse(r"\text{+}") is Atom("+")


@pytest.mark.parametrize(
    "text",
    [
        "p nand q nand r",
        "p ↓ ~q ↓ r",
        "p xnor q xnor r",
        "p & q nand r",
        "p nor q | r",
        "p -> q <- r",
        "p <- q & q -> r",
        "p == q == r",
        "p != q & q == r",
        "p & q >> r",
        "p == q && r",
        "p | q != r",
        "p nand q or r",
        "p xnor q or r",
    ],
)
def test_an_ambiguous_chain_needs_brackets(text):
    with pytest.raises(ParseError, match="add brackets"):
        parse(text)


def sympy_column(expression):
    return [bool(expression.subs(row)) for row in assignments(ATOMS)]


@pytest.mark.parametrize(
    "name", ["And", "Or", "Xor", "Nand", "Nor", "Xnor", "Equivalent", "Exclusive"]
)
def test_functions_mean_what_they_do_in_sympy(name):
    for count in range(4):
        names = "pqr"[:count]
        expected = getattr(boolalg, name)(*map(sympy.Symbol, names))
        assert column(parse(f"{name}({', '.join(names)})"), ATOMS) == sympy_column(expected)


def test_what_sympy_prints():
    rng = random.Random(0)
    arities = {"Not": 1, "Implies": 2, "ITE": 3}

    def build(depth):
        if depth == 0 or rng.random() < 0.2:
            return sympy.Symbol(rng.choice("pqr"))
        name = rng.choice([*arities, "And", "Or", "Xor", "Xor", "Nand", "Equivalent"])
        count = arities.get(name) or rng.randint(2, 3)
        return getattr(boolalg, name)(*(build(depth - 1) for _ in range(count)))

    for expression in [build(3) for _ in range(30)]:
        assert column(parse(str(expression)), ATOMS) == sympy_column(expression)
