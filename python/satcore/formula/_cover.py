"""Minimal two-level forms from the truth table, for few atoms."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from satcore import _core
from satcore._errors import LimitError
from satcore._limits import Progress
from satcore.formula._columns import columns
from satcore.formula._nodes import And, Atom, Formula, Or

MAX_PRIMES = 100_000

# Literal n is about the n-th atom, from 1.
Cover = list[list[int]]


def cover_by_table(
    f: Formula,
    dont_care: Formula,
    atoms: Sequence[Atom],
    limit: int = MAX_PRIMES,
    timeout: float | None = None,
    progress: Progress = None,
) -> Cover:
    true, either = columns([f, dont_care], atoms[::-1])
    required, allowed = (
        f"{bits:0{1 << len(atoms)}b}"[::-1] for bits in (true & ~either, true | either)
    )
    return in_order(_core.cover_of_table(required, allowed, limit, (timeout, progress)), limit)


def in_order(cover: Cover | None, limit: int) -> Cover:
    """Sorts what the core has found."""
    if cover is None:
        raise LimitError(
            f"a minimal form would be chosen among more than limit={limit:,} prime terms or "
            "clauses; raise the limit, or use simplify() or tseitin()"
        )
    return sorted(cover, key=lambda term: [(abs(literal), literal < 0) for literal in term])


def terms(cover: Cover, atoms: Sequence[Atom]) -> Iterable[Formula]:
    return (And([atoms[x - 1] if x > 0 else ~atoms[-x - 1] for x in term]) for term in cover)


def clauses(cover: Cover, atoms: Sequence[Atom]) -> Iterable[Formula]:
    """Those of a function whose negation has this cover."""
    return (Or([~atoms[x - 1] if x > 0 else atoms[-x - 1] for x in term]) for term in cover)
