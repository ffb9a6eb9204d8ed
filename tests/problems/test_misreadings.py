"""Calls that could pass for another question get their plain meaning, or an error."""

import asyncio
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest

import satcore as sc
from clause_samples import pigeonhole, waerden
from satcore.clauses import unit_propagate

p, q, r, a, b, c = sc.atoms("p q r a b c")
gps, radio = sc.atoms("GPS Radio")
CAR = sc.CNF([[-2, 1]], names={1: "Radio", 2: "GPS"})
WEIGHTED = sc.CNF([[1, 2]], weights={1: 0.3, 2: 0.5})


class Series(list):
    """What satcore sees of one of pandas."""

    def __init__(self, cells):
        super().__init__(cells.values())
        self.shape, self.axes = (len(cells),), [list(cells)]

    def __array__(self):
        return np.array(list(self))


def spent(*members):
    generator = (member for member in members)
    list(generator)
    return generator


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: sc.AtMost(4, {p: 3, q: 5}), "not a mapping"),
        (lambda: sc.And({p: False}), "not a mapping"),
        (lambda: sc.Xor(sc.solve(p).model), "not a mapping"),
        (lambda: sc.count_models(p | q, over={p: True}), "not a mapping"),
        (lambda: sc.CNF([[1, 2]], projection={1: False}), "not a mapping"),
        (lambda: sc.AtMost(4, Series({p: 3, q: 5})), "labelled with formulas"),
        (lambda: sc.Sum(Series({"x": p, "y": q}), Series({"y": 1, "z": 2})), "labels differ"),
        (lambda: sc.AtMost(1, Series({0: p, 1: q}), Series({1: 1, 2: 2})), "labels differ"),
        (lambda: sc.Sum([p, q], Series({"q": 1, "r": 2})), "labels differ"),
        (lambda: sc.Sum(np.array([p, q]) == np.array([q, r])), "cell by cell"),
        (lambda: sc.solve(np.array([p, q]) == np.array([q, r])), "cell by cell"),
        (lambda: sc.And(r, sc.Sum([p]) == "1"), "not str"),
        (lambda: sc.Solver(p | ~q).minimize(sc.Sum([p, 1, q])), "no variable 1"),
        (lambda: sc.Solver(p | q).minimize(sc.Sum([p]) + sc.Sum([2])), "no variable 2"),
        (lambda: sc.minimize(CAR, sc.Sum([gps, 3])), "no variable 3"),
        (lambda: sc.Solver(p | q).solve([1]), "no variable 1"),
        (lambda: sc.Solver(p | q).propagate([p, 1]), "no variable 1"),
        (lambda: sc.count_models(sc.Solver(p | q), over=[1]), "no variable 1"),
        (lambda: sc.solve(p & sc.AtMost(1, [1, 1])), "no variable 1"),
        (lambda: sc.Solver(p).add(sc.AtMost(1, [1, 2])), "no variable 2"),
        (lambda: sc.AtMost(1, [p, 1]), "not int"),
        (lambda: sc.tseitin(sc.AtMost(1, [2, 3])), "preprocess"),
        (lambda: sc.minimize(p, sc.Sum([p]), 10), "not int"),
        (lambda: sc.Solver(CAR).solve({"GSP": True}), "nearest is 'GPS'"),
        (lambda: sc.Solver(gps).set_phases({"gps": True}), "nearest is 'GPS'"),
        (lambda: sc.solve(CAR, assumptions={"Raido": False}), "nearest is 'Radio'"),
        (lambda: sc.minimize(gps, sc.Sum([p]), assumptions={"GSP": True}), "nearest is 'GPS'"),
        (lambda: sc.count_models(p | q, over=["p", "qq"]), "nearest is 'q'"),
        (lambda: sc.preprocess(sc.Solver(CAR), keep=["GSP"]), "nearest is 'GPS'"),
        (lambda: sc.marginals(CAR, weights={"GSP": 0.5}), "nearest is 'GPS'"),
        (lambda: sc.solve(spent(p, ~p)), "used up"),
        (lambda: sc.solve(map(list, [])), "used up"),
        (lambda: sc.solve([spent(1)]), "used up"),
        (lambda: sc.solve(p, assumptions=spent(~p)), "used up"),
        (lambda: sc.Solver().add_clauses(spent([1])), "used up"),
        (lambda: sc.minimal_core(spent(p, ~p)), "used up"),
        (lambda: sc.count_models(p, over=spent(p)), "used up"),
        (lambda: sc.CNF(spent([1])), "used up"),
        (lambda: sc.And(spent(p)), "used up"),
        (lambda: sc.Sum(spent(p)), "used up"),
        (lambda: sc.solve(p) == "SATISFIABLE", "does not compare"),
        (lambda: sc.minimize(p, sc.Sum([p])) == 1, "does not compare"),
        (lambda: sc.solve(p) == sc.solve(q), "compare their status"),
        (lambda: sc.valid(p) == sc.Status.SAT, "yes or a no"),
        (lambda: sc.Solver(sc.tseitin(p | q & r).cnf).add(~sc.Atom("d0")), "definitions"),
        (lambda: sc.tseitin(p | q).decode([]), "leaves"),
    ],
)
def test_refused(call, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        call()


def test_comparisons_are_formulas_in_every_question():
    assert sc.solve(sc.And(p == q, r)) and not sc.solve(p & q & (p != q))
    assert sc.count_models(p == p) == 2 and sc.count_models(sc.Sum([p, q]) == r) == 3
    assert sc.solve(p, assumptions=[q, p != q]).core == [q, p != q]
    assert sc.Solver(p).solve(p == q).model == {"p": True, "q": True}
    assert sc.maximize(p, sc.Sum([p == q, p != r])).model == {"p": True, "q": True, "r": False}
    rules = [p == q, r, q != p]
    assert sc.minimal_core(rules) == rules[::2]


def test_nothing_is_nothing():
    assert sc.count_models(clause for clause in ()) == 1
    solver = sc.Solver(p)
    solver.add_clauses(map(list, []))
    assert sc.count_models(solver) == sc.count_models([[1], sc.CNF()]) == 1


def test_answers_mean_what_they_say():
    unsat, unknown = sc.solve(p & ~p), sc.solve(pigeonhole(9), method="dpll", timeout=0)
    assert unsat == sc.Status.UNSAT and sc.Status.SAT != unsat and unsat == "unsat"  # noqa: SIM300
    assert unsat == False and unsat == sc.solve([[]]) and unsat != sc.solve(p)  # noqa: E712
    assert sc.valid(p | ~p) == True and unknown != sc.Status.UNSAT  # noqa: E712
    with pytest.raises(sc.UndecidedError):
        assert unknown == False  # noqa: E712
    assert not sc.models(p & ~p) and not sc.minimal_cores([p]) and sc.corrections([p, ~p])
    listed = sc.models(p)
    assert listed and list(listed) == [{"p": True}] and listed
    conflict = sc.Solver([[1], [-1, 2]]).propagate([-2])
    assert not conflict and not pickle.loads(pickle.dumps(conflict)) and sc.Solver(p).propagate()
    assert not unit_propagate([[1], [-1]]) and unit_propagate([[1]])


def test_a_list_that_was_stopped_does_not_pass_for_an_empty_one():
    def stop(_):
        raise ZeroDivisionError

    listed = sc.models(pigeonhole(11), progress=stop)
    for _ in range(2):
        with pytest.raises(ZeroDivisionError):
            list(listed)


def test_what_a_count_depends_on_is_kept(tmp_path):
    assert sc.count_models(sc.Solver(sc.CNF([[1, 2, 3]], projection=[1, 2]))) == 4
    copies = sc.Solver(WEIGHTED), sc.CNF(WEIGHTED), sc.CNF(WEIGHTED, names={1: "p"}), [WEIGHTED]
    assert {sc.count_models(each) for each in copies} == {Fraction(13, 20)}
    assert sc.count_models(sc.CNF(WEIGHTED, weights={})) == 3
    (tmp_path / "f.cnf").write_text("p cnf 2 1\nc MUST MULTIPLY BY 4\n1 2 0\n")
    solver = pickle.loads(pickle.dumps(sc.Solver(sc.read(tmp_path / "f.cnf"))))
    assert sc.count_models(solver) == 12
    renumbered = sc.CNF([[1]], names={1: "GPS"}, weights={1: 0.25}, projection=[1])
    assert sc.count_models([CAR, renumbered]) == Fraction(1, 4)
    with pytest.raises(sc.SatcoreError, match="different weights"):
        sc.count_models([WEIGHTED, sc.CNF([], weights={1: 0.1})])


def test_the_definitions_of_two_encodings_stay_apart():
    solver = sc.Solver(~sc.Atom("d0"))
    solver.add(sc.tseitin(p | q & r).cnf)
    solver.add(sc.tseitin(a | b & c, one_sided=True).cnf)
    assert solver.solve([~p, ~a, b]) and solver.solve([~p, ~b])
    assert sc.count_models(solver) == 25
    assert sc.minimal_core([sc.tseitin(f).cnf for f in (p | q & r, a | b & c)], [~p, ~b]) is None


def test_an_encoding_takes_no_variable_that_is_in_use():
    solver, encoding = sc.Solver(p), sc.tseitin(a & ~b)
    solver.add([-solver.new_var()])
    solver.add(encoding.cnf)
    assert encoding.decode(solver.solve().model) == {"a": True, "b": False}
    assert not sc.solve([encoding.cnf, [-1]])


def test_definitions_are_known_whatever_the_projection():
    first, second = (pickle.loads(pickle.dumps(sc.tseitin(f).cnf)) for f in (p | q & r, a | b & c))
    assert sc.solve([sc.CNF(first, projection=[1, 2]), sc.CNF(second, projection=[1]), ~p, ~b])
    own = sc.CNF([[2]], names={1: "a", 2: "d0"}, projection=[1])
    assert not sc.solve([own, ~sc.Atom("d0")])
    assert (
        sc.count_models([first, sc.CNF([[1, 2]], names={1: "a", 2: "b"}, projection=[1, 2])]) == 15
    )


def test_a_solver_is_added_to_another_by_names():
    other = sc.Solver(sc.CNF([[1]], names={1: "GPS", 2: "Radio"}))
    other.add(sc.AtMost(1, [1, 2]))
    solver = sc.Solver(sc.CNF([], names=CAR.names))
    solver.add_clauses(other)
    assert sc.backbone(solver) == [-1, 2]


def test_a_variable_with_a_name_shows_once():
    solver = sc.Solver(CAR)
    assert solver.propagate({"GPS": True}) == (True, [2, 1])
    solver.add(gps | r)
    assert list(solver.solve([radio]).model) == list(sc.marginals(solver)) == [1, 2, "r"]


def test_an_earlier_model_keeps_its_atoms():
    solver = sc.Solver(p)
    solver.solve([q])
    with solver.push():
        solver.add(r)
        inside = solver.solve().model
    before = solver.solve().model
    solver.add(q & a)
    assert (inside, before) == ({"p": True, "r": True}, {"p": True}) and "q" not in before
    assert list(solver.solve().model) == ["p", "q", "a"]


def test_a_question_shows_its_atoms_each_time():
    solver, question = sc.Solver(p), q | r
    with solver.push():
        solver.add(q)
        assert list(solver.solve([question]).model) == ["p", "q", "r"]
    for _ in range(2):
        assert list(solver.solve([question, a ^ p]).model) == ["p", "q", "r", "a"]
    assert list(solver.solve([p | b] * 20).model) == ["p", "b"]


def test_a_new_variable_is_never_one_that_was_used():
    solver = sc.Solver([[1]])
    with solver.push():
        kept = solver.new_var()
    assert solver.num_vars == 1 and solver.new_var() > kept
    solver.solve([9])
    for _ in range(3):
        with solver.push():
            solver.add([solver.new_var(), -1])
            assert (
                sc.count_models(solver) == sc.count_models(pickle.loads(pickle.dumps(solver))) == 2
            )
    solver.add([kept, 1])
    assert sc.count_models(solver) == 4


def test_scopes_of_several_solvers_may_overlap():
    first, second = sc.Solver(p), sc.Solver(q)
    scopes = first.push(), second.push()
    with scopes[0], scopes[1]:
        assert first.solve() and second.solve()


def test_interrupt_stops_encoding():
    class Interrupter(sc.Solver):
        def _stated_parts(self):
            self.interrupt()
            return super()._stated_parts()

    with pytest.raises(TimeoutError, match="interrupted"):
        sc.models(Interrupter(p ^ q))


def test_a_scope_belongs_to_its_thread():
    solver = sc.Solver(p | q)
    calls = [
        solver.push, solver.pop, solver.solve, solver.copy, solver.new_var, solver.propagate,
        lambda: solver.add(r), lambda: solver.add_clause([1]), lambda: sc.count_models(solver),
        lambda: solver.minimize(sc.Sum([p])),
    ]  # fmt: skip
    with ThreadPoolExecutor(1) as pool:
        with solver.push():
            solver.add(p)
            for call in calls:
                with pytest.raises(sc.SatcoreError, match="has a scope open"):
                    pool.submit(call).result()
            assert pool.submit(sc.count_models, solver.copy()).result() == 2
        assert pool.submit(sc.count_models, solver).result() == 3


def test_a_scope_belongs_to_its_task_and_what_that_starts():
    solver = sc.Solver(p | q)

    async def count(rule):
        solver.push()
        solver.add(rule)
        number = await asyncio.to_thread(sc.count_models, solver)
        solver.pop()
        return number

    async def both():
        return await asyncio.gather(count(p), count(p & q), return_exceptions=True)

    first, second = asyncio.run(both())
    assert first == 2 and isinstance(second, sc.SatcoreError)


@pytest.mark.parametrize(
    "question",
    [
        sc.count_models,
        sc.marginals,
        sc.backbone,
        sc.minimal_core,
        lambda solver, **options: sc.sample(solver, 1, **options),
        lambda solver, **options: list(sc.models(solver, **options)),
        lambda solver, **options: list(sc.corrections([], solver, **options)),
        lambda solver, **options: bool(sc.solve(solver, method="cdcl", **options)),
        lambda solver, **options: bool(solver.solve(**options)),
        lambda solver, **options: bool(solver.minimize(sc.Sum([1]), **options)),
    ],
)
def test_interrupt_stops_every_question_about_a_solver(question):
    solver = sc.Solver(waerden(4, 12, 400))

    def interrupt(_):
        thread = threading.Thread(target=solver.interrupt)
        thread.start()
        thread.join()

    with pytest.raises((TimeoutError, sc.UndecidedError)):
        question(solver, progress=interrupt)
    assert not solver.solve([1, -1])
