"""Incremental traces through the C library and through Python: python benches/ipasir.py FOLDER

Run `make ipasir` first. FOLDER has *.icnf files, plain or xz. The answers must agree with each
other, and with the last column of a manifest.tsv if there is one. Times are CPU seconds.
"""

import ctypes
import subprocess
from array import array
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from comparison.arguments import Parser, exit_after
from comparison.calls import Work, load_satcore, measure, require
from comparison.workloads import Trace, read_trace

import satcore as sc

LIBRARY = Path(__file__).parents[1] / "dist" / "ipasir"


def compiled(folder: str) -> ctypes.CDLL:
    source, target = Path(__file__).with_suffix(".c"), Path(folder, "ask.so")
    linking = [f"-L{LIBRARY}", f"-Wl,-rpath,{LIBRARY}", "-lipasirsatcore"]
    command = ["cc", "-O2", "-shared", "-fPIC", f"-I{LIBRARY}", source, "-o", target, *linking]
    subprocess.run(command, check=True)
    library = ctypes.CDLL(str(target))
    library.ipasir_init.restype = ctypes.c_void_p
    library.ask.argtypes = [ctypes.c_void_p, *[ctypes.c_void_p, ctypes.c_long] * 2]
    return library


def through_c(library: ctypes.CDLL, trace: Trace) -> Work:
    calls = [
        (array("i", (x for clause in clauses for x in (*clause, 0))), array("i", assumed))
        for clauses, assumed in trace
    ]

    def work() -> str:
        solver = library.ipasir_init()
        codes = [library.ask(solver, *new.buffer_info(), *x.buffer_info()) for new, x in calls]
        return "".join({10: "S", 20: "U"}[code] for code in codes)

    return work


def through_python(trace: Trace) -> Work:
    def work() -> str:
        solver, answers = sc.Solver(), ""
        for clauses, assumed in trace:
            solver.add_clauses(clauses)
            answers += "S" if solver.solve(assumed) else "U"
        return answers

    return work


def main() -> None:
    parser = Parser(__doc__, "name", timeout=60, rounds=3)
    parser.add("folder", type=Path)
    options, ratios = parser.parse_args(), []
    manifest = options.folder / "manifest.tsv"
    rows = [x.split("\t") for x in manifest.read_text().splitlines()] if manifest.exists() else []
    known = {row[0]: row[-1].split()[0] for row in rows}
    load_satcore()
    with TemporaryDirectory() as folder:
        library = compiled(folder)
        for path in sorted(options.folder.glob("*.icnf*")):
            if not options.name.search(path.name):
                continue
            trace = read_trace(path)
            works = [through_c(library, trace), through_python(trace)] * options.rounds
            times, answers = zip(*(measure(work, options.timeout) for work in works), strict=True)
            require({*answers} == {known.get(path.name, answers[0])}, path.name)
            c, python = min(times[::2]), min(times[1::2])
            ratios.append(c / python)
            print(f"{path.name:36} C {c:8.4f}  Python {python:8.4f}  ratio {c / python:.2f}")
    print(f"geometric mean {geometric_mean(ratios):.2f}")


if __name__ == "__main__":
    exit_after(main)
