import gzip
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import satcore as sc
from clause_samples import dimacs, hard_clauses, pigeonhole, satisfies
from processes import posix_only, python
from satcore._solving.methods import METHODS
from satcore.cli import main

EXAMPLE = str(Path(__file__).parents[2] / "examples" / "petersen.cnf")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sat.cnf").write_text("c 1 rain\np cnf 3 2\n1 0\n-1 -2 0\n")
    Path("unsat.cnf").write_text(dimacs(pigeonhole(3)))
    Path("rules.txt").write_text("# two rules\nrain -> wet\nrain\n")


@pytest.fixture
def run(capfd):
    def call(*arguments):
        return main(list(arguments)), *capfd.readouterr()

    return call


def start(*arguments, python_options=(), **streams):
    return python(*python_options, "-m", "satcore", *arguments, **streams)


def values(output):
    lines = [line for line in output.splitlines() if line.startswith("v ")]
    *literals, end = (int(word) for line in lines for word in line.split()[1:])
    assert end == 0
    return literals


def test_the_competition_format(run):
    status, out, err = run("solve", EXAMPLE)
    assert (status, err) == (10, "")
    assert "s SATISFIABLE" in out.splitlines()
    assert all(line[:2] in ("c ", "s ", "v ") for line in out.splitlines())
    assert satisfies(values(out), sc.read(EXAMPLE))
    assert run("solve", "-q", "unsat.cnf") == (20, "s UNSATISFIABLE\n", "")
    assert "c rain = true\n" in run("solve", "sat.cnf")[1]


@pytest.mark.parametrize("num_vars", [0, 1, 65536, 65537, 200_000])
def test_a_model_has_every_variable_once(run, num_vars):
    Path("wide.cnf").write_text(f"p cnf {num_vars} 0\n")
    out = run("solve", "wide.cnf", "-q")[1]
    assert [abs(literal) for literal in values(out)] == list(range(1, num_vars + 1))
    assert max(map(len, out.splitlines())) <= 80


def test_a_wrong_model_is_never_printed(run, monkeypatch):
    solve = sc._core.solve
    monkeypatch.setattr(sc._core, "solve", lambda _, *a, **k: solve(sc._core.Clauses([]), *a, **k))
    for problem in ("sat.cnf", "rules.txt"):
        status, out, err = run("solve", problem)
        assert (status, out) == (1, "")
        assert "does not satisfy" in err


def test_a_timeout(run):
    Path("hard.cnf").write_text(dimacs(hard_clauses()))
    for seconds in ("0", "0.1"):
        assert run("solve", "hard.cnf", "--timeout", seconds, "-q") == (0, "s UNKNOWN\n", "")


def test_json(run):
    answer = json.loads(run("solve", "sat.cnf", "--json")[1])
    assert answer["status"] == "SAT"
    assert (answer["model"][:2], answer["names"]) == ([1, -2], {"rain": True})
    assert json.loads(run("solve", "-e", "p & ~q", "--json")[1])["model"] == {"p": True, "q": False}
    assert json.loads(run("solve", "unsat.cnf", "--json", "--explain")[1])["explanation"]


@pytest.mark.parametrize("method", METHODS)
def test_methods(run, method):
    expected = "s SATISFIABLE\nv rain = true\nv wet = true\n"
    assert run("solve", "rules.txt", "--method", method, "-q") == (10, expected, "")
    assert run("solve", "-e", "{{A}, {¬A}}", "--method", method)[0] == 20
    status, out, _ = run("solve", "--method", method, "--explain", "sat.cnf")
    assert (status, values(out)[:2]) == (10, [1, -2])
    assert all(line[0] in "csv" for line in out.splitlines())


def test_explanations_print_and_save(run):
    explanation = sc.solve(sc.read("rules.txt"), method="splitting", explain=True).explanation
    call = ("solve", "rules.txt", "--method", "splitting", "--explain")
    assert run(*call)[1].startswith(str(explanation))
    assert run(*call, "tree.dot")[0] == 10
    assert Path("tree.dot").read_text(encoding="utf-8") == explanation.to_dot()


