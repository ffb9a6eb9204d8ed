"""Files of each format version open whole. Those in `stored` are never written again."""

import pickle
from pathlib import Path

import pytest

import satcore as sc
from satcore._stored import restore

STORED = Path(__file__).with_name("stored")
CNF = sc.CNF([[1, -2], [2]], 3, names={1: "rain", 2: "two\nlines"}, projection=[1, 3])


def test_dimacs_with_names():
    assert sc.read(STORED / "names-1.cnf", strict=True) == CNF


@pytest.mark.parametrize("name", ["text.drat", "binary.drat", "text.lrat", "binary.lrat"])
def test_proofs(name):
    assert sc.check_proof([[1, 2], [1, -2], [-1, 2], [-1, -2]], STORED / name)


def test_pickles():
    stored = pickle.loads((STORED / "objects-1.pickle").read_bytes())
    p, q, r = sc.atoms("p q r")
    rules = (p | q) & ~r & (p >> r)
    assert stored["cnf"] == CNF
    choice = sc.Ite(p, q ^ r, sc.AtMost(2, [p, q, r], [1, 2, 1]).iff(sc.TRUE))
    assert stored["formula"] == choice | rules
    solver = stored["solver"]
    assert solver.solve().model == {1: False, 2: True, "p": False, "q": True, "r": False}
    solver.pop()
    assert solver.solve([1])
    assert dict(stored["encoding"].definitions) == {"d0": q & r}
    assert stored["result"].model["rain"] and "conflicts" in stored["result"].stats
    assert stored["core"].status is sc.Status.UNSAT and stored["core"].core in ([], [p])
    assert not stored["verdict"] and stored["verdict"].counterexample == {"p": True, "q": False}
    assert stored["projected"] == {"q": True}
    assert (stored["error"].line, stored["error"].column) == (1, 4)
    assert len(stored["views"]) > 20
    for view, text in stored["views"].values():
        assert str(view) == text


def test_a_later_version_is_refused():
    with pytest.raises(ValueError, match="version 2"):
        restore(2, sc.Verdict, True)
