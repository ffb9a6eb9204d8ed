"""What counts as a problem."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

from satcore.clauses._cnf import CNF

if TYPE_CHECKING:
    from satcore.formula import Formula

Problem: TypeAlias = "Formula | Iterable[Formula] | CNF | Iterable[Iterable[int]]"


def is_formula(value: object) -> TypeGuard[Formula]:
    # No formula can exist before its package is loaded, and clause users need not load it.
    return isinstance(value, getattr(sys.modules.get("satcore.formula"), "Formula", ()))


def as_problem(problem: Problem) -> Formula | CNF:
    """One formula for formulas (their conjunction), and a `CNF` for clauses or for nothing."""
    if isinstance(problem, CNF) or is_formula(problem):
        return problem
    if isinstance(problem, (str, bytes, os.PathLike)):
        raise TypeError(
            "text is not a problem: use satcore.parse(text) for a formula, "
            "satcore.CNF.parse(text) for a clause set, or satcore.read(path) for a file"
        )
    if isinstance(problem, Mapping):  # it would pass for its keys, and so lose its values
        raise TypeError(
            "a mapping is not a problem: pass its values(), or give truth values as assumptions"
        )
    if hasattr(problem, "objective") and hasattr(problem, "sense"):
        raise TypeError(
            f"this problem has an objective: use {problem.sense}imize(problem), or ask about "
            "problem.hard, which is what must hold"
        )
    items: Any = problem
    try:
        rest = iter(items)
    except TypeError:
        raise TypeError(
            f"a problem is a formula, formulas, a CNF or clauses, not {type(problem).__name__}"
        ) from None
    for first in rest:
        if is_formula(first):
            return _conjunction([first, *rest])
        if isinstance(first, CNF):
            raise TypeError("a CNF is a whole problem, not a clause; a Solver can take several")
        # Lists and arrays go whole, since they have fast paths.
        whole = isinstance(items, (list, tuple)) or hasattr(items, "__array_interface__")
        return CNF(items if whole else chain([first], rest))
    return CNF(())


def _conjunction(formulas: list[Any]) -> Formula:
    from satcore.formula import And, Formula

    for index, item in enumerate(formulas):
        if not isinstance(item, Formula):
            raise TypeError(f"item {index} is of type {type(item).__name__}, among formulas")
    conjunction: Formula = formulas[0] if len(formulas) == 1 else And(*formulas)
    return conjunction
