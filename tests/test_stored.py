"""Files of each format version open whole. Those in `stored` are never written again."""

import pickle
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import satcore as sc
from clause_samples import satisfies, waerden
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


def test_pickles_with_a_factor_and_with_names():
    stored = pickle.loads((STORED / "objects-2.pickle").read_bytes())
    assert sc.count_models(stored["cnf"]) == 12
    assert not stored["solver"].solve({"Radio": False})
    stored["solver"].pop()
    assert stored["solver"].solve({"Radio": False}).model[2] is False


def test_pickles_with_weights():
    stored = pickle.loads((STORED / "objects-3.pickle").read_bytes())
    assert sc.count_models(stored["cnf"]) * 4 == 5
    assert stored["marginals"]["rain"] * 5 == 2
    assert str(stored["map"].formula) == "p ∨ q"
    with pytest.raises(sc.SatcoreError, match="pickled without its file's weights"):
        sc.count_models(pickle.loads(stored["version 2 with weights"]))


def test_a_pickle_of_simplified_clauses():
    simplified = pickle.loads((STORED / "preprocessed-1.pickle").read_bytes())
    assert dict(simplified.cnf.names) == {1: "p"}
    assert simplified.decode([1]) == {"p": True, "q": True, "r": True}


def test_a_checkpoint(tmp_path):
    clauses, reports = waerden(3, 9, 76), []
    path = shutil.copy(STORED / "waerden-1.checkpoint", tmp_path)
    result = sc.solve(clauses, assumptions=[-3], checkpoint=path, progress=reports.append)
    assert satisfies(result.model.literals(), [*clauses, [-3]])
    assert reports[0]["fraction"] > 0


def test_a_later_version_is_refused():
    with pytest.raises(ValueError, match="version 2"):
        restore(2, sc.Verdict, True)


def test_pickles_that_name_modules_which_have_moved():
    """In a new process, where nothing of satcore is loaded before the pickle asks for it."""
    program = """
import pickle, sys
stored = pickle.load(open(sys.argv[1], "rb"))
import satcore as sc
assert len(stored["functions"]) > 40
for (module, name), function in stored["functions"].items():
    assert function is getattr(sys.modules[module], name), name
assert [type(error).__name__ for error in stored["errors"]] == [
    "OptionError", "UndecidedError", "MissingExtraError", "WrongClassError"
]
with stored["scope"] as solver:
    assert not solver.solve()
assert solver.solve()
"""
    subprocess.run([sys.executable, "-c", program, STORED / "references-1.pickle"], check=True)


def test_a_module_that_never_existed_is_still_missing():
    with pytest.raises(ModuleNotFoundError):
        import_module("satcore._nothing")
