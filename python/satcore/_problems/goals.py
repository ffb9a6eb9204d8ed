"""Sums as the core's objectives, which are soft clauses, and its costs as the user's values."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from satcore._core import Objective
from satcore._exact import Exact, quotient
from satcore._inputs.items import Item
from satcore._limits import Deadline, in_time
from satcore._problems.sums import Sum

if TYPE_CHECKING:
    from satcore.formula import Formula


class Goal(NamedTuple):
    """Soft clause number i stands for item number i."""

    total: Sum
    objective: Objective
    # The cost is the sum times this, which is negative for maximising.
    factor: int

    def value(self, cost: int) -> Exact:
        return quotient(cost, self.factor)


class Target(NamedTuple):
    """Where definitions go. `literals` gives for each formula a literal that implies it."""

    literals: Callable[[list[Formula]], list[int]]
    fresh: Callable[[], int]
    add: Callable[[list[int]], object]


def checked_sums(objectives: Sequence[Any], verb: str) -> list[Sum]:
    # Python's sum of no terms is 0. Another number after an objective may be meant as a timeout.
    objectives = [
        Sum() + each if type(each) is int and (not each or len(objectives) == 1) else each
        for each in objectives
    ]
    for objective in objectives:
        if not isinstance(objective, Sum):
            raise TypeError(
                f"an objective is a Sum(items, weights), not {type(objective).__name__}; "
                f"several are given one by one, as in {verb}(problem, first, second)"
            )
    if not objectives:
        raise TypeError(
            f"{verb} needs an objective, such as Sum(items, weights). To make the clauses of a "
            "CNF soft, and satisfy as many as possible: maximize([], Sum(cnf))"
        )
    return list(objectives)


def items_of(sums: Sequence[Sum]) -> list[Item]:
    """Of a sum that is with the core already, only its last variable."""
    return [
        item
        for each in sums
        for item in (
            each._terms().items if each._cost is None else filter(None, [each._cost.num_vars])
        )
    ]


def ideal(total: Sum, sign: int) -> Exact:
    """The value if every wish came true. `sign` is 1 for minimising and -1 for maximising."""
    _, weights, constant = total._terms()
    return quotient(sum((weight for weight in weights if sign * weight < 0), constant), 1)


def goals_for(sums: Sequence[Sum], sign: int, target: Target, deadline: Deadline) -> list[Goal]:
    """An item that is wanted true is a soft clause, and so is the negation of any other.

    Each clause holds exactly if its wish does, so that every model's cost is its true value.
    """
    wishes = {
        index: _wishes(total, sign, deadline)
        for index, total in enumerate(sums)
        if total._cost is None or sign < 0
    }
    members = (
        member
        for each in wishes.values()
        for clause in in_time(each, deadline)
        for member in clause
    )
    literals = _two_sided(
        [*dict.fromkeys(x for x in members if type(x) is not int)], target, deadline
    )
    goals = []
    for index, total in enumerate(sums):
        if total._cost is not None and index not in wishes:
            goals.append(Goal(total, total._cost, 1))
            continue
        weights, constant, scale = total._terms().whole(deadline)
        constant = sign * sum((weight for weight in weights if sign * weight < 0), constant)
        flat = [
            literals.get(x, x) for clause in in_time(wishes[index], deadline) for x in (*clause, 0)
        ]
        goals.append(Goal(total, Objective(constant, [*map(abs, weights)], flat), sign * scale))
    return goals


def _wishes(total: Sum, sign: int, deadline: Deadline) -> list[Sequence[Any]]:
    """Clauses of literals, of (formula, truth value), and of (clause, False)."""
    items, weights, _ = total._terms()
    wishes: list[Sequence[Any]] = []
    flattener = None
    for item, weight in in_time(zip(items, weights, strict=True), deadline):
        wanted = sign * weight < 0
        if isinstance(item, int):
            wishes.append((item if wanted else -item,))
        elif not isinstance(item, tuple):
            if flattener is None:
                from satcore.encode._flatten import Flattener

                flattener = Flattener()
            wishes.append(flattener.disjuncts(item, wanted))
        elif wanted:
            wishes.append(item)
        else:
            wishes.append((-item[0] if len(item) == 1 else (item, False),))
    return wishes


def _two_sided(
    members: list[tuple[Any, bool]], target: Target, deadline: Deadline
) -> dict[Any, int]:
    """A literal for each member that is true exactly if the member has its truth value."""
    parts = [*dict.fromkeys(part for part, _ in members)]
    formulas = [part for part in parts if type(part) is not tuple]
    compound = [part for part in formulas if not hasattr(part, "name")]
    encoded = (
        target.literals([*formulas, *(~part for part in in_time(compound, deadline))])
        if formulas
        else []
    )
    literals = dict(zip(formulas, encoded, strict=False))
    flat: list[int] = []
    for part, denial in zip(compound, encoded[len(formulas) :], strict=True):
        if denial != -literals[part]:
            flat += (literals[part], denial, 0)
    for clause in (part for part in in_time(parts, deadline) if type(part) is tuple):
        literals[clause] = name = target.fresh()
        flat += (*clause, -name, 0, *(x for literal in clause for x in (-literal, name, 0)))
    if flat:
        target.add(flat)
    return {(part, value): literals[part] if value else -literals[part] for part, value in members}
