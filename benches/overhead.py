"""Compares two builds of satcore on everyday calls, in instructions, which noise does not reach.

Run `python benches/overhead.py FOLDER`, where FOLDER holds the other build's package, as after
`pip install --target FOLDER`. It needs valgrind. Each work is counted without its preparation.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from comparison.arguments import Parser

import satcore

COMMON = """
import gc, os, random, satcore as sc
rng = random.Random(0)
def literals(count, last):
    return [rng.choice((-x, x)) for x in rng.sample(range(1, last + 1), count)]
def clauses(count, last): return [literals(3, last) for _ in range(count)]
xs = [sc.Atom("x", index) for index in range(1001)]
def spelled(each): return [xs[x] if x > 0 else ~xs[-x] for x in each]
sc.Solver(xs[0]).solve(), sc.solve([[1]]), sc.parse("p"), sc.tseitin(xs[0]), sc.read, sc.Sum
"""
CIRCUIT = """
f = xs[0]
for a, b, c in zip(xs * 3, xs[1:] * 3, xs[7:] * 3): f = (f & a) ^ (b | ~c) | a >> b
"""
FORMULAS = "rules = [sc.Or(spelled(each)) for each in clauses(2000, 1000)]"
ASKED = "asked = [literals(10, 1000) for _ in range(2000)]"
ASKING = "for each in asked: solver.solve(each)"
WEIGHTED = "sc.WeightedProblem(clauses(50000, 9000), sc.Sum(range(1, 9000)))"
# The preparation, and the work.
WORK = {
    "Building: atoms": ("", "[(sc.Atom('y', i, 1), sc.Atom(f'z{i}')) for i in range(5000)]"),
    "Building: operators": ("", CIRCUIT),
    "Building: lists": (
        "rows = [spelled(each) for each in clauses(3000, 1000)]",
        "[(sc.Or(row), sc.And(*row), sc.AtMost(2, row, [1, 2, 3])) for row in rows]",
    ),
    "Building: parsing": (f"{FORMULAS}; text = str(sc.And(rules)); del rules", "sc.parse(text)"),
    "Building: encoding": (CIRCUIT, "sc.tseitin(f)"),
    "Loading: DIMACS": ("sc.CNF(clauses(50000, 9000)).write('f.cnf')", "sc.read('f.cnf')"),
    "Loading: WCNF": (f"{WEIGHTED}.write('f.wcnf')", "sc.read('f.wcnf')"),
    "Loading: OPB": (f"{WEIGHTED}.write('f.opb')", "sc.read('f.opb')"),
    "Loading: clauses at once": ("given = clauses(30000, 9000)", "sc.Solver(given)"),
    "Loading: clauses one by one": (
        "given, solver = clauses(30000, 9000), sc.Solver()",
        "for each in given: solver.add_clause(each)",
    ),
    "Loading: formulas at once": (FORMULAS, "sc.Solver(rules)"),
    "Loading: formulas one by one": (
        f"{FORMULAS}; solver = sc.Solver()",
        "for each in rules: solver.add(each)",
    ),
    "Calls: literals": (f"{ASKED}; solver = sc.Solver(clauses(2000, 1000))", ASKING),
    "Calls: atoms": (
        f"{FORMULAS}; {ASKED}; asked = [*map(spelled, asked)]; solver = sc.Solver(rules)",
        ASKING,
    ),
    "Calls: formulas that recur": (
        f"{FORMULAS}; pool = [sc.Or(spelled(each)) for each in clauses(100, 1000)]\n"
        "asked, solver = [rng.sample(pool, 5) for _ in range(2000)], sc.Solver(rules)",
        ASKING,
    ),
    "Calls: new formulas": (
        f"{FORMULAS}; solver = sc.Solver(rules)\n"
        "asked = [[sc.Or(spelled(each)) for each in clauses(3, 1000)] for _ in range(1000)]",
        ASKING,
    ),
    "Calls: atoms that are new": (
        f"{FORMULAS}; {ASKED}; solver, new = sc.Solver(rules), sc.Atom('new')\n"
        "asked = [[new, *spelled(each)] for each in asked]",
        ASKING,
    ),
    "Calls: a tiny problem": (
        "asked, solver = [[1], [-2]] * 5000, sc.Solver(clauses(9, 9))",
        ASKING,
    ),
    "Calls: in scopes": (
        f"{ASKED}; solver = sc.Solver(clauses(2000, 1000))",
        "for each in asked[:500]:\n"
        "    with solver.push(): solver.add_clause(each[:3]); solver.solve(each[3:])",
    ),
    "Calls: scopes with new atoms": (
        f"{FORMULAS}; solver = sc.Solver(rules); solver.solve([sc.Atom('new')])\n"
        "asked = [sc.Atom('y', i % 9) ^ sc.And(rng.sample(rules, 3)) for i in range(1000)]",
        "for each in asked:\n    with solver.push(): solver.add(each); solver.solve()",
    ),
    "Calls: a new solver each": (
        "given = [clauses(20, 10) for _ in range(500)]",
        "for each in given: sc.Solver(each).solve([1])",
    ),
    "Calls: solve": (
        "given = [clauses(20, 10) for _ in range(500)]",
        "for each in given: sc.solve(each, assumptions=[1])",
    ),
}


def instructions(package: Path, code: str) -> int:
    environment = {**os.environ, "PYTHONPATH": str(package), "PYTHONHASHSEED": "0"}
    counter = ["valgrind", "--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=out"]
    with tempfile.TemporaryDirectory() as folder:
        command = [*counter, sys.executable, "-S", "-c", f"{COMMON}\n{code}\nos._exit(0)"]
        run = subprocess.run(command, env=environment, cwd=folder, capture_output=True, text=True)
    if run.returncode:
        raise SystemExit(run.stderr)
    return int(re.findall(r"I\s+refs:\s+([\d,]+)", run.stderr)[0].replace(",", ""))


def main() -> None:
    parser = Parser(__doc__, "name")
    parser.add("other", type=Path)
    options = parser.parse_args()
    packages = Path(satcore.__file__).parents[1], options.other.resolve()
    print(f"{'Millions of instructions':32}{'this':>9}{'other':>9}{'ratio':>8}")
    for name, (preparation, work) in WORK.items():
        if options.name.search(name):
            ready = f"{preparation}\ngc.collect()"
            ours, theirs = (
                instructions(each, f"{ready}\n{work}") - instructions(each, ready)
                for each in packages
            )
            print(f"{name:32}{ours / 1e6:9.1f}{theirs / 1e6:9.1f}{ours / theirs:8.3f}", flush=True)


if __name__ == "__main__":
    main()
