"""The CPMpy solver, against CPMpy's own evaluation and its OR-Tools solver."""

import contextlib
import itertools
import random
import re
import subprocess
import sys

import cpmpy as cp
import numpy as np
import pytest
from cpmpy.exceptions import IncompleteFunctionError, NotSupportedError
from cpmpy.expressions.globalfunctions import FloatSum
from cpmpy.expressions.utils import all_pairs, argval
from cpmpy.solvers.solver_interface import ExitStatus
from cpmpy.tools.explain import mus

import satcore as sc
from satcore.compat.cpmpy import CPM_satcore


class Sampler:
    """Random expressions over a few small variables."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.integers = [cp.intvar(low := rng.randint(-2, 0), low + 3, name=x) for x in "xyz"]
        self.booleans = [cp.boolvar(name="p")]
        self.variables = self.integers + self.booleans

    def integer(self, depth):
        """Never a constant or a Boolean, which CPMpy refuses in some places."""
        rng = self.rng
        if depth <= 0 or rng.random() < 0.5:
            return rng.choice(self.integers)
        x, operand = self.integer(depth - 1), lambda: self.operand(depth - 1)
        divisor = rng.choice([*self.integers, -2, 3])
        return rng.choice(
            [
                lambda: x + operand(),
                lambda: x - operand(),
                lambda: -x,
                lambda: 2 * x - 3 * operand(),
                lambda: x * self.integer(depth - 1),
                # CPMpy evaluates a product wrongly if a Boolean factor has an undefined part.
                lambda: x * self.constraint(-1),
                lambda: x // divisor,
                lambda: x % divisor,
                lambda: x**2,
                lambda: abs(x),
                lambda: cp.Minimum([x, operand()]),
                lambda: cp.Maximum([x, operand(), operand()]),
                lambda: cp.Element([operand(), operand(), operand()], x),
                lambda: cp.cpm_array([[1, 2], [0, -1]])[x, rng.choice(self.integers)],
                lambda: cp.Count([x, self.integer(depth - 1)], operand()),
                lambda: cp.NValue([x, self.integer(depth - 1)]),
            ]
        )()

    def operand(self, depth):
        kind = self.rng.random()
        if kind < 0.25:
            return self.rng.randint(-1, 3)
        return self.constraint(depth - 1) if kind < 0.35 else self.integer(depth)

    def constraint(self, depth):
        rng = self.rng
        if depth < 0:
            return rng.choice([self.booleans[0], ~self.booleans[0], rng.choice(self.integers) > 0])

        def several(make, count=2):
            return [make(depth - 1) for _ in range(count)]

        def tasks():
            ends = rng.choice([None, several(self.integer)])
            return several(self.integer), several(self.operand), ends

        def load(capacity):
            return several(self.operand), capacity

        x, inner = self.integer(depth), lambda: self.constraint(depth - 1)
        rows = [[rng.randint(-1, 2), rng.randint(-1, 2)] for _ in range(5)]
        moves = [(0, 0, 0), (0, 1, 1), (1, 0, 1), (1, -1, 0)]
        return rng.choice(
            [
                lambda: x == self.operand(depth),
                lambda: x != self.operand(depth),
                lambda: x <= self.operand(depth),
                lambda: x < self.operand(depth),
                lambda: x >= self.operand(depth),
                lambda: ~self.constraint(depth),
                lambda: inner() & inner(),
                lambda: inner() | inner(),
                lambda: inner().implies(inner()),
                lambda: inner() == inner(),
                lambda: inner() != inner(),
                lambda: cp.sum(several(self.constraint, 3)) >= 2,
                lambda: cp.Xor(several(self.constraint, 3)),
                lambda: cp.IfThenElse(inner(), inner(), inner()),
                lambda: cp.AllDifferent(x, *several(self.operand)),
                lambda: cp.Table([x, self.integer(depth)], rows),
                lambda: cp.NegativeTable([x, self.integer(depth)], rows),
                lambda: cp.InDomain(rng.choice(self.integers), rng.sample(range(-2, 4), 3)),
                lambda: cp.Circuit(x, *several(self.integer, rng.randint(1, 2))),
                lambda: cp.NoOverlap(*tasks()),
                lambda: cp.NoOverlapOptional(*tasks(), several(self.constraint)),
                lambda: cp.Cumulative(*tasks(), *load(self.operand(depth - 1))),
                # With a negative capacity, CPMpy's value depends on the times of absent tasks.
                lambda: cp.CumulativeOptional(*tasks(), *load(abs(x)), several(self.constraint)),
                lambda: cp.AllEqual(x, self.operand(depth)),
                lambda: cp.AllDifferentExcept0(x, *several(self.integer)),
                lambda: cp.LexLess(several(self.integer), several(self.integer)),
                lambda: cp.Regular([x, self.integer(depth)], moves, 0, [1]),
            ]
        )()

    def values(self):
        return tuple(variable.value() for variable in self.variables)

    def solutions(self, constraints):
        """While each is yielded, the variables hold it."""
        for values in itertools.product(*(range(x.lb, x.ub + 1) for x in self.variables)):
            for variable, value in zip(self.variables, values, strict=True):
                variable._value = bool(value) if variable.is_bool() else value
            if all(map(argval, constraints)):
                yield values

    def listed(self, solver):
        found = []
        solver.user_vars.update(self.variables)
        assert solver.solveAll(display=lambda: found.append(self.values())) == len(found)
        return sorted(found)


def defined_values(objective, solutions):
    for _ in solutions:
        with contextlib.suppress(IncompleteFunctionError):
            yield objective.value()


@pytest.mark.parametrize("seed", range(150))
def test_solutions_and_optima_are_those_of_brute_force(seed):
    sampler, solver = Sampler(seed), CPM_satcore()
    first, second = sampler.constraint(2), sampler.constraint(1)
    for constraint in first, ~first:
        expected = [*sampler.solutions([constraint])]
        assert sampler.listed(CPM_satcore(cp.Model(constraint))) == expected, constraint
    constraints = []
    for constraint, is_minimized in (first, True), (second, False):
        constraints.append(constraint)
        objective = sampler.integer(2)
        values = [*defined_values(objective, sampler.solutions(constraints))]
        solver += constraint
        solver.objective(objective, is_minimized)
        assert solver.solve() == bool(values), (constraints, objective)
        assert solver.objective_value() == (min if is_minimized else max)(values, default=None)
        if values:
            assert all(map(argval, constraints))
            assert objective.value() == solver.objective_value()


@pytest.mark.parametrize("seed", range(30))
def test_solutions_are_those_of_ortools(seed):
    """Without schedules, where OR-Tools differs from CPMpy's meaning on tasks of no duration."""
    sampler = Sampler(1000 + seed)
    drawn = (sampler.constraint(1) for _ in itertools.count())
    kept = (each for each in drawn if not re.search("no_overlap|cumulative", str(each)))
    model = cp.Model(next(kept) | next(kept), next(kept))
    assert sampler.listed(CPM_satcore(model)) == sampler.listed(cp.SolverLookup.get(None, model))


