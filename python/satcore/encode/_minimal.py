"""Normal forms with the fewest terms or clauses."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from time import monotonic
from typing import Any

from satcore import _core
from satcore._arguments import is_truth_value
from satcore._inputs.problem import as_one_formula, as_problem, sides
from satcore._limits import Progress, deadline_after, time_left, watching
from satcore.encode._encoder import Encoder
from satcore.formula import FALSE, And, Atom, Formula, Or, substitute
from satcore.formula._cover import MAX_PRIMES, Cover, clauses, cover_by_table, in_order, terms
from satcore.formula._nodes import as_formula
from satcore.formula._numbered import number_of
from satcore.formula._walk import refuse_integers

# Up to here, looking at all 3ⁿ terms is quicker than asking a solver.
_MAX_TABLE_ATOMS = 12


def minimal_form(
    problem: Any,
    dont_care: Any,
    conjunctive: bool,
    limit: int | None,
    timeout: float | None,
    progress: Progress,
) -> Formula:
    start, limit = monotonic(), min(limit or MAX_PRIMES, 2**32 - 1)
    progress = watching(progress, problem, dont_care)
    f, free = _as_function(problem), FALSE if dont_care is None else _as_function(dont_care)
    refuse_integers(f & free, "a minimal form")
    atoms = tuple(dict.fromkeys([*f.atoms(), *free.atoms()]))
    find = cover_by_table if len(atoms) <= _MAX_TABLE_ATOMS else _cover_by_search
    cover = find(~f if conjunctive else f, free, atoms, limit, time_left(timeout, start), progress)
    return And(clauses(cover, atoms)) if conjunctive else Or(terms(cover, atoms))


def _cover_by_search(
    f: Formula,
    dont_care: Formula,
    atoms: Sequence[Atom],
    limit: int,
    timeout: float | None,
    progress: Progress,
) -> Cover:
    start, fresh = monotonic(), count(1).__next__
    encoder = Encoder(fresh, two_sided=True, deadline=deadline_after(timeout))
    encoder.variables.update((atom.name, fresh()) for atom in atoms)
    functions = [encoder.literal(f & ~dont_care), encoder.literal(f | dont_care)]
    definitions = _core.Clauses.from_flat(encoder.take(), fresh() - 1)
    timeout = time_left(timeout, start)
    return in_order(
        _core.cover_of_clauses(definitions, len(atoms), functions, limit, (timeout, progress)),
        limit,
    )


def _as_function(problem: Any) -> Formula:
    """Formulas, clauses or a solver as one formula. Variable 3 is the atom x3 if it has no name."""
    if isinstance(problem, str) or is_truth_value(problem):
        return as_formula(problem)
    whole = as_problem(problem)
    cnf, formula = sides(whole)[0], as_one_formula(whole)
    if cnf.projection is not None and (cnf._digits() or not cnf._hides_only_definitions()):
        raise ValueError("a minimal form takes no clauses with a projection")
    if not cnf.num_vars:
        return formula
    names = {atom.name for atom in formula.atoms()}
    renamed = {name: Atom(f"x{number}") for name in names if (number := number_of(name))}
    taken = names.union(cnf.names.values())
    for atom in renamed.values():
        if atom.name in taken:
            raise ValueError(
                f"variable {atom.name[1:]} has no name, and {atom.name} is another one's"
            )
    return substitute(formula, renamed)
