"""Every procedure against brute force, with every explanation replayed."""

import pickle
import random
from functools import partial

import pytest

import replay
import satcore as sc
from satcore import procedures


def random_clauses(rng, widths=(1, 2, 2, 3, 3, 3, 3, 3, 4), most=7):
    size = rng.randint(1, most)
    clauses = [
        [rng.choice((1, -1)) * rng.randint(1, size) for _ in range(rng.choice(widths))]
        for _ in range(rng.randint(0, 2 * max(widths) * size - size))
    ]
    return clauses + [[]] * (rng.random() < 0.02)


def random_formula(rng, depth):
    if not depth or rng.random() < 0.1:
        return rng.choice([*sc.atoms("p q r d0 a0") * 4, sc.TRUE, sc.FALSE])
    parts = [random_formula(rng, depth - 1) for _ in range(3)]
    kind = rng.choice([sc.Not, sc.And, sc.And, sc.Or, sc.Xor, sc.Iff, sc.Implies, sc.Ite, None])
    if kind is None:
        weights = [rng.randint(-2, 3) for _ in parts]
        return rng.choice([sc.AtMost, sc.AtLeast, sc.Exactly])(rng.randint(-1, 3), parts, weights)
    return kind(*parts[: {sc.Not: 1, sc.Ite: 3, sc.And: rng.randint(2, 3)}.get(kind, 2)])


def check_clauses(procedure, clauses, assumptions=()):
    options = {"assumptions": assumptions} if assumptions else {}
    result = procedure(clauses, explain=True, **options)
    constraints = clauses + [[literal] for literal in assumptions]
    assert bool(result) == bool(replay.models_of(constraints))
    assert procedure(clauses, **options).status is result.status
    if result:
        assert list(result.model) == list(range(1, sc.CNF(constraints).num_vars + 1))
        assert not replay.reduced(constraints, result.model.literals())
    else:
        assert set(result.core) <= set(assumptions)
        assert not replay.models_of(clauses + [[literal] for literal in result.core])
    assert str(pickle.loads(pickle.dumps(result)).explanation) == str(result.explanation)
    assert result.explanation.to_dot().startswith("digraph")
    return result


def check_formula(procedure, f):
    result = procedure(f, explain=True)
    names = [atom.name for atom in f.atoms()]
    assert bool(result) == any(replay.value(f, true) for true in replay.rows(names))
    if result:
        assert list(result.model) == names
        assert replay.value(f, {name for name in names if result.model[name]})
    return result


ON_CLAUSES = {
    "saturation": (procedures.resolution, replay.derivation),
    "linear": (
        partial(procedures.resolution, strategy="linear"),
        partial(replay.derivation, strategy="linear"),
    ),
    "davis-putnam": (procedures.davis_putnam, replay.davis_putnam),
    "cdcl": (partial(sc.solve, method="cdcl"), replay.cdcl),
} | {
    f"dpll {branching} {pure}": (
        partial(procedures.dpll, branching=branching, pure_literals=pure),
        replay.dpll,
    )
    for branching in ("first", "jeroslow-wang", "look-ahead")
    for pure in (False, True)
}


@pytest.mark.parametrize("name", ON_CLAUSES)
def test_clause_procedures(name):
    procedure, check = ON_CLAUSES[name]
    rng = random.Random(name)
    answers = set()
    for round_ in range(120):
        clauses = random_clauses(rng, (3, 3, 4)) if round_ % 2 else random_clauses(rng)
        result = check_clauses(procedure, clauses)
        check(result.explanation, bool(result))
        answers.add(bool(result))
    assert answers == {False, True}
    for _ in range(30):
        result = check_formula(procedure, random_formula(rng, 3))
        check(result.explanation, bool(result))


