"""One problem, in every form that a user could write it, gets one answer to every question."""

import pickle
import random
from fractions import Fraction
from itertools import combinations, product
from math import prod

import numpy as np
import pytest

import satcore as sc
from satcore._solving.methods import METHODS

NAMES = "abcd"
ROWS = list(product([False, True], repeat=len(NAMES)))
ATOMS = sc.atoms(list(NAMES))


class Rule:
    """Its meaning is plain Python, and each call of `formula` spells it in another way."""

    def __init__(self, rng):
        self.rng, self.kind = rng, rng.choice(["clause", "clause", "equal", "differ", "sum"])
        size = 2 if self.kind in ("equal", "differ") else rng.randint(2, 4)
        self.literals = [n * rng.choice([1, -1]) for n in rng.sample(range(1, 5), size)]
        self.weights, self.bound = [rng.randint(-2, 4) for _ in range(size)], rng.randint(0, 5)

    def holds(self, row):
        values = [row[abs(x) - 1] == (x > 0) for x in self.literals]
        if self.kind == "sum":
            return np.dot(values, self.weights) <= self.bound
        return (
            any(values)
            if self.kind == "clause"
            else (len({*values}) == 1) == (self.kind == "equal")
        )

    def formula(self):
        xs, weights = (
            [ATOMS[x - 1] if x > 0 else ~ATOMS[-x - 1] for x in self.literals],
            self.weights,
        )
        a, b = xs[:2]
        spellings = {
            "clause": [sc.Or(xs), sc.Or(np.array(xs)), sc.AtLeast(1, set(xs)), sc.Sum(xs) != 0],
            "equal": [a == b, a.iff(b), ~(a != b), sc.Sum([a]) == b, (a ^ b) == False],  # noqa: E712
            "differ": [a != b, a ^ b, a == ~b, sc.Exactly(1, iter([a, b])), np.True_ == (a ^ b)],
            "sum": [
                sc.AtMost(self.bound, xs, weights),
                sc.AtMost(self.bound, np.array(xs), np.array(weights, float)),
                sum(w * sc.Sum([x]) for x, w in zip(xs, weights, strict=True)) <= self.bound,
                np.array(xs) @ weights <= self.bound,
            ],
        }
        return self.rng.choice(spellings[self.kind])

    def clauses(self):
        shown = sorted(map(abs, self.literals))
        false = {
            tuple(-n if row[n - 1] else n for n in shown) for row in ROWS if not self.holds(row)
        }
        return [list(clause) for clause in sorted(false)] or [[shown[0], -shown[0]]]

    def numbered(self):
        if self.kind != "sum":
            return self.clauses()
        spellings = [
            sc.AtMost(self.bound, self.literals, self.weights),
            sc.Sum(self.literals, self.weights) <= self.bound,
        ]
        return [self.rng.choice(spellings)]

    def named(self):
        """A CNF in a numbering of its own."""
        order = self.rng.sample(sorted(map(abs, self.literals)), len(self.literals))
        moved = [[(order.index(abs(x)) + 1) * (x // abs(x)) for x in c] for c in self.clauses()]
        return sc.CNF(moved, names={n: NAMES[old - 1] for n, old in enumerate(order, 1)})


def formulas(rules):
    return [*(rule.formula() for rule in rules), sc.Or(*ATOMS, ~ATOMS[0])]


def clauses(rules):
    return [*(clause for rule in rules for clause in rule.clauses()), [4, -4]]


def named(rules):
    return sc.CNF(clauses(rules), names=dict(enumerate(NAMES, 1)))


def through_a_file(problem, path):
    problem.write(path)
    return sc.read(path)


def opb(rules, path):
    return through_a_file(sc.WeightedProblem(named(rules), sc.Sum([1])), path / "f.opb").hard


def encodings(rules, _):
    return [
        sc.tseitin(sc.And(f), one_sided=rules[0].rng.random() < 0.5).cnf for f in formulas(rules)
    ]


BY_NAMES = {
    "conjunction": lambda rules, _: sc.And(formulas(rules)),
    "list": lambda rules, _: formulas(rules),
    "set": lambda rules, _: set(formulas(rules)),
    "generator": lambda rules, _: (f for f in formulas(rules)),
    "array of formulas": lambda rules, _: np.array(formulas(rules)),
    "text": lambda rules, _: [sc.parse(format(f, "ascii")) for f in formulas(rules)],
    "pickle": lambda rules, _: pickle.loads(pickle.dumps(formulas(rules))),
    "named CNF": lambda rules, _: named(rules),
    "named DIMACS": lambda rules, path: through_a_file(named(rules), path / "f.cnf"),
    "CNFs": lambda rules, _: [*(rule.named() for rule in rules), named([])],
    "CNF and formulas": lambda rules, _: [rules[0].named(), *formulas(rules[1:])],
    "CNF and numbers": lambda rules, _: [named([]), *(x for r in rules for x in r.numbered())],
    "OPB": opb,
    "encodings": encodings,
    "encoded file": lambda rules, path: through_a_file(
        sc.tseitin(sc.And(formulas(rules)), one_sided=True).cnf, path / "f.cnf"
    ),
}
BY_NUMBERS = {
    "clauses": lambda rules, _: clauses(rules),
    "CNF": lambda rules, _: sc.CNF(clauses(rules)),
    "iterators": lambda rules, _: map(iter, clauses(rules)),
    "array": lambda rules, _: np.array([(clause * 4)[:4] for clause in clauses(rules)]),
    "constraints": lambda rules, _: [*(x for rule in rules for x in rule.numbered()), [4, -4]],
    "projected": lambda rules, _: sc.CNF([*clauses(rules), [5, 6]], projection=[1, 2, 3, 4]),
}
FORMS = BY_NAMES | BY_NUMBERS
# These have further variables, which count where a question is about all of a problem's.
WIDER = {"encodings", "encoded file", "projected"}


class Case:
    def __init__(self, form, seed, path):
        self.rng, self.form, self.path = random.Random(f"{form} {seed}"), form, path
        self.rules = [Rule(self.rng) for _ in range(self.rng.randint(1, 5))]
        self.rows = [row for row in ROWS if all(rule.holds(row) for rule in self.rules)]
        self.keys = [*NAMES] if form in BY_NAMES else [1, 2, 3, 4]

    def problem(self):
        return FORMS[self.form](self.rules, self.path)

    def literal(self, index, value=True):
        if self.form in BY_NAMES:
            return ATOMS[index] if value else ~ATOMS[index]
        return index + 1 if value else -index - 1

    def row(self, model):
        return tuple(model[key] for key in self.keys)

    def wishes(self):
        pairs = [(index, self.rng.random() < 0.5) for index in self.rng.sample(range(4), 2)]
        return pairs, [self.literal(*pair) for pair in pairs]

    def rows_with(self, pairs):
        return [row for row in self.rows if all(row[index] == value for index, value in pairs)]

    def other(self, rules):
        return formulas(rules) if self.form in BY_NAMES else clauses(rules)


def ask_solve(case, problem):
    for method in case.rng.sample(sorted({*METHODS} - {"horn", "2sat", "truth-table"}), 2):
        result = sc.solve(problem(), method=method)
        assert result == bool(case.rows) and (not result or case.row(result.model) in case.rows)


def ask_with_assumptions(case, problem):
    pairs, literals = case.wishes()
    given = case.rng.choice([literals, {case.keys[index]: value for index, value in pairs}])
    options = case.rng.choice([{}, {"explain": True}, {"method": "dpll"}, {"threads": 2}])
    result = sc.solve(problem(), assumptions=given, **options)
    if result:
        assert case.row(result.model) in case.rows_with(pairs)
    else:
        assert not case.rows_with([pairs[literals.index(each)] for each in result.core])


def ask_proof(case, problem):
    fixed, (pairs, literals), path = problem(), case.wishes(), case.path / "proof.drat"
    fixed = list(fixed) if hasattr(fixed, "__next__") and case.form != "iterators" else fixed
    again = problem if case.form == "iterators" else lambda: fixed
    assert bool(sc.solve(again(), assumptions=literals, proof=path)) == bool(case.rows_with(pairs))
    assert case.rows_with(pairs) or sc.check_proof(again(), path, assumptions=literals)


def ask_models(case, problem):
    listed = sc.models(problem())
    assert bool(listed) == bool(case.rows)
    found = list(listed)
    assert sorted(map(case.row, found)) == case.rows
    assert all(len(model) == 4 for model in found)
    assert sum(2 ** (4 - len(m)) for m in sc.models(problem(), partial=True)) == len(case.rows)


def ask_counts(case, problem):
    assert sc.count_models(problem()) == len(case.rows)
    over = case.rng.choice([case.keys[:2], {case.literal(0), case.literal(1)}])
    assert sc.count_models(problem(), over) == len({row[:2] for row in case.rows})
    chances = [Fraction(case.rng.randint(1, 9), 10) for _ in NAMES]
    total = sum(prod(c if x else 1 - c for x, c in zip(r, chances, strict=True)) for r in case.rows)
    assert sc.count_models(problem(), weights=dict(zip(case.keys, chances, strict=True))) == total


def ask_chances(case, problem):
    if not case.rows:
        with pytest.raises(ValueError, match="no model"):
            sc.marginals(problem())
        return
    shares = sc.marginals(problem())
    assert len(shares) == 4
    assert case.row(shares) == tuple(Fraction(sum(x), len(x)) for x in zip(*case.rows, strict=True))
    assert {*map(case.row, sc.sample(problem(), 300, seed=1))} == {*case.rows}


def ask_backbone(case, problem):
    fixed = problem()
    fixed = sc.Solver(fixed) if hasattr(fixed, "__next__") else fixed
    backbone = sc.backbone(fixed)
    assert (backbone is None) == (not case.rows)
    if case.rows and case.form not in WIDER:
        assert len(backbone) == sum(len({*column}) == 1 for column in zip(*case.rows, strict=True))
        assert sc.solve(fixed, assumptions=backbone)


def ask_optimum(case, problem):
    weights, (pairs, literals) = [case.rng.randint(-4, 4) for _ in NAMES], case.wishes()
    optimize, pick = case.rng.choice([(sc.minimize, min), (sc.maximize, max)])
    cost = sc.Sum(map(case.literal, range(4)), weights)
    best = optimize(problem(), cost, assumptions=literals[:1])
    values = [np.dot(row, weights) for row in case.rows_with(pairs[:1])]
    assert best.value == pick(values, default=None)
    assert not best or (case.row(best.model) in case.rows and cost.value(best.model) == best.value)
    assert optimize(problem(), sum([])).value == (0 if case.rows else None)


def ask_reasons(case, problem):
    pairs = [(index, case.rng.random() < 0.5) for index in range(4)]
    literals = [case.literal(*pair) for pair in pairs]
    wishes = {i: x if case.form in BY_NAMES else [x] for i, x in enumerate(literals)}
    subsets = [list(each) for size in range(5) for each in combinations(range(4), size)]

    def minimal(sets):
        return sorted(x for x in sets if not any({*y} < {*x} for y in sets))

    cores = minimal([x for x in subsets if not case.rows_with([pairs[i] for i in x])])
    assert sorted(sc.minimal_cores(wishes, problem())) == cores
    assert sc.minimal_core(wishes, problem()) in (cores or [None])
    kept = [x for x in subsets if case.rows_with([p for i, p in enumerate(pairs) if i not in x])]
    assert sorted(sc.corrections(wishes, problem())) == minimal(kept)
    hard = list(wishes.values())
    assert (sc.minimal_core(problem(), hard) is None) == bool(case.rows_with(pairs))


def ask_verdicts(case, problem):
    rule = Rule(case.rng)
    verdict = sc.entails(problem(), case.other([rule]))
    assert verdict == all(map(rule.holds, case.rows))
    assert verdict or not rule.holds(case.row(verdict.counterexample))
    assert verdict or case.row(verdict.counterexample) in case.rows
    assert sc.equisatisfiable(problem(), []) == bool(case.rows)
    if case.form not in WIDER:
        assert sc.equivalent(case.other(case.rules), problem())
        assert sc.valid(problem()) == (case.rows == ROWS)


def ask_simplified(case, problem):
    simplified = sc.preprocess(problem(), case.keys[:2])
    result = sc.solve(simplified.cnf)
    assert sc.count_models(simplified.cnf, case.keys[:2]) == len({row[:2] for row in case.rows})
    assert not result or case.row(simplified.decode(result.model)) in case.rows
    if case.form not in WIDER:
        names = NAMES if case.form in BY_NAMES else ["x1", "x2", "x3", "x4"]
        table = sc.formula.truth_table(sc.to_dnf(problem(), minimal=True), list(names))
        assert table.values == tuple(row in case.rows for row in ROWS)


QUESTIONS = [value for name, value in list(globals().items()) if name.startswith("ask_")]


def disturbed(case, solver):
    """After something that must leave no trace."""
    rng, stranger = case.rng, sc.Atom("z") if case.form in BY_NAMES else 40
    wishes = [*case.wishes()[1], stranger]
    match rng.randrange(8):
        case 0:
            result = solver.solve(wishes)
            assert not result or result.model[stranger]
        case 1:
            solver.propagate(wishes)
        case 2:
            solver.set_phases(wishes)
        case 3:
            solver.maximize(sc.Sum(wishes))
        case 4:
            solver.solve([sc.Atom("y") ^ sc.Atom("z")])
        case 5:
            with solver.push():
                solver.add(sc.CNF.parse("{{z, a}, {y}}") if case.form in BY_NAMES else [-40, 1])
                solver.add(sc.Atom("z") & sc.Atom("w"))
                solver.add_clause([solver.new_var()])
                solver.add(sc.CNF([], projection=[1], weights={1: 0.5}))
                solver.solve()
        case 6:
            return solver.copy()
        case 7:
            return pickle.loads(pickle.dumps(solver))
    return solver


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gets_the_same_answers(form, tmp_path):
    for seed in range(6):
        case = Case(form, seed, tmp_path)
        for ask in QUESTIONS:
            ask(case, case.problem)


@pytest.mark.parametrize("form", FORMS)
def test_a_solver_gives_them_whatever_it_was_asked_before(form, tmp_path):
    for seed in range(6):
        case, solver = Case(form, seed, tmp_path), sc.Solver()
        if seed % 2:
            solver.solve([sc.Atom("y") | ATOMS[1]])
        if seed % 3 == 0:
            solver.push()
        solver.add_clauses(case.problem())
        shown = len(solver.solve().model or ())
        for ask in QUESTIONS:
            solver = disturbed(case, disturbed(case, solver))
            ask(case, lambda solver=solver: solver)
            pairs, literals = case.wishes()
            result = solver.solve(literals)
            assert result == bool(case.rows_with(pairs))
            assert not result or case.row(result.model) in case.rows_with(pairs)
            assert not result or len(result.model) == len(dict(result.model)) == shown
            assert solver.propagate(literals) or not result
