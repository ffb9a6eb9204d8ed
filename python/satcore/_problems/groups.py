"""Constraints as groups of clauses, which can be blamed or left out one by one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Any

from satcore._arguments import members
from satcore._core import Arithmetic, Clauses, Constraints, Lowering
from satcore._inputs.names import is_formula
from satcore._inputs.problem import (
    Part,
    Problem,
    as_collection,
    gathered,
    is_part,
    keeps_apart,
    parts_of,
)
from satcore._limits import Deadline, deadline_after, in_time, job_until, watching
from satcore._problems.encoding import Extender
from satcore.clauses._cnf import CNF, numbers_by_name


def grouped(
    constraints: Any, hard: Problem, timeout: float | None, *, native: bool = False
) -> tuple[Sequence[Any], Clauses, Sequence[int], list[Arithmetic]]:
    """What stands for each constraint in an answer; the hard clauses and then those of each
    constraint; the places where these meet; and if `native`, what integers need besides."""
    deadline = deadline_after(timeout, watching(None, constraints, hard))
    rules, apart = parts_of(hard), keeps_apart(hard) or keeps_apart(constraints)
    if keeps_apart(constraints):
        parts = parts_of(constraints)
        sets = [part for part in parts if isinstance(part, CNF)]
        if any(cnf._clauses.num_visible < cnf.num_vars for cnf in sets):
            raise ValueError("a core is made of clauses, and this solver has XOR lines (x)")
        items: Sequence[Any] = [item for part in parts for item in as_constraints(part)]
        # Its clauses come without their names, so they must keep their numbers.
        rules[:0] = [CNF((), cnf.num_vars, names=cnf.names) for cnf in sets[:1]]
    else:
        items = as_constraints(constraints)
    labels = list(constraints) if isinstance(constraints, Mapping) else items
    if isinstance(items, CNF) or all(map(_is_clause, in_time(items, deadline))):
        clauses, (start, end), arithmetic = _joined([rules, [CNF(items)]], apart, deadline, native)
        return labels, clauses, range(start, end + 1), arithmetic
    groups = [
        [CNF([item])] if _is_clause(item) else parts_of(item) for item in in_time(items, deadline)
    ]
    return labels, *_joined([rules, *groups], apart, deadline, native)


def as_constraints(constraints: Any) -> Sequence[Any]:
    if isinstance(constraints, CNF):
        return constraints
    if is_formula(constraints):
        from satcore.formula import And

        return constraints.args if isinstance(constraints, And) else [constraints]
    is_labelled = isinstance(constraints, Mapping)
    constraints = constraints.values() if is_labelled else as_collection(constraints)
    return [members(x, "a constraint") if isinstance(x, Iterator) else x for x in constraints]


def _is_clause(item: Any) -> bool:
    """Also true of what is no constraint at all, so that it is reported as a faulty clause."""
    if is_part(item) or keeps_apart(item):
        return False
    first = next(iter(item), 0) if isinstance(item, Iterable) else 0
    return isinstance(first, (int, str)) or not (isinstance(first, Iterable) or is_formula(first))


def _joined(
    groups: Sequence[Sequence[Part]], apart: bool, deadline: Deadline, native: bool
) -> tuple[Clauses, list[int], list[Arithmetic]]:
    """The clauses, and where each group ends. Definitions may be shared, so they come first."""
    parts = [part for group in groups for part in group]
    sets, variables = gathered(parts, apart)
    definitions: list[Sequence[int]] = []
    extender = None
    if len(sets) < len(parts):
        from satcore.formula._walk import first_relation

        extender = Extender(variables.num_vars, numbers_by_name(variables), deadline)
        guard, given, sets = extender.fresh(), iter(sets), []
        for place, part in enumerate(parts):
            if isinstance(part, CNF):
                sets.append(next(given))
                continue
            literal = 0
            if first_relation(part) is None:
                extender.encoder.add(part, guard)
            elif place < len(groups[0]):
                extender.encoder.add(part)
            else:  # its rules are no clauses that could be left out, so they rest on one
                literal = extender.encoder.literal(part)
            clauses = CNF.from_flat(extender.encoder.take())
            definitions += (
                clause for clause in in_time(clauses, deadline) if clause[-1:] != [-guard]
            )
            sets.append(
                Clauses(
                    [[literal]]
                    if literal
                    else (x[:-1] for x in in_time(clauses, deadline) if x[-1:] == [-guard])
                )
            )
    shared, arithmetic = Clauses(definitions), []
    if extender is not None and (arithmetic := extender.encoder.take_arithmetic()):
        extender.integers()  # which refuses clashing names
        shared = Clauses(shared, extender.fresh() - 1)
        if not native:
            shared = Lowering(shared, Constraints((), arithmetic), job_until(deadline)).clauses
    ends = list(accumulate(map(len, sets), initial=len(shared)))
    bounds = [ends[index] for index in accumulate(map(len, groups))]
    return Clauses.joined([shared, *sets], 0), bounds, arithmetic if native else []