@pytest.mark.parametrize("seed", range(5))
def test_a_schedule_is_as_short_as_with_ortools(seed):
    rng = np.random.default_rng(seed)
    durations, demands = rng.integers(1, 9, 7), rng.integers(1, 4, 7)
    start, end = cp.intvar(0, 60, shape=7), cp.intvar(0, 70, shape=7)
    model = cp.Model(
        cp.Cumulative(start, durations, end, demands, 4),
        cp.NoOverlap(start[:3], durations[:3]),
        end[3] <= start[4],
        minimize=cp.max(end),
    )
    assert model.solve(solver="ortools", num_workers=1)
    expected = model.objective_value()
    assert model.solve(solver="satcore", threads=1 + seed % 2, seed=seed)
    assert (model.objective_value(), model.status().exitstatus) == (expected, ExitStatus.OPTIMAL)
    assert all(map(argval, model.constraints))


@pytest.mark.parametrize("seed", range(15))
def test_mus_is_unsatisfiable_and_minimal(seed):
    sampler, soft = Sampler(seed), []
    while any(sampler.solutions(soft)):
        soft.append(sampler.constraint(0))
    core = mus(soft, solver="satcore")
    assert not any(sampler.solutions(core))
    assert all(any(sampler.solutions(core[:n] + core[n + 1 :])) for n in range(len(core)))


