"""Files of each format version open whole. Those in `stored` are never written again."""

import pickle
import shutil
from pathlib import Path

import pytest

import satcore as sc
from clause_samples import satisfies, waerden
from satcore._stored import restore
from stored_formulas import FORMULAS

STORED = Path(__file__).with_name("stored")
CNF = sc.CNF([[1, -2], [2]], 3, names={1: "rain", 2: "two\nlines"}, projection=[1, 3])


def test_dimacs_with_names():
    assert sc.read(STORED / "names-1.cnf", strict=True) == CNF


@pytest.mark.parametrize("name", ["text.drat", "binary.drat", "text.lrat", "binary.lrat"])
def test_proofs(name):
    assert sc.check_proof([[1, 2], [1, -2], [-1, 2], [-1, -2]], STORED / name)


@pytest.mark.parametrize("encoding", FORMULAS)
def test_proofs_of_formulas(encoding):
    assert sc.check_proof(FORMULAS[encoding], STORED / "formulas-1" / f"{encoding}.lrat.xz")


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


def test_pickles_with_a_factor_and_with_names():
    stored = pickle.loads((STORED / "objects-2.pickle").read_bytes())
    assert sc.count_models(stored["cnf"]) == 12
    assert not stored["solver"].solve({"Radio": False})
    stored["solver"].pop()
    assert stored["solver"].solve({"Radio": False}).model[2] is False


def test_marginals_with_a_denominator_for_each_part():
    shares = pickle.loads((STORED / "marginals-2.pickle").read_bytes())
    assert (3 * shares["rain"], 3 * shares[2], 7 * shares[5], len(shares)) == (2, 2, 4, 5)


def test_pickles_with_weights():
    stored = pickle.loads((STORED / "objects-3.pickle").read_bytes())
    assert sc.count_models(stored["cnf"]) * 4 == 5
    assert stored["marginals"]["rain"] * 5 == 2
    assert str(stored["map"].formula) == "p ∨ q"
    with pytest.raises(sc.SatcoreError, match="pickled without its file's weights"):
        sc.count_models(pickle.loads(stored["version 2 with weights"]))


def test_pickles_of_optimisation_and_of_a_solver_that_was_asked():
    stored = pickle.loads((STORED / "objects-4.pickle").read_bytes())
    assert stored["solver"].solve([3]).model == {1: True, 2: True, 3: True, "p": False, "q": True}
    stored["solver"].pop()
    assert sc.count_models(stored["solver"]) == 18
    assert stored["optimum"].value == 1.5 and "not all of" in str(stored["optimum"].explanation)
    assert stored["sum"].value({"p": True, 1: True, 2: False, 3: False}) == 2.5
    assert sc.maximize(stored["problem"]).value == 8
    assert sc.count_models(stored["encoding"].cnf) == 5


def test_pickles_with_definitions_and_with_numbers_in_formulas():
    stored = pickle.loads((STORED / "objects-5.pickle").read_bytes())
    assert not stored["solver"].solve() and not stored["propagated"]
    stored["solver"].pop()
    assert sc.count_models(stored["solver"]) == 5
    assert sc.maximize(stored["problem"]).value == 5
    assert sc.count_models([stored["cnf"], sc.tseitin(sc.parse("a | b & c")).cnf]) == 25


def test_a_pickle_of_simplified_clauses():
    simplified = pickle.loads((STORED / "preprocessed-1.pickle").read_bytes())
    assert dict(simplified.cnf.names) == {1: "p"}
    assert simplified.decode([1]) == {"p": True, "q": True, "r": True}


def test_pickles_of_the_look_alike_of_pysat():
    plain, plus, weighted, weighted_plus = pickle.loads((STORED / "pysat-1.pickle").read_bytes())
    assert plain.weighted().soft == weighted.unweighted().clauses == [[1, -2]]
    assert plus.atmosts == weighted_plus.atms == [[[1, 2], 1]]


def test_a_checkpoint(tmp_path):
    clauses, reports = waerden(3, 9, 76), []
    path = shutil.copy(STORED / "waerden-1.checkpoint", tmp_path)
    result = sc.solve(clauses, assumptions=[-3], checkpoint=path, progress=reports.append)
    assert satisfies(result.model.literals(), [*clauses, [-3]])
    assert reports[0]["fraction"] > 0


def test_a_later_version_is_refused():
    with pytest.raises(ValueError, match="version 2"):
        restore(2, sc.Verdict, True)
