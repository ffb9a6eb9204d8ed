import gzip
import signal
import subprocess
from itertools import combinations
from pathlib import Path

import pytest

import satcore as sc
from processes import command, outcome, posix_only, script
from satcore.cli import main

SQUARE = "var 1..9: x :: output_var;\nconstraint int_times(x, x, 49);\nsolve satisfy;\n"
SOLVED = "x = 7;\n----------\n"
DIGITS = "var 1..5: x :: output_var;\nvar bool: hidden;\nsolve satisfy;\n"
KNAPSACK = """\
array [1..4] of int: weights = [5, 4, 6, 3];
var 0..3: a; var 0..3: b; var 0..3: c; var 0..3: d;
var int: worth :: output_var;
constraint int_lin_le(weights, [a, b, c, d], 19);
constraint int_lin_eq([10, 40, 30, 50, -1], [a, b, c, d, worth], 0);
solve maximize worth;
"""


def ruler(marks, goal):
    """Golomb's: solutions are easy to find, and the best is out of reach."""
    pairs = list(combinations(range(marks), 2))
    lines = [f"var 0..{marks**3}: m{i} :: output_var;" for i in range(marks)]
    lines += [f"var 1..{marks**3}: d{i}_{j};" for i, j in pairs]
    lines += [f"constraint int_plus(m{i}, d{i}_{j}, m{j});" for i, j in pairs]
    lines.append(f"constraint satcore_all_different([{','.join(f'd{i}_{j}' for i, j in pairs)}]);")
    return "\n".join([*lines, f"solve {goal};"])


def test_every_form_of_declaration_and_output(solve):
    text = """\
% A comment; with "a quote.
predicate mine(array [int,int] of var int: x, var set of int: s);
int: seven = 7; bool: yes = true; set of int: odd = {1, 3, 7};
array [1..2] of set of int: sets = [1..2, {}];
var 5..9: x :: mzn_path("a;b%c\\"(") :: output_var;
var 0..7: alias :: output_var = x;
var 1..3: fixed :: output_var = 2;
var bool: true_one :: output_var;
array [1..4] of var int: grid :: output_array([0..1, -1..0]) = [x, -1, % the first row
    seven, fixed];
array [1..3] of var bool: flags :: output_array([1..3]) = [true_one, false, yes];
array [1..0] of var int: nothing :: output_array([1..0]) = [];
constraint set_in(alias, odd) :: domain :: "a name";
constraint bool_clause([true_one, false], []);
solve :: seq_search([int_search(grid, first_fail, indomain, complete), f(g(1.5))]) satisfy;
"""
    expected = """\
x = 7;
alias = 7;
fixed = 2;
true_one = true;
grid = array2d(0..1, -1..0, [7, -1, 7, 2]);
flags = array1d(1..3, [true, false, true]);
nothing = array1d(1..0, []);
----------
==========
"""
    assert solve(text, "-a") == (10, expected, "")
    assert solve(text.replace("\n", "\r\n").encode("utf-16"), "-a") == (10, expected, "")


@pytest.mark.parametrize(
    "items",
    [
        "var 3..1: x;",
        "var {}: x;",
        "var 1..3: x = 4;",
        "var 1..3: x; var 4..5: y = x;",
        "var 1..3: x; array [1..1] of var 4..5: a = [x];",
        "var 1..2: x; constraint satcore_inverse([x], 1, [1, 1], 1);",
    ],
)
@pytest.mark.parametrize("goal", ["satisfy", "minimize x"])
def test_declarations_constrain(solve, items, goal):
    assert solve(f"{items} solve {goal};") == (20, "=====UNSATISFIABLE=====\n", "")


