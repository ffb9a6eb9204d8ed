"""The formulas about integers. Each is false if one of its operands is undefined."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Iterable, Mapping
from itertools import combinations
from operator import eq, ge, gt, le, lt, mul, ne
from typing import Any, NoReturn, Self, SupportsIndex, cast, final

from satcore._arguments import (
    check_collection,
    check_labels,
    labels,
    refuse_pandas_comparison,
    shape,
    whole_number,
)
from satcore._operators import Operand
from satcore.formula._nodes import FALSE, TRUE, Formula, as_formula, as_formulas
from satcore.formula._numbers import Int, Numeric, as_operand, in_order, numbered, spread

_INTEGER = {Int}
_TESTS = {"<=": le, "<": lt, ">=": ge, ">": gt, "==": eq, "!=": ne}


class Relation(Numeric, Formula):
    __slots__ = ("_data",)

    @property
    def args(self) -> tuple[Formula, ...]:
        return ()

    def _is_plain(self) -> bool:
        """Whether it compares sums of nothing but `Int`s."""
        return type(self) is Compare and _INTEGER.issuperset(map(type, self._parts))

    def _constant(self, value: bool | None) -> Formula:
        return TRUE if value else FALSE


@final
class Compare(Relation):
    """Two sums. `_data` has the operator, the weights of the left one less the right one, how many
    parts are on the left, and the two constants."""

    __slots__ = ()

    def __bool__(self) -> NoReturn:
        refuse_pandas_comparison(sys._getframe(1))
        raise TypeError(
            "a comparison of integers is a formula, and has no truth value. Write "
            "(0 <= x) & (x <= 3) for a chain or 'and', | for 'or', ~ for 'not', Max(x, y) and "
            "Min(x, y) for max and min, Or(x == v for v in values) for 'in', Implies or Ite for "
            "'if', and [x <= 3 for x in xs] for an array. To test or sort values, use model[x]"
        )

    def _apply(self, values: list[int]) -> bool:
        operator, weights, _, left, right = self._data
        return bool(_TESTS[operator](sum(map(mul, weights, values), left), right))


def mention(expressions: Iterable[Any]) -> Formula:
    """A formula that has these expressions, and holds wherever they are defined."""
    parts = tuple(expressions)
    return Compare._of(parts, ("<=", (0,) * len(parts), len(parts), 0, 0))


@final
class AllDifferent(Relation):
    """True when no two of the arguments, or of one iterable, are equal.

    >>> import satcore as sc
    >>> sc.count_models(AllDifferent(Int(name, 1, 3) for name in "xyz"))
    6
    """

    __slots__ = ()

    def __new__(cls, *items: Operand | Iterable[Operand]) -> Self:
        return cls._of(spread(items))

    def _apply(self, values: list[int]) -> bool:
        return len(set(values)) == len(values)


@final
class Table(Relation):
    """True when the items have the values of one of the rows.

    >>> import satcore as sc
    >>> x, y = Int("x", 0, 9), Int("y", 0, 9)
    >>> sc.solve([Table([x, y], [(1, 2), (4, 3)]), x > y]).model
    Model({'x': 4, 'y': 3})
    """

    __slots__ = ()

    def __new__(cls, items: Iterable[Operand], rows: Iterable[Iterable[SupportsIndex]]) -> Self:
        parts = tuple(map(as_operand, in_order(items, "items")))
        check_collection(rows, "rows")
        check_labels(items, parts, labels(rows)[1:], "columns")
        given: Any = rows
        listed = given.__array__().tolist() if len(shape(rows)) == 2 else [*rows]
        for axes in map(labels, listed):
            check_labels(items, parts, axes, "rows")
        table = tuple(map(_row, listed))
        for number, row in enumerate(table):
            if len(row) != len(parts):
                raise ValueError(f"row {number} has {len(row)} values for {len(parts)} items")
        return cls._of(parts, table) if parts else cast("Self", TRUE if table else FALSE)

    def _apply(self, values: list[int]) -> bool:
        return tuple(values) in self._data


def _row(given: Any) -> tuple[int, ...]:
    cells = in_order(given, "a row of values")
    if {*map(type, cells)} <= {int, bool}:
        return tuple(map(int, cells))
    return tuple(whole_number(cell, "a cell of a table") for cell in cells)


class Schedule(Relation):
    """Its parts are columns with a place for each task, and then any capacity. `_data` has the
    number of tasks, and whether the last column tells which are present."""

    __slots__ = ()

    @classmethod
    def _of_tasks(cls, present: Any, *capacity: Any, **given: Any) -> Self:
        columns = {name: [*map(as_operand, in_order(x, name))] for name, x in given.items()}
        if present is not None:
            given["formulas in present"] = present
            columns["formulas in present"] = [*as_formulas(in_order(present, "formulas"))]
        size = len(columns["starts"])
        for name, column in columns.items():
            if len(column) != size:
                raise ValueError(f"{len(column)} {name} for {size} starts")
        for first, second in combinations(given, 2):
            check_labels(given[first], columns[first], labels(given[second]), second)
        cells = (cell for column in columns.values() for cell in column)
        return cls._of((*cells, *map(as_operand, capacity)), (size, present is not None))

    def _columns(self, cells: Any, one: Any, true: Any) -> tuple[Any, ...]:
        """The starts, durations, demands and presences among `cells`, and the capacity."""
        size, is_optional = self._data
        starts, durations, third, fourth = (cells[n * size : (n + 1) * size] for n in range(4))
        if type(self) is NoOverlap:
            return starts, durations, [one] * size, third if is_optional else [true] * size, one
        return starts, durations, third, fourth if is_optional else [true] * size, cells[-1]

    def _apply(self, values: list[int]) -> bool:
        *columns, room = self._columns(values, 1, 1)
        changes = [(0, 0)]
        for start, duration, demand, is_present in zip(*columns, strict=True):
            if is_present:
                if duration < 0 or demand < 0:
                    return False
                changes += (start, demand), (start + duration, -demand)
        return room >= 0 and all((room := room - change) >= 0 for _, change in sorted(changes))


@final
class NoOverlap(Schedule):
    """True when no two tasks run at once. A task runs from its start, for its duration.

    `present` has a formula for each task, and those for which it is false do not count. A duration
    of 0 overlaps nothing, and a negative one makes this false.

    >>> import satcore as sc
    >>> a, b = Int("a", 0, 9), Int("b", 0, 9)
    >>> sc.minimize(NoOverlap([a, b], [3, 4]), sc.Max(a + 3, b + 4)).value
    7
    """

    __slots__ = ()

    def __new__(
        cls,
        starts: Iterable[Operand],
        durations: Iterable[Operand],
        present: Iterable[Formula | bool] | None = None,
    ) -> Self:
        return cls._of_tasks(present, starts=starts, durations=durations)


@final
class Cumulative(Schedule):
    """True when, at any time, the demands of the running tasks add up to at most the capacity.

    Tasks are as for `NoOverlap`. A negative demand or capacity makes this false.

    >>> import satcore as sc
    >>> starts = [Int(name, 0, 9) for name in "abc"]
    >>> sc.minimize(Cumulative(starts, [4, 4, 4], [1, 2, 2], 3), sc.Max(starts)).value
    4
    """

    __slots__ = ()

    def __new__(
        cls,
        starts: Iterable[Operand],
        durations: Iterable[Operand],
        demands: Iterable[Operand],
        capacity: Operand,
        present: Iterable[Formula | bool] | None = None,
    ) -> Self:
        return cls._of_tasks(present, capacity, starts=starts, durations=durations, demands=demands)


@final
class Circuit(Relation):
    """True when the chosen arcs form one tour through all the nodes.

    `arcs` maps pairs of nodes, which may be any labels, to formulas. Or it lists the successor of
    each of the nodes 0, 1, 2 and so on. No arc from a node to itself is chosen, unless that is the
    only node.

    >>> import satcore as sc
    >>> sc.count_models(Circuit([Int(f"next[{node}]", 0, 3) for node in range(4)]))
    6
    >>> p, q, r = sc.atoms("p q r")
    >>> sc.solve(Circuit({("a", "b"): p, ("b", "a"): q, ("b", "b"): r})).model
    Model({'p': True, 'q': True, 'r': False})
    """

    # The parts are any successors, and then a formula for each arc. `_data` has the labels, the
    # places of the ends of each arc among them, and the number of successors.
    __slots__ = ()

    def __new__(cls, arcs: Mapping[Any, Formula | bool] | Iterable[Operand]) -> Self:
        successors: list[Any] = []
        if not isinstance(arcs, Mapping):
            given = () if len(shape(arcs)) > 1 else numbered(arcs, "successors")
            if len(shape(arcs)) > 1 or any(isinstance(each, (tuple, list)) for each in given):
                raise TypeError("give the arcs as a mapping, such as {(0, 1): p, (1, 0): q}")
            successors = [*map(as_operand, given)]
            arcs = {
                (node, other): as_formula(successor + 0 == other)
                for node, successor in enumerate(successors)
                for other in range(len(successors))
                if type(successor) is not Int or successor._has(other)
            }
        places: dict[Hashable, int] = {node: node for node in range(len(successors))}
        for arc in arcs:
            if not isinstance(arc, tuple) or len(arc) != 2:
                raise TypeError(f"an arc is a pair of nodes, not {arc!r}")
        ends = tuple(tuple(places.setdefault(node, len(places)) for node in arc) for arc in arcs)
        parts = *successors, *map(as_formula, arcs.values())
        return cls._of(parts, (tuple(places), ends, len(successors)))

    def _apply(self, values: list[int]) -> bool:
        nodes, ends, skipped = self._data
        chosen = [arc for arc, is_true in zip(ends, values[skipped:], strict=True) if is_true]
        following, node = dict(chosen), 0
        if not len(chosen) == len(following) == len(nodes):
            return False
        return len({node := following[node] for _ in nodes}) == len(nodes) and node == 0
