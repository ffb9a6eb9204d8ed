import random
from itertools import count

import pytest
from pysat.solvers import Solver

from formula_samples import COMPARISONS, assignments, column, holds
from satcore import CNF, to_nnf, tseitin
from satcore.encode import _sums
from satcore.encode._encoder import Encoder
from satcore.formula import AtLeast, AtMost, Atom, Exactly, Or

# Limits that make each circuit serve inputs small enough to enumerate.
CIRCUITS = {
    "chosen": {},
    "sequential": {"_MAX_SUBSETS": 0, "_MAX_SEQUENTIAL_WIDTH": 99},
    "totalizer": {"_MAX_SUBSETS": 0, "_MAX_SEQUENTIAL_WIDTH": 0},
    "adders": {
        "_MAX_SUBSETS": 0,
        "_MAX_TOTALIZER_WIDTH": 0,
        "_MAX_TOTALIZER_CLAUSES": 0,
        "_DIAGRAM_NODES_PER_DIGIT": 0,
    },
}


def xs(size):
    return [Atom("x", i) for i in range(size)]


def small_constraints():
    rng = random.Random(0)
    for kind in COMPARISONS:
        for size in (0, 1, 3, 5, 6):
            yield from (kind(k, xs(size)) for k in (*range(-1, size + 2), 10))
        for _ in range(20):
            items = [rng.choice([x, ~x]) for x in rng.choices(xs(6), k=rng.randint(1, 7))]
            scale = rng.choice([1, 9, 10**20])
            weights = [rng.randint(-scale, 2 * scale) for _ in items]
            yield kind(sum(w for w in weights if rng.random() < 0.5), items, weights)


def literals(row):
    return [number if value else -number for number, value in enumerate(row.values(), 1)]


@pytest.mark.parametrize("circuit", CIRCUITS)
def test_every_circuit_agrees_with_the_arithmetic(circuit, monkeypatch):
    for name, value in CIRCUITS[circuit].items():
        monkeypatch.setattr(_sums, name, value)
    for constraint in small_constraints():
        rows, expected = assignments(constraint.atoms()), column(constraint)
        assert column(to_nnf(~constraint), constraint.atoms()) == [not each for each in expected]
        for f, wanted in ((constraint, True), (~constraint, False)):
            with Solver("minisat22", list(tseitin(f, one_sided=True).cnf)) as peer:
                assert [peer.solve(literals(row)) == wanted for row in rows] == expected
        cnf = tseitin(constraint | Atom("other")).cnf
        every_variable = [[v, -v] for v in range(1, cnf.num_vars + 1)]
        with Solver("minisat22", [*cnf, *every_variable]) as peer:
            assert sum(1 for _ in peer.enum_models()) == len(rows) + sum(expected)


@pytest.mark.parametrize(("size", "k"), [(9, 1), (40, 1), (40, 2), (40, 7), (41, 38), (60, 30)])
def test_propagation_finds_every_forced_item(size, k):
    chosen = random.Random(k).sample(range(1, size + 1), k)
    others = set(range(1, size + 1)) - set(chosen)
    with Solver("minisat22", list(tseitin(Exactly(k, xs(size)), one_sided=True).cnf)) as peer:
        assert {-v for v in others} <= set(peer.propagate(chosen)[1])
        assert set(chosen) <= set(peer.propagate([-v for v in others])[1])


def test_propagation_with_weights():
    f = AtMost(20, xs(8), [9, 8, 7, 6, 5, 4, 3, 2])
    with Solver("minisat22", list(tseitin(f, one_sided=True).cnf)) as peer:
        assert {v for v in peer.propagate([1, 3])[1] if abs(v) <= 8} == {1, -2, 3, -4, -5}


@pytest.mark.parametrize(
    ("f", "most_clauses"),
    [
        (Exactly(1, xs(9)), 37),
        (AtMost(1, xs(2000)), 6000),
        (AtLeast(1990, xs(2000)), 32_000),
        (AtMost(1500, xs(3000)), 60_000),
        (AtMost(10**10, xs(30), [random.Random(i).randrange(10**9) for i in range(30)]), 10_000),
    ],
    ids=["pairwise", "sequential", "totalizer", "adders", "weighted adders"],
)
def test_large_constraints_are_compact_and_right_at_the_bound(f, most_clauses):
    cnf = tseitin(f, one_sided=True).cnf
    assert len(cnf) <= most_clauses
    row, total, answers = dict.fromkeys((x.name for x in f.args), False), 0, set()
    with Solver("minisat22", list(cnf)) as peer:
        for index in random.Random(0).sample(range(len(row)), len(row)):
            row[f.args[index].name] = True
            total += f.weights[index]
            if abs(total - f.k) <= max(f.weights):
                answers.add(answer := peer.solve(literals(row)))
                assert answer == holds(f, row)
    assert answers == {False, True}


def test_a_tighter_bound_reuses_the_counter():
    encoder = Encoder(count(1).__next__)
    sizes = []
    for f in (AtMost(10, xs(100)), AtMost(9, xs(100)), Or(xs(100))):
        encoder.add(f)
        sizes.append(len(CNF.from_flat(encoder.take())))
    assert sizes[1] < sizes[0] / 10