@pytest.mark.parametrize(
    ("item", "cause"),
    [
        ("var float: f;", "floats are not supported"),
        ("var 0.5..1.0: f;", "floats are not supported"),
        ("array [1..1] of float: f = [1.0];", "floats are not supported"),
        ("constraint int_le(x, 1.5);", "floats are not supported"),
        ("var set of 1..3: s;", "set variables are not supported"),
        ("var set of int: s;", "set variables are not supported"),
        ("constraint gecode_sort([x], [x]);", "no constraint 'gecode_sort' with 2 arguments"),
        ("constraint int_le(x);", "no constraint 'int_le' with 1 argument;"),
        ("constraint int_le(x, y);", "'y' is not declared"),
        ("constraint int_le(x, 1) extra;", "expected a constraint"),
        ("constraint int_le(x, 1)\nconstraint int_le(x, 2);", "expected a constraint"),
        ("constraint int_le(x, [1]);", "expected an integer, found an array"),
        ("constraint bool_or(x, true);", "expected a Boolean, found an integer variable"),
        ("constraint int_lin_le([x], [x], 1);", "expected a number, found an integer variable"),
        ("constraint int_lin_le([1, 2], [x], 1);", "found 2 and 1 items"),
        ("constraint satcore_table([x, x], [1, 2, 3]);", "no table with rows of 2"),
        ("constraint satcore_element2d(x, x, 1..2, 1..2, [1], x);", "do not fit"),
        ("constraint int_le(x, 4611686018427387904);", "limit of 2**62"),
        ("constraint int_times(4000000000, 4000000000, x);", "could reach 2**62"),
        ("var 1..2000000: y; constraint int_pow(x, y, x);", "has a limit of"),
        ("var bool: x;", "'x' is declared twice"),
        ("var 1..3 y;", "expected ':', found 'y;'"),
        ("int: n;", "expected '=' and a value"),
        ("array [1..2] of int: a = [1];", "expected 2 items, found 1"),
        ("array [1..1] of var int: a :: output_array([1..2]) = [x];", "the indices of 1 items"),
        ("var bool: b :: note(1;", "with each '(' closed, found 'note(1;'"),
        ('var bool: b :: note("a);', "a string does not end"),
        ("solve minimise x;", "expected 'satisfy', 'minimize' or 'maximize'"),
        ("output [x];", "expected a FlatZinc item"),
        ("var int: free; constraint int_le(x, free);", "'free' has no bounds"),
    ],
)
def test_a_fault_is_named_with_its_line(solve, item, cause):
    status, output, errors = solve(
        f"% Two lines come first.\nvar 1..3: x;\n{item}\nsolve satisfy;\n"
    )
    assert (status, output) == (1, "")
    assert cause in errors
    assert "a.fzn:3:" in errors or "a.fzn: line 3," in errors


@pytest.mark.parametrize(("goal", "flags"), [("satisfy", ["-a"]), ("maximize x", [])])
def test_every_search_names_a_variable_without_bounds(solve, goal, flags):
    status, _, errors = solve(f"var int: x; constraint int_le(3, x); solve {goal};", *flags)
    assert (status, errors.partition(" has no bounds")[0]) == (1, "satcore: a.fzn:1:1: 'x'")


@pytest.mark.parametrize(("goal", "sign"), [("minimize", 1), ("maximize", -1)])
def test_an_objective_needs_no_bound_on_its_bad_side(solve, goal, sign):
    def answer(least):
        rule = f"constraint int_lin_le([1, {-sign}], [y, x], {-least});"
        return solve(f"var int: x :: output_var; var 2..5: y; {rule} solve {goal} x;")

    assert answer(10) == (30, f"x = {12 * sign};\n----------\n==========\n", "")
    # The range that is tried has no solution, which does not make the file unsatisfiable.
    status, output, errors = answer(2**40)
    assert (status, output) == (1, "") and "'x' has no bounds" in errors


def test_no_part_of_a_file_passes_for_the_whole(solve):
    for length in range(len(SQUARE) - 1):
        status, _, errors = solve(SQUARE[:length])
        assert status == 1 and "may be cut off" in errors
    assert "nothing after the solve item" in solve(SQUARE + "constraint int_le(x, 1);")[2]


def test_deep_nesting_needs_no_stack(solve):
    nested = "f([" * 200_000 + "g" + "])" * 200_000
    assert solve(SQUARE.replace("solve", f"solve :: {nested}")) == (10, SOLVED, "")
    assert solve(SQUARE.replace("49", nested))[0] == 1


def test_listing_solutions(solve):
    def lines(*flags):
        return solve(DIGITS, *flags)[1].replace("----------\n", "").splitlines()

    assert sorted(lines("-a")) == ["==========", *(f"x = {x};" for x in range(1, 6))]
    assert lines("-n", "9") == lines("-a")
    assert lines("-a", "-n", "3") == lines("-n3") == lines("-a")[:3]
    assert len(lines()) == len(lines("-f", "-i", "-p", "2", "-r", "7")) == 1


