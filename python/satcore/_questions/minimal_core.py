"""Why is there no solution?"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from time import monotonic
from typing import TYPE_CHECKING, Any

from satcore import _core
from satcore._core import Clauses
from satcore._problems.limits import Progress, time_left
from satcore._problems.names import Extender, all_aligned
from satcore._problems.problem import Problem, as_problem, is_formula
from satcore.clauses._cnf import CNF

if TYPE_CHECKING:
    from satcore.formula import Formula


def minimal_core(
    constraints: Problem | Iterable[Problem] | Mapping[Any, Problem | Iterable[int]],
    hard: Problem = (),
    *,
    timeout: float | None = None,
    progress: Progress = None,
) -> list[Any] | None:
    """Constraints that cannot all hold, though they can once any one of them is left out.

    They come back as given and in their order; from a mapping of labels to constraints, the
    labels do. A constraint is a clause, a formula, or a list of either that counts as one. A
    single conjunction stands for its operands. `hard` always holds and is never blamed.

    The answer is `None` if everything can hold together, and `[]` if `hard` alone cannot. After
    `timeout` seconds it raises `TimeoutError`. `progress` is as for `solve`.

    >>> import satcore as sc
    >>> minimal_core([[1], [2, 3], [-1, 4], [-4]])
    [[1], [-1, 4], [-4]]
    >>> p, q, r = sc.atoms("p q r")
    >>> minimal_core({"first": p, "second": r, "third": ~q}, hard=p >> q)
    ['first', 'third']
    """
    start = monotonic()
    items = as_constraints(constraints)
    labels = list(constraints) if isinstance(constraints, Mapping) else items
    clauses, bounds = _grouped(items, as_problem(hard), time_left(timeout, start))
    core = _core.minimal_core(clauses, bounds, time_left(timeout, start), progress)
    return None if core is None else [labels[index] for index in core]


def as_constraints(constraints: Any) -> Sequence[Any]:
    if isinstance(constraints, CNF):
        return constraints
    if is_formula(constraints):
        from satcore.formula import And

        return constraints.args if isinstance(constraints, And) else [constraints]
    if isinstance(constraints, Mapping):
        constraints = constraints.values()
    elif isinstance(constraints, (str, bytes)) or not isinstance(constraints, Iterable):
        wrong: Any = constraints
        as_problem(wrong)  # raises the usual error
    return [list(item) if isinstance(item, Iterator) else item for item in constraints]


def _is_clause(item: Any) -> bool:
    """Also true of what is no constraint at all, so that it is reported as a faulty clause."""
    if isinstance(item, CNF) or is_formula(item):
        return False
    first = next(iter(item), 0) if isinstance(item, Iterable) else 0
    return isinstance(first, (int, str)) or not (isinstance(first, Iterable) or is_formula(first))


def _grouped(
    items: Sequence[Any], hard: Formula | CNF, timeout: float | None
) -> tuple[Clauses, Sequence[int]]:
    """The hard clauses and then those of each item, and the places where the items meet."""
    if isinstance(hard, CNF) and (isinstance(items, CNF) or all(map(_is_clause, items))):
        sets = [hard, CNF(items)]
        clauses = Clauses.joined(all_aligned(sets, _num_vars(sets))[0], 0)
        return clauses, range(len(hard), len(clauses) + 1)
    parts = [hard, *(CNF([item]) if _is_clause(item) else as_problem(item) for item in items)]
    sets = [part for part in parts if isinstance(part, CNF)]
    groups, names = all_aligned(sets, _num_vars(sets))
    if len(sets) < len(parts):
        if _num_vars(sets) and not names:
            raise TypeError(
                "the constraints and `hard` must be all formulas or all clauses, "
                "unless a CNF has names for the atoms to refer to"
            )
        return _with_formulas(parts, groups, names, timeout)
    return Clauses.joined(groups, 0), list(accumulate(map(len, groups)))


def _num_vars(sets: Iterable[CNF]) -> int:
    return max((cnf._clauses.num_visible for cnf in sets), default=0)


def _with_formulas(
    parts: Sequence[Formula | CNF],
    sets: list[Clauses],
    names: dict[str, int],
    timeout: float | None,
) -> tuple[Clauses, list[int]]:
    """`sets` has the clauses of each `CNF`. Definitions may be shared, so they are hard."""
    extender = Extender(max((each.num_visible for each in sets), default=0), names, timeout)
    guard, given = extender.fresh(), iter(sets)
    definitions: list[Sequence[int]] = []
    groups: list[Clauses] = []
    for part in parts:
        if isinstance(part, CNF):
            groups.append(next(given))
            continue
        extender.encoder.add(part, guard)
        clauses = CNF.from_flat(extender.encoder.take())
        definitions += (clause for clause in clauses if clause[-1:] != [-guard])
        groups.append(Clauses(clause[:-1] for clause in clauses if clause[-1:] == [-guard]))
    joined = Clauses.joined([Clauses(definitions), *groups], 0)
    return joined, list(accumulate(map(len, groups), initial=len(definitions)))[1:]
