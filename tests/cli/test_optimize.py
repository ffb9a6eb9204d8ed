import json
import random
import signal
from fractions import Fraction
from pathlib import Path

import pytest

import satcore as sc
from clause_samples import dimacs
from processes import command, outcome, posix_only, python
from satcore.cli import main
from satcore.cli._sums import parse_sum
from weighted_samples import holds, max_cut

CUT = max_cut(random.Random(1), 300)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.wcnf").write_text("c 1 rain\np wcnf 3 4 9\n9 1 2 0\n3 -1 0\n2 -2 0\n1 3 0\n")
    Path("a.opb").write_text("max: +2 x1 +3 x2 x3 ;\n+1 x1 +1 x2 <= 1 ;\n")
    Path("a.cnf").write_text("p cnf 2 4\n1 0\n-1 0\n-1 2 0\n-2 0\n")
    Path("cut.cnf").write_text(dimacs(CUT))


@pytest.fixture
def run(capfd):
    def call(*arguments):
        status = main(list(arguments))
        out, err = capfd.readouterr()
        return status, out.splitlines(), err

    return call


@pytest.mark.parametrize(
    ("arguments", "value", "model"),
    [
        (["a.wcnf"], "2", ["v 011"]),
        (["a.wcnf", "--threads", "2", "--seed", "3"], "2", ["v 011"]),
        (["a.wcnf", "--maximize", "x3 + rain"], "2 1", ["v 011"]),
        (["a.wcnf", "--hard", "--minimize", "2 x2 + x3 + rain"], "1", ["v 100"]),
        (["a.opb"], "3", ["v -x1 x2 x3"]),
        (["a.opb", "--minimize", "x3"], "3 1", ["v -x1 x2 x3"]),
        (["a.cnf", "--soft"], "1", ["v 00"]),
        (["a.cnf", "--soft", "--maximize", "x1"], "1 0", ["v 00"]),
        (["-e", "{{A}, {~A, B}}", "--maximize", "1/3 B"], "1/3", ["v 1 2 0"]),
        (["-e", "p\n~p\np & p", "--soft"], "1", ["v p = true"]),
        (
            ["-e", "p ^ q", "--maximize", "p + q", "--minimize", "2.5 p - q"],
            "1 -1",
            ["v p = false", "v q = true"],
        ),
    ],
)
def test_the_competitions_lines(run, arguments, value, model):
    assert run("solve", *arguments, "-q") == (30, [f"o {value}", "s OPTIMUM FOUND", *model], "")


def test_other_answers(run):
    Path("none.wcnf").write_text("h 0\n1 1 0\n")
    assert run("solve", "none.wcnf", "-q") == (20, ["s UNSATISFIABLE"], "")
    Path("plain.opb").write_text("+2 rain +1 x9 = 2 ;\n")
    for options in ([], ["--method", "bdd"]):
        assert run("solve", "plain.opb", "-q", *options) == (
            10,
            ["s SATISFIABLE", "v -x9 rain"],
            "",
        )
    Path("plain.opb").write_text("+2 x1 +2 x2 +2 x3 = 3 ;\n")
    assert run("solve", "plain.opb", "-q") == (20, ["s UNSATISFIABLE"], "")
    assert run("solve", "plain.opb", "--proof", "p.drat")[0] == 20
    assert run("check", "plain.opb", "p.drat")[0] == 0
    Path("plain.opb").write_text("+3 x1 +2 x2 +2 x3 x4 +1 x5 = 8 ;\n")
    assert run("solve", "plain.opb", "-q")[1] == ["s SATISFIABLE", "v x1 x2 x3 x4 x5"]
    Path("huge.wcnf").write_text(f"h 1 0\n{'7' * 5000} -1 0\n")
    assert run("solve", "huge.wcnf", "-q")[1][0] == f"o {'7' * 5000}"


