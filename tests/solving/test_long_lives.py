"""A solver that a service keeps for days: scopes give everything back, and a fork cannot hang."""

import os
import random
import subprocess
import sys
import weakref
from pathlib import Path

import pytest

import satcore as sc
from clause_samples import random_literals
from satcore.formula import evaluate

ATOMS = [sc.Atom("x", index) for index in range(30)]


def work_of_rounds(solver, count, add):
    before = solver.solve().stats["propagations"]
    for _ in range(count):
        with solver.push():
            add()
            solver.solve()
    return solver.solve().stats["propagations"] - before


def test_closed_scopes_leave_no_variables_behind():
    rng, solver = random.Random(0), sc.Solver([[1, 2]])
    work_of_rounds(solver, 5000, lambda: solver.add_clause(random_literals(rng, 50, 3)))
    assert solver._state.engine.new_private_var() - 2**30 < 500


@pytest.mark.parametrize(
    "rule",
    [lambda items: sc.AtMost(3, items), sc.Or, lambda items: sc.Xor(*items)],
    ids=["AtMost", "Or", "Xor"],
)
def test_closed_scopes_leave_no_definitions_behind(rule):
    rng, solver, added = random.Random(0), sc.Solver(sc.Or(ATOMS)), []

    def add():
        formula = rule(rng.sample(ATOMS, 20))
        added.append(weakref.ref(formula))
        solver.add(formula)
        solver.solve([formula ^ ATOMS[0]])

    early, late = work_of_rounds(solver, 150, add), work_of_rounds(solver, 150, add)
    assert late < 1.5 * early
    assert sum(reference() is not None for reference in added) < 60


def test_a_formula_that_comes_back_is_not_encoded_again():
    solver, rule = sc.Solver(), sc.AtMost(3, ATOMS)
    work_of_rounds(solver, 1, lambda: solver.add(rule))
    definitions = solver._state.engine.mark()
    work_of_rounds(solver, 50, lambda: solver.add(rule))
    assert solver._state.engine.mark() == definitions


@pytest.mark.parametrize("seed", range(6))
def test_answers_stay_right_over_many_nested_scopes(seed):
    rng, atoms = random.Random(seed), ATOMS[:9]
    pool = [sc.Exactly(rng.randint(1, 3), rng.sample(atoms, 5)) for _ in range(6)]
    solver, levels = sc.Solver(), [[]]

    def rule():
        fresh = sc.AtMost(rng.randint(4, 9), atoms, [rng.randint(0, 3) for _ in atoms])
        return rng.choice([sc.Or, sc.Xor, sc.Implies])(rng.choice(pool), rng.choice([fresh, *pool]))

    for _ in range(400):
        if len(levels) > 1 and rng.random() < 0.35 * (len(levels) - 1):
            solver.pop()
            levels.pop()
        elif rng.random() < 0.97:
            solver.push()
            levels.append([])
        if len(levels) > 1 or rng.random() < 0.02:
            levels[-1].append(rule())
            solver.add(levels[-1][-1])
        assumed = rule() if rng.random() < 0.1 else rng.choice(atoms)
        whole = sc.And(assumed, *(each for level in levels for each in level))
        if result := solver.solve([assumed]):
            assert evaluate(whole, result.model)
        else:
            assert not sc.solve(whole, method="truth-table")


def random_rule(rng):
    return sc.And(rng.sample(ATOMS, 3)) ^ sc.Or(rng.sample(ATOMS, 3))


def test_clauses_in_an_objective_leave_nothing_behind():
    rng, solver = random.Random(0), sc.Solver([[1, 2], [-3, 8]])
    before = solver._state.engine.mark(), solver._state.engine.next_private_var()
    for _ in range(30):
        cost = sc.Sum([random_literals(rng, 8, 3) for _ in range(12)], range(-4, 8))
        assert solver.minimize(cost).value == min(map(cost.value, sc.models(solver)))
    assert (solver._state.engine.mark(), solver._state.engine.next_private_var()) == before


