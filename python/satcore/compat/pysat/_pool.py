"""Numbers for objects."""

from __future__ import annotations

from bisect import insort
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Any


class IDPool:
    """Hands out variables from `start_from` on, but none within the `occupied` intervals.

    `top` is the last one. With `with_neg`, the negation of an object gets the negated number.

    >>> pool = IDPool(occupied=[[2, 4]])
    >>> pool.id("p"), pool.id("q"), pool.id("p"), pool.obj(5)
    (1, 5, 1, 'q')
    """

    def __init__(
        self, start_from: int = 1, occupied: Iterable[Sequence[int]] = (), with_neg: bool = False
    ) -> None:
        self.restart(start_from, occupied, with_neg)

    def restart(
        self, start_from: int = 1, occupied: Iterable[Sequence[int]] = (), with_neg: bool = False
    ) -> None:
        """Forgets all objects."""
        self.top, self.with_neg = start_from - 1, with_neg
        self._occupied = sorted([start, stop] for start, stop in occupied)
        self.obj2id: defaultdict[Hashable, int] = defaultdict(self._next)
        self.id2obj: dict[int, Any] = {}

    def id(self, obj: Any = None) -> int:
        """The variable of an object; without one, a new variable."""
        if obj is None:
            return self._next()
        variable = self.obj2id[obj]
        if variable not in self.id2obj:
            self.id2obj[variable] = obj
            if self.with_neg and hasattr(obj, "__neg__") and -obj not in self.obj2id:
                self.obj2id[-obj], self.id2obj[-variable] = -variable, -obj
        return variable

    def obj(self, vid: int) -> Any:
        """The object of a variable, or `None`."""
        return self.id2obj.get(vid)

    def occupy(self, start: int, stop: int) -> None:
        """Keeps the variables from `start` to `stop`, both included, from being handed out."""
        if start <= stop:
            insort(self._occupied, [start, stop])

    def __repr__(self) -> str:
        return f"IDPool(start_from={self.top + 1}, occupied={self._occupied})"

    def _next(self) -> int:
        self.top += 1
        while self._occupied and self._occupied[0][0] <= self.top:
            self.top = max(self.top, self._occupied.pop(0)[1] + 1)
        return self.top
