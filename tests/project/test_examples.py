import re
import runpy
import sys
from itertools import pairwise, permutations
from pathlib import Path

import pytest

from satcore.formula import evaluate

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def run(capsys, monkeypatch):
    def run(name, *arguments):
        monkeypatch.setattr(sys, "argv", [name, *arguments])
        names = runpy.run_path(str(EXAMPLES / name), run_name="__main__")
        return capsys.readouterr().out.splitlines(), names

    return run


def test_sudoku(run):
    (*lines, verdict), names = run("sudoku.py")
    rows = [line.split() for line in lines]
    boxes = [
        [digit for row in rows[top : top + 3] for digit in row[left : left + 3]]
        for top in (0, 3, 6)
        for left in (0, 3, 6)
    ]
    assert all(
        sorted(group) == list("123456789") for group in [*rows, *zip(*rows, strict=True), *boxes]
    )
    assert re.fullmatch("".join(names["PUZZLE"].split()), "".join(lines).replace(" ", ""))
    assert verdict == "The solution is unique."


def test_other_sudokus(run):
    assert run("sudoku.py", "." * 81)[0][-1] == "There are other solutions."
    assert run("sudoku.py", "11" + "0" * 79)[0] == ["There is no solution."]


def test_timetable(run):
    lines, names = run("timetable.py")
    assert lines[0] == "These wishes clash, at a cost of 2:"
    assert [line for line in lines if "Giving" in line] == [
        "Giving up: compilers is in the morning"
    ]
    plan = {int(line[:2]): line.split()[1:] for line in lines[-4:]}
    hour = {name: hour for hour, classes in plan.items() for name in classes}
    assert sorted(name for classes in plan.values() for name in classes) == sorted(names["CLASSES"])
    assert hour["algebra"] < hour["logic"] < hour["compilers"]
    assert hour["databases"] == 11 and hour["ethics"] != 9
    for classes in plan.values():
        assert len(classes) <= 2
        assert sum(map(names["LAPTOPS_NEEDED"].get, classes)) <= 40
        assert all(len(set(classes) & set(group)) <= 1 for group in names["SAME_STUDENTS"])


def test_packages(run):
    lines, _ = run("packages.py")
    assert [line.strip() for line in lines] == [
        "Installing app",
        *["app 2", "web 2 (held back from 3)", "orm 3", "report 2", "driver 2"],
        *["json 2 (held back from 3)", "fonts 1"],
        "Installing app>=2, web>=3",
        "These cannot all hold:",
        *["you asked for app>=2", "you asked for web>=3", "app 2 needs report"],
        *["web 3 needs json>=3", "report 1 needs json<3", "report 2 needs json<3"],
    ]
    assert run("packages.py", "orm", "driver<2")[0][1] == "  orm 2 (held back from 3)"


def test_circuits(run):
    (correct, faulty), _ = run("circuits.py")
    assert correct == "5 stages: equivalent"
    stages, x, y, wrong, right = map(int, re.findall(r"\d+", faulty))
    assert stages == 4
    assert x + y == right != wrong


def test_configurator(run):
    lines, names = run("configurator.py")
    assert lines[0] == "4 bicycles remain."
    reason = "a racing frame takes a derailleur; a belt needs hub gears; you chose racing"
    assert f"belt         ruled out: there is one kind of gears; {reason}" in lines
    assert {"derailleur   included", "dynamo       50% likely"} <= set(lines)
    for line in lines[-3:]:
        bicycle = {option.name: option.name in line.split() for option in names["OPTIONS"]}
        assert all(evaluate(rule, bicycle) for rule in names["RULES"].values())
    lines = run("configurator.py", "racing", "child_seat", "belt")[0]
    assert [line.partition(": ")[2] for line in lines] == ["child_seat and belt", "racing"]


def test_tour(run):
    (tour, verdict), names = run("tour.py", "8")

    def length(order):
        return sum(names["length"][min(pair), max(pair)] for pair in pairwise(order))

    least = min(length([0, *rest, 0]) for rest in permutations(range(1, 8)))
    order = [*map(int, tour.split(" - "))]
    assert sorted(order[1:]) == [*range(8)] and length(order) == least
    assert verdict == f"Its length is {least}, and no tour is shorter than {least}."
