"""A file that has lost its end, or that has two readings, is refused unless reading is lenient."""

import warnings
from pathlib import Path

import pytest

import satcore as sc
from satcore.cli import main
from satcore.compat.pysat import formula as pysat

p, q, r = sc.atoms("p q r")
EXAMPLES = Path(__file__).parents[2] / "examples"
WAY_OUT = r"satcore.read\(path, lenient=True\)"
STATISTICS = 'c{\nc "nvars": 12,\nc "nhards": 1,\nc "nsofts": 2\nc}\n'


def meaning(problem):
    if isinstance(problem, sc.WeightedProblem):
        return meaning(problem.hard), repr(problem.objective), problem.sense
    return problem if isinstance(problem, sc.CNF) else repr(problem)


def check_every_cut(read, content, name):
    whole = meaning(read(content, name, strict=True))
    for length in range(len(content)):
        try:
            part = meaning(read(content[:length], name))
        except sc.ParseError:
            continue
        # With no name to go by, the first letter of a file is the formula of one atom.
        assert part == whole or (length <= 2 and "." not in name), content[:length]


@pytest.mark.parametrize("suffix", ["cnf", "cnf.gz", "wcnf", "opb"])
@pytest.mark.parametrize("is_named", [True, False])
def test_what_satcore_writes_is_refused_wherever_it_is_cut(read_file, suffix, is_named):
    counting = {"names": {1: "rain", 10: "sun"}, "projection": [1, 10], "weights": {10: 0.25}}
    problems = [
        sc.CNF([[1, -20], [10], [-10, 20]], **counting),
        sc.CNF([], **counting),
        sc.CNF([[10], []]),
    ]
    if not suffix.startswith("cnf"):
        problems = [
            sc.WeightedProblem([[1, 10], [-2]], sc.Sum([1, 10], [10, 200])),
            sc.WeightedProblem([], sc.Sum([1, 10], [10, 200])),
            sc.WeightedProblem(sc.CNF([], names={2: "rain"}), sc.Sum([])),
            sc.WeightedProblem([], sc.Sum([])),
            sc.WeightedProblem(sc.AtMost(1, [p, q, r]), sc.Sum([p & q, ~r], [30, 20])),
        ]
    for problem in problems:
        problem.write(f"whole.{suffix}")
        content = Path(f"whole.{suffix}").read_bytes()
        check_every_cut(read_file, content, f"part.{suffix}" if is_named else "part")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.cnf", (EXAMPLES / "pigeons.cnf").read_text()),
        ("a.opb", (EXAMPLES / "knapsack.opb").read_text()),
        ("a.cnf", "p cnf 30 3\r\n1 -20 0\r\nx1 2 30 0\r\n-10\r\n0\r\n%\r\n0\r\n"),
        ("a.cnf", "c t pmc\np cnf 30 1\n1 20 0\nc p show 1 20 30 0\n"),
        ("a.cnf", "c t wmc\np cnf 3 1\n1 2 0\nc p weight 1 0.125 0\n"),
        ("a.wcnf", "p wcnf 12 2 100\n100 1 12 0\n30 -12 0\n"),
        ("a.wcnf", f"{STATISTICS}h 1 12 0\n30 -12 0\n20 -1 0\n"),
        ("a.wbo", "* #variable= 12 #constraint= 2\nsoft: 10 ;\n[3] +1 x1 >= 1;\n+20 x12 >= 10;\n"),
    ],
)
def test_files_that_declare_their_size_are_refused_wherever_they_are_cut(read_file, name, text):
    check_every_cut(read_file, text.encode(), name)


@pytest.mark.parametrize(
    ("text", "clauses"),
    [
        ("p cnf 2 3\n1 2 0\n", [[1, 2]]),
        ("p cnf 2 2\n1 2 0\n-1 -", [[1, 2], [-1]]),
        ("p cnf 23 2\n-2 0\n2", [[-2], [2]]),
        ("p cnf 23 2\n-2 0\n2 ", [[-2], [2]]),
        ("p cnf 3 2\n1\n2 0\n3\n", [[1, 2], [3]]),
        ("p cnf 3 1\n1 0\n2\n3 0\n-1\n2 0\n", [[1], [2, 3], [-1, 2]]),
        ("p cnf 2 2\n1 0\n0\n2 0\n", [[1], [], [2]]),
        ("p cnf 2 2\n1 0\nx1 0\nx2 0\n", [[1], [1], [2]]),
        ("p cnf 2 1\nx1\n2 0\n", [[1, 2], [-1, -2]]),
        ("p cnf 1 1\n1 0\np cnf 2 3\n2 0\n2 0\n2 0\np cnf 2 2\n2 0\n", [[1], [2], [2], [2], [2]]),
        ("p cnf 5 1\np cnf 2 1\n1 0\n", [[1]]),
        ("-1 2\n3 0\n", [[-1, 2, 3]]),
        ("-1 0\n2 3\n", [[-1], [2, 3]]),
        ("-1 2\n3\n", [[-1, 2], [3]]),
        ("p cnf 3 1 2\n1 0\n", [[1]]),
        ("p cnf 3 1 2\nvp 3 0\n1 0\n", [[1]]),
        ("c t pmc\np cnf 3 1\n1 0\n", [[1]]),
        ("c t wmc\np cnf 3 1\n1 0\n", [[1]]),
        ("c t pwmc\np cnf 3 1\n1 0\nc p show 1 0\n", [[1]]),
        ("p cnf 30 1\n1 0\nc ind 1 2", [[1]]),
        ("p cnf 3 1\n1 0\nc p weight 1 0.2", [[1]]),
        ("p cnf 3 1\n1 0\nc p weight 1 0", [[1]]),
        ("p cnf 3 1\n1 0\nc p wei", [[1]]),
        ("p cnf 3 1\n1 0\nc ind", [[1]]),
        ("p cnf 1 1\n1 0\nw 1 0.2", [[1]]),
        ("p cnf 3 1\n1 0\nc MUST MULTIPLY BY 10", [[1]]),
        ("c satcore format 1\nc auxiliary 2 2\np cnf 3 1\n1 0\n", [[1]]),
    ],
)
def test_doubtful_dimacs_needs_leniency(read_file, text, clauses):
    with pytest.raises(sc.ParseError, match=WAY_OUT):
        read_file(text)
    with pytest.warns(UserWarning, match="input:"):
        assert list(read_file(text, lenient=True)) == clauses


