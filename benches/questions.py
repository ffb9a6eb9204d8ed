"""Times many questions of one formula beside the fastest PySAT solver.

    python benches/questions.py [PART ...] [--traces FOLDER]

Each run has its own process, and its time includes loading the clauses from Python lists. All
answers are compared. A run that passes `--timeout` is charged the limit, and shown with `>`.
Only runs under 0.3 s are repeated.
"""

import argparse
import resource
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from comparison import workloads
from comparison.arguments import Parser
from comparison.calls import Work, load_satcore, measure, require
from comparison.instances import read_manifest
from comparison.workloads import Clauses, Trace
from pysat.examples.musx import MUSX
from pysat.formula import WCNF
from pysat.solvers import Solver as Peer

import satcore as sc

PEERS = ("minisat22", "glucose4", "cadical195", "cadical300")

# A name, the work of each contestant, and what must be equal in their answers.
Case = tuple[str, dict[str, Work], Callable[[Any], Any]]


def beside_pysat(
    ours: Callable[..., Any], theirs: Callable[..., Any], *data: Any
) -> dict[str, Work]:
    return {"satcore": partial(ours, *data)} | {n: partial(theirs, n, *data) for n in PEERS}


def unchanged(answer: Any) -> Any:
    return answer


def play(trace: Trace) -> str:
    solver, answers = sc.Solver(), []
    for clauses, assumptions in trace:
        if clauses:
            solver.add_clauses(clauses)
        answers.append("S" if solver.solve(assumptions) else "U")
    return "".join(answers)


def play_on_peer(name: str, trace: Trace) -> str:
    solver, answers = Peer(name=name), []
    for clauses, assumptions in trace:
        if clauses:
            solver.append_formula(clauses)
        answers.append("S" if solver.solve(assumptions) else "U")
    return "".join(answers)


def traces(options: argparse.Namespace) -> Iterator[Case]:
    if options.traces is None:
        return
    known = {name: [*row.values()][-1] for name, row in read_manifest(options.traces).items()}
    for path in sorted(options.traces.glob("*.icnf*")):

        def checked(answers: str, name: str = path.name) -> str:
            require(known.get(name, answers) == answers, f"{name}: not the manifest's answers")
            return answers

        yield path.name, beside_pysat(play, play_on_peer, workloads.read_trace(path)), checked


def assumptions(_: argparse.Namespace) -> Iterator[Case]:
    for name, trace in workloads.calls_under_assumptions():
        yield name, beside_pysat(play, play_on_peer, trace), unchanged


def tiny(_: argparse.Namespace) -> Iterator[Case]:
    def ours(formulas: list[Clauses]) -> list[bool]:
        return [bool(sc.Solver(clauses).solve()) for clauses in formulas]

    def theirs(name: str, formulas: list[Clauses]) -> list[bool]:
        answers = []
        for clauses in formulas:
            with Peer(name=name, bootstrap_with=clauses) as solver:
                answers.append(solver.solve())
        return answers

    def growth() -> int:
        peaks = []
        for _ in range(10):
            ours(formulas)
            peaks.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
        return peaks[-1] - peaks[0]

    formulas = [workloads.random_3sat(20, 80, seed) for seed in range(10_000)]
    yield "10,000 formulas of 20 variables", beside_pysat(ours, theirs, formulas), unchanged
    print(f"  peak memory grows by {measure(growth, 60)[1]} kB from 10,000 to 100,000 solvers")


def queens(_: argparse.Namespace) -> Iterator[Case]:
    def ours(clauses: Clauses) -> list[list[int]]:
        return [model.literals() for model in sc.models(clauses)]

    def theirs(name: str, clauses: Clauses) -> list[list[int]]:
        with Peer(name=name, bootstrap_with=clauses) as solver:
            return list(solver.enum_models())

    def checked(models: list[list[int]]) -> list[list[int]]:
        require(len(models) == 2680, f"{len(models)} solutions of 11 queens")
        return sorted(models)

    yield "11 queens", beside_pysat(ours, theirs, workloads.queens(11)), checked


