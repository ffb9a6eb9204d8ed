"""A name means one variable, in every call that takes names, numbers and atoms."""

import pickle
import random
from itertools import product

import numpy as np
import pytest

import satcore as sc
from satcore._solving.methods import METHODS
from satcore.formula import evaluate

CAR = sc.CNF([[-2, 1]], names={1: "Radio", 2: "GPS"})
radio, gps, roof = sc.atoms("Radio GPS Roof")
NAMES = "abcd"
ROWS = [dict(zip(NAMES, row, strict=True)) for row in product([False, True], repeat=len(NAMES))]


def random_rule(rng):
    """Some clauses, as a formula and as what is given: the same, or a CNF in any numbering."""
    clauses = [
        [(name, rng.random() < 0.5) for name in rng.sample(NAMES, rng.randint(1, 3))]
        for _ in range(rng.randint(1, 3))
    ]
    formula = sc.And(sc.Or(sc.Atom(n) if v else ~sc.Atom(n) for n, v in each) for each in clauses)
    if rng.random() < 0.4:
        return formula, formula
    order = sorted({name for clause in clauses for name, _ in clause})
    rng.shuffle(order)
    numbered = [[(order.index(n) + 1) * (1 if v else -1) for n, v in each] for each in clauses]
    return formula, sc.CNF(numbered, names=dict(enumerate(order, 1)))


def rows_of(*formulas):
    return [row for row in ROWS if evaluate(sc.And(*formulas), row)]


@pytest.mark.parametrize("seed", range(150))
def test_any_mixture_means_what_its_formulas_mean(seed, tmp_path):
    rng = random.Random(seed)
    meanings, given = zip(*(random_rule(rng) for _ in range(3)), strict=True)
    wish, rows = random_rule(rng)[0], rows_of(*meanings)

    solver = sc.Solver(given[0])
    for rule in given[1:]:
        solver = rng.choice([lambda s: s, sc.Solver.copy, lambda s: pickle.loads(pickle.dumps(s))])(
            solver
        )
        solver.add(rule)
    used = len(sc.And(*meanings).atoms())
    assert sc.count_models(solver) == len(rows) >> (len(NAMES) - used)
    assert sc.count_models(solver, over=sc.atoms(list(NAMES))) == len(rows)
    listed = [
        {name: model[name] for name in NAMES} for model in sc.models(solver, sc.atoms(list(NAMES)))
    ]
    assert sorted(listed, key=str) == sorted(rows, key=str)
    result = solver.solve([wish])
    assert bool(result) == bool(rows_of(*meanings, wish))
    assert not result or evaluate(sc.And(*meanings, wish), result.model)

    first, second = meanings[:2]
    assert bool(sc.entails(*given[:2])) == (not rows_of(first, ~second))
    assert bool(sc.equivalent(*given[:2])) == (not rows_of(first ^ second))

    result = sc.solve(given[0], assumptions=[wish], proof=tmp_path / "proof")
    assert bool(result) == bool(rows_of(first, wish))
    if result:
        assert evaluate(first & wish, pickle.loads(pickle.dumps(result.model)))
    else:
        assert sc.check_proof(given[0], tmp_path / "proof", assumptions=[wish])

    core = sc.minimal_core({1: given[1], 2: given[2], 3: wish}, hard=given[0])
    assert (core is None) == bool(rows_of(*meanings, wish))
    if core is not None:
        members = [[*meanings, wish][label] for label in core]
        assert not rows_of(first, *members)
        assert all(rows_of(first, *members[:i], *members[i + 1 :]) for i in range(len(core)))


def test_atoms_are_the_variables_that_a_cnf_names():
    assert sc.Solver(CAR).solve([gps, ~radio]).core == [gps, ~radio]
    assert sc.Solver(CAR).solve({"GPS": True, 1: False}).core == [gps, -1]
    assert sc.Solver(CAR).solve([2]).model["Radio"]
    assert sc.Solver(CAR).propagate([gps]) == (True, [2, 1])
    assert sc.solve(CAR, assumptions={"GPS": True}).model == {1: True, 2: True}
    assert sc.solve(CAR, assumptions=[gps & roof, -3]).model == {
        1: True, 2: True, 3: False, "Roof": True,
    }  # fmt: skip
    assert not sc.solve(CAR, assumptions=[gps, ~radio], explain=True)


