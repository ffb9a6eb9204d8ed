"""Constraints as groups of clauses, which can be blamed or left out one by one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from satcore._core import Clauses
from satcore._problems.names import Extender, all_aligned
from satcore._problems.problem import Problem, as_problem, is_formula
from satcore._solving.solver import Solver
from satcore.clauses._cnf import CNF

if TYPE_CHECKING:
    from satcore.formula import Formula


def grouped(
    constraints: Any, hard: Problem | Solver, timeout: float | None
) -> tuple[Sequence[Any], Clauses, Sequence[int]]:
    """What stands for each constraint in an answer; the hard clauses and then those of each
    constraint; and the places where these meet."""
    mixes = isinstance(hard, Solver) or isinstance(constraints, Solver)
    rules = hard._parts() if isinstance(hard, Solver) else [as_problem(hard)]
    if isinstance(constraints, Solver):
        variables, *parts = constraints._parts()
        if any(isinstance(x, CNF) and x._clauses.num_visible < x.num_vars for x in parts):
            raise ValueError("a core is made of clauses, and this solver has XOR lines (x)")
        items: Sequence[Any] = [item for part in parts for item in as_constraints(part)]
        rules.append(variables)
    else:
        items = as_constraints(constraints)
    labels = list(constraints) if isinstance(constraints, Mapping) else items
    return labels, *_joined(rules, items, mixes, timeout)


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


def _joined(
    rules: Sequence[Formula | CNF], items: Sequence[Any], mixes: bool, timeout: float | None
) -> tuple[Clauses, Sequence[int]]:
    """With `mixes`, atoms may stand beside numbered variables that have no names."""
    sets = [rule for rule in rules if isinstance(rule, CNF)]
    if len(sets) == len(rules) and (isinstance(items, CNF) or all(map(_is_clause, items))):
        sets.append(CNF(items))
        clauses = Clauses.joined(all_aligned(sets, _num_vars(sets))[0], 0)
        return clauses, range(len(clauses) - len(items), len(clauses) + 1)
    parts = [*rules, *(CNF([item]) if _is_clause(item) else as_problem(item) for item in items)]
    sets = [part for part in parts if isinstance(part, CNF)]
    groups, names = all_aligned(sets, _num_vars(sets))
    if len(sets) == len(parts):
        clauses, ends = Clauses.joined(groups, 0), list(accumulate(map(len, groups)))
    elif _num_vars(sets) and not names and not mixes:
        raise TypeError(
            "the constraints and `hard` must be all formulas or all clauses, "
            "unless a CNF has names for the atoms to refer to"
        )
    else:
        clauses, ends = _with_formulas(parts, groups, names, timeout)
    return clauses, ends[len(rules) - 1 :]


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
