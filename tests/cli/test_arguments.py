"""No argument is dropped or misread, and advice is in the command's own words."""

import json
import re
import shlex
from pathlib import Path

import pytest

from clause_samples import dimacs, pigeonhole
from satcore.cli import _session, main


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    Path("a.cnf").write_text("c 1 rain\nc 2 wet grass\nc 3 x[1,2]\np cnf 4 1\n1 2 3 4 0\n")
    Path("pigeons.cnf").write_text(dimacs(pigeonhole(6)))
    return lambda line: (main(shlex.split(line)), *capfd.readouterr())


@pytest.mark.parametrize(
    ("arguments", "count"),
    [
        ("-e p -e ~p", 0),
        ("-e 𝑝 -e ~p", 0),
        ("-e caf\u00e9 -e ~cafe\u0301", 0),
        ("-e '{{x₁}}' -e '{{¬x_1}}'", 0),
        ("-e '{{𝑝, q}}' -e ~p", 1),
        ("-e '{{}}' -e p", 0),
        (r"""-e '{{"\u{440}"}}' -e ~p""", 1),
        ("--notation algebra -e '{{rain, A}}' -e AB", 2),
        ("-e 'p | q # a note' -e ~p", 1),
        ("-e '{{A, B}}' -e '{{¬B, C}}' -e 'A -> C'", 3),
        ("-e '[[1, 2]]' -e '[[-1]]'", 1),
        ("-e 'p | q | r' --over 'p q'", 4),
        ("-e 'p | q | r' --over p --over q", 4),
        ("-e 'x[1,2] | x[2,1] | r' --over 'x[1, 2] x[2,1]'", 4),
        ("""-e '"a, b" | q | r' --over '"a, b",q'""", 4),
        ("a.cnf --over 'wet grass,rain'", 4),
        ("a.cnf --over '1 x[1,2], x4'", 8),
        ("-e 'x1 | x2 | x3' --over 1,2", 4),
        ("a.cnf --timeout 9 --timeout 9", 15),
    ],
)
def test_counts(run, arguments, count):
    assert json.loads(run(f"count --json {arguments}")[1])["count"] == count


def test_other_repeated_options_add_up(run):
    assert run("core -q -e p -e q -e ~p")[1] == "s UNSATISFIABLE\nv 1 3 0\n"
    assert run("solve -q --soft -e p -e ~p")[1].startswith("o 1\n")
    assert run("encode --minimal -e 'p & q' --dont-care ~p --dont-care ~q")[1] == "⊤\n"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve a.cnf --timeout 1 --timeout 2", "--timeout: it is given twice"),
        ("solve a.cnf --proof a.drat --proof b.drat", "--proof: it is given twice"),
        ("solve a.cnf --explain --explain b.txt", "--explain: it is given twice"),
        ("encode a.cnf -o b.cnf -o c.cnf", "it is given twice"),
        ("sample a.cnf --seed 0 --seed 1", "it is given twice"),
        ("solve -e 'p &' -e q", "line 1"),
        ("solve -e p -e ~\u0440", "look alike"),
        (r"solve -e '\phi' -e '\neg\varphi'", "spell it alike"),
        ("solve -e '- p -> q' -e '- p'", "bullet"),
        ("count -e 'p | q' --over \u0440", "no variable named"),
        ("solve -e 'p | q' --minimize 𝑝", "no variable named"),
        ("encode --minimal -e 'x_1 | q' --dont-care x₁", "no variable named"),
        ("solve a.cnf --checkpoint -", "not standard output"),
        ("solve a.cnf --proof - --json", "cannot share standard output"),
        ("solve -e '[[1]]' -e p", "use names in all"),
        ("count -e 'p | q' --over p,qq", "'qq'; the nearest is 'q'"),
        ("models a.cnf --over rian", "the nearest is 'rain'"),
        ("sample a.cnf --over 1,5", "no variable 5: it has 4"),
        ("count a.cnf --over 0", "no variable 0"),
        ("solve -e 'bus | taxi' --minimize '2 buss'", "the nearest is 'bus'"),
        ("solve a.cnf --maximize rian", "the nearest is 'rain'"),
        ("encode --minimal -e 'bus | taxi' --dont-care buss", "the nearest is 'bus'"),
        ("solve 'p & q'", "put -e before it"),
        (r"count 'p /\ q'", "put -e before it"),
        ("solve -e a.cnf", "leave out -e"),
        ("solve a.cnf --method horn", "--method cdcl takes any clause"),
        ("solve a.cnf --method bdd --seed 1", "--method bdd takes no --seed"),
        ("models a.cnf --method dpll --over 1", "takes no projection, by --over"),
        ("solve a.cnf --explain --cluster local", "--explain and --cluster cannot"),
        ("solve a.cnf --threads 2 --cluster local", "--threads and --cluster cannot"),
        ("solve pigeons.cnf --method truth-table", "--method cdcl"),
        ("solve -e a^b^c^d^e^f^g^h^i^j^k^l^m^n^o^p^q --method truth-table --explain", "--proof"),
        ("encode --to dnf -e " + "&".join(f"(a{n}|b{n})" for n in range(30)), "--to tseitin"),
        ("solve -e '(A+B)(C+D)'", "--notation algebra"),
    ],
)
def test_refusals(run, line, words):
    status, out, err = run(line)
    assert status in (1, 2) and not out and words in err
    assert not re.search(r"\w\(\)|\w=[\w\"]|executor", err)


def test_a_missing_file_gets_no_hint(run):
    assert "-e" not in run("solve ~/missing.cnf")[2]


def test_clauses_after_the_last_call(run):
    Path("trace").write_text("p inccnf\n1 0\na 0\n-1 0\n")
    status, out, err = run("solve trace")
    assert (status, out) == (1, "") and "may be cut off" in err
    assert run("solve trace -q --lenient") == (20, "s SATISFIABLE\nv 1 0\ns UNSATISFIABLE\n", "")


def test_json_has_the_warnings(run):
    Path("long.cnf").write_text("p cnf 1 1\n1 0\n1 0\n")
    for name in "solve", "count":
        _, out, err = run(f"{name} long.cnf --json")
        (warning,) = json.loads(out)["warnings"]
        assert err == f"satcore: warning: {warning}\n"


def test_a_logarithm_near_zero_has_all_its_digits(run):
    Path("w.cnf").write_text("p cnf 1 1\n1 0\nc p weight 1 0.999999999999 0\n")
    assert "c s log10-estimate -4.34294481903469e-13\n" in run("count w.cnf")[1]


@pytest.mark.parametrize("width", range(20, 120, 3))
def test_the_progress_line_cuts_no_number(monkeypatch, width):
    monkeypatch.setattr(_session, "terminal_width", lambda: width)
    counters = {"fraction": 0.125, "cubes": 1234, "conflicts": 12345678, "decisions": 123456789}
    line = _session._progress_line("solving", ["10.5 s"], {**counters, "resumed": 1})
    parts = "10.5 s|resumed|12.5%|1,234 cubes|12,345,678 conflicts|123,456,789 decisions"
    assert len(line) <= width
    assert re.fullmatch(rf"c solving:(,? ({parts}))+( \[#*\.*\])?", line)
    assert width < 79 or "12,345,678 conflicts" in line
