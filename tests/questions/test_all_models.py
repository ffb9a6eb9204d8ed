import pickle
import random
from itertools import islice, product
from math import comb

import numpy as np
import pytest

import satcore as sc
from clause_samples import assignments, random_literals, satisfies
from formula_samples import holds, random_formulas

p, q, r = sc.atoms("p q r")


def listed(*arguments, **options):
    return sorted(tuple(model.literals()) for model in sc.models(*arguments, **options))


def loose_clauses(rng, num_vars):
    sizes = rng.choices([1, 2, 3, 4], weights=[1, 6, 10, 2], k=rng.randint(0, 3 * num_vars))
    return [random_literals(rng, num_vars, size) for size in sizes]


def test_clauses_against_brute_force():
    rng = random.Random(0)
    for _ in range(300):
        num_vars = rng.randint(1, 8)
        clauses = loose_clauses(rng, num_vars)
        cnf = sc.CNF(clauses, num_vars)
        expected = sorted(each for each in assignments(num_vars) if satisfies(each, clauses))
        assert listed(cnf) == listed(cnf, method="dpll") == expected
        assert sc.count_models(cnf) == len(expected)
        common = [x for x in expected[0] if all(x in m for m in expected)] if expected else None
        assert sc.backbone(cnf) == common
        over = rng.sample(range(1, num_vars + 1), rng.randint(0, num_vars))
        projected = sorted({tuple(x for x in each if abs(x) in over) for each in expected})
        assert listed(cnf, over) == listed(sc.CNF(cnf, projection=over)) == projected
        assert sc.count_models(cnf, over + over) == len(projected)


