"""Files as other tools write them: read as they are meant, or refused by name."""

import tracemalloc
from fractions import Fraction
from pathlib import Path

import pytest

import satcore as sc
from satcore.cli import main


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.cnf", "Not Found", "expected a literal, found 'Not'"),
        ("a.dimacs", "Forbidden\n", "expected a literal"),
        ("a.cnf", "{}\n", "expected a literal, found '{}'"),
        ("a.cnf", "(null)\n(null)\n", "expected a literal"),
        ("a.cnf", "[deleted]", "expected a literal"),
        ("a", 'c{\nc "ncls": 3,\nc}\nh 1 0\n2 -1 0\n', "declares 3 clauses, but the file has 2"),
        ("a.wcnf", "Not Found\n", "expected 'h' or a weight"),
        ("a.opb", "Not Found\n", "no ';'"),
        ("a", "3 1 0\n2 -1 0\n", "both as DIMACS and as WCNF"),
        ("a", b"aig 3 2 0 1 1\n6\n\x82\x01", "AIGER"),
        ("a", "aag 3 2 0 1 1\n2\n4\n6\n6 2 4\n", "AIGER"),
        ("a", "; a test\n(set-logic QF_UF)\n(assert p)\n", "SMT-LIB"),
        (
            "a",
            "\\ a model\nMinimize\n obj: x + y\nSubject To\n c1: x >= 1\nEnd\n",
            "linear program",
        ),
        ("a.lp", "max: 3 x + 2 y;\nc1: x + y <= 4;\n", "linear program"),
        ("a.mps", "* a model\nNAME test\nROWS\n", "linear program"),
        ("a.cnf", "\n<!DOCTYPE html>\n<html>\n1 2 0\n", "HTML"),
        ("a.cnf", "version https://git-lfs.github.com/spec/v1\nsize 12\n", "git lfs pull"),
        ("a", b"%PDF-1.4\n%\xe2\xe3\n", "PDF"),
        ("a", "var bool: p;\nsolve satisfy;\n", "FlatZinc"),
        ("a", "% a problem\ncnf(one, axiom, p | q).\n", "TPTP"),
        ("a", ".model adder\n.inputs a b\n", "BLIF"),
        ("a", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary data"),
        ("a", "c x\np cnf 1 1\n1 0\n".encode("utf-16-le"), "UTF-16 with a byte-order mark"),
        ("a", "c x\np cnf 1 1\n1 0\n".encode("utf-32"), "UTF-16 with a byte-order mark"),
        ("a", "* xor x1 x2 1\n+1 x1 +1 x2 >= 2 ;\n", "an XOR constraint"),
        ("a", "+1 a +1 b >= 2 ;\n*xor a b 1\n", "an XOR constraint"),
        ("a", "* ind 1 0\n+1 x1 +1 x2 >= 1 ;\n", "a projection"),
        ("a", "* p show x1\n+1 x1 +1 x2 >= 1 ;\n", "a projection"),
        ("a", "* w 1 0.5\n+1 x1 +1 x2 >= 1 ;\n", "a weight"),
        ("a", "* p weight -1 0.5 0\n+1 x1 +1 x2 >= 1 ;\n", "a weight"),
        ("a", "+1 a-b >= 1 ;\na-b >= 0 ;\n", "a minus or part of the name"),
        ("a", "min: 2 a-b ;\na + b >= 1 ;\n", "1:8: a '-' after this name may be a minus"),
        ("a", "+1 a >= 1 ;\n+1 a-2x1 +1 x1 >= 1 ;\n", "2:4: a '-' after this name may be a minus"),
        ("a", "min: 2 a-3 ;\n+1 a >= 1 ;\n", "a minus or part of the name"),
        ("a", "+1 x1, +1 x2 >= 2 ;\n", "expected a variable, found 'x1,'"),
        ("a", "+2 a- 3 b >= 1 ;\n", "a minus or part of the name"),
        ("a", "p cnf 3 1\nc ind 1..2 0\n1 0\n", "expected a variable to project on"),
        ("a", "p cnf 3 1\nc ind x1 x2\n1 0\n", "expected a variable to project on"),
        ("a", "p cnf 3 1\nc ind [1, 2]\n1 0\n", "expected a variable to project on"),
        ("a", "p cnf 3 1\nc ind a b 0\n1 0\n", "expected a variable to project on"),
        ("a", "p cnf 3 1\nc p show\n1 0\n", "expected a variable to project on"),
        ("a", "p cnf 3 1\nc ind 0 1 2\n1 0\n", "after the 0"),
        ("a", "p cnf 3 1\nc ind 1 22 0\n1 0\n", "22 is projected on, but there are 3"),
    ],
)
def test_refusals_name_the_cause(read_file, name, content, words):
    with pytest.raises(sc.ParseError, match=words):
        read_file(content, name)