def test_optimising(solve):
    best = "worth = 230;\n----------\n==========\n"
    assert solve(KNAPSACK) == solve(KNAPSACK, "--threads", "2") == (30, best, "")
    assert solve(KNAPSACK.replace("maximize", "minimize"))[1] == best.replace("230", "0")
    assert solve("solve minimize 3;") == (30, "----------\n==========\n", "")
    status, output, _ = solve(KNAPSACK, "--hard")
    assert status == 10 and output.endswith(";\n----------\n")


@pytest.mark.parametrize("flags", [["-a"], ["-i"], ["-n", "2"]])
def test_each_solution_is_better_than_the_last(solve, flags):
    _, output, _ = solve(ruler(7, "minimize m6"), *flags)
    lengths = [int(line[5:-1]) for line in output.splitlines() if line.startswith("m6")]
    assert len(lengths) >= 2 and lengths == sorted(set(lengths), reverse=True)
    if "-n" in flags:
        assert len(lengths) == 2 and output.endswith("----------\n")
    else:
        assert lengths[-1] == 25 and output.endswith("==========\n")


def test_statistics(solve):
    *lines, last = solve(KNAPSACK, "-s")[1].splitlines()[3:]
    figures = dict(line.removeprefix("%%%mzn-stat: ").split("=") for line in lines)
    assert (figures["objective"], figures["objectiveBound"]) == ("230", "230")
    assert float(figures["solveTime"]) >= 0 and last == "%%%mzn-stat-end"


def test_time_limits(solve):
    assert (
        solve(SQUARE, "-t", "0") == solve(SQUARE, "--timeout=0") == (0, "=====UNKNOWN=====\n", "")
    )
    status, output, _ = solve(ruler(16, "minimize m15").replace("4096", "9999"), "-t", "700")
    assert (status, output[-11:]) in [(10, "----------\n"), (0, "KNOWN=====\n")]


@posix_only
@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 10)])
@pytest.mark.parametrize("goal", ["minimize m13", "satisfy"])
def test_a_signal_leaves_whole_solutions(tmp_path, stop, status, goal):
    (tmp_path / "a.fzn").write_text(ruler(14, goal))
    with command("solve a.fzn -a", cwd=tmp_path, bufsize=0) as process:
        first = process.stdout.readline()
        process.send_signal(stop)
        ending, output, errors = outcome(process)
    assert (ending, errors) == (status, b"")
    *solutions, rest = (first + output).split(b"----------\n")
    assert {each.count(b";\n") for each in solutions} == {14} and not rest


def test_the_content_tells_the_format():
    with command("solve -", stdin=subprocess.PIPE) as process:
        output, _ = process.communicate(gzip.compress(f"% A comment.\n\n{SQUARE}".encode()))
    assert (process.returncode, output.decode().splitlines()) == (10, SOLVED.splitlines())


def test_what_does_not_apply_is_refused(solve, capfd):
    for flags in ["--json"], ["--method=dpll"], ["--proof=a.drat"], ["--soft"], ["--minimize=x"]:
        status, _, errors = solve(SQUARE, *flags)
        assert status == 2 and f"FlatZinc takes no {flags[0].partition('=')[0]}" in errors
    for flags in ["-n", "0"], ["-p", "0"], ["-t", "-1"], ["-r", "1", "-r", "2"], ["-t"]:
        assert solve(SQUARE, *flags)[:2] == (2, "")
    Path("a.mzn").write_text("var 1..3: x;\nsolve satisfy;\n")
    for arguments, status, cause in [
        (["count", "a.fzn"], 1, "this is FlatZinc"),
        (["encode", "a.fzn"], 1, "this is FlatZinc"),
        (["solve", "a.mzn"], 1, "satcore minizinc"),
        (["solve", "-a", "-e", "p"], 2, "are for FlatZinc"),
    ]:
        assert main(arguments) == status and cause in capfd.readouterr().err
    with pytest.raises(sc.ParseError, match="FlatZinc, which only the command `satcore solve`"):
        sc.read("a.fzn")


def test_the_standard_flags_import_nothing_heavy(tmp_path):
    (path := tmp_path / "a.fzn").write_text(KNAPSACK)
    _, output, _ = script(
        "import sys; before = {*sys.modules}; from satcore.cli import main\n"
        "main(['solve', '-f', '-i', '-p', '1', '-t', '60000', sys.argv[1]])\n"
        "print(*{*sys.modules} - before)",
        str(path),
    )
    imported = set(output.decode().split())
    assert {"==========", "satcore.cli._flatzinc"} <= imported
    assert not imported & {"argparse", "re", "typing", "satcore._errors", "satcore._solving"}