def test_an_atom_may_come_before_its_name_and_a_name_ends_with_its_scope():
    solver = sc.Solver(gps)
    with solver.push():
        solver.add(CAR)
        assert sc.backbone(solver) == [1, 2]
    solver.add([-2])
    assert solver.solve().model == {1: False, 2: False, "GPS": True}


def test_variables_without_a_name_go_by_number():
    partly = sc.CNF([[-1, 3], [-3, 2]], names={1: "GPS", 2: "Radio"})
    assert sc.entails(partly, gps >> radio)
    counterexample = sc.entails(partly, radio >> (gps | roof)).counterexample
    assert counterexample.keys() == {1, 2, 3, "Roof"} and counterexample["Radio"]
    assert sc.entails(partly, sc.CNF([[-1, 2]], names={1: "GPS"}))
    solver = sc.Solver(CAR)
    with pytest.raises(ValueError, match="'GPS' unlike the others"):
        solver.add(partly)
    assert solver.num_vars == 2


def test_a_model_of_other_clauses_is_assumed_by_name():
    model = sc.solve(sc.CNF.parse("{{GPS}, {¬Radio}, {Roof}}")).model
    assert not sc.solve(CAR, assumptions=model)
    assert not sc.Solver(CAR).solve(model)
    assert not sc.Solver(gps >> radio).solve(model)
    assert sc.solve([[-2, 1]], assumptions=model)


def test_a_solver_with_a_proof_keeps_the_users_numbers(tmp_path):
    with sc.Solver(CAR, proof=tmp_path / "proof") as solver:
        solver.add(CAR)
        with pytest.raises(ValueError, match="number their names"):
            solver.add(sc.CNF.parse("{{GPS}}"))


def test_numpy_keys_of_assumptions_keep_their_sign():
    assert sc.solve([[1, 2]], assumptions={np.uint8(1): np.False_}).model == {1: False, 2: True}


# Each has three models.
KINDS = {
    "formula": lambda: gps >> radio,
    "formulas": lambda: [gps >> radio, radio | ~radio],
    "generated formulas": lambda: iter([gps >> radio]),
    "CNF with names": lambda: CAR,
    "CNF in a list": lambda: [sc.CNF([[-2, 1]])],
    "CNF": lambda: sc.CNF([[-2, 1]]),
    "clauses": lambda: [[-2, 1]],
    "generated clauses": lambda: iter([iter([-2, 1])]),
    "array": lambda: np.array([[-2, 1]]),
}
NO_PROBLEMS = [
    {gps: False},
    {"rule": gps},
    "GPS",
    [gps, [1]],
    [[1], gps],
    [[gps]],
]
QUESTIONS = {
    **{
        method: lambda p, m=method: sc.solve(p, method=m).status.name == "SAT" for method in METHODS
    },
    "Solver": lambda problem: bool(sc.Solver(problem).solve()),
    "count_models": lambda problem: sc.count_models(problem) == 3,
    "models": lambda problem: len(list(sc.models(problem))) == 3,
    "backbone": lambda problem: sc.backbone(problem) == [],
    "minimal_core": lambda problem: sc.minimal_core([], problem) is None,
    "valid": lambda problem: not sc.valid(problem),
    "equisatisfiable": lambda problem: bool(sc.equisatisfiable(problem, roof)),
}


@pytest.mark.parametrize("question", QUESTIONS)
def test_every_question_takes_every_kind_of_problem_and_nothing_else(question):
    assert [kind for kind, make in KINDS.items() if not QUESTIONS[question](make())] == []
    for wrong in NO_PROBLEMS:
        with pytest.raises(TypeError):
            QUESTIONS[question](wrong)


def test_two_kinds_meet_by_name_or_by_number_or_are_refused():
    for (one, first), (other, second) in product(KINDS.items(), repeat=2):
        has_atoms = ["formula" in kind for kind in (one, other)]
        if has_atoms[0] == has_atoms[1] or "CNF with names" in (one, other):
            assert sc.equivalent(first(), second()), (one, other)
        else:
            with pytest.raises(TypeError, match="name"):
                sc.equivalent(first(), second())


def test_a_model_is_not_a_clause():
    with pytest.raises(TypeError):
        sc.Solver().add_clause(sc.Model({1: False, 2: False}))
