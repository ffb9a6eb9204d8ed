"""Every question about random problems, against going through all the rows."""

import os
import pickle
from collections import Counter
from fractions import Fraction
from itertools import combinations

import pytest

import satcore as sc
from integer_samples import World, value_at
from satcore.formula import evaluate, simplify, substitute

SCALE = int(os.environ.get("SATCORE_TEST_SCALE", 1))
# They force digits or native bounds in place of ladders, and sums that are not spelled out.
ENCODINGS = [
    {},
    {"ladder_values": 0, "pair_clauses": 0, "sum_clauses": 0},
    {"pair_clauses": 0, "sum_clauses": 0, "presolve": 0},
    {"ladder_values": 3, "presolve": 0},
    {"pair_clauses": 10_000, "sum_clauses": 10_000},
]


def worlds(name, count):
    return (World(f"{name} {seed}") for seed in range(SCALE * count))


def canonical(rows):
    return sorted(sorted(dict(row).items()) for row in rows)


@pytest.mark.parametrize("switches", ENCODINGS, ids=str)
def test_models_and_counts_in_each_encoding(switches, tune):
    tune(switches)
    outcomes = Counter()
    for world in worlds(switches, 400):
        formulas = world.formulas(world.rng.randint(1, 2))
        problem, rows = world.problem(formulas), world.rows_of(*formulas)
        result = sc.solve(problem, method=world.rng.choice(["auto", "auto", "cdcl"]))
        assert result == bool(rows) and (not rows or dict(result.model) in rows), problem
        assert sc.count_models(problem) == len(rows), problem
        row = world.rng.choice(world.rows)
        assert sc.solve(problem, assumptions=row) == (row in rows), (problem, row)
        outcomes[bool(rows), row in rows] += 1
    assert min(outcomes.values()) > 40 and len(outcomes) == 3


def test_values_substitution_text_and_pickles():
    for world in worlds("values", 500):
        formula, number, row = world.formula(3), world.number(3), world.rng.choice(world.rows)
        model = sc.solve(world.everything, assumptions=row).model
        assert evaluate(formula.built, row) is model.value(formula.built) is formula.meaning(row)
        if (value := value_at(number, row)) is None:
            with pytest.raises(ValueError, match="undefined"):
                model.value(number.built)
        else:
            assert model.value(number.built) == value
            assert model.value(pickle.loads(pickle.dumps(number.built))) == value
        part = dict(world.rng.sample([*row.items()], 2))
        assert evaluate(simplify(substitute(formula.built, part)), row) == formula.meaning(row)
        assert pickle.loads(pickle.dumps(formula.built)) is sc.And(formula.built)
        assert format(formula.built, "ascii").isascii() and format(formula.built, "algebra")
        latex = format(formula.built, "latex")
        assert latex.isascii() and "%" not in latex and latex.count("{") == latex.count("}")


def test_the_text_of_arithmetic_means_the_same_to_python():
    names, checked = {"Max": lambda *xs: max(xs), "Min": lambda *xs: min(xs), "abs": abs}, 0
    for world in worlds("text", 1000):
        number, row = world.number(3), world.rng.choice(world.rows)
        text = format(number.built, "ascii")
        is_python = not any(
            x in text for x in ["[", "Ite", "quot", "rem", "~", "->", "true", "All"]
        )
        if is_python and (value := value_at(number, row)) is not None and "Circuit" not in text:
            assert eval(text.replace("false", "0"), names | row) == value, text
            checked += 1
    assert checked > 400


def test_listings_projections_and_chances():
    for world in worlds("listings", 200):
        rng, formulas = world.rng, world.formulas(1)
        problem, rows = world.problem(formulas), world.rows_of(*formulas)
        method = rng.choice(["auto", "cdcl", "dpll"])
        assert canonical(sc.models(problem, method=method)) == canonical(rows), problem
        names = rng.sample([*world.domains], rng.randint(1, 3))
        over = [rng.choice([name, world.variables[name]]) for name in names]
        shown = [dict(row) for row in {tuple((x, row[x]) for x in names) for row in rows}]
        assert canonical(sc.models(problem, over)) == canonical(shown), (problem, over)
        assert sc.count_models(problem, over) == len(shown)
        if not rows:
            assert sc.backbone(problem) is None
            continue
        for variables, expected in (None, rows), (over, shown):
            shares = sc.marginals(problem, variables)
            assert {*shares} == {*expected[0]}
            for name, share in shares.items():
                counts = Counter(row[name] for row in expected)
                exact = {x: Fraction(counts[x], len(expected)) for x in world.domains[name]}
                assert share == (exact if name in world.integers else exact[True]), problem
            drawn = sc.sample(problem, 5, variables, seed=1, exact=rng.random() < 0.7)
            assert all(dict(model) in expected for model in drawn), problem
        fixed = [name for name in world.domains if len({row[name] for row in rows}) == 1]
        backbone = sc.backbone(problem)
        assert len(backbone) == len(fixed) and evaluate(sc.And(backbone), rows[0]), problem


def best_of(rows, objectives, pick):
    values = [tuple(value_at(each, row) for each in objectives) for row in rows]
    best = pick((each for each in values if None not in each), default=None)
    return best[0] if best and len(best) == 1 else best


