"""Questions about all the models of a problem."""

from __future__ import annotations

from collections.abc import Iterator
from time import monotonic
from typing import Any

from satcore import _core
from satcore._errors import OptionError, SatcoreError
from satcore._problems.limits import Progress, time_left
from satcore._problems.model import Model
from satcore._problems.problem import Problem
from satcore._questions.projection import Projection, Variables
from satcore._solving.methods import NATIVE_METHODS
from satcore._solving.solver import Solver
from satcore.clauses._cnf import CNF


def models(
    problem: Problem | Solver,
    over: Variables | None = None,
    *,
    method: str = "auto",
    timeout: float | None = None,
    progress: Progress = None,
) -> Iterator[Model]:
    """Lists each model once, lazily. A `Solver` is read as it is now, and is left as it was.

    over: variable numbers, atoms or names. The models then have these keys only, and those that
        agree on them are listed as one. The default is the `projection` of a `CNF`, or else all.
    method: `auto`, `cdcl`, or `dpll`, which takes no projection.
    timeout: seconds from this call, after which the iterator raises `TimeoutError`.
    progress: called with the counters so far while the next model is long in coming.

    >>> sorted(model.literals() for model in models([[1, 2], [-1, -2]]))
    [[-1, 2], [1, -2]]
    >>> list(models([[1, 2], [3]], over=[3]))
    [Model({3: True})]
    """
    start = monotonic()
    if method not in NATIVE_METHODS:
        raise OptionError(f"models are listed by {', '.join(NATIVE_METHODS)}, not by {method!r}")
    projection = Projection(problem, over, time_left(timeout, start))
    if method == "dpll" and projection.over is not None:
        raise OptionError("the method 'dpll' takes no projection; 'cdcl' does")
    listing = _core.Listing(
        projection.clauses, projection.over, method == "dpll", time_left(timeout, start)
    )

    def generate() -> Iterator[Model]:
        while batch := listing.next_batch(time_left(timeout, start), progress):
            yield from map(projection.model, batch)

    return generate()


def count_models(
    problem: Problem | Solver,
    over: Variables | None = None,
    *,
    timeout: float | None = None,
    progress: Progress = None,
) -> int:
    """The exact number of models that `models` would list, without listing them.

    If a preprocessor's file says `c MUST MULTIPLY BY n`, it is that many times as large. After
    `timeout` seconds it raises `TimeoutError`. `progress` is as for `solve`.

    >>> count_models(CNF([[3]], num_vars=5))
    16
    >>> count_models([[1, 2], [3]], over=[1, 3])
    2
    """
    start = monotonic()
    if isinstance(problem, CNF) and problem._weighted:
        raise SatcoreError(
            "the file asks for weighted model counting (c p weight, or a factor that is not "
            "whole), which satcore does not do; "
            "in Python, count_models(CNF(cnf)) counts without the weights"
        )
    projection = Projection(problem, over, time_left(timeout, start))
    timeout = time_left(timeout, start)
    factor = problem._multiplier if isinstance(problem, CNF) else None
    count = _core.count_models(projection.clauses, projection.over, timeout, progress)
    return count if factor is None else count * factor


def backbone(
    problem: Problem | Solver, *, timeout: float | None = None, progress: Progress = None
) -> list[Any] | None:
    """The literals that are true in every model, or `None` if there is no model.

    Integers come first, in the order of their variables, then atoms and negated atoms. After
    `timeout` seconds it raises `TimeoutError`. `progress` is as for `solve`.

    >>> import satcore as sc
    >>> backbone([[1, 2], [1, -2], [-1, -3]])
    [1, -3]
    >>> backbone(sc.parse("(p | q) & (p -> r) & (q -> r) & ~s"))
    [r, ¬s]
    """
    start = monotonic()
    projection = Projection(problem, None, time_left(timeout, start))
    literals = _core.backbone(projection.clauses, time_left(timeout, start), progress)
    if literals is None:
        return None
    found: list[Any] = [literal for literal in literals if abs(literal) <= projection.num_vars]
    if projection.atoms:
        from satcore.formula import Atom

        true = set(literals)
        for name, number in projection.atoms.items():
            if number in true or -number in true:
                found.append(Atom(name) if number in true else ~Atom(name))
    return found
