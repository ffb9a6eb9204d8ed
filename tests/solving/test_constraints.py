"""Constraints that reach the core whole, against brute force and against their circuits."""

import random

import pytest

import satcore as sc
from satcore.formula import evaluate

ATOMS = [sc.Atom("x", index) for index in range(14)]


def random_constraint(rng, pool):
    items = [rng.choice([item, ~item]) for item in rng.choices(pool, k=rng.randint(3, 16))]
    scale = rng.choice([0, 0, 5, 1000, 2**61, 2**100])
    weights = [rng.randint(-scale // 3, scale) if scale else 1 for _ in items]
    bound = sum(weight for weight in weights if rng.random() < 0.5)
    return rng.choice([sc.AtMost, sc.AtLeast, sc.AtLeast, sc.Exactly])(bound, items, weights)


def random_rule(rng, pool):
    """Constraints on top, negated, under connectives and inside each other."""
    a, b, c = random_constraint(rng, pool), rng.choice(pool), rng.choice(pool)
    pool.append(rng.choice([a, b & c, b | c]))
    return rng.choice([a, a, ~a, b >> a, a ^ b, a | c])


@pytest.mark.parametrize("seed", range(80))
def test_solve_and_a_solver_agree_with_the_truth_table(seed):
    rng, pool = random.Random(seed), list(ATOMS)
    solver, rules = sc.Solver(), []
    for _ in range(3):
        rules.append(random_rule(rng, pool))
        solver.add(rules[-1])
        with solver.push():
            scoped, assumed = random_rule(rng, pool), random_rule(rng, pool)
            solver.add(scoped)
            whole = sc.And(*rules, scoped, assumed)
            expected = bool(sc.solve(whole, method="truth-table"))
            for result in (
                solver.solve([assumed]),
                sc.solve([*rules, scoped], assumptions=[assumed]),
            ):
                assert bool(result) == expected
                assert not result or evaluate(whole, result.model)
                if not result and not result.core:
                    assert not sc.solve([*rules, scoped], method="truth-table")


def test_propagation_finds_what_a_constraint_forces():
    solver = sc.Solver(sc.AtMost(10, ATOMS[:4], [7, 5, 3, 2]))
    assert solver.propagate([ATOMS[0]]) == (True, [ATOMS[0], ~ATOMS[1]])
    assert not solver.propagate([ATOMS[0], *ATOMS[2:4]])[0]


@pytest.mark.parametrize("solve", [sc.solve, lambda problem: sc.Solver(problem).solve()])
def test_arguments_by_counting_need_no_search(solve):
    """Clauses alone would take longer than anyone can wait."""
    atoms = [sc.Atom("y", index) for index in range(300)]
    shuffled = random.Random(0).sample(atoms, len(atoms))
    assert not solve([sc.AtLeast(151, atoms), sc.AtMost(150, shuffled)])
    places = [[sc.Atom("in", pigeon, hole) for hole in range(30)] for pigeon in range(61)]
    holes = [sc.AtMost(2, column) for column in zip(*places, strict=True)]
    assert not solve([*map(sc.Or, places), *holes])


def test_one_of_many_is_counted():
    assert sc.count_models(sc.Exactly(1, [sc.Atom("y", index) for index in range(2000)])) == 2000