def test_a_name_does_not_hide_plain_content(read_file):
    assert read_file("3 1 0\n2 -1 0\n", "a.cnf") == sc.CNF([[3, 1], [2, -1]])
    for text in ["{{A}, {B}}", "{\n  {A}\n}", "[[1]]"]:
        assert read_file(text, "a.cnf") == sc.CNF.parse(text)
    for text in ["(p | q) & r", "p or q", "(p XOR q)", "Or(p, q)"]:
        assert sc.equivalent(read_file(text, "a.cnf"), sc.parse(text))
    assert sc.count_models(read_file("minimize_cost\naig\nvar & int\n")) == 1
    assert read_file("p cnf 1 1\n1 0\n".encode("utf-16")) == sc.CNF([[1]])


@pytest.mark.parametrize("name", ["a", "a.txt"])
@pytest.mark.parametrize("start", ["", "# rules; all of them\n\n"])
def test_bullets_are_no_comments_of_opb(read_file, name, start):
    formula = read_file(start + "* p -> q\n* p\n% last\n* ~q\n", name)
    assert formula is sc.parse("(p -> q) & p & ~q")


@pytest.mark.parametrize(
    "text",
    ["* made by a tool\n", "*\n", "* #variable= 2\n* p\n", "* #variable= 2 #constraint= 1\n"],
)
def test_comments_of_opb_alone_get_no_answer(read_file, text):
    with pytest.raises(sc.ParseError):
        read_file(text, lenient=True)


@pytest.mark.parametrize(
    ("comments", "names"),
    [
        ("3 variables", {}),
        ("1 solution/2 clauses/3 variables", {}),
        ("3 variables and 2 clauses", {}),
        ("2 Variables, 1 clause", {}),
        ("3 Boolean variables/4 clause(s).", {}),
        ("2 3 1", {}),
        ("1 Root/3 Color Display", {1: "Root", 3: "Color Display"}),
        ("1 GPS/3 Sat", {1: "GPS", 3: "Sat"}),
        ("2 status", {2: "status"}),
        ("3 Environment Variables", {3: "Environment Variables"}),
        ("1 node A/2 node B/3 node C", {1: "node A", 2: "node B", 3: "node C"}),
        ("1 variable A/2 variable B", {1: "variable A", 2: "variable B"}),
        ("1 11/2 12/3 21/4 22", {1: "11", 2: "12", 3: "21", 4: "22"}),
        ("1 way to seat them/1 a/2 b", {1: "a", 2: "b"}),
        ("1 rain", {1: "rain"}),
        ("1 input/2 output", {1: "input", 2: "output"}),
        ("3 GPS", {3: "GPS"}),
        ("1 wet grass", {1: "wet grass"}),
        ("1 rain/2 wet grass", {1: "rain", 2: "wet grass"}),
        ("1 Car/3 heated seats", {1: "Car", 3: "heated seats"}),
        ("4 variables/1 a/2 b", {1: "a", 2: "b"}),
        ("1 solution/1 Root/2 Model/3 64", {1: "Root", 2: "Model", 3: "64"}),
        ("1 a/2 b/1 solution/2 clauses", {1: "a", 2: "b"}),
        ("2 B is set/1 A is set", {1: "A is set", 2: "B is set"}),
        ("1 bit 0/2 bit 1/3 bit 2/4 bit 3", {n + 1: f"bit {n}" for n in range(4)}),
        ("varname 3 variables", {3: "variables"}),
        ("satcore format 1/3 variables", {3: "variables"}),
    ],
)
@pytest.mark.parametrize("rest", ["p cnf 4 0\n", "p wcnf 4 0\n"])
def test_prose_names_no_variable(read_file, comments, names, rest):
    problem = read_file("".join(f"c {line}\n" for line in comments.split("/")) + rest)
    assert getattr(problem, "hard", problem).names == names


def test_prose_does_not_join_the_variables_of_two_files(read_file):
    solver = sc.Solver(read_file("c 3 variables\np cnf 3 1\n3 0\n"))
    solver.add_clauses(read_file("c 2 variables\np cnf 2 1\n-2 0\n"))
    assert solver.solve()


def test_a_name_in_a_sparse_list_is_the_atom(read_file):
    solver = sc.Solver(read_file("c 1 Root\nc 3 Color Display\np cnf 3 1\n-3 0\n"))
    solver.add(sc.Atom("Color Display"))
    assert not solver.solve()