def test_json_and_explanations(run):
    answer = json.loads(run("solve", "a.wcnf", "--json", "--explain")[1][0])
    assert answer["status"] == "SAT" and answer["is_optimal"]
    assert (answer["value"], answer["bound"], answer["model"]) == (2, 2, [-1, 2, 3])
    assert answer["names"] == {"rain": False}
    assert "not all of: [-1], [-2]" in answer["explanation"]
    lines = run("solve", "-e", "p", "--json", "--minimize", "0.1 p", "--minimize", "1/3 p")[1]
    assert json.loads(lines[0])["value"] == [0.1, "1/3"]
    assert run("solve", "a.opb", "--explain", "why.html")[0] == 30
    assert "no model has more" in Path("why.html").read_text()


def test_a_gap_ends_the_search(run):
    def bracket(gap):
        status, lines, _ = run("solve", "cut.cnf", "--soft", "--json", "--gap", gap)
        answer = json.loads(lines[0])
        return status, answer["bound"], answer["value"]

    status, bound, value = bracket("100%")
    assert status == 10 and bound < value <= 2 * bound and bracket("1") == (status, bound, value)
    status, _, error = run("solve", "a.cnf", "--gap", "0.1")
    assert status == 2 and "--gap" in error


def check_best_so_far(lines):
    costs = [int(line[2:]) for line in lines if line.startswith("o ")]
    assert costs == sorted(costs, reverse=True) and "s SATISFIABLE" in lines
    (digits,) = (line[2:] for line in lines if line.startswith("v "))
    model = {number: digit == "1" for number, digit in enumerate(digits, 1)}
    assert costs[-1] == sum(not holds(clause, model) for clause in CUT)


def test_a_timeout_prints_the_best(run):
    status, lines, _ = run("solve", "cut.cnf", "--soft", "--timeout", "0.4")
    assert status == 10
    check_best_so_far(lines)


@posix_only
@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [("SIGINT", "", 130), ("SIGTERM", "", 10), ("SIGTERM", "--explain", 10), ("SIGXCPU", "", 10)],
)
def test_a_signal_prints_the_best(name, options, expected):
    with command(f"solve cut.cnf --soft {options}", bufsize=0) as process:
        first = process.stdout.readline()
        process.send_signal(getattr(signal, name))
        status, rest, _ = outcome(process)
    assert status == expected
    check_best_so_far((first + rest).decode().splitlines())


def test_a_file_is_optimised_with_a_lean_start():
    code = "import sys, satcore.cli as c; c.main(['solve', 'a.wcnf']); print(*sys.modules)"
    loaded = outcome(python("-S", "-c", code))[1].decode().split()
    assert "satcore.cli._optimize" in loaded
    assert not {"argparse", "typing", "re", "satcore._problems"} & {*loaded}


@pytest.mark.parametrize("verb", ["count", "models", "core", "encode"])
def test_other_commands_leave_an_objective_out_only_if_told(run, verb):
    for name in ("a.wcnf", "a.opb"):
        status, lines, err = run(verb, name)
        assert (status, lines) == (2, []) and "--hard" in err
        assert run(verb, name, "--hard")[0] == (0 if verb == "encode" else 10)
        assert "s mc 6" in run("count", name, "--hard")[1]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["a.wcnf", "--proof", "p.drat"], 2, "takes no --method, --proof"),
        (["a.wcnf", "--soft"], 2, "says what is hard"),
        (["-e", "p", "--minimize", "2 pp"], 2, "the nearest is 'p'"),
        (["a.cnf", "--minimize", "x3"], 2, "no variable x3"),
        (["a.wcnf", "--minimize", "x1"], 2, "write 'rain'"),
        (["-e", "p", "--minimize", "p + 2 & p"], 1, "column 7"),
        (["-e", "p", "--minimize", "p +"], 1, "column 4"),
        (["-e", "p", "--minimize", "p * 1"], 1, "a weight comes before"),
    ],
)
def test_misuse(run, arguments, status, message):
    found, lines, err = run("solve", *arguments)
    assert (found, lines) == (status, []) and message in err


def test_the_text_of_a_sum():
    total = parse_sum('-p + 2*(q -> -p) - -1e-2 "a-b" + x[-1] - 1/3 + .5 p <-> q', "standard")
    items, weights, constant = total._terms()
    assert items == [*map(sc.parse, ["p", "q -> ~p", '"a-b"', "x[-1]", "p <-> q"])]
    assert (weights, constant) == ([-1, 2, Fraction(1, 100), 1, 0.5], Fraction(-1, 3))
