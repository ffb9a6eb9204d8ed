"""Race satcore against ABC's `&cec` on AIGER circuits and their optimised copies.

    python benches/circuits.py FOLDER WORK --proofs
    python benches/circuits.py FOLDER WORK --unroll 20

ABC's `dc2` makes the copies. satcore gets each miter as plain CNF, and ABC the two circuits. CPU
time is compared, without reading. WORK keeps the files for later runs. `--unroll` only writes
bounded model checking problems there, for `compare.py`. Needs Debian's berkeley-abc, and numpy.
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

from comparison import aiger, process
from comparison.arguments import Parser
from comparison.calls import load_satcore, measure, require
from comparison.report import aligned

import satcore as sc

# GNU time prints hundredths of a second.
SHORTEST_TIME = 0.01
CHECK_LIMIT_FACTOR = 10


def abc(script: str, limit: float) -> process.Run:
    return process.run(["berkeley-abc", "-q", script], limit, limits_cpu=True)


def prepare(circuit: Path, work: Path) -> Path:
    folder = work / circuit.stem
    if not (folder / "miter.cnf").exists():
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(circuit, folder / "a.aig")
        abc(f"read {folder}/a.aig; write {folder}/b.aig; dc2; write {folder}/c.aig", 3600)
        pair = (aiger.Circuit.read(folder / name) for name in ("a.aig", "c.aig"))
        (folder / "miter.cnf").write_bytes(aiger.miter(*pair).to_dimacs())
    return folder


def time_abc(folder: Path, timeout: float) -> float | None:
    """On the circuit as ABC writes it, so that both have their constraints in one form."""
    first, second = folder / "b.aig", folder / "c.aig"
    reading = abc(f"&r {first}; &r {second}", timeout)
    whole = abc(f"&cec {first} {second}", timeout)
    is_done = b"Networks are equivalent" in whole.output
    return whole.cpu_seconds - reading.cpu_seconds if is_done else None


def time_satcore(cnf: sc.CNF, timeout: float, proof: Path | None = None) -> float | None:
    seconds, is_sat = measure(lambda: bool(sc.solve(cnf, proof=proof)), timeout)
    require(not is_sat, "the miter has a model")
    return None if is_sat is None else seconds


def time_proof(cnf: sc.CNF, timeout: float) -> list[float | None]:
    with tempfile.TemporaryDirectory() as folder:
        if (seconds := time_satcore(cnf, timeout, proof := Path(folder, "proof.drat"))) is None:
            return [None, None]
        limit = CHECK_LIMIT_FACTOR * timeout
        checking, is_valid = measure(lambda: bool(sc.check_proof(cnf, proof)), limit)
        require(is_valid is not False, "the proof is rejected")
        return [seconds, checking if is_valid else None]


def race(circuits: list[Path], options: argparse.Namespace) -> None:
    lines = [["", "clauses", "satcore", "&cec", *["with a proof", "checking"] * options.proofs]]
    ratios = []
    for circuit in circuits:
        folder = prepare(circuit, options.work)
        cnf = sc.read(folder / "miter.cnf")
        times = [time_satcore(cnf, options.timeout), time_abc(folder, options.timeout)]
        own, peer = (options.timeout if t is None else max(t, SHORTEST_TIME) for t in times)
        ratios.append(own / peer)
        times += time_proof(cnf, options.timeout) if options.proofs else []
        lines.append(
            [circuit.stem, str(len(cnf)), *("-" if t is None else f"{t:.2f}" for t in times)]
        )
        print(*lines[-1], file=sys.stderr)
    print(*aligned(lines), sep="\n")
    print(
        f"satcore / &cec: {geometric_mean(ratios):.2f}, from {min(ratios):.2f} to {max(ratios):.2f}"
    )


def main() -> None:
    parser = Parser(__doc__, "name", "proofs", timeout=60.0)
    parser.add("folder", type=Path, help="binary AIGER files")
    parser.add("work", type=Path, help="where the problems are written")
    parser.add("--unroll", type=int, metavar="STEPS", help="write unrollings, and race nothing")
    options = parser.parse_args()
    circuits = [
        path for path in sorted(options.folder.glob("*.aig")) if options.name.search(path.name)
    ]
    if not circuits:
        raise SystemExit("no circuit matches")
    if options.unroll is None:
        load_satcore()
        return race(circuits, options)
    options.work.mkdir(parents=True, exist_ok=True)
    for circuit in circuits:
        clauses = aiger.unrolling(aiger.Circuit.read(circuit), options.unroll)
        (options.work / f"{circuit.stem}__{options.unroll}.cnf").write_bytes(clauses.to_dimacs())


if __name__ == "__main__":
    main()
