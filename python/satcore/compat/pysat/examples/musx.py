"""The interface of `pysat.examples.musx`, on `satcore.minimal_core`."""

from __future__ import annotations

from typing import Any, ClassVar

from satcore import _core
from satcore.compat.pysat._base import Timed
from satcore.compat.pysat._encoding import with_atmosts

__all__ = ["MUSX"]


class MUSX(Timed):
    """A minimal core of the soft clauses of a `WCNF`, or of the clauses of a `CNF`.

    >>> from satcore.compat.pysat.formula import CNF
    >>> MUSX(CNF(from_clauses=[[1], [2], [-1]])).compute()
    [1, 3]
    """

    _absent: ClassVar = {
        "oracle sels verbose vmap": "the steps of the search are not open; satcore.minimal_core "
        "takes your own clauses or formulas, and `hard` ones beside them"
    }

    def __init__(self, formula: Any, solver: str = "m22", verbosity: int = 1) -> None:
        if not hasattr(formula, "nv"):
            raise TypeError(f"MUSX takes a CNF or a WCNF, not {type(formula).__name__}")
        if not hasattr(formula, "wght"):
            formula = formula.weighted()
        hard = with_atmosts(formula.hard, getattr(formula, "atms", ()), formula.soft)
        self._clauses = _core.Clauses([*hard, *formula.soft])
        self._bounds = range(len(hard), len(self._clauses) + 1)

    def compute(self) -> list[int] | None:
        """The numbers of its clauses, from 1; `None` if all can hold."""
        with self._timing():
            core = _core.minimal_core(self._clauses, self._bounds, False, (None, None))
        return None if core is None else [index + 1 for index in core]