def test_the_definitions_of_two_files_stay_apart(read_file):
    assert main(["encode", "-e", "p | q & r", "-o", "first.cnf"]) == 0
    sc.tseitin(sc.parse("a | b & c")).cnf.write("second.cnf")
    solver = sc.Solver()
    for cnf in map(sc.read, ["first.cnf", "second.cnf"]):
        assert cnf.names[4] == "d0"
        solver.add(cnf)
    assert solver.solve({"p": False, "b": False})
    assert sc.count_models(solver) == 25


def test_definitions_are_written_as_runs(read_file):
    text = "c satcore format 1\nc definitions 2 3\nc definitions 5 5\np cnf 5 1\n1 0\n"
    read_file(text, strict=True).write("copy.cnf")
    assert Path("copy.cnf").read_text() == text


def counting_file(lines):
    return "p cnf 2 1\n" + lines.replace(";", "\n") + "\n1 2 0\n"


@pytest.mark.parametrize(
    ("lines", "count"),
    [
        ("c ind 1,", 2),
        ("c ind 1,2", 3),
        ("c ind: 1, 0 the first", 2),
        ("c p ind 1 0", 2),
        ("cind 1 0", 2),
        ("c must multiply 3 numbers", 3),
        ("comment: n = 3", 3),
        ("c ind is short for independent;c t is the time;c p cnf 5 0;c p optshow 1 0", 3),
        ("c t mc;c p show 1 2 0;c p weight 1 1 0;c p weight -1 1 0", 3),
        ("c MUST MUTIPLY BY 2**3", 24),
        ("w 1 0.6;w 2 0.5", Fraction(4, 5)),
        ("w 1 0.6;w 2 -1", Fraction(8, 5)),
        ("w 1 0;w 2 1", 1),
        ("w 1 0.6 0;w -1 2 0", Fraction(16, 5)),
        ("w 1 0.6;c ind 1 0", 1),
        ("c weights 2 3 5 7", 39),
        ("c t pwmc;c p show 1 0;c p weight 1 2 0;c p weight -1 3 0;c p weight 2 0.1 0", 5),
        ("c p show 1 0;c p weight 2 7 0", 2),
    ],
)
def test_counting_lines(read_file, lines, count):
    assert sc.count_models(read_file(counting_file(lines), strict=True)) == count


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("c t mc;c p show 1 0", "the type is mc, but the file has a projection"),
        ("c t mc;c p weight 1 0.3 0", "the type is mc, but the file has weights"),
        ("c t pmc;c p show 1 0;c p weight 1 0.3 0", "the type is pmc, but the file has weights"),
        ("c t wmc;c ind 1 0;c p weight 1 0.3 0", "the type is wmc, but the file has a projection"),
        ("c t mc;c t pmc", "line 2 states another type"),
        ("c t amc-complex", "not supported"),
        ("c p shwo 1 0", "not understood"),
        ("c p weigth 1 0.3 0", "not understood"),
        ("c show 1 0", "not understood"),
        ("c ind=1", "not understood"),
        ("cr 1 0", "not understood"),
        ("c weights 0.5 0.5", "two weights each"),
        ("w 1 0.6", "add `w 2 0.5`"),
    ],
)
def test_unclear_counting_lines_spoil_only_a_count(read_file, lines, words):
    cnf = read_file(counting_file(lines))
    assert sc.solve(cnf)
    with pytest.raises(sc.SatcoreError, match=words):
        sc.count_models(cnf)


def test_lenient_counts_go_by_the_lines_that_are_understood(read_file):
    with pytest.warns(UserWarning, match="not understood|the type is mc"):
        cnf = read_file(counting_file("c t mc;c p show 1 0;c show 2 0"), lenient=True)
    assert sc.count_models(cnf) == 2


def test_counting_lines_in_wcnf_spoil_only_a_count(read_file):
    problem = read_file("c ind 1 0\nh 1 2 0\n3 -1 0\n", strict=True)
    assert sc.minimize(problem).value == 0
    with pytest.raises(sc.SatcoreError, match="no meaning in WCNF"):
        sc.count_models(problem.hard)


@pytest.mark.parametrize("name", ["weighted-1.wcnf", "weighted-1.opb"])
def test_files_of_the_first_release(name):
    problem = sc.read(Path(__file__).parents[1] / "stored" / name, strict=True)
    best = sc.minimize(problem)
    assert (best.value, best.model["rain"], best.model["3 variables"]) == (3, False, True)


def test_weights_from_python_must_be_projected_on(read_file):
    with pytest.raises(ValueError, match="leaves it out"):
        sc.count_models(read_file(counting_file("c p show 1 0")), weights={2: 0.5})


def test_count_prints_the_stated_type(read_file, capfd):
    read_file(counting_file("c t mc;c p show 1 2 0"))
    assert main(["count", "input"]) == 10
    assert "c s type mc\n" in capfd.readouterr().out