def test_proofs_and_models_are_checked(run):
    verified, refused = (0, "s VERIFIED\n", ""), (1, "s NOT VERIFIED\n", "")
    assert run("solve", "unsat.cnf", "--proof", "p.drat", "--binary-proof")[0] == 20
    assert run("check", "unsat.cnf", "p.drat", "--lrat", "p.lrat", "-q") == verified
    assert run("check", "unsat.cnf", "p.lrat", "-q") == verified
    assert run("check", EXAMPLE, "p.drat", "-q") == refused
    Path("answer").write_text(run("solve", EXAMPLE)[1])
    assert run("check", EXAMPLE, "answer", "-q") == verified
    assert json.loads(run("check", "unsat.cnf", "answer", "--json")[1])["verified"] is False
    Path("odd.txt").write_text("p ^ q\nq ^ r\np ^ r\n")
    assert run("solve", "odd.txt", "--proof", "odd.lrat")[0] == 20
    assert run("check", "odd.txt", "odd.lrat", "-q") == verified


def test_an_incremental_trace(run):
    Path("trace").write_text("p inccnf\n1 2 0\na -1 0\na -1 -2 0\n-2 0\na 0\n-1 0\na 0\n")
    sat, unsat = "s SATISFIABLE\nv {} 0\n", "s UNSATISFIABLE\n"
    expected = sat.format("-1 2") + unsat + sat.format("1 -2") + unsat
    assert run("solve", "trace", "-q") == (20, expected, "")
    assert json.loads(run("solve", "trace", "--json")[1].splitlines()[1])["core"] == [-1, -2]


def test_encode(run):
    assert run("encode", "-e", "~(p & q)", "--to", "nnf") == (0, "¬p ∨ ¬q\n", "")
    text = run("encode", "-e", "p & (q | r)", "--to", "dnf", "--style", "ascii")[1]
    assert text.isascii()
    assert sc.parse(text) == sc.parse("(p & q) | (p & r)")
    formula = '"plan B" | x[1,2] & é'
    Path("tseitin.cnf").write_text(run("encode", "-e", formula)[1], encoding="utf-8")
    assert sc.read("tseitin.cnf") == sc.tseitin(sc.parse(formula)).cnf
    for text in (formula, "p", "~p | q", "p | ~p", "p & ~p"):
        assert run("encode", "-e", text, "--to", "dimacs", "-o", "out.cnf.gz") == (0, "", "")
        assert sc.equivalent(sc.read("out.cnf.gz"), sc.parse(text))


def test_warnings_go_to_standard_error(run):
    Path("long.cnf").write_text("p cnf 1 0\n1 0\n")
    status, out, err = run("solve", "long.cnf", "-q")
    assert (status, out) == (10, "s SATISFIABLE\nv 1 0\n")
    assert err.startswith("satcore: warning: long.cnf:")
    assert run("solve", "long.cnf", "--strict")[:2] == (1, "")


@pytest.mark.parametrize(
    ("call", "status", "words"),
    [
        (
            "solve missing.cnf",
            1,
            "missing.cnf: " + ("" if sys.platform == "win32" else "No such file"),
        ),
        ("solve .", 1, ".: "),
        ("solve -e p&&&", 1, "^"),
        ("solve unsat.cnf --method horn", 1, "Horn"),
        ("solve unsat.cnf --proof missing/p.drat", 1, "missing/p.drat"),
        ("solve rules.txt --explain out.doc", 1, ".svg"),
        ("check unsat.cnf missing.drat", 1, "missing.drat"),
        ("encode sat.cnf --to nnf", 1, "takes a formula"),
        ("", 2, "usage"),
        ("solve", 2, "needs a FILE"),
        ("solve sat.cnf -e p", 2, "not both"),
        ("solve sat.cnf --timeout soon", 2, "seconds"),
        ("solve sat.cnf --seed -1", 2, "whole number"),
        ("solve sat.cnf --threads 0", 2, "threads"),
        ("solve sat.cnf --method bdd --proof p.drat", 2, "no --proof"),
        ("solve unsat.cnf --proof ./unsat.cnf", 2, "overwritten"),
        ("check unsat.cnf sat.cnf --lrat sat.cnf", 2, "overwritten"),
        ("check - -", 2, "standard input"),
        ("encode rules.txt --to cnf --one-sided", 2, "tseitin"),
    ],
)
def test_errors(run, call, status, words):
    actual, out, err = run(*call.split())
    assert (actual, out) == (status, "")
    assert words in err


def test_compressed_standard_input():
    process = start("solve", "-", "-q", stdin=subprocess.PIPE)
    out, err = process.communicate(gzip.compress(b"p cnf 1 1\n-1 0\n"))
    assert (process.returncode, out.split(), err) == (10, b"s SATISFIABLE v -1 0".split(), b"")


def test_solving_dimacs_imports_nothing_heavy():
    _, log = start("solve", "sat.cnf", python_options=["-S", "-X", "importtime"]).communicate()
    imported = {line.split()[-1] for line in log.decode().splitlines()}
    assert "satcore._core" in imported
    assert not imported & {"argparse", "dataclasses", "enum", "pathlib", "re", "typing"}
    assert not imported & {"satcore._errors", "satcore._solving"}


