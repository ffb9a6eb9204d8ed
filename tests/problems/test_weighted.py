import lzma
import pickle
import random
from pathlib import Path

import pytest
from pysat.formula import WCNF

import satcore as sc
from satcore.formula import evaluate
from weighted_samples import random_clause, random_terms

p, q, r = sc.atoms("p q r")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(text, name="problem", **options):
    Path(name).write_text(text)
    return sc.read(name, **options)


@pytest.mark.parametrize(
    "text",
    [
        "c 1 rain\np wcnf 2 4 9\n9 1 2 0\n3 -1 0\n4 -2 0\n2 0\n",
        "c 1 rain\n3 -1 0\n4 -2 0\n2 0\nh 1 2 0\n",
    ],
)
def test_wcnf(text):
    problem = read(text)
    best = sc.minimize(problem)
    assert (best.value, best.model.literals(), best.model["rain"]) == (5, [1, -2], True)
    assert sc.minimize(problem, assumptions={"rain": False}).value == 6
    assert sc.Solver(problem.hard).minimize(problem.objective).value == 5
    assert not isinstance(problem.objective._source, tuple), "it has stayed in the core"
    assert problem.hard == sc.CNF([[1, 2]], names={1: "rain"})
    assert problem.objective.value(best.model) == 5
    assert sc.maximize(problem.hard, problem.objective).value == 9
    assert sc.minimize(pickle.loads(pickle.dumps(problem)), sc.Sum([2])).value == (5, 0)


def test_only_its_name_tells_soft_clauses_from_dimacs():
    assert read("3 1 0\n2 -1 0\n", lenient=True) == sc.CNF([[3, 1], [2, -1]])
    Path("a.wcnf.xz").write_bytes(lzma.compress(b"3 1 0\n2 -1 0\n"))
    assert sc.minimize(sc.read("a.wcnf.xz")).value == 2


@pytest.mark.parametrize(
    ("text", "value", "true", "count"),
    [
        ("* #variable= 3\nmin: -3 x1 x2 +1 x1 +1 ~x2 +1 x3 ;\n+1 x1 +1 x2 >= 1 ;", -2, "x1 x2", 6),
        (f"max: +{2**70} x1 +1 x2 -5 ;\n+1 x1 +1 x2 != 2 ;", 2**70 - 5, "x1", 3),
        ("soft: 5 ;\n[2] +1 a +1 b = 0 ;\n[3] +1 a >= 1 ;\n[1] +2 a +3 b >= 4 ;", 2, "a b", 3),
    ],
)
def test_opb_and_wbo(text, value, true, count):
    problem = read(text)
    optimize = sc.minimize if problem.sense == "min" else sc.maximize
    problem.write("again.opb")
    for each in (problem, pickle.loads(pickle.dumps(problem)), sc.read("again.opb")):
        best = optimize(each, explain=True)
        assert best.value == best.explanation.bound == problem.objective.value(best.model) == value
        assert sorted(x.name for x in problem.hard.atoms() if best.model[x]) == true.split()
        assert evaluate(problem.hard, best.model)
    assert set(optimize(problem).model) == {atom.name for atom in problem.hard.atoms()}
    assert sc.count_models(problem.hard) == count
    assert optimize(problem, assumptions=[~sc.Atom(true.split()[0])]).value != value


def test_opb_without_an_objective_is_a_formula():
    formula = read("* #variable= 4 #constraint= 1\n+2 x1 +1 x2 x3 >= 2 ;\n")
    assert sc.count_models(formula) == 8
    assert sc.solve(formula).model["x1"]


def test_no_question_drops_the_objective():
    problem = read("h 1 0\n2 -1 0\n")
    for question in (sc.solve, sc.count_models, sc.models, sc.backbone, sc.Solver, sc.minimal_core):
        with pytest.raises(TypeError, match=r"minimize\(problem\).*problem.hard"):
            question(problem)
    with pytest.raises(ValueError, match=r"use minimize\(problem\)"):
        sc.maximize(problem)


def test_faults_name_their_place():
    with pytest.raises(sc.ParseError, match="problem:2:4: expected a variable, found '>='"):
        read("min: +1 x1 ;\n+1 >= 1 ;\n")
    with pytest.raises(sc.ParseError, match=r"problem:1:1: .* is it cut off"):
        read("p wcnf 1 2 5\n5 1 0\n", strict=True)
    with pytest.raises(sc.LimitError, match="100000 digits"):
        read(f"h 1 0\n{'9' * 100_001} 1 0\n")


def test_what_is_written_keeps_its_optimum():
    rng = random.Random(1)
    for _ in range(40):
        clauses, (items, weights) = (
            [random_clause(rng, 5) for _ in range(5)],
            random_terms(rng, 5, "huge"),
        )
        cost = sc.Sum(items, weights)
        sc.WeightedProblem(clauses, cost, "max").write("a.opb.gz")
        assert sc.maximize(sc.read("a.opb.gz")).value == sc.maximize(clauses, cost).value
        cost += sum(map(abs, weights))
        sc.WeightedProblem(clauses, cost).write("a")
        assert sc.minimize(sc.read("a", strict=True)).value == sc.minimize(clauses, cost).value


def test_formulas_are_written_with_their_names():
    many = [sc.Atom("a b", n) for n in range(20)]
    problem = sc.WeightedProblem(
        (p ^ q) & sc.AtLeast(9, many), sc.Sum([p, q & q, *many], [2, 3] + [1] * 20)
    )
    for name in ("a.wcnf", "a.opb"):
        problem.write(name)
        best = sc.minimize(sc.read(name))
        assert best.value == problem.objective.value(best.model) == 11
    assert sum(WCNF(from_file="a.wcnf").wght) == 25


@pytest.mark.parametrize(
    ("name", "cost", "sense", "message"),
    [
        ("a.opb", sc.Sum([p], [0.25]), "min", "multiply the objective by 4"),
        ("a.wcnf", sc.Sum([p], [-2]), "min", r"minimise 2 \+ objective"),
        ("a.wcnf", sc.Sum([p], [2]), "max", "minimise 2 - objective"),
        ("a.wbo", sc.Sum([p]), "min", "not written"),
    ],
)
def test_what_a_format_cannot_say_is_refused(name, cost, sense, message):
    with pytest.raises(ValueError, match=message):
        sc.WeightedProblem(p, cost, sense).write(name)
    assert not Path(name).exists()
