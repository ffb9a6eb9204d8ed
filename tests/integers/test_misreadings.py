"""What could be read in two ways is refused, and each refusal shows the way."""

import pickle

import numpy as np
import pytest

import satcore as sc

x, y, z = (sc.Int(name, 0, 9) for name in "xyz")
p, q = sc.atoms("p q")


@pytest.fixture
def pd():
    return pytest.importorskip("pandas")


@pytest.mark.parametrize("cells", [[x, y], [x + 1, 2 * y], [p, q], [p + q, p + 1], [x > 1, y > 1]])
def test_pandas_cannot_lose_a_comparison(pd, cells):
    for table in pd.Series(cells), pd.DataFrame([cells]):
        reverse = type(table)(np.flip(table.to_numpy()))
        for other in 1, True, z, z + 1, reverse:
            for compare in table.eq, table.ne, table.__eq__, table.__ne__:
                with pytest.raises(ValueError, match="cell by cell"):
                    compare(other)


def test_pandas_still_finds_and_maps(pd):
    assert [*(pd.Series([p, q]) == q)] == [*pd.Series([x, y]).isin([y])] == [False, True]
    assert sc.count_models(sc.And(pd.Series([x, y]).map(lambda each: each == 3))) == 1


def test_labels_must_agree(pd):
    starts, hours = pd.Series({"a": x, "b": y}), pd.Series({"b": 1, "a": 5})
    for mistake in [
        lambda: sc.NoOverlap(starts, hours),
        lambda: sc.NoOverlap([x, y], pd.Series({"y": 1, "x": 5})),
        lambda: sc.NoOverlap(starts, [1, 5], pd.Series({"b": p, "a": q})),
        lambda: sc.Cumulative([x, y], hours, hours.sort_index(), 5),
        lambda: sc.Table(starts, pd.DataFrame([hours])),
        lambda: sc.Table(starts, [hours]),
        lambda: sc.Table([x, y], pd.DataFrame({"y": [1], "x": [2]})),
        lambda: sc.Element(pd.Series({1: 10, 2: 20}), x),
        lambda: sc.Circuit(pd.Series({1: x, 0: y})),
    ]:
        with pytest.raises(ValueError, match="reindex"):
            mistake()
    assert sc.NoOverlap(starts, hours.sort_index()) is sc.NoOverlap([x, y], [5, 1])
    assert sc.Table([x, y], pd.DataFrame({"x": [1], "y": [2]})) is sc.Table([x, y], [(1, 2)])
    assert sc.Element(pd.Series([10, 20]), x) is sc.Element([10, 20], x)


@pytest.mark.parametrize(
    "use",
    [
        lambda cnf: sc.solve([cnf, x == 0]),
        lambda cnf: sc.solve([cnf, p], assumptions=[x == 0]),
        lambda cnf: sc.solve([cnf, sc.tseitin(x == 0).cnf]),
        lambda cnf: sc.minimize(cnf, x),
        lambda cnf: sc.count_models(cnf, over=[x]),
        lambda cnf: sc.Solver(cnf).add(x == 0),
        lambda cnf: sc.Solver(x == 0).add(cnf),
        lambda cnf: sc.Solver(cnf).solve([x == 0]),
        lambda cnf: sc.Solver(cnf).minimize(x),
    ],
)
def test_an_integer_beside_its_clauses(use):
    cnf = sc.tseitin((x + y == 7) & (x > y)).cnf
    with pytest.raises(ValueError, match="in one call"):
        use(cnf)
    assert sc.count_models(sc.Solver(cnf)) == 4
    assert sc.solve([pickle.loads(pickle.dumps(cnf)), cnf, z < 1]).model[z] == 0


@pytest.mark.parametrize(
    ("mistake", "way"),
    [
        (lambda: sc.Int("x", (0, 9)), r"Int\('x', 0, 9\).*Int\('x', \[0, 9\]\)"),
        (lambda: sc.Int("x", 0, y), "x <= y"),
        (lambda: sc.Element(np.eye(2, dtype=int), x), "ravel"),
        (lambda: sc.Element([[1, 2], [3, 4]], x), "flat list"),
        (lambda: sc.AllDifferent([[x, y], [z]]), "flat list"),
        (lambda: sc.parse("x + y <= 3"), "no integers"),
        (lambda: sc.solve([x > 1, sum([]) <= 3]), r"Sum\(items\)"),
        (lambda: sc.Solver([x > 1, x in {1, 2}]), r"Or\(x == v"),
        (lambda: sc.solve([p, [x > 1, y > 1]]), "unpack"),
        (lambda: sc.Solver([p, np.array([x > 1, y > 1])]), "unpack"),
        (lambda: sc.minimize([], 0.1**9 / 3 * x + 100 * y), "round them"),
        (lambda: sc.solve(0.1**9 / 3 * x + 100 * y <= 5), "round them"),
        (lambda: sc.solve([[1, 2], x > 3]), "numbered literals"),
        (lambda: sc.AtMost(x, [p, q]), r"p \+ q <= x"),
        (lambda: sc.AtMost(1, [p, q], [x, y]), r"p \* x"),
        (lambda: sc.Sum([p, q], [x, y]), r"p \* x"),
        (lambda: sc.solve(x > 3).model[x > 3], "model.value"),
        (lambda: sc.solve(x > y).model[np.array([x, y])], "model.value"),
        (lambda: sc.solve(x > 3, explain=True), "explain=True"),
    ],
)
def test_messages_show_the_way(mistake, way):
    with pytest.raises((TypeError, KeyError, sc.LimitError, sc.ParseError), match=way):
        mistake()


def test_what_has_one_reading():
    assert sc.Int("x", (0, 1)) is sc.Int("x", 0, 1)
    model = sc.solve([x == 1, y == 2]).model
    assert model.value({"a": x, "b": [y]}) == {"a": 1, "b": [2]}
    assert model.value(each + 1 for each in [x, y]) == [2, 3]


def test_varied_samples_of_a_wide_schedule():
    starts = [sc.Int(f"s{task}", 0, 10**7) for task in range(20)]
    rules = [sc.NoOverlap(starts, range(10, 30)), p | (starts[0] < starts[1])]
    drawn = sc.sample(rules, 10, exact=False, seed=1)
    assert all(model.value(sc.And(rules)) for model in drawn)
    assert len({model[starts[0]] for model in drawn}) > 5
    assert drawn == sc.sample(iter(rules), 10, exact=False, seed=1)
    assert len({model[x] for model in sc.sample(x + y == 9, 100, exact=False, seed=1)}) == 10
    with pytest.raises(ValueError, match="no model"):
        sc.sample(x > 9, 1, exact=False)