@pytest.mark.parametrize("name", ["cdcl", "dpll look-ahead True", "dpll first False"])
def test_assumptions(name):
    procedure, check = ON_CLAUSES[name]
    rng = random.Random(name)
    for _ in range(80):
        assumptions = [rng.choice((1, -1)) * rng.randint(1, 8) for _ in range(3)]
        result = check_clauses(procedure, random_clauses(rng, (2, 3, 3)), assumptions)
        check(result.explanation, bool(result), assumptions)
    for _ in range(40):
        f, *assumptions = (random_formula(rng, rng.randint(0, 3)) for _ in range(3))
        result = procedure(f, assumptions=assumptions, explain=True)
        whole = sc.And(f, *(assumptions if result else result.core))
        names = [atom.name for atom in whole.atoms()]
        if result:
            assert list(result.model) == names
            assert replay.value(whole, {name for name in names if result.model[name]})
        else:
            assert not any(replay.value(whole, true) for true in replay.rows(names))


@pytest.mark.parametrize("name", ["cdcl", "dpll look-ahead False"])
def test_longer_searches_replay(name):
    procedure, check = ON_CLAUSES[name]
    rng = random.Random(name)
    for _ in range(4):
        clauses = [[rng.choice((v, -v)) for v in rng.sample(range(1, 41), 3)] for _ in range(175)]
        result = procedure(clauses, explain=True)
        check(result.explanation, bool(result))


def test_plain_saturation_keeps_every_resolvent():
    rng = random.Random(1)
    for _ in range(60):
        procedure = partial(procedures.resolution, drop_redundant=False)
        result = check_clauses(procedure, random_clauses(rng, (1, 2, 3), most=3))
        replay.derivation(result.explanation, bool(result))
        final = replay.sets(result.explanation.saturated or ())
        assert {(a - {x}) | (b - {-x}) for a in final for b in final for x in a if -x in b} <= final


def test_linear_input_resolution_is_never_wrong():
    rng = random.Random(2)
    for _ in range(200):
        clauses = random_clauses(rng)
        result = procedures.resolution(clauses, strategy="linear-input", explain=True)
        refuted = result.status is sc.Status.UNSAT
        assert refuted == replay.propagates_to_conflict(clauses, ())
        replay.derivation(result.explanation, not refuted, "linear-input")
        if result.status is sc.Status.SAT:
            assert not replay.reduced(clauses, result.model.literals())


def test_horn_clauses():
    rng = random.Random(3)
    for _ in range(200):
        clauses = [c[:1] + [-abs(x) for x in c[1:]] for c in random_clauses(rng, (1, 2, 3))]
        result = check_clauses(procedures.horn, clauses)
        replay.horn(result.explanation, bool(result))
        assert procedures.resolution(clauses, strategy="linear-input").status is result.status
        for model in replay.models_of(clauses):
            assert {x for x in result.model.literals() if x > 0} <= model


def test_two_sat():
    rng = random.Random(4)
    for _ in range(300):
        result = check_clauses(procedures.two_sat, random_clauses(rng, (1, *[2] * 9)))
        replay.two_sat(result.explanation, bool(result))


@pytest.mark.parametrize("pure_atoms", [False, True])
def test_splitting(pure_atoms):
    rng = random.Random(5)

    def select(f):
        return rng.choice(f.atoms()), rng.random() < 0.5

    for round_ in range(100):
        f = random_formula(rng, 3)
        options = {"pure_atoms": pure_atoms, "select": select if round_ % 2 else None}
        result = check_formula(partial(procedures.splitting, **options), f)
        replay.splitting(result.explanation, f, bool(result))
        check_clauses(partial(procedures.splitting, **options), random_clauses(rng, most=5))


def test_truth_tables_and_diagrams():
    rng = random.Random(6)
    for _ in range(80):
        f = random_formula(rng, 3)
        names = [atom.name for atom in f.atoms()]
        table = check_formula(procedures.truth_table, f).explanation
        assert list(table.values) == [replay.value(f, true) for true in replay.rows(names)]
        order = rng.sample(names, len(names))
        diagram = check_formula(partial(procedures.bdd, order=order), f).explanation
        assert list(diagram.order) == order
        replay.bdd(diagram, f)
    for _ in range(40):
        clauses = random_clauses(rng)
        check_clauses(procedures.truth_table, clauses)
        count = len(replay.models_of(clauses, range(1, sc.CNF(clauses).num_vars + 1)))
        assert check_clauses(procedures.bdd, clauses).explanation.num_models == count
