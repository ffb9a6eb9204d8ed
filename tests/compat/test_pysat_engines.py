"""User propagators, beside PySAT's CaDiCaL and against brute force."""

import gc
import random
import signal
import threading
import weakref
from collections import Counter
from decimal import Decimal

import pytest
from pysat import engines as peer_engines, solvers as peer

import satcore as sc
from clause_samples import (
    assignments,
    hard_clauses,
    peer_solves,
    pigeonhole,
    random_clauses,
    random_literals,
    satisfies,
    uniform_clauses,
)
from satcore.compat.pysat import solvers
from satcore.compat.pysat.engines import BooleanEngine, Propagator
from satcore.compat.pysat.examples.rc2 import RC2
from satcore.compat.pysat.formula import WCNF


def connected(propagator, clauses=(), observed=(), kind=solvers.Cadical195, **options):
    solver = propagator.solver = kind(bootstrap_with=clauses, **options)
    solver.connect_propagator(propagator)
    for variable in observed:
        solver.observe(variable)
    return solver


def made_of(**methods):
    return type("Made", (Propagator,), {"check_model": lambda self, model: True, **methods})()


class Hiding(Propagator):
    """Stands for clauses, which it reveals as reasons, as clauses, or only to reject a model."""

    def __init__(self, clauses, rng, ways=("reason", "clause", "check")):
        self.hidden = [(list(set(clause)), rng.choice(ways)) for clause in clauses]
        self.rng, self.levels, self.true = rng, [[]], set()
        self.reasons, self.waiting, self.given, self.accepted = {}, [], [], None

    def on_assignment(self, lit, fixed=False):
        self.levels[0 if fixed else -1].append(lit)
        self.true.add(lit)

    def on_new_level(self):
        self.levels.append([])

    def on_backtrack(self, to):
        del self.levels[to + 1 :]
        self.true = {lit for level in self.levels for lit in level}

    def propagate(self):
        implied = {}
        for clause, way in self.hidden:
            if way != "check" and self.true.isdisjoint(clause):
                free = [lit for lit in clause if -lit not in self.true]
                if len(free) <= 1 and way == "reason":
                    implied.setdefault((free or clause)[0], clause)
                elif len(free) <= 1 and clause not in self.given + self.waiting:
                    self.waiting.append(clause)
        self.reasons.update(implied)
        return list(implied)

    def provide_reason(self, lit):
        self.given.append(self.reasons[lit])
        return self.reasons[lit]

    def check_model(self, model):
        violated = [clause for clause, _ in self.hidden if not satisfies(model, [clause])]
        self.waiting += violated[:3]
        self.accepted = None if violated else model
        return not violated

    def add_clause(self):
        self.given += self.waiting[-1:]
        return self.waiting.pop() if self.waiting else []