def test_optima():
    for world in worlds("optima", 400):
        rng, (rule, wish) = world.rng, world.formulas(2)
        objectives = [world.objective() for _ in range(rng.choice([1, 1, 2]))]
        optimize, pick = rng.choice([(sc.minimize, min), (sc.maximize, max)])
        problem, rows = world.problem([rule]), world.rows_of(rule, wish)
        goals = [each.built for each in objectives]
        options = {"assumptions": [wish.built]}
        if rng.random() < 0.3:
            options = {"lazy": lambda m, w=wish: None if w.meaning(m) else [w.built]}
        problem = sc.Solver(problem) if rng.random() < 0.4 else problem
        best = optimize(problem, *goals, explain=rng.random() < 0.3, **options)
        assert best.value == best_of(rows, objectives, pick), (rule.built, wish.built, goals)
        if best:
            assert best.is_optimal and best.bound == best.value and dict(best.model) in rows
            assert best_of([best.model], objectives, pick) == best.value
            assert best.explanation is None or best.explanation.bound == best.value


def test_cores_and_corrections():
    def minimal(sets):
        return sorted(x for x in sets if not any({*y} < {*x} for y in sets))

    subsets = [list(each) for size in range(5) for each in combinations(range(4), size)]
    for world in worlds("cores", 150):
        hard, *wishes = [world.formula(1) for _ in range(5)]
        rows = world.rows_of(hard)
        kept = {frozenset(i for i in range(4) if wishes[i].meaning(row)) for row in rows}
        cores = minimal([x for x in subsets if not any({*x} <= each for each in kept)])
        fixes = minimal([sorted({0, 1, 2, 3} - each) for each in kept])
        question = {index: each.built for index, each in enumerate(wishes)}, hard.built
        assert sorted(sc.minimal_cores(*question)) == cores, question
        assert sorted(sc.corrections(*question)) == fixes, question
        assert sc.minimal_core(*question) in (cores or [None]), question
        smallest = sc.minimal_core(*question, smallest=True)
        assert smallest is None or len(smallest) == min(map(len, cores))


def test_verdicts_proofs_encodings_and_lazy_rules(tmp_path):
    for world in worlds("verdicts", 100):
        first, second = formulas = world.formulas(2)
        rows, both, problem = world.rows_of(first), world.rows_of(*formulas), world.problem([first])
        verdict = sc.entails(problem, second.built)
        assert verdict == (rows == both)
        assert verdict or dict(verdict.counterexample) in [x for x in rows if x not in both]
        assert sc.equivalent(first.built, second.built) == (rows == world.rows_of(second))
        assert sc.valid(first.built) == (rows == world.rows)

        options = {"assumptions": [second.built], "proof": tmp_path / "proof.drat"}
        result = sc.solve(problem, method=world.rng.choice(["auto", "cdcl", "dpll"]), **options)
        assert dict(result.model) in both if both else sc.check_proof(problem, **options)

        encoded = sc.tseitin(sc.And(problem), one_sided=world.rng.random() < 0.5)
        assert sc.count_models(encoded.cnf) == len(rows), problem
        if rows:
            model = sc.solve(encoded.cnf).model
            decoded = pickle.loads(pickle.dumps(encoded)).decode(model.literals())
            assert decoded == encoded.decode(model) and decoded in rows and str(encoded)

        def check(model, rule=second):
            return None if rule.meaning(model) else [rule.built]

        assert sc.solve(problem, lazy=check) == bool(both)
        if len(both) < 30:
            assert canonical(sc.models(problem, lazy=check)) == canonical(both)


def test_a_solver_through_scopes_copies_and_questions():
    for world in worlds("scopes", 60):
        rng, solver, levels = world.rng, sc.Solver(world.everything), [world.rows]
        known = world.formulas(8)  # which come back, in other scopes and with either sign
        for _ in range(25):
            rule = rng.choice(known)
            allowed = [row for row in levels[-1] if rule.meaning(row)]
            match rng.randrange(12):
                case 0 | 1 | 2:
                    solver.push()
                    solver.add(rule.built)
                    levels.append(allowed)
                case 3 | 4 | 5 if len(levels) > 1:
                    solver.pop()
                    levels.pop()
                case 6 if allowed != levels[-1]:
                    solver.add(~rule.built)
                    levels[-1] = [row for row in levels[-1] if row not in allowed]
                case 7:
                    solver = (
                        solver.copy() if rng.random() < 0.5 else pickle.loads(pickle.dumps(solver))
                    )
                case 8:
                    cost = world.objective()
                    best = solver.minimize(cost.built, assumptions=[rule.built])
                    assert best.value == best_of(allowed, [cost], min)
                case 9:
                    assert solver.propagate([rule.built]) or not allowed
                    solver.set_phases(rng.choice(world.rows))
                case 10:
                    assert sc.count_models(solver) == len(levels[-1])
            rule = rng.choice(known)
            allowed = [row for row in levels[-1] if rule.meaning(row)]
            result = solver.solve([rule.built])
            assert dict(result.model) in allowed if allowed else not result
