"""An output that is not a problem file replaces only an earlier one of its kind."""

import gzip
import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import dratify
import pygraphviz
import pytest

import satcore as sc
import strict_lrat
from clause_samples import dimacs, hard_clauses, pigeonhole
from processes import command, outcome, posix_only
from satcore._solving.methods import METHODS
from satcore.cli import main

STORED = Path(__file__).parents[1] / "stored"
SQUARE = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
PRECIOUS = {
    "a.cnf": b"c mine\np cnf 2 1\n1 2 0\n",
    "bare.cnf": b"1 2 0\n-1 0\n",
    "bare.txt": b"c no header\n1 2 0 -1 0\n3 0 4 0\n",
    "empty-clause.cnf": b"1 2 0\n0\n",
    "empty-clause.txt": b"1 2 0\n0\n",
    "proof_obligation_7.txt": b"1 2 0\n-1 0\n",
    "one-line.txt": b"3 0 1 2 0\n",
    "bare": b"3 1 0\n2 -1 0\n",
    "packed.cnf.gz": gzip.compress(b"p cnf 1 1\n1 0\n"),
    "packed": gzip.compress(b"1 0\n"),
    "wide.txt": "a & d\n".encode("utf-16"),
    "rules.txt": b"a -> d\nd\n",
    "comments.txt": b"c | d\nc & e\n",
    "sets.txt": "{{A}, {¬B}}".encode(),
    "a.wcnf": b"h 1 2 0\n3 -1 0\n",
    "a.opb": b"+1 x1 >= 1 ;\n",
    "misnamed.drat": b"p cnf 1 1\n1 0\n",
    "formulas.drat": b"rain -> wet\n",
    "notes.md": b"a day of work\n",
    "answer": b"s SATISFIABLE\nv 1 0\n",
    "work": (STORED / "waerden-1.checkpoint").read_bytes(),
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("hard.cnf").write_text(dimacs(hard_clauses()))
    Path("square.cnf").write_text(dimacs(SQUARE))
    Path("square.drat").write_text("1 0\n0\n")


def on_a_pool(path):
    with ThreadPoolExecutor(1) as pool:
        return sc.solve(SQUARE, proof=path, executor=pool)


WRITERS = [
    lambda path: sc.solve(SQUARE, proof=path),
    lambda path: sc.procedures.dpll(SQUARE, proof=path),
    lambda path: sc.check_proof(SQUARE, "square.drat", lrat=path),
    lambda path: sc.Solver(SQUARE, proof=path).solve(),
    on_a_pool,
]


@pytest.mark.parametrize("name", PRECIOUS)
def test_a_proof_replaces_no_other_file(name, capfd):
    Path(name).write_bytes(PRECIOUS[name])
    for write in WRITERS:
        with pytest.raises((FileExistsError, ValueError), match=r"earlier proof|uncompressed"):
            write(name)
    for call in f"solve --proof {name} hard.cnf", f"check square.cnf square.drat --lrat {name}":
        assert main(call.split()) == 1
        assert f"{name}: this file is not an earlier proof" in capfd.readouterr().err
    assert Path(name).read_bytes() == PRECIOUS[name]


@pytest.mark.parametrize("name", ["p.drat", "p.lrat.xz", "out", "o.cnf", "out.gz"])
@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("clauses", [[[]], [[1], [-1]], SQUARE, pigeonhole(5)])
def test_an_earlier_proof_is_replaced(name, binary, clauses):
    Path(name).touch()
    for method in "cdcl", "dpll", "auto":
        sc.solve(clauses, method=method, proof=name, binary_proof=binary)
        assert sc.check_proof(clauses, name)
    sc.solve(clauses, proof="source")
    for _ in range(2):
        assert sc.check_proof(clauses, "source", lrat=name, binary_proof=binary)


@pytest.mark.parametrize("name", ["text.drat", "binary.drat", "text.lrat", "binary.lrat"])
def test_a_stored_proof_is_replaced(name):
    earlier = "earlier.drat" if name == "text.drat" else "earlier"  # it has no deletion
    for write in WRITERS:
        shutil.copyfile(STORED / name, earlier)
        write(earlier)
        assert sc.check_proof(SQUARE, earlier)


def test_other_checkers_accept_what_marks_a_proof():
    clauses = [[1], [-1]]
    sc.solve(clauses, proof="out")
    assert dratify.check_proof(dratify.parse_dimacs(dimacs(clauses)), Path("out").read_text()).ok
    sc.check_proof(clauses, "out", lrat="hints")
    assert strict_lrat.verify(clauses, Path("hints").read_bytes()) == 0


def test_a_dash_is_standard_output(capfd):
    for call in "solve square.cnf --proof -", "check square.cnf square.drat --lrat -":
        main(call.split())
        Path("printed").write_text(capfd.readouterr().out)
        assert sc.check_proof(SQUARE, "printed")
    assert main(["solve", "-e", "p", "--explain", "-"]) == 10
    assert "───" in capfd.readouterr().out
    assert not Path("-").exists()


@pytest.mark.parametrize("name", ["log.drat", "run.log", "o.cnf"])
def test_the_log_of_a_solver_that_never_refuted_is_replaced(name):
    for _ in range(2):
        with sc.Solver(SQUARE[:2], proof=name) as solver:
            assert not solver.solve([-1])
        assert Path(name).read_text()


def test_a_checked_proof_is_not_its_own_output():
    with pytest.raises(FileExistsError, match="the proof to check"):
        sc.check_proof(SQUARE, "square.drat", lrat="./square.drat")


@posix_only
def test_links_hide_no_problem():
    Path("bare.cnf").write_text("1 0\n-1 0\n")
    os.symlink("bare.cnf", "soft.drat")
    os.link("bare.cnf", "hard.drat")
    for write in WRITERS:
        with pytest.raises(FileExistsError):
            write("soft.drat")
    assert main(["solve", "bare.cnf", "--proof", "hard.drat"]) == 2
    sc.Solver(SQUARE, proof="hard.drat").solve()
    assert Path("bare.cnf").read_text() == "1 0\n-1 0\n"


@posix_only
@pytest.mark.parametrize(
    "call", ["solve - --proof square.cnf", "solve - --proof /dev/fd/0", "encode - -o square.cnf"]
)
def test_standard_input_is_an_input(call):
    with open("square.cnf") as file, command(call, stdin=file) as process:
        status, _, err = outcome(process)
    assert status == 2 and b"is an input" in err
    assert Path("square.cnf").read_text() == dimacs(SQUARE)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("rules.txt", b"rain\n"),
        ("notes.txt", "Title\n─────\nmy notes\n".encode()),
        ("folders.txt", "project\n└─ docs\n".encode()),
        ("paper.tex", b"\\documentclass{article}\n"),
        ("index.html", b"<!DOCTYPE html>\n<title>Mine</title>\n"),
        ("plan.dot", b"digraph {\n  a -> b\n}\n"),
        ("logo.svg", b'<?xml version="1.0"?>\n<svg/>\n'),
        ("photo.png", b"\x89PNG\r\n\x1a\n" + bytes(60)),
    ],
)
def test_an_explanation_replaces_no_other_file(name, content, capfd):
    Path(name).write_bytes(content)
    assert main(["solve", "--explain", name, "hard.cnf"]) == 1
    assert f"{name}: this file is not an earlier explanation" in capfd.readouterr().err
    assert Path(name).read_bytes() == content


