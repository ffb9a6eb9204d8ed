import pickle
import random
from fractions import Fraction
from itertools import pairwise, product

import pytest
from pysat.examples.rc2 import RC2Stratified
from pysat.formula import WCNF

import satcore as sc
from clause_samples import pigeonhole
from satcore.formula import evaluate
from weighted_samples import WEIGHTS, all_models, holds, max_cut, random_clause, random_terms, total

p, q, r = sc.atoms("p q r")
SENSES = [(sc.minimize, min), (sc.maximize, max)]


def as_tuple(value):
    return value if isinstance(value, tuple) else (value,)


def check(best, models, objectives, pick):
    assert bool(best) == bool(models) == best.is_optimal
    if models:
        expected = pick(tuple(total(terms, model) for terms in objectives) for model in models)
        assert as_tuple(best.value) == as_tuple(best.bound) == expected
        assert {n: best.model[n] for n in models[0]} in models
        assert tuple(total(terms, best.model) for terms in objectives) == expected
    else:
        assert best.value is best.bound is None


@pytest.mark.parametrize("kind", WEIGHTS)
def test_clauses_against_brute_force(kind):
    rng = random.Random(kind)
    for _ in range(120):
        clauses = [random_clause(rng, 5) for _ in range(rng.randint(0, 9))]
        objectives = [random_terms(rng, 5, kind) for _ in range(rng.choice([1, 1, 2, 3]))]
        assumed, (optimize, pick) = random_clause(rng, 5, [0, 0, 2]), rng.choice(SENSES)
        sums, seen = [sc.Sum(*terms) for terms in objectives], []
        best = optimize(sc.CNF(clauses, 5), *sums, assumptions=assumed, progress=seen.append)
        check(best, all_models([*clauses, *assumed], 5), objectives, pick)
        if not best:
            assert {*best.core} <= {*assumed} and not all_models([*clauses, *best.core], 5)
        for state in (each for each in seen if "model" in each):
            assert as_tuple(state["value"]) == tuple(total(t, state["model"]) for t in objectives)
            assert pick(state["bound"], best.value) == state["bound"]
        assert not best or (len(best.model) == 5 and seen[-1]["value"] == best.value)


def random_formula(rng, depth):
    if not depth:
        return rng.choice([*sc.atoms("a b c d"), *sc.atoms("a b c d"), sc.TRUE, sc.FALSE])
    parts = [random_formula(rng, rng.randrange(depth)) for _ in range(3)]
    if rng.random() < 0.25:  # long enough to stay a constraint
        items = [random_formula(rng, rng.randrange(depth)) for _ in range(rng.choice([3, 14]))]
        kind = rng.choice([sc.AtMost, sc.AtLeast, sc.Exactly])
        return kind(len(items), items, [rng.randint(-1, 5) for _ in items])
    kind, count = rng.choice(
        [(sc.And, 3), (sc.Or, 3), (sc.Xor, 2), (sc.Implies, 2), (sc.Not, 1), (sc.Ite, 3)]
    )
    return kind(*parts[:count])


def test_formulas_and_scopes_against_brute_force():
    rng = random.Random(1)
    rows = [dict(zip("abcd", row, strict=True)) for row in product([False, True], repeat=4)]
    for _ in range(25):
        solver, levels = sc.Solver(), [[]]
        pool = [random_formula(rng, 2) for _ in range(8)]
        for _ in range(8):
            if rng.random() < 0.4 and len(levels) > 1:
                solver.pop(), levels.pop()
            elif rng.random() < 0.7:
                solver.push(), levels.append([rng.choice(pool) | rng.choice(pool)])
                solver.add(levels[-1][0])
            items, assumed = rng.choices(pool, k=4), rng.sample(pool, rng.choice([0, 0, 1]))
            weights, (optimize, pick) = [rng.randint(-5, 5) for _ in items], rng.choice(SENSES)
            rules, cost = [f for level in levels for f in level], sc.Sum(items, weights)
            models = [row for row in rows if all(evaluate(f, row) for f in [*rules, *assumed])]
            values = [
                sum(w * evaluate(f, m) for f, w in zip(items, weights, strict=True)) for m in models
            ]
            for problem in (rules, solver):
                best = optimize(problem, cost, assumptions=assumed)
                assert best.value == pick(values, default=None)
                assert not best or cost.value(best.model) == best.value
                assert not best or all(evaluate(f, best.model) for f in [*rules, *assumed])
            assert sc.count_models(solver, over=sc.atoms("a b c d")) == sum(
                all(evaluate(f, row) for f in rules) for row in rows
            )


