"""The stored form of a `Solver`, and its earlier versions."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from satcore._core import Engine
from satcore._inputs.names import Vocabulary
from satcore._solving.methods import thread_count
from satcore._solving.state import SolverState
from satcore.clauses._cnf import CNF

if TYPE_CHECKING:
    from satcore.formula import Formula

_VERSION = 3


def stored(state: SolverState, seed: int, threads: Any) -> tuple[Any, ...]:
    with state.lock:
        last_used, contents = state.engine.num_vars, state.contents()
    levels = [(vars(names), *rest, _bundle(formulas)) for names, *rest, formulas in contents]
    return _VERSION, seed, threads, last_used, levels


def restored(fields: tuple[Any, ...]) -> tuple[SolverState, tuple[int, Any]]:
    """The state, and the seed and the threads."""
    if fields[0] not in range(1, _VERSION + 1):
        raise ValueError(f"this satcore cannot read a pickled Solver of version {fields[0]}")
    _, seed, threads, last_used, levels = fields if fields[0] == _VERSION else _migrated(*fields)
    state = SolverState(Engine(seed, None, thread_count(threads)), False)
    state.engine.declare_vars(last_used)
    for depth, (names, skipped, sets, bundle) in enumerate(levels):
        if depth:
            state.push()
        vocabulary = Vocabulary()
        vars(vocabulary).update(names)
        state.load(vocabulary, [x._clauses for x in sets], [] if bundle is None else [*bundle.args])
        state.levels[-1].skipped = skipped
    return state, (seed, threads)


def _migrated(
    version: int,
    seed: int,
    threads: Any,
    num_vars: int,
    _atoms: list[str],
    levels: list[tuple[list[CNF], Formula | CNF]],
    names: dict[str, int] | None = None,  # version 1 had none
) -> tuple[Any, ...]:
    """Variables and names belonged to no scope. An atom in no formula came from a question."""
    upgraded = [
        (
            {"numbers": names or {}},
            (),
            sets,
            None if isinstance(formula, CNF) else _bundle([formula]),
        )
        for sets, formula in levels
    ]
    upgraded[0][2].append(CNF((), num_vars))
    return _VERSION, seed, threads, num_vars, upgraded


def _bundle(formulas: list[Formula]) -> Formula | None:
    """As one formula, so that parts which they share are stored once."""
    if not formulas:
        return None
    from satcore.formula import AtLeast

    return AtLeast(0, formulas)
