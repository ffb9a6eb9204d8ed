"""Deep, wide and shared formulas. Recursion would crash these, and unfolding would never end."""

import pickle
import weakref

import pytest

from formula_samples import multiplier
from satcore import LimitError, to_cnf, to_nnf, tseitin
from satcore.formula import (
    TRUE,
    And,
    AtMost,
    Atom,
    Or,
    atoms,
    evaluate,
    parse,
    parse_tree,
    polarity,
    positions,
    pure_atoms,
    replace,
    simplify,
    substitute,
    truth_table,
)  # fmt: skip

p, q = atoms("p q")
GROWTH = {
    "chain": lambda f: f & q,
    "brackets": lambda f: And(f, q),
    "negations": lambda f: ~f,
    "implications": lambda f: q >> f,
    "equivalences": lambda f: f.iff(q),
    "constraints": lambda f: AtMost(1, [f, q]),
}


def grow(shape, depth):
    f = Atom("seed")
    for _ in range(depth):
        f = GROWTH[shape](f)
    return f


@pytest.mark.parametrize("shape", ["chain", "brackets"])
def test_a_hundred_thousand_levels(shape):
    f = grow(shape, 100_000)
    text, pickled, seed = str(f), pickle.dumps(f), weakref.ref(Atom("seed"))
    assert len(tseitin(f).cnf) == 2
    del f
    assert seed() is None
    assert parse(text) == pickle.loads(pickled)


@pytest.mark.parametrize("shape", GROWTH)
def test_no_operation_recurses(shape):
    f = grow(shape, 1500)
    assert parse(format(f, "latex")) is pickle.loads(pickle.dumps(f)) is simplify(f & TRUE) is f
    assert evaluate(f, {"seed": True, "q": True}) is truth_table(f, "seed q").values[-1] is True
    assert truth_table(to_cnf(f), "seed q").values == truth_table(f, "seed q").values
    assert ("seed" in pure_atoms(f)) == (shape != "equivalences")
    assert tseitin(f, name_all=True).cnf.names[1] in ("seed", "q")
    bottom = {"chain": (1,), "implications": (2,) * 1500}.get(shape, (1,) * 1500)
    assert replace(f, bottom, p) is substitute(f, {"seed": p})
    assert polarity(f, bottom) == (shape != "equivalences")


def test_a_multiplier_is_never_unfolded():
    bits, a, b = 24, 0xADBEEF, 0xC0FFEE
    f = And(digit if a * b >> i & 1 else ~digit for i, digit in enumerate(multiplier(bits)))
    inputs = {
        f"{name}[{i}]": bool(n >> i & 1) for name, n in [("a", a), ("b", b)] for i in range(bits)
    }
    assert evaluate(f, inputs) and evaluate(to_nnf(f), inputs)
    assert not evaluate(f, {**inputs, "a[0]": False})
    assert simplify(substitute(f, inputs)) is TRUE
    assert pure_atoms(f) == {}
    assert len(repr(f)) < 400
    assert parse(str(f)) is pickle.loads(pickle.dumps(f)) is f
    assert len(tseitin(f).cnf) < 21 * bits**2
    assert next(iter(positions(f))) == ()
    for unfold in (parse_tree, to_cnf):
        with pytest.raises(LimitError):
            unfold(f)


@pytest.mark.parametrize(
    "double", [lambda f: f & f, lambda f: Or(f, f), lambda f: (f | p) & (f | q)]
)
def test_doubling_stays_small(double):
    f = p ^ q
    for _ in range(200):
        f = double(f)
    assert parse(str(f)) is f
    assert len(tseitin(f).cnf) + len(tseitin(~f).cnf) < 20_000
    assert truth_table(to_nnf(~f)).values == truth_table(~f).values


def test_chains_that_share_their_start_encode_in_linear_size():
    def literals(width):
        carry, digits = p, []
        for i in range(width):
            digits.append(carry ^ Atom("x", i))
            carry &= Atom("x", i)
        return [sum(map(len, tseitin(Or(order)).cnf)) for order in (digits, digits[::-1])]

    assert all(
        large < 2.3 * small for small, large in zip(literals(400), literals(800), strict=True)
    )
