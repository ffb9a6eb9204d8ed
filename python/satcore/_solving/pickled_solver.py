"""The stored form of a `Solver`, and its earlier versions."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias

from satcore._inputs.names import Vocabulary
from satcore.clauses._cnf import CNF

if TYPE_CHECKING:
    from satcore.formula import Formula

_VERSION = 3
# Of one level of scope: its names, the numbers that it skipped, its clauses and its formulas.
Contents: TypeAlias = "tuple[Vocabulary, tuple[range, ...], list[CNF], list[Formula]]"


def state(settings: tuple[Any, Any], last_used: int, contents: list[Contents]) -> tuple[Any, ...]:
    levels = [
        (vars(vocabulary), *rest, _bundle(formulas)) for vocabulary, *rest, formulas in contents
    ]
    return _VERSION, *settings, last_used, levels


def restored(state: tuple[Any, ...]) -> tuple[tuple[Any, Any], int, list[Contents]]:
    """The arguments of `state`."""
    if state[0] not in range(1, _VERSION + 1):
        raise ValueError(f"this satcore cannot read a pickled Solver of version {state[0]}")
    _, seed, threads, last_used, levels = state if state[0] == _VERSION else _migrated(*state)
    contents = [
        (_vocabulary(fields), skipped, sets, [] if bundle is None else list(bundle.args))
        for fields, skipped, sets, bundle in levels
    ]
    return (seed, threads), last_used, contents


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


def _vocabulary(fields: dict[str, Any]) -> Vocabulary:
    vocabulary = Vocabulary()
    vars(vocabulary).update(fields)
    return vocabulary
