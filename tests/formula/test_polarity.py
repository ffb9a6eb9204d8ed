import operator
import random

import pytest

from formula_samples import U, column, random_formulas
from satcore.formula import (
    Atom,
    atoms,
    parse,
    parse_tree,
    polarity,
    positions,
    pure_atoms,
    replace,
    subformula,
    substitute,
)  # fmt: skip

ATOMS = atoms("p q r s")
POSITIONS_OF_U = [
    ("ε", str(U), 1),
    ("1", "(p → q) ∧ (p ∧ q → r) → (p → r)", -1),
    ("1.1", "(p → q) ∧ (p ∧ q → r)", 1),
    ("1.1.1", "p → q", 1),
    ("1.1.1.1", "p", -1),
    ("1.1.1.2", "q", 1),
    ("1.1.2", "p ∧ q → r", 1),
    ("1.1.2.1", "p ∧ q", -1),
    ("1.1.2.1.1", "p", -1),
    ("1.1.2.1.2", "q", -1),
    ("1.1.2.2", "r", 1),
    ("1.2", "p → r", -1),
    ("1.2.1", "p", 1),
    ("1.2.2", "r", -1),
]


def test_the_positions_of_a_worked_example():
    assert len(positions(U)) == 14
    rows = zip(POSITIONS_OF_U, positions(U), parse_tree(U).nodes, strict=True)
    for (text, part, sign), position, node in rows:
        assert (".".join(map(str, position)) or "ε") == text
        assert subformula(U, text) is subformula(U, position) is parse(part)
        assert polarity(U, text) == sign
        assert (node.position, node.formula, node.polarity) == (position, parse(part), sign)


@pytest.mark.parametrize(
    ("text", "signs"),
    [
        ("p ⊕ q", [0, 0]),
        ("Ite(p, q, r)", [0, 1, 1]),
        ("p ∧ q ∧ r", [1, 1, 1]),
        ("AtMost(1, [p, q], [2, -1])", [-1, 1]),
        ("AtLeast(1, [p, q], [2, -1])", [1, -1]),
        ("Exactly(1, p, q)", [0, 0]),
    ],
)
def test_polarity_below_each_connective(text, signs):
    f = parse(text)
    assert [polarity(f, position) for position in positions(f) if position] == signs


def test_monotonic_replacement():
    rng = random.Random(0)
    relations = {1: operator.le, -1: operator.ge}
    for f, extra in zip(random_formulas(400), random_formulas(400, seed=1, depth=1), strict=True):
        assert len(positions(f)) == sum(1 for _ in positions(f))
        position = rng.choice(list(positions(f)))
        assert replace(f, position, subformula(f, position)) is f
        weaker = subformula(f, position) | extra
        changed = replace(f, position, weaker)
        assert subformula(changed, position) is weaker
        if sign := polarity(f, position):
            assert all(map(relations[sign], column(f, ATOMS), column(changed, ATOMS)))


def test_pure_atoms():
    assert pure_atoms(parse("p ∧ r → (¬q → (r ∧ ¬p))")) == {"p": False, "q": True}
    for f in random_formulas(300, seed=2):
        signs = {atom.name: set() for atom in f.atoms()}
        for position in positions(f):
            if isinstance(atom := subformula(f, position), Atom):
                signs[atom.name].add(polarity(f, position))
        pure = pure_atoms(f)
        assert pure == {name: seen == {1} for name, seen in signs.items() if seen in ({1}, {-1})}
        assert any(column(substitute(f, pure))) == any(column(f))


@pytest.mark.parametrize("position", ["2", "1.0", (1, -1), "1.1.1.1.1", "1..2", "one"])
def test_bad_positions(position):
    with pytest.raises(ValueError, match="position"):
        subformula(U, position)


def test_the_parse_tree_colours_its_arcs():
    tree = parse_tree(parse("¬p → (q ↔ r)"))
    assert [node.arc for node in tree.nodes] == [1, -1, -1, 1, 0, 0]
    assert tree.to_dot().count("dashed, penwidth") == tree.to_dot().count(":invis:") == 2