@posix_only
def test_a_closed_pipe_ends_quietly():
    Path("wide.cnf").write_text("p cnf 1000000 0\n")
    with start("solve", "wide.cnf") as process:
        assert process.stdout.readline() == b"s SATISFIABLE\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@posix_only
def test_progress_shows_on_a_terminal_only_and_ctrl_c_ends_it():
    Path("hard.cnf").write_text(dimacs(hard_clauses()))
    screen, terminal = os.openpty()
    piped = start("solve", "hard.cnf", "--timeout", "1")
    with start("solve", "hard.cnf", "--timeout", "60", stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b"c solving: " not in shown:
            shown += os.read(screen, 100)
        process.send_signal(signal.SIGINT)
        assert process.communicate()[0].startswith(b"s UNKNOWN\n")
        assert process.returncode == 130
    os.close(screen)
    assert piped.communicate()[1] == b""


def test_models(run):
    status, output, _ = run("models", "sat.cnf")
    assert status == 10 and "c rain" in output.splitlines()
    *lines, last = run("models", "sat.cnf", "-q", "--method", "dpll")[1].splitlines()
    assert (sorted(lines), last) == (["v 1 -2 -3 0", "v 1 -2 3 0"], "s SATISFIABLE")
    assert run("models", "rules.txt", "-q")[1] == "v rain wet\ns SATISFIABLE\n"
    assert run("models", "unsat.cnf", "-q")[:2] == (20, "s UNSATISFIABLE\n")
    output = run("models", "sat.cnf", "--json", "--over", "rain,2")[1]
    model, summary = map(json.loads, output.splitlines())
    assert model == {"model": [1, -2], "names": {"rain": True}}
    assert (summary["models"], summary["complete"]) == (1, True)
    summary = json.loads(run("models", "sat.cnf", "--json", "-n", "1")[1].splitlines()[-1])
    assert (summary["models"], summary["complete"]) == (1, False)


def test_count(run):
    assert run("count", "sat.cnf", "-q")[:2] == (10, "s SATISFIABLE\ns mc 2\n")
    lines = ["c s type mc", "c s log10-estimate -inf", "c s exact arb int 0", "s mc 0", ""]
    assert run("count", "unsat.cnf")[:2] == (20, "\n".join(["s UNSATISFIABLE", *lines]))
    output = run("count", "-e", "x[1,2] | p | q", "--over", "x[1,2], p", "--json")[1]
    assert json.loads(output)["count"] == 4
    Path("wide.cnf").write_text("p cnf 20000 0\n")
    digits = run("count", "wide.cnf")[1].split()[-1]
    assert (len(digits), int(digits[-9:])) == (6021, pow(2, 20000, 10**9))


@pytest.mark.parametrize(
    ("lines", "kind", "size", "exact"),
    [
        ("weight 1 0.1", "wmc", "log10-estimate 0.041392685158225", "11/10"),
        ("weight 1 0.1;show 1", "pwmc", "log10-estimate 0", "1/1"),
        ("weight 1 -5;weight -1 0", "wmc", "neglog10-estimate 1", "-10/1"),
        ("weight 1 -1;weight -1 2", "wmc", "log10-estimate -inf", "0/1"),
    ],
)
def test_weighted_count(run, lines, kind, size, exact):
    Path("f.cnf").write_text(
        "p cnf 2 1\n1 2 0\n" + "".join(f"c p {x} 0\n" for x in lines.split(";"))
    )
    status, output, _ = run("count", "f.cnf", "-q")
    assert status == 10 and output.splitlines() == [
        "s SATISFIABLE",
        f"c s type {kind}",
        f"c s {size}",
        f"c s exact arb frac {exact}",
    ]


def test_marginals_and_samples(run):
    assert run("count", "--marginals", "sat.cnf")[:2] == (
        10,
        "s SATISFIABLE\nm 1 1 rain\nm 2 0\nm 3 0.5\n",
    )
    output = run("count", "--marginals", "-e", "p | q", "--json")[1]
    assert json.loads(output)["marginals"] == {"p": "2/3", "q": "2/3"}
    for flags in [], ["--inexact"]:
        status, output, _ = run("sample", "sat.cnf", "-n", "40", "--seed", "1", "-q", *flags)
        assert (status, set(output.splitlines())) == (
            10,
            {"v 1 -2 3 0", "v 1 -2 -3 0", "s SATISFIABLE"},
        )
        assert output == run("sample", "sat.cnf", "-n", "40", "--seed", "1", "-q", *flags)[1]
    for command in ["sample"], ["count", "--marginals"]:
        assert run(*command, "unsat.cnf")[:2] == (20, "s UNSATISFIABLE\n")
        Path("zero.cnf").write_text("1 0\nc p weight 1 0 0\nc p weight -1 1 0\n")
        assert run(*command, "zero.cnf")[:2] == (1, "")
    assert run("models", "--partial", "-q", "sat.cnf")[1] == "v 1 -2 0\ns SATISFIABLE\n"


def test_all_reasons(run):
    Path("clash.cnf").write_text("1 0\n-1 2 0\n-2 0\n-1 0\n")

    def found(*flags):
        status, output, _ = run("core", "clash.cnf", "-q", *flags)
        return status, sorted(output.splitlines())[1:]

    assert found("--all") == (20, ["v 1 2 3 0", "v 1 4 0"])
    assert found("--smallest") == (20, ["v 1 4 0"])
    assert found("--corrections") == (20, ["v 1 0", "v 2 4 0", "v 3 4 0"])
    first, summary = map(
        json.loads, run("core", "clash.cnf", "--all", "-n", "1", "--json")[1].splitlines()
    )
    assert [1] in first["clauses"] and (summary["cores"], summary["complete"]) == (1, False)
    assert run("core", "sat.cnf", "--all", "-q")[:2] == (10, "s SATISFIABLE\n")
    assert run("core", "sat.cnf", "--corrections", "-q")[:2] == (10, "v 0\ns SATISFIABLE\n")


def test_minimal_forms(run):
    assert run("encode", "--minimal", "-e", "p & q | p & ~q")[:2] == (0, "p\n")
    assert (
        run("encode", "--minimal", "--to", "cnf", "-e", "p ^ q", "--dont-care", "p & q")[1]
        == "p ∨ q\n"
    )
    assert run("encode", "--minimal", "--to", "dimacs", "-e", "p & q | p & ~q")[1].endswith(
        "p cnf 2 1\n1 0\n"
    )
    assert run("encode", "--minimal", "--to", "nnf", "-e", "p")[0] == 2
    assert run("encode", "--dont-care", "q", "-e", "p")[0] == 2


def test_core(run):
    Path("clash.cnf").write_text("c 1 rain\np cnf 3 4\n1 0\n2 3 0\n-1 2 0\n-2 0\n")
    lines = ["s UNSATISFIABLE", "v 1 3 4 0", "c 1: rain", "c 3: -rain 2", "c 4: -2", ""]
    assert run("core", "clash.cnf")[:2] == (20, "\n".join(lines))
    assert json.loads(run("core", "clash.cnf", "--json")[1])["clauses"] == [[1], [-1, 2], [-2]]
    assert run("core", "sat.cnf")[:2] == (10, "s SATISFIABLE\n")
    Path("clash.txt").write_text("p & q\nr\n~p\n")
    assert json.loads(run("core", "clash.txt", "--json")[1])["formulas"] == ["p ∧ q", "¬p"]
    assert run("core", "-q", "-e", "p & q & ~p")[1] == "s UNSATISFIABLE\nv 1 3 0\n"


@pytest.mark.parametrize(
    "command", ["models", "count", "core", "sample", "count --marginals", "core --all"]
)
def test_questions_keep_to_the_time_limit(run, command):
    Path("hard.cnf").write_text(dimacs(hard_clauses()))
    assert run(*command.split(), "hard.cnf", "--timeout", "0.1")[:2] == (0, "s UNKNOWN\n")


@posix_only
def test_listing_ends_quietly_on_a_closed_pipe_and_on_ctrl_c():
    Path("wide.cnf").write_text("p cnf 100 0\n")
    with start("models", "wide.cnf") as process:
        assert process.stdout.readline().startswith(b"v ")
        process.stdout.close()
        assert (process.wait(), process.stderr.read()) == (141, b"")
    with start("models", "wide.cnf") as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.stdout.read().endswith(b"s UNKNOWN\n")
        assert (process.wait(), process.stderr.read()) == (130, b"")


def test_boolean_algebra_is_read_and_printed(capsys):
    assert main(["count", "-q", "-e", "AB' + A'C", "--notation", "algebra"]) == 10
    assert "s mc 4" in capsys.readouterr().out
    main(["encode", "-e", "(AB)'", "--notation", "algebra", "--to", "nnf", "--style", "algebra"])
    assert capsys.readouterr().out == "A' + B'\n"
