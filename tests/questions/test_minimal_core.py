import random
from itertools import chain, combinations

import numpy as np
import pytest

import satcore as sc
from clause_samples import assignments, peer_solves, pigeonhole, random_literals, satisfies
from formula_samples import column, random_formulas

p, q, r = sc.atoms("p q r")


def assert_minimal(core, everything, is_satisfiable):
    if core is None:
        assert is_satisfiable(everything)
        return
    assert not is_satisfiable(core)
    assert all(is_satisfiable(core[:index] + core[index + 1 :]) for index in range(len(core)))


def dense_clauses(rng):
    num_vars = rng.randint(2, 25)
    sizes = rng.choices([1, 2, 3], weights=[1, 10, 60], k=rng.randint(4, 7) * num_vars)
    return [random_literals(rng, num_vars, size) for size in sizes]


@pytest.mark.parametrize("seed", range(100))
def test_clauses_are_minimal_for_a_peer(seed):
    rng = random.Random(seed)
    clauses = dense_clauses(rng)
    hard, soft = clauses[: (cut := rng.choice([0, len(clauses) // 3]))], clauses[cut:]
    core = sc.minimal_core(soft, hard)
    assert_minimal(core, soft, lambda part: peer_solves(hard + part))
    assert {*map(id, core or ())} <= {*map(id, soft)}

    groups = {start: soft[start : start + 3] for start in range(0, len(soft), 3)}
    labels = sc.minimal_core(groups, hard)
    assert_minimal(
        labels, groups, lambda part: peer_solves([*hard, *chain(*map(groups.get, part))])
    )


def test_formulas_are_minimal_by_truth_table():
    formulas = list(random_formulas(1200))
    for start in range(0, len(formulas), 8):
        hard, *soft = formulas[start : start + 8]
        core = sc.minimal_core(soft, hard)
        assert_minimal(core, soft, lambda part, h=hard: any(column(sc.And(h, sc.TRUE, *part))))


def test_every_clause_of_the_pigeonhole_principle_is_needed():
    assert sc.minimal_core(sc.CNF(pigeonhole(5))) == pigeonhole(5)


def test_kinds_of_constraints():
    assert sc.minimal_core([(1,), {2}, iter([-1])]) == [(1,), [-1]]
    assert np.array_equal(sc.minimal_core(np.array([[1], [2], [-1]])), [[1], [-1]])
    assert sc.minimal_core(p & q & ~p) == [p, ~p]
    assert sc.minimal_core({"a": [p, q], "b": r, "c": ~q}) == ["a", "c"]
    assert sc.minimal_core({"a": sc.CNF([[1], [2]]), "b": [3], "c": [-2]}) == ["a", "c"]
    assert sc.minimal_core([[2**28 - 1], [5], [1 - 2**28]]) == [[2**28 - 1], [1 - 2**28]]


def test_empty_cases():
    assert sc.minimal_core([]) is sc.minimal_core([[1]]) is sc.minimal_core({}, p) is None
    assert sc.minimal_core([[1], []]) == [[]]
    assert sc.minimal_core([p, sc.FALSE]) == [sc.FALSE]
    assert sc.minimal_core([[2]], [[1], [-1]]) == sc.minimal_core([p], [[]]) == []
    assert sc.minimal_core([[1], [1], [-1]]) == [[1], [-1]]


@pytest.mark.parametrize(
    ("constraints", "hard", "error", "message"),
    [
        ([[1], [0]], (), ValueError, "clause 1"),
        ([[1], ["1"]], (), TypeError, "clause 1"),
        ([1, 2], (), TypeError, "clause 0"),
        ("p & ~p", (), TypeError, "parse"),
        ([p, [1]], (), TypeError, "clauses without names"),
        ([[1]], p, TypeError, "clauses without names"),
    ],
)
def test_bad_input(constraints, hard, error, message):
    with pytest.raises(error, match=message):
        sc.minimal_core(constraints, hard)


def subsets(count):
    return [set(each) for size in range(count + 1) for each in combinations(range(count), size)]


def minimal(sets):
    return sorted(sorted(each) for each in sets if not any(other < each for other in sets))


def assert_all_reasons(soft, hard, true_rows, hard_rows):
    """The rows are those of the truth table in which each constraint holds."""
    everything, labelled = set(range(len(soft))), dict(enumerate(soft))
    clashing = [
        x for x in subsets(len(soft)) if not hard_rows.intersection(*(true_rows[i] for i in x))
    ]
    cores = minimal(clashing)
    assert sorted(sc.minimal_cores(labelled, hard)) == cores
    removable = [x for x in subsets(len(soft)) if everything - x not in clashing]
    assert sorted(sc.corrections(labelled, hard)) == minimal(removable)
    smallest = sc.minimal_core(labelled, hard, smallest=True)
    assert (
        smallest in [x for x in cores if len(x) == min(map(len, cores))]
        if cores
        else smallest is None
    )


def test_all_reasons_of_clauses():
    rng = random.Random(0)

    def rows(clauses):
        return {i for i, row in enumerate(assignments(4)) if satisfies(row, clauses)}

    for _ in range(150):
        clauses = [random_literals(rng, 4, rng.choice([1, 1, 2, 2, 3])) for _ in range(14)]
        hard = clauses[12 : rng.randint(12, 14)]
        soft = [clauses[i : i + rng.choice([1, 1, 1, 2])] for i in range(rng.randint(0, 8))]
        assert_all_reasons(soft, hard, list(map(rows, soft)), rows(hard))


def test_all_reasons_of_formulas():
    formulas, over = random_formulas(700, depth=2), sc.atoms("p q r s")
    for start in range(0, len(formulas), 7):
        hard, *soft = chosen = formulas[start : start + 7]
        rows = [{i for i, value in enumerate(column(f, over)) if value} for f in chosen]
        assert_all_reasons(soft, sc.Solver(hard) if start % 2 else hard, rows[1:], rows[0])


def test_a_solver_gives_constraints_or_rules():
    solver = sc.Solver(sc.CNF([[1], [2]], names={1: "p"}))
    solver.add(p >> q)
    assert list(sc.corrections([~q, [-2], r], hard=solver)) == [[~q, [-2]]]
    with solver.push():
        solver.add(~q)
        assert list(sc.minimal_cores(solver)) == [[[1], p >> q, ~q]]
    assert sc.minimal_core(solver) is None


def test_reasons_come_lazily():
    clashes = [[sign * variable] for variable in range(1, 200) for sign in (1, -1)]
    assert len(next(sc.corrections(clashes))) == 199
    ladder = [[-step, step + 1] for step in range(1, 60) for _ in range(2)]
    assert len(next(sc.minimal_cores(ladder, hard=[[1], [-60]]))) == 59
