"""Limits, names, models and the options of solving, where there are integers."""

import pickle
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import pairwise

import pytest

import satcore as sc

x, y, z = (sc.Int(name, 0, 9) for name in "xyz")
p, q = sc.atoms("p q")
big = sc.Int("big", 0, 2**40)
QUESTIONS = [sc.solve, sc.Solver, sc.count_models, sc.minimal_core, sc.tseitin]


@pytest.mark.parametrize("ask", [*QUESTIONS, lambda f: sc.minimize(f, x)])
def test_a_name_has_one_meaning(ask):
    with pytest.raises(ValueError, match="'x' has two domains"):
        ask((x > 1) & (sc.Int("x", 0, 5) > 1))
    with pytest.raises(ValueError, match="'x' is both an atom and an integer"):
        ask((x > 1) & sc.Atom("x"))


def test_in_a_solver_a_name_is_taken_as_long_as_its_scope_lasts():
    solver, other = sc.Solver(p), sc.Int("x", 20, 30)
    with solver.push():
        solver.add(x > 8)
        for clash in other > 1, sc.Atom("x"), sc.Int("p", 0, 1) > 0:
            for use in solver.add, solver.solve, solver.maximize:
                with pytest.raises(ValueError, match=r"two domains|both an atom"):
                    use(clash)
        with pytest.raises(ValueError, match="both an atom"):
            solver.add(sc.CNF.parse("{{x}}"))
        assert repr(solver) == "<Solver with 0 variables, 1 atoms, 1 integers and 1 scopes>"
        assert solver.solve().model == {"p": True, "x": 9}
    assert solver.solve(other < 21).model == {"p": True, "x": 20}
    assert solver.solve(sc.Atom("x")).model == {"p": True, "x": True}
    assert solver.solve().model == {"p": True}


@pytest.mark.parametrize(
    "huge", [big * big, 2**70 * x, big * 2**30 + 1, sc.Max(x, 2**62), x**100], ids=repr
)
def test_nothing_overflows(huge):
    rule, solver = huge >= 1, sc.Solver(y > 7)
    uses = [*QUESTIONS, solver.add, solver.solve, lambda f: solver.add_clauses([y < 3, p | f, f])]
    for use in uses:
        with pytest.raises(sc.LimitError, match=r"2\*\*62.*tighter bounds"):
            use(rule)
    for use in solver.minimize, lambda cost: sc.maximize([], cost):
        with pytest.raises(sc.LimitError, match=r"2\*\*62"):
            use(huge)
    assert solver.solve([y < 9]).model == {"y": 8} and solver.maximize(y).value == 9


def test_limits_of_domains_and_bounds():
    with pytest.raises(sc.LimitError, match="tighter"):
        sc.Int("x", 0, 2**62)
    with pytest.raises(sc.LimitError, match=r"0 \+ 2 \* Int"):
        sc.Int("x", range(0, 10**30, 2))
    for far in 2**62 - 1, 2**62, 10**30:
        for value in x, sc.Max(x, y), x - y:
            assert sc.valid([value < far, value > -far, value != far, ~(value == -far)])


def test_a_model_has_numbers():
    model = sc.solve([sc.CNF([[1]], names={1: "a"}), x == 3, p, (y > 3) | True]).model
    assert {**model} == {1: True, "p": True, "x": 3, "y": model[y]} and model.literals() == [1]
    assert type(model[x]) is int and model["x"] == 3 and model["a"] and model[p] is True
    assert z not in model and sc.Atom("x") not in model and sc.Int("x", 3, 3) not in model
    assert x not in sc.solve(p).model and model.value(x + 0.5 * p) == Fraction(7, 2)
    copy = pickle.loads(pickle.dumps(model))
    assert copy == model and copy[x] == 3 and repr(copy) == repr(model)
    assert sc.solve(x + y >= 0, assumptions={x: 4, "y": 5}).model == {"x": 4, "y": 5}
    assert sc.solve(x > 3, assumptions=sc.solve(x == 3).model).core == [x == 3]


def test_phases_lead_to_a_model():
    solver = sc.Solver([x + y + z == 14, sc.AllDifferent(x, y, z), p == (x < y)])
    for model in sc.sample(solver, 20, seed=1):
        solver.set_phases(model)
        assert solver.solve().model == model


def test_phases_come_before_the_decisions_of_a_schedule():
    starts = [sc.Int(f"start{number}", 0, 10**6) for number in range(4)]
    solver = sc.Solver([sc.NoOverlap(starts, [1000] * 4), p == (starts[0] > starts[1])])
    for value in True, False:
        solver.set_phases({p: value})
        assert solver.solve().model[p] == value


def test_integers_that_nothing_constrains_count():
    assert (
        sc.count_models(x > 6, over=[x, y]) == 30 and sc.count_models([], over=[big]) == 2**40 + 1
    )
    assert sc.count_models((x > 6) | True) == 10
    assert sc.count_models([x + p > 8], weights={p: 0.25}) == Fraction(5, 4)


def test_the_shares_of_a_wide_integer_are_counted_when_read():
    rule = big <= 2 + p
    shares = pickle.loads(pickle.dumps(sc.marginals(rule)))
    assert (
        shares[p] == Fraction(4, 7) and len(shares[big]) == 2**40 + 1 and "values" in repr(shares)
    )
    assert [shares[big][value] for value in (0, 3, 2**40)] == [Fraction(2, 7), Fraction(1, 7), 0]
    assert -1 not in shares[big] and next(iter(shares["big"])) == 0
    assert sc.marginals(rule, [big])[big][3] == Fraction(1, 4)
    assert sc.marginals(rule, weights={p: 0.25})[big][3] == Fraction(1, 13)


