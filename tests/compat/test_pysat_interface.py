"""Each argument and attribute of PySAT's classes works as it does there, or is refused."""

import inspect
import random
import re
from importlib import import_module

import pytest
from pysat import formula as peer_formula, solvers as peer

from clause_samples import random_literals
from satcore.compat.pysat import formula, solvers
from satcore.compat.pysat.examples.rc2 import RC2

NAMED = [name for name in solvers.__all__ if hasattr(getattr(peer, name), "solve_limited")]
NAMED.remove("Solver")
CLASSES = {
    "solvers": ["Solver", *NAMED],
    "formula": ["CNF", "CNFPlus", "WCNF", "WCNFPlus", "IDPool"],
    "card": ["CardEnc", "ITotalizer"],
    "examples.rc2": ["RC2", "RC2Stratified"],
    "examples.lbx": ["LBX"],
    "examples.musx": ["MUSX"],
    "examples.hitman": ["Hitman"],
}


@pytest.mark.parametrize(("module", "name"), [(m, n) for m in CLASSES for n in CLASSES[m]])
def test_each_attribute_is_there_or_names_the_way(module, name):
    theirs = getattr(import_module(f"pysat.{module}"), name)
    kind = getattr(import_module(f"satcore.compat.pysat.{module}"), name)
    ours = kind(formula.WCNF()) if name in ("RC2", "RC2Stratified", "LBX", "MUSX") else kind()
    source = "".join(map(inspect.getsource, theirs.__mro__[:-1]))
    assigned = re.findall(r"^ +(self\.[\w., ]+) = ", source, re.MULTILINE)
    attributes = {*dir(theirs), *re.findall(r"self\.(\w+)", " ".join(assigned))}
    advised = " ".join(getattr(ours, "_absent", ())).split()
    assert [
        x for x in attributes if x[0] != "_" and not hasattr(ours, x) and x not in advised
    ] == []


@pytest.mark.parametrize("name", ["Solver", *NAMED])
def test_an_unknown_keyword_is_refused(name):
    with pytest.raises(TypeError, match="clauses"):
        getattr(solvers, name)(clauses=[[1], [-1]])
    with pytest.raises(TypeError, match="clauses"):
        getattr(solvers, name)().new(clauses=[[1], [-1]])


@pytest.mark.parametrize("name", NAMED)
def test_new_takes_its_options_in_the_order_of_pysat(name):
    options = list(inspect.signature(getattr(peer, name).new).parameters)[2:]
    for option in set(options) - {"sync_with"}:
        solver = getattr(solvers, name)()
        solver.delete()
        solver.new([[1]], *(each == option or None for each in options))
        assert (solver.get_proof() is not None) == (option == "with_proof")
        assert solver.supports_atmost() == (option == "native_card" or "card" in name)


@pytest.mark.parametrize("name", ["cadical300", "glucose3"])
def test_a_pool_in_step_with_the_solver(name):
    def play(module, formulas):
        pool = formulas.IDPool()
        solver = module.Solver(name, [[1], [-1, 3], [2]], sync_with=pool)
        yield pool.id("a"), pool.id("b")
        yield solver.solve(), len(solver.get_model())
        solver.add_clause([9])
        yield solver.solve([-11]), pool.id("c"), solver.nof_vars()

    assert list(play(solvers, formula)) == list(play(peer, peer_formula))
    with pytest.raises(TypeError, match="attach_vpool"):
        solvers.Glucose3(sync_with=formula.IDPool())


def test_random_choices_vary_the_model_and_repeat_with_the_seed():
    def model(seed):
        solver = solvers.Glucose42([list(range(1, 41))])
        solver.set_phases([1, -2])
        solver.configure({"rnd-seed": seed})
        solver.set_rnd_first_descent(True)
        assert solver.solve() and solver.get_model()[:2] == [1, -2]
        return tuple(solver.get_model())

    assert len({model(seed) for seed in (1, 2, 3, 1)}) == 3


def test_a_budget_of_time_holds_for_one_search():
    rng = random.Random(0)
    solver = solvers.CryptoMinisat([random_literals(rng, 2000, 4) for _ in range(20000)])
    solver.time_budget(0.01)
    assert solver.solve_limited() is None
    assert solver.solve_limited([1, -1]) is False and solver.status is False


def test_the_pool_of_rc2_names_the_way():
    with pytest.raises(AttributeError, match="IDPool"):
        _ = RC2(formula.WCNF()).pool
