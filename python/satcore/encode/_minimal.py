"""Normal forms with the fewest terms or clauses."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from time import monotonic
from typing import Any

from satcore import _core
from satcore._limits import Progress, numbering, time_left
from satcore.clauses._cnf import CNF
from satcore.encode._encoder import Encoder
from satcore.formula import FALSE, And, Atom, Formula, Or
from satcore.formula._cover import MAX_PRIMES, Cover, clauses, cover_by_table, in_order, terms
from satcore.formula._nodes import as_formula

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
    f, free = _as_function(problem), FALSE if dont_care is None else _as_function(dont_care)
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
    start, fresh = monotonic(), numbering(1, timeout)
    encoder = Encoder(fresh, two_sided=True)
    encoder.variables.update((atom.name, fresh()) for atom in atoms)
    functions = [encoder.literal(f & ~dont_care), encoder.literal(f | dont_care)]
    definitions = _core.Clauses.from_flat(encoder.take(), fresh() - 1)
    timeout = time_left(timeout, start)
    return in_order(
        _core.cover_of_clauses(definitions, len(atoms), functions, limit, timeout, progress), limit
    )


def _as_function(problem: Any) -> Formula:
    """Formulas, clauses or a solver as one formula. Variable 3 is the atom x3 if it has no name."""
    if isinstance(problem, (Formula, str, Mapping)):
        return as_formula(problem)
    if hasattr(problem, "solve") and hasattr(problem, "_parts"):
        parts = problem._parts()
    elif isinstance(problem, CNF):
        parts = [problem]
    elif not isinstance(problem, Iterable) or getattr(problem, "ndim", 1) == 0:
        return as_formula(problem)
    elif (items := list(problem)) and isinstance(items[0], Formula):
        return And(items)
    else:
        parts = [CNF(items)]
    names = parts[0].names
    taken = {*names.values(), *(a.name for x in parts if isinstance(x, Formula) for a in x.atoms())}

    def literal(number: int) -> Formula:
        name = names.get(abs(number))
        if name is None and (name := f"x{abs(number)}") in taken:
            raise ValueError(f"variable {abs(number)} has no name, and {name} is another one's")
        return Atom(name) if number > 0 else ~Atom(name)

    def formula(part: Formula | CNF) -> Formula:
        if isinstance(part, Formula):
            return part
        if part._clauses.num_visible < part.num_vars or part.projection is not None:
            raise ValueError("a minimal form takes no clauses with XOR lines (x) or a projection")
        return And(Or(map(literal, clause)) for clause in part)

    return And(map(formula, parts))
