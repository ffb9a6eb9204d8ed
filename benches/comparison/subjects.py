"""The problems on which satcore is compared with itself under other options."""

import io
import re
import time
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from tours import Cycle

import satcore as sc
from satcore import _core, cli

from .dimacs import DECOMPRESSORS, Clauses, read_plain
from .modelling.cases import cases
from .modelling.graphs import graph
from .modelling.interfaces import Satcore
from .workloads import calls_under_assumptions

# From a seed and a timeout to the answer, which is None if the time ran out.
Solve = Callable[[int, float], Any]
# Smaller figures are noise, and would dominate a mean of ratios.
SHORTEST_TIME = 0.02


class Run(NamedTuple):
    answer: Any
    seconds: float
    successes: dict[str, int]


def run(solve: Solve, settings: dict[str, int], seed: int, timeout: float) -> Run:
    _core.tune(settings)
    start = time.process_time()
    answer = solve(seed, timeout)
    return Run(answer, max(time.process_time() - start, SHORTEST_TIME), _core.successes())


def load_clauses(path: Path, shuffle: int | None) -> _core.Clauses:
    parsed = Clauses.parse(read_plain(path))
    literals = (parsed if shuffle is None else parsed.shuffled(shuffle)).literals
    return _core.Clauses.from_flat(literals, None)


def decide(clauses: _core.Clauses, seed: int, timeout: float) -> tuple[str | None, int]:
    """The status, and the ticks that it took."""
    answer = _core.solve(clauses, (), "auto", seed, None, timeout, None)
    status = None if answer.core is None else "UNSAT"
    if answer.assignment is not None:
        assert answer.assignment.satisfies(clauses, len(clauses)), "a model is wrong"
        status = "SAT"
    return status, int(answer.stats()["ticks"])


def _formula(path: Path, shuffle: int | None) -> Solve:
    clauses = load_clauses(path, shuffle)
    return lambda seed, timeout: decide(clauses, seed, timeout)[0]


def _file(path: Path) -> Solve:
    """By the command, so the time includes reading. Every clause of a DIMACS file is soft."""
    flags = ["-s" if ".fzn" in path.name else "-q"]
    flags += ["--soft"] * bool(re.search(rb"(?m)^p\s+cnf", read_plain(path)))

    def solve(seed: int, timeout: float) -> Any:
        with redirect_stdout(io.StringIO()) as output:
            limits = ["--seed", str(seed), "--timeout", str(timeout)]
            status = cli.main(["solve", str(path), *flags, *limits])
        values = re.findall(r"(?m)(?:^o |objective=)(.*)", output.getvalue())
        is_closed = status in (20, 30) or (status == 10 and not values)
        return (status, *values[-1:]) if is_closed else None

    return solve


def _modelled(read: Callable[[], Any]) -> Solve:
    build = read()

    def solve(seed: int, timeout: float) -> Any:
        model = Satcore()
        is_closed, value, _ = model.minimize(build(model), timeout, 1, seed, lambda _: None)
        return (value,) if is_closed else None

    return solve


def _calls(name: str) -> Solve:
    trace = dict(calls_under_assumptions())[name]

    def solve(seed: int, timeout: float) -> Any:
        solver, answers = sc.Solver(seed=seed), []
        for clauses, assumptions in trace:
            solver.add_clauses(clauses)
            answers.append(bool(solver.solve(assumptions)))
        return tuple(answers)

    return solve


def _lazy_cycle(path: Path) -> Solve:
    edges = graph(path)

    def solve(seed: int, timeout: float) -> Any:
        cycle = Cycle(edges, seed)
        result = sc.solve(
            cycle.clauses, lazy=lambda model: cycle.violated(model.literals()), timeout=timeout
        )
        return None if result.status is sc.Status.UNKNOWN else result.status

    return solve


def subjects(
    kind: str, folder: Path, shuffle: int | None
) -> Iterator[tuple[str, Callable[[], Solve]]]:
    """The name of each problem of a kind, and what loads it."""
    if kind == "modelled":
        yield from ((name, partial(_modelled, read)) for name, read in cases(folder).items())
    elif kind == "incremental":
        yield from ((name, partial(_calls, name)) for name, _ in calls_under_assumptions())
        yield from ((x.name, partial(_lazy_cycle, x)) for x in sorted(folder.rglob("*.hcp")))
    else:
        for path in sorted(folder.rglob("*")):
            plain = path.with_suffix("") if path.suffix in DECOMPRESSORS else path
            if kind == "formulas" and plain.suffix == ".cnf":
                yield plain.stem, partial(_formula, path, shuffle)
            elif kind == "optima" and plain.suffix in (".cnf", ".wcnf", ".opb", ".fzn"):
                yield plain.stem, partial(_file, path)
