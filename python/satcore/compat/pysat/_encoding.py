"""What `card` and `pb` share: where new variables come from."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any

from satcore import _core
from satcore.compat.pysat._base import largest, listed_weights
from satcore.compat.pysat.formula import CNFPlus


class NoSuchEncodingError(Exception):
    """The encoding is none of `EncType`."""


def last_in_use(literals: Iterable[int], top_id: int | None, vpool: Any) -> int:
    if top_id and vpool is not None:
        raise ValueError("give top_id or vpool, not both")
    return max(largest([literals]), top_id or 0, 0 if vpool is None else vpool.top)


def finished(clauses: list[list[int]], first_top: int, top: int, vpool: Any) -> CNFPlus:
    """The variables above `first_top` are new, and come from the pool if there is one."""
    if vpool is not None:
        vpool.top = first_top
        fresh = [vpool.id() for _ in range(first_top, top)]
        if vpool.top != top:
            moved = dict(enumerate(fresh, first_top + 1))
            moved |= {-old: -new for old, new in moved.items()}
            clauses, top = [[moved.get(x, x) for x in clause] for clause in clauses], vpool.top
    cnf = CNFPlus()
    cnf.clauses, cnf.nv = clauses, top
    return cnf


def weighted_clauses(
    kind: str, literals: Sequence[int], weights: Any, bound: int, top: int
) -> tuple[list[list[int]], int]:
    """The clauses of a satcore constraint, such as `"AtMost"`, and the last variable."""
    from satcore import formula
    from satcore.encode._encoder import Encoder

    numbers = count(top + 1)
    encoder = Encoder(numbers.__next__, variable_for=int)
    checked = _core.Clauses([literals]).clause(0)
    items = [formula.Atom(str(x)) if x > 0 else ~formula.Atom(str(-x)) for x in checked]
    encoder.add(getattr(formula, kind)(bound, items, listed_weights(checked, weights)))
    return _core.Clauses.from_flat(encoder.take(), None).lists()[0], next(numbers) - 1


def with_atmosts(clauses: list[Any], atmosts: Sequence[Any], others: Any) -> list[Any]:
    """`clauses`, and some for `atmosts`, whose new variables are not in the clauses `others`."""
    if not atmosts:
        return clauses
    top = largest([*clauses, *others, *(each[0] for each in atmosts)])
    clauses = clauses[:]
    for literals, bound, *weights in atmosts:
        more, top = weighted_clauses("AtMost", literals, next(iter(weights), None), bound, top)
        clauses += more
    return clauses
