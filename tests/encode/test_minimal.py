import pickle
import random
import re
from functools import cache
from itertools import product
from xml.etree import ElementTree

import pytest

import satcore as sc
from formula_samples import column, random_formulas
from satcore.encode import _minimal
from satcore.formula import from_truth_table, karnaugh_map

ATOMS = p, q, r, s = sc.atoms("p q r s")
CUBES = [
    (
        sum(
            1 << i
            for i, row in enumerate(product((0, 1), repeat=4))
            if all(x in (2, y) for x, y in zip(cube, row, strict=True))
        ),
        4 - cube.count(2),
    )
    for cube in product((0, 1, 2), repeat=4)
]


def bits(f):
    return sum(value << row for row, value in enumerate(column(f, ATOMS)))


def least_size(required, allowed):
    """The terms and the literals of the best cover by any cubes."""
    cubes = [cube for cube in CUBES if cube[0] & ~allowed == 0]

    @cache
    def best(left):
        options = [(best(left & ~rows), size) for rows, size in cubes if rows & left & -left]
        return min(((terms + 1, more + size) for (terms, more), size in options), default=(0, 0))

    return best(required)


def size(f, outer):
    empty, inner = (sc.FALSE, sc.And) if outer is sc.Or else (sc.TRUE, sc.Or)
    parts = () if f is empty else f.args if isinstance(f, outer) else (f,)
    return len(parts), sum(len(x.args) if isinstance(x, inner) else len(x.atoms()) for x in parts)


@pytest.mark.parametrize("table_atoms", [12, -1])
def test_against_brute_force(table_atoms, monkeypatch):
    monkeypatch.setattr(_minimal, "_MAX_TABLE_ATOMS", table_atoms)
    rng = random.Random(0)
    tables = [from_truth_table([rng.random() < 0.6 for _ in range(16)], ATOMS) for _ in range(100)]
    for f, free in zip(tables + random_formulas(100), random_formulas(200, seed=1), strict=True):
        free = free if rng.random() < 0.5 else None
        either = 0 if free is None else bits(free)
        for convert, outer, flip in (sc.to_dnf, sc.Or, 0), (sc.to_cnf, sc.And, 0xFFFF):
            result, true = convert(f, minimal=True, dont_care=free), bits(f) ^ flip
            assert (bits(result) ^ bits(f)) & ~either == 0
            assert size(result, outer) == least_size(true & ~either, true | either)


def test_many_atoms_with_a_small_answer():
    xs = sc.atoms(" ".join(f"x{i}" for i in range(40)))
    pairs = sc.Or(x & y for x, y in zip(xs[::2], xs[1::2], strict=True))
    assert sc.to_dnf(pairs & (p | ~p) | sc.And(xs), minimal=True) == pairs
    assert size(sc.to_cnf(sc.AtMost(1, xs[:15]), minimal=True), sc.And) == (105, 210)
    assert sc.to_dnf(sc.Exactly(1, xs), minimal=True, dont_care=sc.AtLeast(2, xs)) == sc.Or(xs)
    with pytest.raises(sc.LimitError, match="limit=100 prime"):
        sc.to_cnf(pairs, minimal=True, limit=100)
    with pytest.raises(TimeoutError):
        sc.to_dnf(sc.Xor(xs), minimal=True, timeout=0.05)


def test_clauses_and_solvers():
    assert str(sc.to_cnf([[1, 2], [1, -2], [3]], minimal=True)) == "x1 ∧ x3"
    solver = sc.Solver(sc.CNF([[1, 2]], names={1: "p"}))
    solver.add(~p)
    assert str(sc.to_dnf(solver, minimal=True)) == "¬p ∧ x2"
    assert sc.to_dnf([p | q, ~q], minimal=True) == p & ~q
    with pytest.raises(ValueError, match="x2 is another"):
        sc.to_dnf(sc.CNF([[1, 2]], names={1: "x2"}), minimal=True)


@pytest.mark.parametrize(
    "options", [{"dont_care": q}, {"timeout": 1}, {"minimal": True, "explain": True}]
)
def test_options_that_cannot_be_honoured(options):
    with pytest.raises(ValueError, match="minimal"):
        sc.to_dnf(p, **options)


@pytest.mark.parametrize("count", range(7))
@pytest.mark.parametrize("form", ["dnf", "cnf"])
def test_the_loops_of_a_map_hold_just_the_cells_of_its_form(count, form, tmp_path):
    rng, names = random.Random(count), sc.atoms("a b c d e f")[:count]
    f = from_truth_table([rng.random() < 0.5 for _ in range(1 << count)], names)
    view = pickle.loads(pickle.dumps(karnaugh_map(f, names, form=form)))
    assert column(view.formula, names) == column(f, names) == list(view.values)
    assert (
        len(view.groups)
        == size(getattr(sc, f"to_{form}")(f, minimal=True), sc.Or if form == "dnf" else sc.And)[0]
    )
    drawing, marked = view._picture(), "1" if form == "dnf" else "0"
    cells = [label for label in drawing.labels if label.size == 20]
    assert len(cells) == 1 << count
    for cell in cells:
        is_inside = any(
            x.left < cell.x < x.right and x.top < cell.y < x.bottom for x in drawing.loops
        )
        assert is_inside == (cell.text == marked)
    assert len(re.findall(rf" {marked} \(", str(view))) == sum(x.text == marked for x in cells)


def test_names_in_a_map_stay_text(tmp_path):
    odd = sc.Atom('<b>&"\\N$x_1$')
    view = karnaugh_map(odd & p | q, dont_care=~odd & ~p)
    for suffix in "svg", "html", "tex", "dot", "png":
        view.save(tmp_path / f"map.{suffix}")
    texts = ElementTree.parse(tmp_path / "map.svg").getroot().itertext()
    assert {str(odd), "X"} <= set(texts)
    assert "<b>" not in (tmp_path / "map.html").read_text() + view.to_dot()
    assert r"\$x\_1\$" in (tmp_path / "map.tex").read_text()
    assert "image/svg+xml" in view._repr_mimebundle_()
    with pytest.raises(sc.LimitError, match="to_dnf"):
        karnaugh_map(sc.parse("a & b & c & d & e & f & g"))