@pytest.mark.parametrize("depth", [0, 2])
@pytest.mark.parametrize(
    "ask",
    [
        lambda solver, rules: solver.minimize(sc.Sum(rules[1:]), assumptions=rules[:1]),
        sc.Solver.solve,
        sc.Solver.propagate,
    ],
    ids=["minimize", "solve", "propagate"],
)
def test_changing_questions_leave_no_definitions_behind(ask, depth):
    rng, solver, sizes = random.Random(0), sc.Solver(sc.Or(ATOMS)), []
    for _ in range(depth):
        solver.push()
    for _ in range(300):
        ask(solver, [random_rule(rng) for _ in range(5)])
        sizes.append(
            (solver._state.engine.mark()[0], solver._state.engine.next_private_var() - 2**30)
        )
    for column in zip(*sizes, strict=True):
        assert max(column[150:]) < 1.3 * max(column[:150])


def test_a_question_that_comes_back_is_encoded_twice_at_most():
    solver, rule, sizes = sc.Solver(sc.Or(ATOMS)), sc.Xor(*ATOMS), []
    for atom in ATOMS:
        assert solver.solve([rule])
        solver.add(atom | ATOMS[0])
        sizes.append(solver._state.engine.next_private_var())
    assert len(set(sizes[1:])) == 1


def test_a_pool_of_questions_ends_up_encoded_for_good(monkeypatch):
    rng, solver = random.Random(0), sc.Solver(sc.Or(ATOMS))
    pool = [random_rule(rng) for _ in range(20)]
    for _ in range(500):
        solver.solve(rng.sample(pool, 2))
    monkeypatch.setattr(
        solver._state.feed, "_drop_spares", lambda: pytest.fail("they keep changing")
    )
    for _ in range(100):
        solver.solve(rng.sample(pool, 2))


@pytest.mark.parametrize("seed", range(4))
def test_optima_stay_right_as_definitions_come_and_go(seed):
    rng, atoms = random.Random(seed), ATOMS[:7]
    solver = sc.Solver(sc.Or(atoms))

    def rule():
        return sc.And(rng.sample(atoms, 2)) ^ sc.AtMost(2, rng.sample(atoms, 5), range(1, 6))

    pool, depth = [rule() for _ in range(8)], 0
    for _ in range(80):
        if depth and rng.random() < 0.3:
            solver.pop()
            depth -= 1
        elif rng.random() < 0.2:
            solver.push()
            solver.add(rule() | rng.choice(pool))
            depth += 1
        assumed, *items = [rng.choice(pool) if rng.random() < 0.5 else rule() for _ in range(4)]
        cost = sc.Sum(items, [rng.randint(-3, 3) for _ in items])
        values = [cost.value(model) for model in sc.models(solver) if evaluate(assumed, model)]
        assert solver.minimize(cost, assumptions=[assumed]).value == min(values, default=None)


def test_phases_outlast_scopes():
    solver = sc.Solver(sc.AtLeast(4, ATOMS) & sc.AtMost(20, ATOMS))
    solver.set_phases([~atom for atom in ATOMS])
    rng = random.Random(0)
    for _ in range(60):
        with solver.push():
            solver.add(sc.AtLeast(7, rng.sample(ATOMS, 20)))
            assert sum(solver.solve().model.values()) == 7
        assert sum(solver.solve().model.values()) == 4


FORK = """
import os, threading, time
import satcore as sc
from clause_samples import hard_clauses

busy, idle = sc.Solver(hard_clauses()), sc.Solver([[1]])
threading.Thread(target=busy.solve, daemon=True).start()
while "busy" not in repr(busy):
    time.sleep(0.001)
if os.fork() == 0:
    for call in (busy.solve, lambda: busy.add_clause([1]), busy.copy, lambda: sc.backbone(busy)):
        try:
            call()
        except sc.SatcoreError as error:
            print("forked" in str(error), flush=True)
    print(bool(idle.solve()), flush=True)
    os._exit(0)
os.wait()
os._exit(0)
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_child_is_refused_a_solver_that_was_in_use():
    folders = [Path(sc.__file__).parents[1], Path(__file__).parents[1]]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, folders))}
    output = subprocess.check_output([sys.executable, "-c", FORK], env=environment, timeout=60)
    assert output.split() == [b"True"] * 5