@pytest.mark.parametrize("kind", WEIGHTS)
def test_a_solver_of_clauses_keeps_its_models(kind):
    rng = random.Random(kind)
    for _ in range(12):
        solver, levels = sc.Solver(sc.CNF([], 5)), [[]]
        for _ in range(12):
            if (step := rng.random()) < 0.3:
                solver.push(), levels.append([])
            elif step < 0.6 and len(levels) > 1:
                solver.pop(), levels.pop()
            levels[-1].append(random_clause(rng, 5, [2, 3]))
            solver.add_clause(levels[-1][-1])
            clauses, assumed = [c for level in levels for c in level], random_clause(rng, 5, [0, 1])
            objectives = [random_terms(rng, 5, kind) for _ in range(rng.choice([1, 2]))]
            optimize, pick = rng.choice([(solver.minimize, min), (solver.maximize, max)])
            best = optimize(*(sc.Sum(*terms) for terms in objectives), assumptions=assumed)
            check(best, all_models([*clauses, *assumed], 5), objectives, pick)
            for model in all_models(clauses, 5)[::5]:
                assert solver.solve(model).model == model


def test_against_rc2():
    rng = random.Random(2)
    for _ in range(40):
        formula, top = WCNF(), rng.choice([1, 3, 1000])
        formula.extend([random_clause(rng, 25, [3]) for _ in range(50)])
        for _ in range(60):
            formula.append(random_clause(rng, 25), rng.randint(1, top))
        with RC2Stratified(formula.copy(), exhaust=True, minz=True) as peer:
            expected = None if peer.compute() is None else sum(formula.wght) - peer.cost
        assert sc.maximize(formula.hard, sc.Sum(formula.soft, formula.wght)).value == expected


@pytest.mark.parametrize("kind", WEIGHTS)
def test_explanations_are_true_and_add_up(kind):
    rng, explained = random.Random(kind), 0
    for _ in range(80):
        clauses, terms = [random_clause(rng, 5) for _ in range(4)], random_terms(rng, 5, kind)
        (optimize, pick), models = rng.choice(SENSES), all_models(clauses, 5)
        if not (best := optimize(clauses, sc.Sum(*terms) + 3, explain=True)):
            continue
        view, sign = pickle.loads(pickle.dumps(best)).explanation, -pick(1, -1)
        assert view.ideal == 3 + sum(pick(weight, 0) for weight in terms[1])
        costs = sum(group.cost for group in view.groups)
        assert view.ideal + sign * (costs + view.unexplained) == best.bound
        assert view.unexplained >= 0 and ("by search" in str(view)) == bool(view.unexplained)
        for group, model in product(view.groups, models):
            truths = [
                not holds(w.clause, model) if hasattr(w, "clause") else holds(w, model)
                for w in group.wishes
            ]
            assert group.cost > 0 and not all(truths)
        explained += len(view.groups)
    assert explained > 20


def test_explanations_speak_of_the_users_formulas():
    view = sc.minimize(
        p ^ q, sc.Sum([p, q & q, ~r], [0.5, 2, 1]), -sc.Sum([q]), explain=True
    ).explanation
    assert [(g.wishes, g.cost) for g in view.groups if g.objective == 0] == [([~p, ~(q & q)], 0.5)]
    assert (view.ideal, view.bound) == ((0, -1), (Fraction(1, 2), 0))
    assert "not all of: ¬p, ¬(q ∧ q)" in str(view)


