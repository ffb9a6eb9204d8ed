"""The real MiniZinc, with the solver library."""

import json
import os
import shutil
import subprocess
import sys
import tarfile
from itertools import permutations, product
from pathlib import Path

import pytest

import satcore as sc
from processes import PATIENCE, script

LIBRARY = Path(sc.__file__).with_name("mznlib")
GECODE = ["--solver", "gecode", "-G", "std"]
# CI must not pass by skipping.
needs_minizinc = pytest.mark.skipif(
    not shutil.which("minizinc") and not os.environ.get("CI"), reason="needs MiniZinc"
)


def configuration(**environment):
    program = (
        f"import os; os.environ.update({environment!r})\n"
        "from satcore.cli import main; main(['minizinc'])"
    )
    return script(program)[1].decode().strip()


@pytest.fixture(scope="module")
def satcore(tmp_path_factory):
    return ["--solver", configuration(XDG_CACHE_HOME=str(tmp_path_factory.mktemp("a cache")))]


def minizinc(model, *arguments):
    # Nothing in the environment leads to satcore.
    environment = {name: text for name, text in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(
        ["minizinc", "-", *arguments],
        input=f'include "globals.mzn"; {model};',
        capture_output=True,
        text=True,
        env=environment,
        timeout=PATIENCE,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def solutions(model, solver):
    *found, ending = minizinc(model, "-a", "--output-mode", "json", *solver).split("----------\n")
    assert ending == "==========\n"
    return sorted(found)


WORD = "array[0..2] of var 0..3: x"
TASKS = "array[1..3] of var 0..2: s; var 0..2: d; var 0..2: r"
OPTIONAL = "array[1..3] of var opt 0..2: s; var 0..2: d"
CELL = "var -1..2: i; var 1..4: j; var 0..2: v"
# The variables, a constraint, what must reach the solver, and whether that can be reified too.
GLOBALS = [
    (WORD, "all_different(x)", "all_different", True),
    (WORD, "table([x[0], x[2]], [|1, 2|3, 3|7, 0|])", "table", True),
    ("var bool: p; var bool: q", "table([p, q], [|true, false|true, true|])", "table", False),
    (WORD, "regular(x, 2, 3, [|1, 2, 0|2, 0, 1|], 1, {2})", "regular", False),
    (WORD, "regular(x, 2, 0..1, array2d(1..2, 0..1, [1, 2, 0, 1]), 1, {1})", "regular", False),
    (WORD, "regular_nfa(x, 2, 2, [|{1, 2}, {1}|{}, {2}|], 1, {2})", "regular", False),
    ("array[2..5] of var 1..5: x", "circuit(x)", "circuit", False),
    ("array[2..5] of var 1..5: x", "subcircuit(x)", "subcircuit", False),
    (f"{WORD}; array[1..3] of var -1..2: y", "inverse(x, y)", "inverse", False),
    (TASKS, "cumulative(s, [d, 2, 1], [2, r, 1], 3)", "cumulative", True),
    (TASKS, "disjunctive(s, [d, 2, r])", "cumulative", True),
    (TASKS, "disjunctive_strict(s, [d, 2, r])", "cumulative", False),
    (OPTIONAL, "cumulative(s, [d, 2, 1], [2, 1, 1], 2)", "cumulative_opt", False),
    (OPTIONAL, "disjunctive(s, [d, 2, 1])", "cumulative_opt", False),
    (OPTIONAL, "disjunctive_strict(s, [d, 2, 1])", "cumulative_opt", False),
    (TASKS, "diffn(s, [0, 1, 1], [2, d, 1], [2, 1, r])", "diffn", False),
    (TASKS, "diffn_nonstrict(s, [0, 1, 1], [2, d, 1], [2, 1, r])", "diffn_nonstrict", False),
    (CELL, "array2d(0..1, 2..4, [1, 2, 0, 2, 2, 1])[i, j] = v", "element2d", True),
    (CELL, "array2d(0..1, 2..3, [v, 2, i, j])[i, j] = 2", "element2d", True),
    (CELL, "array2d(0..1, 2..3, [v > 0, true, v = 1, i < v])[i, j]", "element2d", True),
    (CELL, "v in array2d(0..1, 2..3, [{1}, {0, 2}, {}, 0..2])[i, j]", "element2d", False),
]
OTHERS = [
    (WORD, "max(x) - min(x) = 2"),
    (WORD, "x[0] + 2 * x[1] <= 3 \\/ (x[1] + x[2] != 3 /\\ x[0] - x[2] = 1)"),
    (WORD, "(x[0] - 2) div (x[1] - 1) = (x[2] - 3) mod 2 \\/ pow(x[0], 2) = abs(x[2] - 4)"),
    (WORD, "global_cardinality(x, [1, 2], [x[0], 1]) \\/ nvalue(x) = 1"),
    (WORD, "all_different_except_0(x) /\\ lex_less([x[0], x[1]], [x[1], x[2]])"),
    ("var set of 1..3: a; var set of 2..4: b", "card(a intersect b) = 1 /\\ 4 in b"),
]


@needs_minizinc
@pytest.mark.parametrize(("variables", "constraint", "native", "is_reifiable"), GLOBALS)
def test_global_constraints(satcore, variables, constraint, native, is_reifiable):
    for context in ["{}", "flag <-> {}", "flag -> {}"][: 3 if is_reifiable else 1]:
        model = f"{variables}; var bool: flag; constraint {context.format(constraint)}"
        assert solutions(model, satcore) == solutions(model, GECODE), context
        flat = minizinc(model, *satcore, "-c", "--output-fzn-to-stdout", "-O-")
        assert f"constraint satcore_{native}" in flat


@needs_minizinc
@pytest.mark.parametrize(("variables", "constraint"), OTHERS)
def test_what_minizinc_decomposes(satcore, variables, constraint):
    model = f"{variables}; constraint {constraint}"
    assert solutions(model, satcore) == solutions(model, GECODE)


@needs_minizinc
def test_negations_that_the_standard_library_lacks(satcore):
    words = {*product(range(4), repeat=3)}
    for constraint, allowed in [
        ("circuit(x)", {(1, 2, 0), (2, 0, 1)}),
        ("subcircuit(x)", {*permutations(range(3))}),
        ("table([x[0] > 0, x[1] > 0], [|true, false|])", {x for x in words if x[0] and not x[1]}),
    ]:
        found = solutions(f"{WORD}; constraint not {constraint}", satcore)
        assert {tuple(json.loads(each)["x"]) for each in found} == words - allowed


@needs_minizinc
def test_every_ending_and_flag(satcore):
    model = "var 1..20: x; var 1..20: y; constraint x + y = 15"
    flags = ["-f", "-p", "2", "-r", "5", "-t", "60000"]
    best = minizinc(f"{model} /\\ x < y; solve maximize x * y", *satcore, *flags, "-i")
    assert best.endswith("x = 7;\ny = 8;\n----------\n==========\n")
    assert minizinc(model, *satcore, "-n", "3").count("----------") == 3
    assert "%%%mzn-stat: nSolutions=1\n" in minizinc(model, *satcore, "-s")
    assert minizinc(f"{model} /\\ x * y = 13", *satcore).endswith("=====UNSATISFIABLE=====\n")


def test_a_configuration_needs_no_home(tmp_path):
    (tmp_path / "file").touch()
    path = Path(configuration(XDG_CACHE_HOME=str(tmp_path / "file"), TMPDIR=str(tmp_path)))
    assert path.parents[1] == tmp_path
    assert Path(json.loads(path.read_text())["mznlib"]) == LIBRARY


def test_the_sdist_has_the_library(tmp_path):
    """A wheel is built from that, and `.ci/smoke.py` looks there."""
    pytest.importorskip("maturin")
    build = [sys.executable, "-m", "maturin", "sdist", "--out", tmp_path]
    subprocess.run(build, cwd=Path(__file__).parents[2], check=True, capture_output=True)
    with tarfile.open(next(tmp_path.iterdir())) as archive:
        packed = {Path(name).name for name in archive.getnames() if "/satcore/mznlib/" in name}
    assert packed == {path.name for path in LIBRARY.iterdir()}