@pytest.mark.parametrize(
    ("name", "text", "optimum"),
    [
        ("a.wcnf", "", 0),
        ("a.wcnf", "c only a comment\n", 0),
        ("a.wcnf", 'c{\nc "nvars": 2,\n', 0),
        ("a", "p wcnf 1 3 9\n9 1 0\n2 -1 0\n", 2),
        ("a", "p wcnf 12 2 9\n9 1 0\n2 -1", 2),
        ("a", "h 1 0\n2 -1\n", 2),
        ("a", "h 1 0\n2 -", 2),
        ("a", f"{STATISTICS}h 1 0\n2 -1 0\n", 2),
        ("a", f"{STATISTICS}3 1 0\n2 -1 0\n", 2),
        ("a", "* #variable= 2 #constraint= 1\nmin: -2 x1 -3 x2 ;\n", -5),
        ("a", "min: -2 x1 -3 x2 ;\n+1 x1 +1 x2 <= 1", -3),
        ("a", "min: -2 x1 -3 x2 ;\n+1 x1 +1 x2", -5),
    ],
)
def test_cut_off_objectives_need_leniency(read_file, name, text, optimum):
    with pytest.raises(sc.ParseError, match=f"cut off.*{WAY_OUT}"):
        read_file(text, name)
    with pytest.warns(UserWarning, match="cut off"):
        assert sc.minimize(read_file(text, name, lenient=True)).value == optimum


@pytest.mark.parametrize(
    "text",
    [
        "p cnf 2 2\n1 0\n-1 2\n",
        "p cnf 2 2\n1 0\n-1 2 0",
        "p cnf 2 1\n1 2 0\nc the end",
        "p cnf 2 1\n1 2 0\nc ind 1 2\n",
        "p wcnf 2 2 9\n9 1 0\n2 -1 2\n",
        "p wcnf 2 1 9\n9 1 0\np wcnf 2 1 9\n",
        "1 2 0\n-1 0\n",
        "1 0\n2 0\n",
        "c ind 1 0\n1 2 0\n",
    ],
)
def test_a_file_with_one_reading_is_read(read_file, text):
    problem = read_file(text, strict=True)
    assert sc.solve(getattr(problem, "hard", problem))


@pytest.mark.parametrize(
    "command", ["solve", "count", "models", "sample", "core", "encode", "check"]
)
def test_every_command_refuses_and_takes_lenient(read_file, capfd, command):
    Path("a.cnf").write_text("p cnf 2 3\n1 2 0\n")
    Path("model").write_text("s SATISFIABLE\nv 1 2 0\n")
    arguments = [command, "a.cnf", *["model"] * (command == "check")]
    assert main(arguments) == 1
    out, err = capfd.readouterr()
    assert not out
    assert "cut off" in err
    assert "--lenient" in err
    assert main([*arguments, "--lenient"]) in (0, 10)


def test_strict_and_lenient_exclude_each_other(read_file):
    with pytest.raises(ValueError, match="not with both"):
        read_file("p", strict=True, lenient=True)


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        (pysat.CNF, ""),
        (pysat.CNF, "c a comment\n"),
        (pysat.CNF, "p cnf 2 2\n1 0\n"),
        (pysat.CNF, "p cnf 23 2\n-2 0\n2"),
        (pysat.WCNF, "p wcnf 1 2\n0.5 1 0\n"),
        (pysat.WCNF, f"{STATISTICS}h 1 0\n2 -1 0\n"),
    ],
)
def test_the_look_alike_refuses_too(tmp_path, kind, text):
    (tmp_path / "a").write_text(text)
    with warnings.catch_warnings(action="error"), pytest.raises(sc.ParseError, match="cut off"):
        kind(from_file=tmp_path / "a")


def test_the_look_alike_advises_no_path_for_a_string():
    with pytest.raises(sc.ParseError, match=r"cut off\? If the text is whole, make its header"):
        pysat.CNF(from_string="p cnf 2 2\n1 2 0\n")