def test_threads_executors_and_checkpoints(tmp_path):
    pigeons = [sc.Int(f"pigeon{number}", 0, 5) for number in range(7)]
    with ThreadPoolExecutor(2) as pool:
        for number, options in enumerate([{"threads": 2}, {"executor": pool}, {}]):
            for rule in sc.AllDifferent(pigeons), sc.AllDifferent(pigeons[1:]):
                path = {} if options else {"checkpoint": tmp_path / f"{number} {len(str(rule))}"}
                result = sc.solve(rule, **options, **path)
                assert result == (len(rule._parts) == 6) and (
                    not result or result.model.value(rule)
                )


def test_many_comparisons_go_over_at_once():
    chain = [sc.Int(f"link{number}", 0, 1000) for number in range(300)]
    rules = [*(a + 2 < b for a, b in pairwise(chain)), p == (chain[0] > 50), chain[5] * x == 70]
    assert sc.minimize([*rules, p], chain[-1]).value == 70 + 3 * 294
    solver = sc.Solver()
    with solver.push():
        solver.add_clauses(rules)
        assert all(solver.solve().model.value(rules)) and not solver.solve(chain[-1] < 897)
        assert len(pickle.loads(pickle.dumps(solver)).solve().model) == 302
    assert len(solver.solve(chain[1] < chain[0]).model) == 2


def test_a_core_of_a_schedule_with_wide_times():
    starts = [sc.Int(f"start{number}", 0, 10**12) for number in range(12)]
    wishes = {
        f"due {n}": start + 10**9 <= (25 if n % 4 else 2.5) * 10**9
        for n, start in enumerate(starts)
    }
    core = sc.minimal_core(wishes, sc.NoOverlap(starts, [10**9] * 12))
    assert core == ["due 0", "due 4", "due 8"]


def test_time_limits_hold_while_lowering():
    wide = [sc.Int(f"wide{number}", 0, 10**9) for number in range(1500)]
    rule = sc.AllDifferent(wide)  # a million pairs, each in binary
    with pytest.raises(TimeoutError):
        sc.count_models(rule, timeout=0.1)
    assert sc.solve(rule, method="dpll", timeout=0.1).status is sc.Status.UNKNOWN
    best = sc.maximize(rule, sc.Max(wide) - 2 * x, timeout=0)
    assert best.model is None and best.bound == 10**9


def test_progress_and_lazy_rules_that_bring_integers():
    news = []
    best = sc.maximize(x + y <= 12, x * y, progress=news.append)
    assert best.value == 36 and all(
        n["model"].value(x * y) == n["value"] for n in news if "model" in n
    )

    def check(model):
        return [p + q + big <= 1] if model[p] and model[q] else None

    best = sc.maximize([], 2 * p + 3 * q, lazy=check, progress=news.append)
    assert (best.value, best.is_optimal, news[-1]["value"]) == (3, True, 3)
    assert (
        sc.maximize([], big, lazy=lambda m: [big < 10**9] if m[big] >= 10**9 else None).value
        == 10**9 - 1
    )


def test_closed_scopes_leave_little_behind():
    rng, solver = random.Random(1), sc.Solver(x + y + z >= 3)
    for _ in range(1500):
        with solver.push():
            solver.add(p | (rng.randint(1, 500) * x + y * z == rng.randint(1, 500)))
            solver.solve([~p, x + y != rng.randint(0, 10**6)])
    state = solver._state
    assert state.engine.mark()[3] < 1000 and sum(state.feed.encoder.mark()) < 3000
    assert state.engine.next_private_var() - 2**30 < 20_000


def test_a_program_without_integers_does_not_load_them():
    code = (
        "import sys, satcore as sc; p, q = sc.atoms('p q'); sc.Solver(p | q).minimize(2 * p + q); "
        "sc.count_models(p + q <= 1); print(*sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "_problems.sums" in run.stdout and "formula._numbers" not in run.stdout


def test_a_solver_counts_values_under_assumptions():
    hours = [sc.Int(f"hour[{task}]", 0, 30) for task in range(20)]
    early = [hour < 14 for hour in hours]
    solver = sc.Solver(sc.AllDifferent(hours))
    assert len(solver.solve(early, timeout=60).core) >= 15
    assert solver.solve(early[:14]).model.value(sc.AllDifferent(hours))


def test_the_clauses_of_integers_count_beside_other_parts():
    a, b, c, d = (sc.Int(name, 0, 9) for name in "abcd")
    p, q = sc.atoms("p q")
    first, second = sc.tseitin((a + b == 7) & (a > b)).cnf, sc.tseitin(c * c < 5).cnf
    for clauses in first, pickle.loads(pickle.dumps(first)):
        assert sc.count_models([clauses, d < 2]) == 4 * 2
        assert sc.count_models([clauses, p | q]) == 4 * 3
        assert sc.count_models([clauses, second, p | q, d < 2]) == 4 * 3 * 3 * 2
        assert len(list(sc.models(sc.Solver([clauses, second, d < 2])))) == 4 * 3 * 2
