"""Constraints that a function reveals must count as if they had been there from the start."""

import random
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import combinations, pairwise, product

import pytest

import satcore as sc
from satcore.formula import evaluate

ATOMS = sc.atoms("a b c d e f g")
p, q, r = sc.atoms("p q r")


def random_rule(rng):
    literals = [x if rng.random() < 0.5 else ~x for x in rng.sample(ATOMS, rng.randint(2, 6))]
    weighted = sc.Sum(literals, [rng.randint(1, 9) for _ in literals])
    return rng.choice(
        [
            sc.Or(literals[:3]),
            sc.Or(literals),
            sc.Xor(literals),
            sc.AtMost(len(literals) // 2, literals),
            sc.And(literals[:2]) | sc.And(literals[2:]),
            sc.And(weighted >= 6),
        ]
    )


def random_case(seed):
    """The open rules, the function with the hidden ones, and all models."""
    rng = random.Random(seed)
    rules = [*(x | ~x for x in ATOMS), *(random_rule(rng) for _ in range(rng.randint(0, 3)))]
    hidden, most = [random_rule(rng) for _ in range(rng.randint(1, 7))], rng.choice([1, 9])
    rows = [
        dict(zip(map(str, ATOMS), row, strict=True)) for row in product([False, True], repeat=7)
    ]

    def check(model):
        assert all(evaluate(rule, model) for rule in rules)
        return [rule for rule in hidden if not evaluate(rule, model)][:most]

    whole = sc.And([*rules, *hidden])
    return rng, rules, check, [row for row in rows if evaluate(whole, row)]


def never(model):
    return [[-x for x in model.literals()]]


def endless():
    return sc.CNF([], num_vars=60)


@pytest.mark.parametrize("seed", range(3))
def test_the_next_candidate_is_near_the_last(seed):
    """In these matchings, the ordinary search changes about 30 pairs to do without one."""
    rng, size, taken = random.Random(seed), 2000, []
    at_node = [[] for _ in range(2 * size)]
    pairs = [pair for _ in range(4) for pair in enumerate(rng.sample(range(size), size), size)]
    for number, pair in enumerate(pairs, 1):
        for node in pair:
            at_node[node].append(number)
    conflicts = [[-a, -b] for numbers in at_node for a, b in combinations(numbers, 2)]

    def check(model):
        taken.append({x for x in model.literals() if x > 0})
        return [[-rng.choice(sorted(taken[-1]))]] if len(taken) <= 10 else None

    assert sc.solve(at_node + conflicts, lazy=check)
    assert sum(len(old - new) for old, new in pairwise(taken)) < 10 * 12


@pytest.mark.parametrize("seed", range(40))
def test_verdicts_and_cores(seed):
    rng, rules, check, rows = random_case(seed)
    solver = sc.Solver(rules, threads=rng.choice([1, 2]))
    for size in (0, 2, 1):
        assumed = [random_rule(rng) for _ in range(size)]
        for result in (
            sc.solve(rules, assumptions=assumed, lazy=check),
            solver.solve(assumed, lazy=check),
        ):
            if result:
                assert dict(result.model) in rows and evaluate(sc.And(assumed), result.model)
            else:
                assert {*result.core} <= {*assumed}
                assert not any(evaluate(sc.And(result.core), row) for row in rows)
    assert sc.count_models(solver) == sc.count_models(rules)


@pytest.mark.parametrize("seed", range(20))
def test_models(seed):
    rng, rules, check, rows = random_case(seed)
    for over in (None, [str(x) for x in rng.sample(ATOMS, 3)]):
        found = [frozenset(model.items()) for model in sc.models(rules, over, lazy=check)]
        expected = {frozenset((key, row[key]) for key in over or row) for row in rows}
        assert len(found) == len(expected) and {*found} == expected


@pytest.mark.parametrize("seed", range(60))
def test_optima(seed):
    rng, rules, check, rows = random_case(seed)
    size = rng.choice([9, 10**6, 10**45])
    goals = [
        {random_rule(rng) if rng.random() < 0.4 else x: rng.randint(-size, size) for x in ATOMS}
        for _ in range(2)
    ]
    sums, reported = [sc.Sum(goal.keys(), goal.values()) for goal in goals], []
    options = {"lazy": check, "explain": seed % 3 == 0, "progress": reported.append}
    values = [tuple(sum(w * evaluate(f, row) for f, w in x.items()) for x in goals) for row in rows]
    least = sc.minimize(rules, *sums, threads=2, **options)
    most = sc.Solver(rules).maximize(*sums, **options)
    assert (least.value, most.value) == (min(values, default=None), max(values, default=None))
    assert least.is_optimal == most.is_optimal == bool(rows)
    assert all(dict(each["model"]) in rows for each in reported if "model" in each)


def test_a_hard_problem_hidden_whole():
    """Long enough for simplification, whose removed variables the clauses bring back."""
    pigeons = [[7 * pigeon + hole for hole in range(1, 8)] for pigeon in range(8)]
    pairs = [[-x, -y] for hole in zip(*pigeons, strict=True) for x, y in combinations(hole, 2)]

    def check(model):
        return ([x, y] for x, y in pairs if model[-x] and model[-y])

    assert not sc.solve(pigeons, lazy=check)
    assert not sc.solve(pigeons, lazy=check, threads=2)
    assert sc.Solver(pigeons).solve(lazy=check, conflicts=50).status is sc.Status.UNKNOWN


def test_new_atoms_join_the_problem():
    def check(model):
        if "q" not in model:
            return p ^ q
        return None if model["q"] else [q | r, ~r]

    expected = {"p": False, "q": True}
    assert sc.solve(p | ~p, lazy=check).model.items() >= expected.items()
    assert sc.maximize(p | ~p, sc.Sum([p]), lazy=check).model.items() >= expected.items()
    assert [dict(model) for model in sc.models(p | ~p, lazy=check)] == [{"p": False}]


def test_new_numbers_and_names():
    def check(model):
        return [[3], [-3, -1]] if len(model) < 3 else None

    assert sc.solve([[1, 2]], lazy=check).model.literals() == [-1, 2, 3]
    assert sc.minimize([[1, 2]], sc.Sum([2]), lazy=check).value == 1
    named, rule = sc.CNF([[1, 2]], names={1: "p", 2: "q"}), sc.CNF([[-1]], names={1: "q"})
    best = sc.maximize(named, sc.Sum([p, q]), lazy=lambda model: rule if model[q] else None)
    assert best.model.literals() == [1, -2]


def test_returned_encodings_keep_their_definitions_apart():
    a, b, c, d = ATOMS[:4]
    hidden, rules = [(a & b) | c, (~a & ~b) | d], [~c, a | ~a, b | ~b, d | ~d]

    def check(model):
        return next((sc.tseitin(f).cnf for f in hidden if not evaluate(f, model)), None)

    assert sc.solve(rules, lazy=check).model["d"]
    assert sc.minimize([sc.tseitin(hidden[0]).cnf, *rules], sc.Sum([d]), lazy=check).value == 1
    assert [[*model.values()].count(True) for model in sc.models(rules, lazy=check)] == [3]
    with pytest.raises(sc.SatcoreError, match="only constraints that the model satisfies"):
        sc.solve([c, *(x | ~x for x in (a, b))], lazy=lambda _: sc.tseitin(hidden[0]).cnf)
    assert not sc.solve([[1], [2]], lazy=lambda _: sc.CNF([[-1]], names={1: "a"}))


def test_the_variables_that_cut_an_xor_are_its_own(tmp_path):
    (path := tmp_path / "xor.cnf").write_text("p cnf 9 1\nx 1 2 3 4 5 6 7 8 9 0\n")
    odd, cost = sc.read(path), sc.Sum(range(1, 21))
    rules = [[-number] for number in range(10, 21)]

    def check(model):
        return None if sum(model[number] for number in range(1, 10)) % 2 else odd

    assert sc.maximize(rules, cost, lazy=check).value == 9
    assert sum(1 for _ in sc.models(rules, lazy=check)) == 256


def test_restarts_keep_the_best_model_and_heed_an_interrupt():
    solver, numbers, values = sc.Solver(endless()), iter(range(61, 10**6)), []
    rng = random.Random(0)

    def check(model):
        if len(values) > 3:
            threading.Thread(target=solver.interrupt).start()
        return [[next(numbers)]] if len(values) > 3 or rng.random() < 0.5 else None

    def progress(news):
        values.extend([news["value"]] if "value" in news else [])

    solver.add(sc.Sum(range(1, 61), range(1, 61)) >= 900)
    best = solver.minimize(sc.Sum(range(1, 61), range(99, 39, -1)), lazy=check, progress=progress)
    assert values == sorted(values, reverse=True) and best.value == values[-1]


def test_stop_iteration_does_not_end_the_models():
    with pytest.raises(RuntimeError, match="StopIteration"):
        list(sc.models([[1]], lazy=lambda _: next(iter(()))))


QUESTIONS = {
    "solve": lambda problem, **options: sc.solve(problem, **options),
    "Solver.solve": lambda problem, **options: sc.Solver(problem).solve(**options),
    "models": lambda problem, **options: next(sc.models(problem, **options)),
    "minimize": lambda problem, **options: sc.minimize(problem, sc.Sum([1]), **options),
}


@pytest.mark.parametrize("ask", QUESTIONS.values(), ids=QUESTIONS)
class TestEveryQuestion:
    @pytest.mark.parametrize("kind", [ZeroDivisionError, KeyboardInterrupt, TimeoutError])
    def test_an_exception_comes_out(self, ask, kind):
        def check(model):
            raise kind("mine")

        with pytest.raises(kind, match="mine"):
            ask([[1, 2]], lazy=check)

    def test_no_progress_is_an_error(self, ask):
        for answer in ([[1, 2]], sc.Sum([1, 2]) >= 1, sc.TRUE):
            with pytest.raises(sc.SatcoreError, match="only constraints that the model satisfies"):
                ask([[1, 2]], lazy=lambda _, answer=answer: answer)

    def test_a_truth_value_is_no_answer(self, ask):
        for answer in (True, False, [-1]):
            with pytest.raises(TypeError, match="or None to accept it"):
                ask([[1, 2]], lazy=lambda _, answer=answer: answer)
        with pytest.raises(TypeError, match="lazy must be a function"):
            ask([[1, 2]], lazy=[[1]])

    def test_a_timeout_gives_no_unchecked_model(self, ask):
        try:
            assert ask(endless(), lazy=never, timeout=0.05).status is sc.Status.UNKNOWN
        except TimeoutError:
            assert ask is QUESTIONS["models"]


def test_a_solver_is_as_before_after_a_failure():
    solver = sc.Solver([[1, 2]])
    answers = iter([[[-1], [-2, 3]], 0])
    with pytest.raises(TypeError):
        solver.solve(lazy=lambda _: next(answers))
    for ask in (
        solver.solve,
        partial(solver.minimize, sc.Sum([1])),
        partial(sc.solve, solver),
        lambda lazy: next(sc.models(solver, lazy=lazy)),
    ):
        with pytest.raises(sc.SatcoreError, match="must return its constraints"):
            ask(lazy=lambda _: solver.add_clause([1]))
    with pytest.raises(sc.SatcoreError, match="middle of a"):
        sc.Solver.solve(big := sc.Solver(endless()), lazy=never, progress=lambda _: big.pop())
    assert solver.num_vars == 2 and sc.count_models(solver) == 3 and solver.solve([1])


def test_an_interrupt_keeps_the_best_model():
    solver, accepted = sc.Solver(endless()), []

    def check(model):
        if accepted:
            threading.Thread(target=solver.interrupt).start()
            return never(model)
        return accepted.append(model) if sum(model.values()) > 30 else sc.Sum(range(1, 61)) > 30

    best = solver.minimize(sc.Sum(range(1, 61)), lazy=check)
    assert best.model == accepted[0] and solver.solve(lazy=check).status is sc.Status.UNKNOWN


def test_options_that_need_the_whole_problem(tmp_path):
    path = tmp_path / "file"
    for options in (
        {"proof": path},
        {"checkpoint": path},
        {"executor": ThreadPoolExecutor(1)},
        {"explain": True},
        {"method": "dpll"},
        {"method": "bdd"},
    ):
        with pytest.raises(ValueError, match="lazy"):
            sc.solve([[1]], lazy=never, **options)
    assert not path.exists()
    with pytest.raises(ValueError, match="lazy"):
        sc.models([[1]], lazy=never, partial=True)
    with pytest.raises(ValueError, match="lazy"):
        sc.Solver([[1]], proof=path).solve(lazy=never)