@pytest.mark.parametrize(
    ("text", "optimum"),
    [
        ("p wcnf 1 2\n0.8 1 0\n5.6 -1 0\n", "0.8"),
        ("0.8 1 0\n5.6 -1 0\n", "0.8"),
        ("h 1 0\n2 -1 0\n1e-1 -1 0\n0.2 -1 0\n3.0 -1 0\n", "5.3"),
        ("p wcnf 2 3 2.5\n2.50 1 0\n2 -1 0\n2.25 -1 0\n", "4.25"),
        ("p wcnf 1 2 1e3\n1000 1 0\n7.0 -1 0\n", "7"),
    ],
)
def test_decimal_weights_are_exact(read_file, capfd, text, optimum):
    problem = read_file(text, strict=True)
    best = sc.minimize(problem)
    assert best.value == problem.objective.value(best.model) == Fraction(optimum)
    assert main(["solve", "input", "-q"]) == 30
    assert capfd.readouterr().out.startswith(f"o {optimum}\ns OPTIMUM FOUND\nv ")


@pytest.mark.parametrize(
    ("text", "model"),
    [
        ("+1 ab-cd >= 1 ;\n+1 cd >= 1 ;", {"ab-cd": True, "cd": True}),
        ("1 ~a-1 1 b[-2]{x}^_- >= 2;", {"a-1": False, "b[-2]{x}^_-": True}),
        ('+1 "a-b" +1 a +1 b >= 3 ;', {"a-b": True, "a": True, "b": True}),
        ("+1 x1-1 +1 x1 >= 2 ;", {"x1-1": True, "x1": True}),
        ("+1 x1-x2 >= 1 ;", {"x1": True, "x2": False}),
        ("* minus\nx1-x2 >= 1;", {"x1": True, "x2": False}),
        ("2*a-b >= 2;\n2 a-3 b >= 0;\n2a-b>=2;", {"a": True, "b": False}),
        ("* minus\nat[-1]-at[1] >= 1;", {"at[-1]": True, "at[1]": False}),
        ("@c1 1 x1 >= 1 ;", {"x1": True}),
        ("R1: +1 x1 >= 1 ;\nrow-2 : -1 x2 >= 0 ;", {"x1": True, "x2": False}),
        ("c1: +1 x1 >= 1 ;", {"x1": True}),
        ("preserved: x1 ;\n1 x1 >= 1 ;", {"x1": True}),
        ('1 "a b" 1 ~"größe;" >= 2 ;', {"a b": True, "größe;": False}),
        ("* xor gates are encoded below\n* w is the width\n1 x1 >= 1;", {"x1": True}),
    ],
)
def test_opb_as_its_tools_write_it(read_file, text, model):
    assert [dict(each) for each in sc.models(read_file(text, strict=True))] == [model]


@pytest.mark.parametrize(
    ("objective", "optimum"),
    [("2 x1-x2", -1), ("2 x1-3 x2", -3), ("2 x1- 3 x2", -3), ("2 x1-3x2-x1", -3), ("2 x1-4", -4)],
)
def test_a_hyphen_between_numbered_variables_is_a_minus(read_file, objective, optimum):
    assert sc.minimize(read_file(f"min: {objective} ;\nx1 + x2 >= 1 ;\n")).value == optimum


def test_the_header_of_written_opb(read_file):
    read_file("min: +3 x1 x2 +1 x1 x2 x3 ;\n+20 x1 +20 x2 +20 ~x3 +1 x4 >= 41 ;\n").write("a.opb")
    header = "* #variable= 4 #constraint= 1 #equal= 0 intsize= 7 #product= 2 sizeproduct= 5\n"
    assert Path("a.opb").read_text().startswith(header)


def test_unused_variables_of_opb_take_no_python_objects(read_file):
    last = 1_000_000
    rules = f"+2 x1 +3 x{last} +1 x2 x3 >= 3 ;\n"
    sc.minimize(read_file("min: +1 x1 ;\n+2 x1 +1 x2 +1 x3 >= 2 ;"), assumptions=[sc.Atom("x2")])
    tracemalloc.start()
    try:
        problem = read_file(f"min: +5 x{last} +1 x1 +1 x2 ;\n{rules}")
        best = sc.minimize(problem)
        assert (best.value, len(best.model)) == (2, last)
        assert (best.model["x3"], best.model[f"x{last}"]) == (True, False)
        assert "x77" in best.model
        assert f"x{last + 1}" not in best.model
        assert sc.minimize(problem, assumptions={"x1": False}).value == 5
        assert sc.solve(read_file(rules), assumptions={"x1": False}).model[f"x{last}"]
        assert tracemalloc.get_traced_memory()[1] < 10 * last
    finally:
        tracemalloc.stop()
    assert sc.count_models(problem.hard) == 9 << (last - 4)