class Strict(Hiding):
    """Asserts what the protocol promises, and uses all that it may call from its methods."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.observed, self.calls = set(), Counter()
        self.is_settled, self.choice = True, 0

    def observe(self, literals):
        for lit in literals:
            self.solver.observe(abs(lit))
            assert self.solver.nof_vars() >= abs(lit)

    def start(self, solver):
        self.solver = solver
        solver.connect_propagator(self)
        for clause, way in self.hidden:
            if way != "check":
                self.observed.update(map(abs, clause))
                self.observe(clause)

    def on_assignment(self, lit, fixed=False):
        assert abs(lit) in self.observed and not {lit, -lit} & self.true
        assert fixed is (len(self.levels) == 1)
        assert not self.solver.is_decision(lit) or (not fixed and not self.levels[-1])
        if self.choice == lit:
            assert self.solver.is_decision(lit)
            self.calls["obeyed"] += 1
        self.is_settled, self.choice = False, 0
        super().on_assignment(lit, fixed)

    def on_new_level(self):
        assert self.is_settled and self.solver.propagator_active()
        super().on_new_level()

    def on_backtrack(self, to):
        assert 0 <= to < len(self.levels) - 1
        self.is_settled, self.choice = True, 0
        super().on_backtrack(to)

    def propagate(self):
        implied = super().propagate()
        self.is_settled = not implied
        return implied

    def provide_reason(self, lit):
        assert len(self.levels) == 1 or {lit, -lit} & self.true
        self.calls["reasons"] += 1
        return super().provide_reason(lit)

    def switch_at_times(self):
        if self.rng.random() < 0.1:
            (self.solver.disable_propagator, self.solver.enable_propagator)[
                self.rng.random() < 0.7
            ]()

    def decide(self):
        assert self.is_settled
        self.switch_at_times()
        free = [x for x in sorted(self.observed) if not {x, -x} & self.true]
        if free and self.rng.random() < 0.2 and self.solver.propagator_active():
            self.choice = self.rng.choice(free) * self.rng.choice([-1, 1])
            return self.choice
        return 0

    def check_model(self, model):
        assert [abs(lit) for lit in model] == sorted(self.observed)
        assert set(model) == self.true if self.solver.propagator_active() else self.true <= {*model}
        self.calls["disabled"] += not self.solver.propagator_active()
        if self.rng.random() < 0.5:
            self.solver.enable_propagator()
        for clause, _ in self.hidden:
            if not satisfies(model, [clause]) and not self.observed.issuperset(map(abs, clause)):
                self.observed.update(map(abs, clause))
                self.observe(clause)
                self.calls["observed late"] += 1
                return False
        return super().check_model(model)


class Following(Strict):
    """Never decides, so the search may run ahead of it."""

    decide = Propagator.decide

    def on_new_level(self):
        super().on_new_level()
        self.switch_at_times()


def split(clauses, rng, share):
    shuffled = rng.sample(clauses, len(clauses))
    return shuffled[: int(share * len(clauses))], shuffled[int(share * len(clauses)) :]


@pytest.mark.parametrize("kind", [Strict, Following])
def test_the_promises_hold_and_the_answers_are_right(kind):
    calls = Counter()
    for seed in range(300):
        rng = random.Random(seed)
        size = rng.randint(3, 30)
        clauses = rng.choice([random_clauses, uniform_clauses])(rng, size)
        hidden, shown = split(clauses, rng, rng.choice([0.05, 0.3, 1]))
        solver, propagator = solvers.Cadical195(shown), kind(hidden, rng)
        propagator.start(solver)
        for _ in range(4):
            assumptions = random_literals(rng, size, rng.randint(0, 3))
            is_consistent, implied = solver.propagate(assumptions)
            if solver.solve(assumptions):
                model = solver.get_model()
                assert satisfies(model, [*clauses, *([x] for x in assumptions)]), seed
                assert is_consistent and {*implied, *propagator.accepted} <= set(model), seed
            else:
                core = solver.get_core() or []
                assert set(core) <= set(assumptions) and not peer_solves(clauses, core), seed
            clauses.append(random_literals(rng, size, 3))
            solver.add_clause(clauses[-1])
        calls += propagator.calls
    assert min(calls[x] for x in ("reasons", "disabled", "observed late")) > 20
    assert kind is Following or calls["obeyed"] > 20


def test_levels_that_the_clauses_refute_may_go_unreported():
    levels = []
    propagator = made_of(
        on_assignment=lambda self, lit, fixed: levels.append(0),
        on_new_level=lambda self: levels.append(1),
    )
    solver = connected(propagator, uniform_clauses(random.Random(1), 120), range(1, 121))
    solver.solve()
    assert 0 < 2 * sum(levels) < solver.accum_stats()["decisions"]


@pytest.mark.parametrize("kind", [Strict, Following])
@pytest.mark.parametrize("seed", range(3))
def test_a_search_long_enough_to_simplify_and_to_bring_variables_back(seed, kind):
    rng = random.Random(seed)
    clauses = [*uniform_clauses(rng, 200)[:830], [201], [-201, 202]]
    hidden, shown = split(clauses, rng, 0.01)
    # Elimination removes the links of this chain, unless they are observed.
    shown += [[-x, x + 1] for x in range(210, 230)]
    hidden += [[202, 1], [215], [-225, 2, 3]]
    solver, propagator = solvers.Cadical195(shown), kind([], rng)
    propagator.hidden = [(x, "reason") for x in hidden[:-2]] + [(x, "check") for x in hidden[-2:]]
    propagator.start(solver)
    solver.append_formula(
        [[-300, *(x + 300 if x > 0 else x - 300 for x in c)] for c in pigeonhole(7)]
    )
    assert solver.solve([300]) is False and solver.accum_stats()["conflicts"] > 2000
    assert solver.solve() == peer_solves(shown + hidden)
    assert not solver.get_status() or satisfies(solver.get_model(), shown + hidden)


@pytest.mark.parametrize(
    "kind", [solvers.Cadical195, solvers.Ergo, peer.Cadical195, peer.Cadical300]
)
def test_the_same_propagator_lists_the_same_models_on_both(kind):
    for seed in range(40):
        rng = random.Random(seed)
        clauses = uniform_clauses(rng, 8)[:20]
        hidden, shown = split(clauses, rng, 0.6)
        propagator = Hiding(hidden, rng, ("reason", "check"))
        propagator.is_lazy = seed % 2
        with connected(propagator, [*shown, [8, -8]], range(1, 9), kind) as solver:
            found = sorted(map(tuple, solver.enum_models()))
        assert found == [each for each in assignments(8) if satisfies(each, clauses)]


@pytest.mark.parametrize("kind", [solvers.Cadical300, peer.Cadical300])
def test_the_notices_are_those_of_pysat(kind):
    heard = []
    propagator = made_of(
        on_assignment=lambda self, lit, fixed: heard.append((lit, bool(fixed))),
        on_new_level=lambda self: heard.append("level"),
        decide=lambda self: -2,
        check_model=lambda self, model: not heard.append(model),
        is_lazy=True,
    )
    solver = connected(propagator, [[1], [2, 3], [-3, -4]], [4, 3, 2, 1], kind)
    assert solver.solve()
    # CaDiCaL reports the fixed literal twice.
    assert heard[-6:] == [(1, True), "level", (-2, False), (3, False), (-4, False), [1, -2, 3, -4]]
    assert [solver.is_decision(x) for x in (1, 2, -2, 3)] == [False, True, True, False]
    solver.disable_propagator()
    assert solver.propagator_active()


def test_a_lazy_propagator_of_ergo_only_checks():
    propagator = made_of(is_lazy=True, on_new_level=lambda self: 1 / 0, decide=lambda self: 1 / 0)
    assert connected(propagator, [[1, 2]], [1, 2], solvers.Ergo).solve()


def test_has_clause_can_announce_the_empty_clause():
    assert connected(made_of(has_clause=lambda self: True)).solve() is False


def test_ignoring_and_disconnecting():
    seen = []
    propagator = made_of(check_model=lambda self, model: not seen.append(model))
    solver = connected(propagator, [[1], [-2], [3, 2]], [1, -2, 3, 3])
    for change in (lambda: None, lambda: solver.ignore(2), solver.reset_observed):
        change()
        assert solver.solve()
    solver.observe(2)
    solver.disconnect_propagator()
    assert solver.solve() and not solver.propagator_active()
    with pytest.raises(ValueError, match="connect_propagator first"):
        solver.observe(1)
    solver.connect_propagator(propagator)
    assert solver.solve() and seen == [[1, -2, 3], [1, 3], [], []]


def test_a_variable_may_be_ignored_while_it_is_implied():
    def on_assignment(self, lit, fixed):
        self.implied = [2] if lit == 1 and not self.is_done else []
        if lit == 2:
            self.is_done = True
            self.solver.ignore(2)

    propagator = made_of(on_assignment=on_assignment, propagate=lambda self: self.implied)
    propagator.implied, propagator.is_done = [], False
    solver = connected(propagator, [[-2, -3, 4], [-2, -3, -4]], [1, 2])
    assert solver.solve([1, 3]) and propagator.is_done


def test_no_shortcut_gives_a_model_that_was_not_checked():
    rng = random.Random(0)
    hidden = [[-x, -x - 1] for x in range(1, 20)]
    propagator = Hiding(hidden, rng, ["check"])
    solver = connected(propagator, [[x, x + 2] for x in range(1, 19, 4)], range(1, 21))
    for _ in range(300):
        propagator.accepted = None
        assert (
            not solver.solve(random_literals(rng, 20, 1))
            or solver.get_model() == propagator.accepted
        )


def test_cutting_planes_stand_down():
    """They would find a model of the constraints at once, while the search needs many turns."""
    propagator = Hiding(pigeonhole(7), random.Random(0), ["check"])
    solver = connected(propagator, [], range(1, 57))
    solver.add_atmost(range(100, 140), 20)
    assert solver.solve() is False and solver.accum_stats()["propagations"] > 40_000


def test_rc2_refuses_what_it_would_not_consult():
    maxsat = RC2(WCNF())
    maxsat.oracle.connect_propagator(made_of())
    with pytest.raises(ValueError, match="lazy="):
        maxsat.compute()


@pytest.mark.parametrize("seed", range(12))
def test_a_proof_holds_against_the_clauses_and_what_the_propagator_gave(seed, tmp_path):
    rng = random.Random(seed)
    clauses = [*pigeonhole(7 if seed == 0 else 4), [-100]]
    hidden, shown = split(clauses, rng, 0.1 if seed == 0 else 0.5)
    propagator = Hiding([[*each, 100] if -100 not in each else each for each in hidden], rng)
    solver = connected(propagator, shown, [*range(1, 57), 100], with_proof=True)
    assert solver.solve() is False
    (path := tmp_path / "proof.drat").write_text("\n".join([*solver.get_proof(), ""]))
    assert sc.check_proof(shown + propagator.given, path)
    assert not sc.check_proof(shown, path)


def implying(reason):
    """Implies 2 from 1, and that leads to a conflict."""

    def on_assignment(self, lit, fixed):
        self.implied = [2] if lit == 1 else []

    return {
        "implied": [],
        "on_assignment": on_assignment,
        "propagate": lambda self: self.implied,
        **({"provide_reason": lambda self, lit: reason} if reason != "absent" else {}),
    }


@pytest.mark.parametrize(
    ("methods", "error", "words"),
    [
        (implying([-1]), ValueError, "lacks 2 itself"),
        (implying([2, 1]), ValueError, "1 is not false"),
        (implying([2, 5]), ValueError, "5 is not false"),
        (implying([2, -3]), ValueError, "-3 was not false before 2"),
        (implying([2, -2]), ValueError, "-2 was not false before 2"),
        (implying([2, -1, 9]), ValueError, r"provide_reason returned 9.*observe\(9\)"),
        (implying(None), TypeError, "provide_reason must be an iterable"),
        (implying("absent"), NotImplementedError, "provide_reason"),
        ({"propagate": lambda self: [-9]}, ValueError, "propagate returned -9"),
        ({"propagate": lambda self: [0]}, ValueError, "result of propagate"),
        ({"propagate": lambda self: 1}, TypeError, "result of propagate"),
        ({"decide": lambda self: 9}, ValueError, "decide returned 9"),
        ({"decide": lambda self: "1"}, TypeError, "result of decide"),
        ({"decide": lambda self: 1 << 40}, ValueError, "result of decide"),
        ({"add_clause": lambda self: [1, 9]}, ValueError, "add_clause returned 9"),
        ({"add_clause": lambda self: [[1]]}, TypeError, "result of add_clause"),
        ({"add_clause": lambda self: [1, 5]}, ValueError, "again and again"),
        ({"check_model": lambda self, model: None}, ValueError, "did not return True"),
        ({"check_model": Propagator.check_model}, NotImplementedError, "check_model"),
        ({"decide": lambda self: self.solver.observe(0)}, ValueError, "0 is not a variable"),
        ({"decide": lambda self: self.solver.add_clause([1])}, sc.SatcoreError, "middle of"),
        ({"decide": lambda self: self.solver.solve()}, sc.SatcoreError, "middle of"),
        ({"decide": lambda self: self.solver.disconnect_propagator()}, sc.SatcoreError, "middle"),
    ],
)
def test_a_fault_is_named_and_the_solver_stays_usable(methods, error, words):
    clauses = [[-2, 3], [-1, -3, 4], [-1, -2, -4], [5, 6], [-5, -6]]
    solver = connected(made_of(**methods), clauses, range(1, 6))
    with pytest.raises(error, match=words):
        solver.solve([1])
    solver.disconnect_propagator()
    assert solver.solve([1]) and satisfies(solver.get_model(), clauses)


def test_what_is_no_propagator_is_refused():
    for wrong in (None, Propagator):
        with pytest.raises(TypeError, match="instance of Propagator"):
            solvers.Solver().connect_propagator(wrong)


METHODS = [name for name in vars(Propagator) if callable(getattr(Propagator, name))]


@pytest.mark.parametrize("name", METHODS)
def test_an_exception_ends_only_the_call(name):
    failures = 0
    for seed in range(40):
        rng, error = random.Random(seed), KeyboardInterrupt()
        clauses = uniform_clauses(rng, 20)
        hidden, shown = split(clauses, rng, 0.5)
        propagator = Strict(hidden, rng)
        propagator.observed.update(range(1, 21))
        method = getattr(propagator, name)

        def failing(*arguments, method=method, rng=rng, error=error):
            if rng.random() < (0.5 if name == "check_model" else 0.05):
                raise error
            return method(*arguments)

        setattr(propagator, name, failing)
        solver = connected(propagator, shown, range(1, 21)[: 0 if name == "on_assignment" else 20])
        while True:
            try:
                propagator.observe(range(1, 21))
                answer = solver.solve()
                break
            except KeyboardInterrupt as raised:
                assert raised is error and not solver.get_status()
                failures, propagator.is_settled, propagator.choice = failures + 1, True, 0
        assert answer == peer_solves(clauses)
        assert not answer or satisfies(solver.get_model(), clauses)
    assert failures > 3


def test_ctrl_c_in_a_method():
    solver = connected(made_of(decide=lambda self: signal.raise_signal(signal.SIGINT)), [[1, 2]])
    with pytest.raises(KeyboardInterrupt):
        solver.solve()


def test_budgets_and_interrupts():
    levels = []
    solver = connected(made_of(on_new_level=lambda self: levels.append(0)), hard_clauses())
    solver.conf_budget(50)
    assert solver.solve_limited() is None and 50 <= solver.accum_stats()["conflicts"] < 100
    solver.conf_budget(-1)
    solver.time_budget(0.01)
    assert solver.solve_limited() is None
    stopping = made_of(on_new_level=lambda self: (levels.append(0), solver.interrupt()))
    solver.connect_propagator(stopping)
    levels.clear()
    assert solver.solve_limited() is None and len(levels) == 1


def test_other_threads_run_while_no_method_is_called():
    solver = connected(made_of(on_assignment=lambda self, lit, fixed: 1 / 0), hard_clauses())
    fired = []
    timer = threading.Timer(0.05, lambda: fired.append(signal.raise_signal(signal.SIGINT)))
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        solver.solve()
    timer.join()
    assert fired


def test_a_propagator_that_holds_its_solver_is_collected():
    propagator = Hiding([[1, 2]], random.Random(0))
    assert connected(propagator, [], [1, 2]).solve()
    references = [weakref.ref(propagator), weakref.ref(propagator.solver)]
    del propagator
    gc.collect()
    assert [reference() for reference in references] == [None, None]


@pytest.mark.parametrize("kind", [BooleanEngine, peer_engines.BooleanEngine])
def test_linear_and_parity_constraints(kind):
    for seed in range(30):
        rng = random.Random(seed)
        lits = [x * rng.choice([-1, 1]) for x in rng.sample(range(1, 9), 6)]
        weights = {lit: Decimal(rng.randint(1, 9)) / 2 for lit in lits}
        odd = rng.sample(range(1, 9), 3)
        engine = kind([("linear", [lits, Decimal("6.25"), weights]), ("parity", [odd, 1])])
        solver = solvers.Cadical195([[8, -8]])
        solver.connect_propagator(engine)
        engine.setup_observe(solver)
        engine.add_constraint(("linear", [[1, 2, 3, 4], 2]))
        assert sorted(map(tuple, solver.enum_models())) == [
            model
            for model in assignments(8)
            if sum(weights.get(lit, 0) for lit in model) <= 6.25
            and len({*model} & {*odd}) % 2
            and len({*model} & {1, 2, 3, 4}) <= 2
        ]
