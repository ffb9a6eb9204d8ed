"""Why no model is better than the bound."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from satcore._exact import Exact, lowest, quotient, spelled
from satcore._inputs.items import Item
from satcore._problems.goals import Goal, ideal
from satcore._problems.optimum import one_or_all
from satcore.show._table import Table
from satcore.show._view import View

_SHOWN_WISHES = 12


class Broken(NamedTuple):
    """The wish that a clause be false."""

    clause: list[int]

    def __repr__(self) -> str:
        return f"not {self.clause}"


class Clash(NamedTuple):
    """Wishes that cannot all come true, and what they must cost together."""

    wishes: list[Any]
    cost: Exact
    # Which objective they belong to, counting from 0.
    objective: int


class Clashes(View):
    """The groups of wishes that clash. A wish is an item, or the negation of one that costs.

    `ideal` is the value if all came true. The costs of the `groups` lead from there to `bound`,
    except for `unexplained`, which was proved another way. A wish in several groups shares its
    weight among them. With several objectives, those three are tuples.

    Where the groups tell little, `rules` has rules of the problem that alone leave no better model,
    if a short search has found them. Otherwise it is `None`.
    """

    rules: list[Any] | None = None

    def __init__(
        self,
        goals: Sequence[Goal],
        clashes: Sequence[Sequence[tuple[list[int], int]]],
        bounds: Sequence[int],
    ) -> None:
        self.groups: list[Clash] = []
        self._sign = sign = 1 if goals[0].factor > 0 else -1
        # For each objective: the ideal, what is unexplained, and the bound.
        self._accounts: list[tuple[Exact, Exact, Exact]] = []
        for rank, (goal, bound) in enumerate(zip(goals, bounds, strict=True)):
            items, weights, _ = goal.total._terms()
            start, end = ideal(goal.total, sign), goal.value(bound)
            rest = sign * (end - start)
            for members, cost in clashes[rank] if clashes else ():
                wishes = [_wish(items[each], sign * weights[each] < 0) for each in members]
                self.groups.append(Clash(wishes, quotient(cost, abs(goal.factor)), rank))
                rest -= self.groups[-1].cost
            self._accounts.append((lowest(start), lowest(rest), end))
        columns = zip(*self._accounts, strict=True)
        self.ideal, self.unexplained, self.bound = (one_or_all([*each]) for each in columns)

    def _tells_little(self) -> bool:
        is_unexplained = any(rest for _, rest, _ in self._accounts)
        return is_unexplained or sum(len(group.wishes) == 1 for group in self.groups) > 1

    def _layout(self) -> Table:
        rows, marked = [], []
        mark, extreme = ("+", "less") if self._sign > 0 else ("-", "more")
        for rank, (start, rest, end) in enumerate(self._accounts):
            label = f"objective {rank + 1}: " if len(self._accounts) > 1 else ""
            rows.append([spelled(start), f"{label}if every wish came true"])
            groups = [group for group in self.groups if group.objective == rank]
            if alone := [group for group in groups if len(group.wishes) == 1]:
                wishes = [group.wishes[0] for group in alone]
                words = "each is impossible" if alone[1:] else "impossible"
                total = lowest(sum(group.cost for group in alone))
                rows.append([mark + spelled(total), f"{words}: {_listed(wishes)}"])
            for wishes, cost, _ in groups:
                if len(wishes) > 1:
                    rows.append([mark + spelled(cost), f"not all of: {_listed(wishes)}"])
            if rest:
                rows.append([mark + spelled(rest), "proved by search, with no one group to blame"])
            marked.append(len(rows))
            rivals = "no model that is best by those above" if rank else "no model"
            rows.append([spelled(end), f"{rivals} has {extreme}"])
        if self.rules:
            rows.append(["", f"because of: {_listed(self.rules)}"])
        return Table(["value", "why"], rows, align="r|l", marked=marked)


def _wish(item: Item, wanted: bool) -> Any:
    if isinstance(item, tuple):
        return list(item) if wanted else Broken(list(item))
    if wanted:
        return item
    if isinstance(item, int):
        return -item
    from satcore.formula import Not

    return item._parts[0] if type(item) is Not else ~item


def _listed(wishes: list[Any]) -> str:
    listed = ", ".join(map(repr, wishes[:_SHOWN_WISHES]))
    if len(wishes) > _SHOWN_WISHES:
        listed += f" and {len(wishes) - _SHOWN_WISHES:,} more"
    return listed