def test_names_numbers_and_atoms_meet():
    car = sc.CNF([[-2, 1]], 3, names={1: "Radio", 2: "GPS"})
    radio, gps, roof = sc.atoms("Radio GPS Roof")
    worth = sc.Sum([1, gps, roof & ~radio, [3, -1]], [-1, 3, 1, 1])
    for problem in (car, sc.Solver(car)):
        best = sc.maximize(problem, worth)
        assert (best.value, best.model["GPS"], best.model[1], best.model[3]) == (
            3,
            True,
            True,
            True,
        )
        assert sc.maximize(problem, worth, assumptions={"Radio": False}).value == 2
        assert sc.maximize(problem, worth, assumptions=[gps, roof, -1]).core == [gps, -1]
    other = sc.CNF([[1], [-2]], names={1: "GPS", 2: "Radio"})
    assert sc.maximize(car, sc.Sum(other)).value == 1


def test_xor_lines_keep_their_own_variables(tmp_path):
    (tmp_path / "x.cnf").write_text("p cnf 6 1\nx1 2 3 4 5 6 0\n")
    best = sc.maximize(sc.read(tmp_path / "x.cnf"), sc.Sum([*range(1, 8), [1, 2]], [1] * 7 + [-1]))
    assert (best.value, len(best.model)) == (5, 7)


def test_a_time_limit_gives_the_best_so_far():
    cut, seen = sc.Sum(max_cut(random.Random(1), 300)), []

    def watch(state):
        if "model" in state and (not seen or state["model"] is not seen[-1]["model"]):
            seen.append(state)

    # A slow machine needs longer for its first model.
    runs = (sc.maximize([], cut, timeout=seconds, progress=watch) for seconds in (0.3, 3, 30))
    best = next(run for run in runs if run.status is sc.Status.SAT)
    assert best and not best.is_optimal
    assert seen[-1]["value"] == cut.value(best.model) == best.value < best.bound <= 6000
    assert all(a["value"] < b["value"] for a, b in pairwise(seen))
    assert repr(pickle.loads(pickle.dumps(best))) == repr(best)


def test_an_open_answer_is_no_no():
    for problem, item in [(pigeonhole(14), 1), ((p ^ q) | (q ^ r), p)]:
        best = sc.minimize(problem, sc.Sum([item], [-2]), timeout=0)
        assert (best.status, best.value, best.bound) == (sc.Status.UNKNOWN, None, -2)
        with pytest.raises(ValueError, match="neither true nor false"):
            bool(best)


def test_progress_may_stop_the_search():
    def stop(state):
        if "model" in state:
            raise LookupError

    solver = sc.Solver([[1, 2]])
    for problem in ([], solver):
        with pytest.raises(LookupError):
            sc.maximize(problem, sc.Sum(max_cut(random.Random(1), 300)), progress=stop)
    assert solver.minimize(sc.Sum([1, 2])).value == 1


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: sc.minimize(sc.CNF([[1]])), TypeError, r"maximize\(\[\], Sum\(cnf\)\)"),
        (lambda: sc.minimize(p, [sc.Sum([p])]), TypeError, "one by one"),
        (lambda: sc.minimize(p, sc.Sum([1])), TypeError, "formulas, not numbered"),
        (lambda: sc.minimize([[1]], sc.Sum([p])), TypeError, "without names"),
        (lambda: sc.minimize([[1]], sc.Sum([1]), assumptions=[0]), ValueError, "not a literal"),
        (lambda: sc.minimize(p, sc.Sum([p]), timeout=-1), ValueError, "timeout"),
        (lambda: sc.minimize(p, sc.Sum([p]), progress=3), TypeError, "progress"),
        (lambda: sc.minimize(sc.Solver(), sc.Sum([p]), threads=2), ValueError, "its own threads"),
    ],
)
def test_misuse(call, error, message):
    with pytest.raises(error, match=message):
        call()
