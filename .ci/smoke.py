"""Do the main job with the installed package, in an empty folder and with no other package."""

import json
import os
import subprocess
import sys
import tempfile
from itertools import combinations
from pathlib import Path

import satcore as sc


def command(*arguments: str) -> int:
    return subprocess.run([sys.executable, "-m", "satcore", *arguments], check=False).returncode


with tempfile.TemporaryDirectory() as folder:
    problem, proof = os.path.join(folder, "pigeons.cnf.xz"), os.path.join(folder, "pigeons.lrat")
    seats = [[7 * pigeon + hole for hole in range(1, 8)] for pigeon in range(8)]
    clashes = [[-a, -b] for hole in zip(*seats, strict=True) for a, b in combinations(hole, 2)]
    sc.CNF(seats + clashes).write(problem)
    assert command("solve", problem, "--method", "cdcl", "--threads", "2", "--proof", proof) == 20
    assert command("check", problem, proof) == 0
    # What MiniZinc would do.
    asking = [sys.executable, "-m", "satcore", "minizinc"]
    path = subprocess.check_output(asking, env={**os.environ, "XDG_CACHE_HOME": folder}, text=True)
    solver = json.loads(Path(path.strip()).read_bytes())
    assert Path(solver["mznlib"], "redefinitions.mzn").is_file()
    square = b"var 1..9: x :: output_var; constraint int_times(x, x, 49); solve satisfy;"
    assert subprocess.check_output([*solver["executable"], "-"], input=square).startswith(b"x = 7;")
assert sc.count_models(seats[1:] + clashes, over=range(8, 57)) == 5040
assert sc.solve(sc.parse("(p | q) & ~p")).model == {"p": False, "q": True}
print(f"satcore {sc.__version__} works on Python {sys.version.split()[0]}")