def test_formulas_against_brute_force():
    rng = random.Random(1)
    for f in random_formulas(250, depth=4):
        names = [atom.name for atom in f.atoms()]
        rows = [dict(zip(names, v, strict=True)) for v in product([False, True], repeat=len(names))]
        expected = [row for row in rows if holds(f, row)]
        for method in ("auto", "dpll"):
            found = list(sc.models(f, method=method))
            assert len(found) == len(expected) and all(row in found for row in expected)
        assert sc.count_models(f) == sc.count_models(sc.Solver(f)) == len(expected)
        literals = [*f.atoms(), *(~atom for atom in f.atoms())]
        common = {x for x in literals if all(holds(x, row) for row in expected)}
        assert (set(sc.backbone(f)) == common) if expected else (sc.backbone(f) is None)
        over = rng.sample(names, len(names) // 2)
        projected = sorted({tuple(row[name] for name in over) for row in expected})
        assert sorted(tuple(model.values()) for model in sc.models(f, over)) == projected
        assert sc.count_models(f, map(sc.Atom, over)) == len(projected)


@pytest.mark.parametrize("k", [1, 2, 7, 15])
def test_auxiliary_variables_never_count(k):
    items = [sc.Atom("x", index) for index in range(18)]
    assert sc.count_models(sc.Exactly(k, items)) == comb(18, k)
    assert sc.count_models(sc.AtMost(k, items) | p) == 2**18 + sum(
        comb(18, i) for i in range(k + 1)
    )
    weights = range(1, 11)
    sums = [sum(np.compress(row, weights)) for row in product([0, 1], repeat=10)]
    assert sc.count_models(sc.AtLeast(k, items[:10], weights)) == sum(s >= k for s in sums)


def test_xor_lines(tmp_path):
    (path := tmp_path / "x.cnf").write_text("p cnf 9 1\nx 1 2 3 4 5 6 7 8 9 0\n")
    cnf = sc.read(path)
    expected = sorted(each for each in assignments(9) if sum(x > 0 for x in each) % 2)
    assert listed(cnf) == listed(cnf, method="dpll") == expected
    assert sc.count_models(cnf, range(1, 11)) == 512
    solver = sc.Solver(cnf)
    solver.add_clauses(cnf)
    solver.add_clause([10, 11])
    solver.add(p ^ q ^ r)
    assert sc.count_models(solver) == 256 * 3 * 4
    assert sc.backbone(solver) == []


def test_empty_cases_and_unused_variables():
    assert [dict(model) for model in sc.models([])] == [{}] == list(sc.models(sc.And()))
    assert listed([[]]) == listed(sc.Or()) == []
    assert [sc.count_models(each) for each in ([], [[]], sc.And(), sc.Or())] == [1, 0, 1, 0]
    assert (sc.backbone([]), sc.backbone([[]])) == ([], None)
    assert len(listed(sc.CNF([[3]], 5))) == sc.count_models(sc.CNF([[3]], 5)) == 16
    assert sc.count_models(p.iff(p)) == sc.count_models(p, [p, q]) == sc.count_models([], [p]) == 2
    assert sc.count_models(sc.CNF([[1, 2]], 5000)) == 3 << 4998
    assert sc.backbone([[2**28 - 1]]) == [2**28 - 1]
    assert sc.count_models([[2**28 - 1]], [1, 2**28 - 1]) == 2


def test_listing_is_lazy():
    assert len({tuple(m.values()) for m in islice(sc.models(sc.CNF([[1, 2]], 200)), 999)}) == 999


def test_a_solver_is_left_as_it_was():
    solver = sc.Solver([[1, 2]])
    solver.add(sc.AtMost(1, [p, q, r]))
    first = list(sc.models(solver))
    assert len(first) == 12 and all(list(model) == [1, 2, "p", "q", "r"] for model in first)
    halfway = sc.models(solver)
    next(halfway)
    with solver.push():
        solver.add_clause([-1])
        solver.add(p)
        assert sc.backbone(solver) == [-1, 2, p, ~q, ~r]
        assert list(sc.models(solver, [2, q])) == [{2: True, "q": False}]
    assert list(halfway) == first[1:]
    assert list(sc.models(solver)) == first
    assert solver.new_var() == 3
    assert len(list(sc.models(sc.Solver([[1, 2]])))) == 3


def test_projected_models():
    (model,) = sc.models(sc.CNF.parse("{{A, B}, {C}}"), ["C"])
    for each in model, pickle.loads(pickle.dumps(model)):
        assert isinstance(each, sc.Model)
        assert (dict(each), each["C"], each[np.int64(3)]) == ({3: True}, True, True)
        assert 1 not in each and "A" not in each
    (model,) = sc.models((p | q) & ~r, [r])
    assert (model[r], model["r"], p in model) == (False, False, False)
    with pytest.raises(TypeError, match="named atoms"):
        model.literals()


def test_what_files_say_about_counting(tmp_path):
    path = tmp_path / "f.cnf"
    for line in "c ind 1 0", "c p show 1 0":
        path.write_text(f"p cnf 3 1\n{line}\n1 2 0\n")
        assert (sc.count_models(sc.read(path)), sc.count_models(sc.read(path), [1, 2])) == (2, 3)


@pytest.mark.parametrize("question", [sc.models, sc.count_models])
@pytest.mark.parametrize(
    ("problem", "over", "error", "message"),
    [
        ([[1]], [0], ValueError, "not a variable"),
        ([[1]], [-1], ValueError, "not a variable"),
        ([[1]], [True], ValueError, "not a variable"),
        ([[1]], [2**32 + 1], ValueError, "limit"),
        ([[1]], [1.5], TypeError, "1.5"),
        ([[1]], ["p"], ValueError, "no variable named 'p'"),
        (p, [1], TypeError, "not numbered"),
        (p, [~p], TypeError, "atoms"),
        (p, "p", TypeError, "list of variables"),
        ("p", None, TypeError, "parse"),
        ([[0]], None, ValueError, "clause 0"),
    ],
)
def test_bad_input_is_refused_at_the_call(question, problem, over, error, message):
    with pytest.raises(error, match=message):
        question(problem, over)


def test_methods_that_cannot_list():
    with pytest.raises(ValueError, match="no projection"):
        sc.models([[1, 2]], [1], method="dpll")
    with pytest.raises(ValueError, match="not by 'horn'"):
        sc.models([[1]], method="horn")


def test_a_preprocessors_factor_is_applied_and_kept(tmp_path):
    (tmp_path / "in.cnf").write_text("p cnf 2 1\nc MUST MULTIPLY BY 2**70\n1 2 0\n")
    cnf = sc.read(tmp_path / "in.cnf")
    cnf.write(tmp_path / "out.cnf")
    for same in cnf, sc.CNF(cnf), pickle.loads(pickle.dumps(cnf)), sc.read(tmp_path / "out.cnf"):
        assert sc.count_models(same) == 3 * 2**70 and same == cnf
    assert cnf != sc.CNF([[1, 2]]) and len(list(sc.models(cnf))) == 3


@pytest.mark.parametrize("size", [12, 17, 65, 300])
def test_one_of_many_is_counted_with_either_sign(size):
    items, other = [sc.Atom("x", number) for number in range(size)], sc.Atom("other")
    assert sc.count_models(sc.Exactly(1, items)) == size
    assert sc.count_models(sc.AtLeast(2, items)) == 2**size - size - 1
    assert sc.count_models(sc.AtMost(1, items) | other) == 2**size + size + 1


def test_dense_equations_are_answered_by_every_question():
    rng, items = random.Random(1), [sc.Atom("x", number) for number in range(70)]
    planted = {item.name: rng.random() < 0.5 for item in items}
    sums = [sc.Xor(item for item in items if rng.random() < 0.5) for _ in range(60)]
    system = [each if holds(each, planted) else ~each for each in sums]
    assert sc.count_models(system, timeout=60) == 2**10
    listed = [dict(model) for model in sc.models(system, timeout=60)]
    assert len(listed) == 2**10 and planted in listed
    fixed = [item for item in items if len({model[item.name] for model in listed}) == 1]
    assert len(sc.backbone(system, timeout=60)) == len(fixed)
    solver = sc.Solver()
    solver.push()
    solver.add(sc.And(system))
    assert dict(solver.solve(timeout=60).model) in listed
