"""Do the main job with the installed package, in an empty folder and with no other package."""

import os
import subprocess
import sys
import tempfile
from itertools import combinations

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
assert sc.count_models(seats[1:] + clashes, over=range(8, 57)) == 5040
assert sc.solve(sc.parse("(p | q) & ~p")).model == {"p": False, "q": True}
print(f"satcore {sc.__version__} works on Python {sys.version.split()[0]}")
