"""Trying every assignment."""

from satcore._inputs.problem import Problem
from satcore._problems.result import Result
from satcore.formula import truth_table as tabulate
from satcore.formula._columns import columns
from satcore.formula._tables import MAX_ATOMS
from satcore.formula._walk import postorder
from satcore.procedures._budget import Budget, Meter, too_long, unknown_on_timeout
from satcore.procedures._conversion import Formulaic

MAX_CELLS = 10_000_000_000
MAX_SHOWN_ATOMS = 16


@unknown_on_timeout
def truth_table(problem: Problem, *, timeout: float | None = None, explain: bool = False) -> Result:
    """Evaluates the problem under every assignment. The model is the first true row.

    The limits are 20 atoms, ten billion rows times subformulas, and 16 atoms in an explanation,
    which is the table that `satcore.formula.truth_table` gives.

    >>> import satcore as sc
    >>> result = truth_table(sc.parse("p ⊕ q"), explain=True)
    >>> dict(result.model), result.explanation.values
    ({'p': False, 'q': True}, (False, True, True, False))
    """
    budget = Budget(timeout)
    source = Formulaic(problem, budget, MAX_ATOMS)
    atoms = list(source.atoms.values())
    if explain and len(atoms) > MAX_SHOWN_ATOMS:
        raise too_long(f"a table of {len(atoms)} atoms is past the limit of {MAX_SHOWN_ATOMS}")
    rows = 1 << len(atoms)
    size = sum(1 + len(node._parts) // 2 for node in budget.watch(postorder(source.formula)))
    Meter(budget, "the truth table", MAX_CELLS, "cells").spend(rows * size)
    (column,) = columns([source.formula], atoms)
    first = (column & -column).bit_length() - 1
    true = [atom.name for place, atom in enumerate(reversed(atoms)) if first >> place & 1]
    explanation = tabulate(source.formula, atoms) if explain else None
    return source.result(true if column else None, explanation, rows=rows)