def cores(_: argparse.Namespace) -> Iterator[Case]:
    def theirs(name: str, clauses: Clauses) -> Clauses:
        formula = WCNF()
        formula.extend(clauses, weights=[1] * len(clauses))
        return [clauses[number - 1] for number in MUSX(formula, name, verbosity=0).compute()]

    for name, clauses in workloads.unsatisfiable():
        # Minimal cores may differ, so ours, which is the same in every run, is checked by itself.
        core = sc.minimal_core(clauses)
        require(core is not None and is_minimal(core), f"{name}: the core is not minimal")
        yield name, beside_pysat(sc.minimal_core, theirs, clauses), bool


def is_minimal(core: Clauses) -> bool:
    first = max(abs(literal) for clause in core for literal in clause) + 1
    selectors = list(range(first, first + len(core)))
    guarded = [[*clause, -selector] for clause, selector in zip(core, selectors, strict=True)]
    with Peer(name="cadical195", bootstrap_with=guarded) as peer:
        if peer.solve(selectors):
            return False
        return all(
            peer.solve([*(-x for x in clause), *selectors[:index], *selectors[index + 1 :]])
            for index, clause in enumerate(core)
        )


def race(case: Case, options: argparse.Namespace) -> dict[str, tuple[float, bool]]:
    """The best time of each contestant, and whether it finished. Short runs are repeated."""
    name, contestants, essence = case
    best: dict[str, tuple[float, bool]] = {}
    answers = []
    for turn in range(options.rounds):
        for contestant, work in contestants.items():
            if turn and best[contestant][0] > 0.3:
                continue
            seconds, answer = measure(work, options.timeout)
            timing = seconds, answer is not None
            best[contestant] = min(timing, best.get(contestant, timing))
            if answer is not None:
                answers.append(essence(answer))
    require(all(answer == answers[0] for answer in answers), f"{name}: the contestants differ")
    if not any(done for contestant, (_, done) in best.items() if contestant != "satcore"):
        print(f"  no peer finished {name}, so its answer is not compared: raise --timeout")
    return best


def show(name: str, timings: dict[str, tuple[float, bool]]) -> None:
    fastest = min((peer for peer in timings if peer != "satcore"), key=timings.__getitem__)
    cells = [f"{who} {'' if done else '>'}{time:.3f}" for who, (time, done) in timings.items()]
    ratio = timings["satcore"][0] / timings[fastest][0]
    print(f"  {name:36} {ratio:5.2f}x {fastest:10} | {', '.join(cells)}", flush=True)


ROWS = {
    "traces": (traces, "at most 1.0x"),
    "assumptions": (assumptions, "at most 0.8x"),
    "tiny": (tiny, "at most 1.0x, and flat memory"),
    "queens": (queens, "at most 0.33x"),
    "cores": (cores, "at most 0.5x"),
}


def main() -> None:
    parser = Parser(__doc__, "name", timeout=10.0, rounds=3)
    parser.add_parts(ROWS)
    parser.add("--traces", type=Path, metavar="FOLDER", help="has *.icnf files, plain or xz")
    options = parser.parse_args()
    load_satcore()
    for row in options.parts:
        cases, target = ROWS[row]
        print(f"{row} (target: {target}; times in seconds)", flush=True)
        results = []
        for case in (case for case in cases(options) if options.name.search(case[0])):
            results.append(race(case, options))
            show(case[0], results[-1])
        if not results:
            print("  nothing to run: no name matches, or --traces is missing")
        elif len(results) > 1:
            columns = {who: [result[who] for result in results] for who in results[0]}
            totals = {
                who: (sum(time for time, _ in column), all(done for _, done in column))
                for who, column in columns.items()
            }
            show("total", totals)


if __name__ == "__main__":
    main()