@pytest.mark.parametrize("method", METHODS)
def test_an_earlier_explanation_is_replaced(method):
    suffixes = ["txt", "dot", "svg", "png"]
    suffixes += ["html", "tex"] * (method not in ("dpll", "splitting", "2sat"))
    for name in (f"why.{suffix}" for suffix in suffixes):
        Path(name).touch()
        for text in "{}", "{{}}", "true", "false", "p & ~p", "(p -> q) & p", "p":
            assert main(["solve", "-e", text, "--method", method, "--explain", name]) in (10, 20)


@pytest.mark.parametrize("name", ["rules.txt", "rules.svg", "rules.tex"])
@pytest.mark.parametrize("content", ["p -> q\n", "AB' + C", "p cnf 2 2\n1 0\n2", "p & & q", "rain"])
def test_saving_a_view_replaces_no_problem(name, content):
    Path(name).write_text(content)
    with pytest.raises(FileExistsError, match="not an earlier explanation"):
        sc.solve(SQUARE, explain=True).explanation.save(name)
    assert Path(name).read_text() == content


def test_only_save_replaces_what_lacks_the_mark():
    view = sc.solve(SQUARE, explain=True).explanation
    pygraphviz.AGraph(string="digraph { a -> b }").draw("plan.png", prog="dot")
    Path("why.txt").write_bytes(f"{view}\n".encode())
    for name in "plan.png", "why.txt":
        assert main(["solve", "square.cnf", "--explain", name]) == 1
        view.save(name)
        assert main(["solve", "square.cnf", "--explain", name]) == 20


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--explain x.pdf", "use .html"),
        ("--explain missing/x.txt", "missing/x.txt"),
        ("--explain x.tex --method dpll", "use .txt"),
        ("--explain x.svg", "draw extra"),
        ("--proof missing/x.drat", "missing/x.drat"),
        ("--proof .", ".: "),
        ("--proof missing/", "missing/: "),
    ],
)
def test_a_bad_output_is_refused_before_the_input_is_read(options, words, capfd, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    assert main(["solve", "absent.cnf", *options.split()]) == 1
    assert words in capfd.readouterr().err


@pytest.mark.parametrize("options", [[], ["--minimize", "x1"]])
def test_an_explanation_that_cannot_be_drawn_costs_no_answer(options, capfd, monkeypatch):
    def fail(*_):
        raise sc.LimitError("too many parts")

    monkeypatch.setattr(sc.show.View, "save", fail)
    assert main(["solve", "-q", "-e", "x1", "--explain", "x.svg", *options]) == 1
    out, err = capfd.readouterr()
    assert out.endswith("v x1 = true\n") and "too many parts" in err
