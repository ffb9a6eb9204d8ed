"""The interface of `pysat.pb`: pseudo-Boolean constraints as clauses."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from satcore import _core
from satcore.compat.pysat._base import Variant, listed_weights
from satcore.compat.pysat._encoding import (
    NoSuchEncodingError,
    finished,
    last_in_use,
    weighted_clauses,
)
from satcore.compat.pysat.formula import CNFPlus

__all__ = ["CNFPlus", "EncType", "NoSuchEncodingError", "PBEnc"]


class EncType:
    """`native` makes no clause. With the others, satcore chooses."""

    best = 0
    bdd = 1
    seqcounter = 2
    sortnetwrk = 3
    adder = 4
    binmerge = 5
    native = 6
    watchdog = 7
    totalizer = 8
    mixedradix = 9


class _Encode(Variant):
    def __call__(
        self,
        lits: Iterable[Any],
        weights: Iterable[int] | None = None,
        bound: int = 1,
        top_id: int | None = None,
        vpool: Any = None,
        encoding: int = EncType.best,
        conditionals: Iterable[int] | None = None,
    ) -> CNFPlus:
        if encoding not in range(EncType.mixedradix + 1):
            raise NoSuchEncodingError(encoding)
        if isinstance(lits, Mapping) and weights is None:
            raise TypeError(
                "lits cannot be a mapping: give its items(), which are literals with weights"
            )
        listed = listed_weights(literals := list(lits), weights)
        if not listed:
            terms = [each if isinstance(each, (list, tuple)) else (each, 1) for each in literals]
            literals, listed = [literal for literal, _ in terms], [weight for _, weight in terms]
        if len(listed) != len(literals):
            raise ValueError(f"there are {len(literals)} literals, but {len(listed)} weights")
        escapes = [-literal for literal in _core.Clauses([conditionals or ()]).clause(0)]
        first_top = last_in_use([*literals, *escapes], top_id, vpool)
        if encoding != EncType.native:
            clauses, top = weighted_clauses(self._kind, literals, listed, bound, first_top)
            return finished([[*escapes, *clause] for clause in clauses], first_top, top, vpool)
        cnf = finished([], first_top, first_top, vpool)
        if self._kind != "AtLeast":
            cnf.atmosts.append(_native(literals, listed, bound, escapes))
        if self._kind != "AtMost":
            cnf.atmosts.append(
                _native([-x for x in literals], listed, sum(listed) - bound, escapes)
            )
        return cnf


class PBEnc:
    """`lits` has literals or pairs of a literal and its weight; new variables are as in `CardEnc`.

    With `conditionals`, the constraint must hold only if all of those literals do.

    >>> PBEnc.leq([1, 2], [2, 3], bound=4).clauses
    [[-2, -1]]
    """

    leq = atmost = _Encode("AtMost", "The true literals weigh at most `bound`.")
    geq = atleast = _Encode("AtLeast", "The true literals weigh at least `bound`.")
    equals = _Encode("Exactly", "The true literals weigh exactly `bound`.")


def _native(literals: list[int], weights: list[int], bound: int, escapes: list[int]) -> Any:
    """Each true escape raises the bound to what the literals can weigh."""
    excess = max(0, sum(weight for weight in weights if weight > 0) - bound)
    conditions = [-literal for literal in escapes]
    return literals + conditions, bound + excess * len(escapes), weights + [excess] * len(escapes)