def test_assumptions_last_for_one_call():
    x, (p, q, r) = cp.intvar(0, 9), cp.boolvar(3)
    solver = CPM_satcore(cp.Model(p.implies(x > 5), q | (x < 3)))
    for _ in range(2):
        assert not solver.solve(assumptions=iter([r, p, not_q := ~q]))
        assert {*map(id, solver.get_core())} == {id(p), id(not_q)}
        assert (x.value(), solver.status().exitstatus) == (None, ExitStatus.UNSATISFIABLE)
        assert solver.solve(assumptions=[p]) and q.value() is True
        with pytest.raises(ValueError, match="only after"):
            solver.get_core()
        solver.minimize(9 // x)
    solver += x > 9
    assert not solver.solve(assumptions=[r]) and solver.get_core() == []


def test_a_replaced_objective_need_not_be_defined():
    x, solver = cp.intvar(0, 5), CPM_satcore()
    solver.maximize(10 // x)
    assert solver.solve() and x.value() == 1
    solver.minimize(x)
    assert solver.solve() and x.value() == 0


def test_float_objective():
    x, p = cp.intvar(0, 5), cp.boolvar()
    solver = CPM_satcore(cp.Model(p.implies(x < 3)))
    solver.maximize(FloatSum([0.5, -1.75], [x, ~p], 0.25))
    assert solver.solve() and (x.value(), p.value(), solver.objective_value()) == (2, True, 1.25)


def spaced(count):
    """Points with uneven gaps, whose best order is hard to prove."""
    x = cp.intvar(0, 10**6, shape=count)
    return x, [(a + 1000 + n <= b) | (b + 1000 <= a) for n, (a, b) in enumerate(all_pairs(x))]


def test_time_limits():
    x, apart = spaced(25)
    solver = CPM_satcore(cp.Model(apart, cp.max(x) < 24_000))
    assert not solver.solve(time_limit=0.05)
    assert solver.status().exitstatus == ExitStatus.UNKNOWN
    assert solver.solveAll(time_limit=0.05) == 0
    assert solver.status().exitstatus == ExitStatus.UNKNOWN
    solver = CPM_satcore(cp.Model(apart, minimize=cp.max(x)))
    assert any(solver.solve(time_limit=0.1 * 2**n) for n in range(8))
    assert solver.status().exitstatus == ExitStatus.FEASIBLE
    assert solver.objective_value() == max(x.value())


def test_listing_with_limits(capsys):
    x = cp.intvar(1, 3, shape=3)
    solver = CPM_satcore(cp.Model(cp.AllDifferent(x)))
    assert solver.solveAll(display=x, solution_limit=4) == 4
    assert len({*capsys.readouterr().out.splitlines()}) == 4
    assert solver.status().exitstatus == ExitStatus.FEASIBLE
    assert solver.solve()
    solver += x[0] > 1
    assert (solver.solveAll(), solver.status().exitstatus) == (4, ExitStatus.OPTIMAL)
    solver += x[0] > 3
    assert (solver.solveAll(), solver.status().exitstatus) == (0, ExitStatus.UNSATISFIABLE)
    solver = CPM_satcore(cp.Model(cp.any(cp.boolvar(60))))
    assert any(solver.solveAll(time_limit=0.02 * 2**n) for n in range(8))
    assert solver.status().exitstatus == ExitStatus.FEASIBLE


def test_display_sees_each_better_solution():
    x, seen = cp.intvar(0, 20, shape=6), []
    solver = CPM_satcore(cp.Model(cp.AllDifferent(x), maximize=cp.sum(x)))
    assert solver.solve(display=lambda: seen.append(x.value().sum()))
    assert seen == sorted({*seen}) and seen[-1] == 105


def test_hints():
    x, p = cp.intvar(0, 9, shape=3), cp.boolvar()
    solver = CPM_satcore(cp.Model(cp.AllDifferent(x), p | (x[0] > 2)))
    for values, truth in ([7, 2, 5], False), ([3, 9, 0], True):
        solver.solution_hint([x, ~p], [values, not truth])
        assert solver.solve() and ([*x.value()], p.value()) == (values, truth)
    solver.solution_hint(x, [4, 4, 99])
    assert solver.solve() and len({*x.value()}) == 3


@pytest.mark.parametrize("sign", [1, -1])
def test_an_optimisation_starts_from_the_hint(sign):
    x, free, seen = cp.intvar(0, 50, shape=3), cp.intvar(0, 5), []
    solver = CPM_satcore(cp.Model(cp.AllDifferent(x)))
    solver.objective(sign * (cp.sum(x) + free), sign > 0)
    solver.solution_hint([x, free], [[9, 4, 6], 2])
    assert solver.solve(display=lambda: seen.append(sign * solver.objective_value()))
    assert seen == sorted({*seen}, reverse=True) and (seen[0], seen[-1]) == (21, 3)
    assert solver.status().exitstatus == ExitStatus.OPTIMAL


def test_variables_in_no_constraint():
    x, y, p = cp.intvar(3, 5), cp.intvar(1, 2), cp.boolvar()
    solver = CPM_satcore(cp.Model(cp.AllEqual([x])))
    solver.user_vars.update([y, p])
    assert solver.solve() and (x.value(), y.value(), p.value()) == (3, 1, False)
    assert solver.solveAll() == 12
    assert cp.Model().solve(solver="satcore") and cp.Model().solveAll(solver="satcore") == 1


def test_native_access_outlasts_a_change_of_options():
    x, flags = cp.intvar(0, 9), cp.boolvar(4)
    solver = CPM_satcore(cp.Model(cp.DirectConstraint("AtMost", (2, flags))))
    solver.native_model.add(solver.solver_var(x) < 7)
    solver.maximize(x + cp.sum(flags))
    assert solver.solve(seed=5) and solver.objective_value() == 8
    assert solver.version() == sc.__version__


def test_errors():
    x = cp.intvar(0, 9)
    solver = CPM_satcore(cp.Model(minimize=x))
    with pytest.raises(ValueError, match="positive"):
        solver.solve(time_limit=0)
    with pytest.raises(TypeError, match="num_workers"):
        solver.solve(num_workers=2)
    with pytest.raises(ValueError, match="threads"):
        solver.solve(threads=0)
    with pytest.raises(TypeError, match="Boolean variable"):
        solver.solve(assumptions=[x > 3])
    with pytest.raises(ValueError, match="2 values for 1"):
        solver.solution_hint([x], [1, 2])
    with pytest.raises(NotSupportedError, match="objective"):
        solver.solveAll()
    with pytest.raises(ValueError, match="subsolver"):
        cp.SolverLookup.get("satcore:fast")
    assert solver.solve()


def test_a_missing_extra_names_the_command():
    program = "import sys; sys.modules['cpmpy'] = None; import satcore.compat.cpmpy"
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert 'pip install ".[cpmpy]"' in run.stderr
