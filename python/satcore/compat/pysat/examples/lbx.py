"""The interface of `pysat.examples.lbx`, on `satcore.corrections`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, ClassVar

from satcore import _core
from satcore.compat.pysat._base import Timed, is_atmost
from satcore.compat.pysat._encoding import with_atmosts
from satcore.compat.pysat._text import copied

__all__ = ["LBX"]


class LBX(Timed):
    """Minimal corrections of a `WCNF`, as numbers of soft clauses from 1. Weights do not count.

    >>> from satcore.compat.pysat.formula import WCNF
    >>> lister = LBX(WCNF(from_string="1 1 0\\n1 -1 0"))
    >>> sorted(each for each in lister.enumerate() if not lister.block(each))
    [[1], [2]]
    """

    _absent: ClassVar = {
        "oracle": "use add_clause for more clauses, and satcore.Solver for other questions",
        "solution": "use what `compute` returns",
        "do_cld_check bb_assumps satc sels setd solver ss_assumps topv ucld vmap": "the steps of "
        "the search are not open; satcore.corrections takes your own clauses or formulas",
    }

    def __init__(
        self,
        formula: Any,
        use_cld: bool = False,
        solver_name: str = "m22",
        process: int = 0,
        use_timer: bool = False,
    ) -> None:
        if not hasattr(formula, "wght"):
            raise TypeError(f"LBX takes a WCNF, not {type(formula).__name__}")
        self._hard = _core.Clauses(formula.hard).lists()[0]
        self.soft = _core.Clauses(formula.soft).lists()[0]
        self._atmosts = copied(list(getattr(formula, "atms", ())))
        # The listing has ruled out `_current` already, so it lasts only while the user does too.
        self._listing: _core.Listing[list[int] | None] | None = None
        self._current: list[int] | None = None

    def delete(self) -> None:
        """Frees the engine."""
        self._listing = self._current = None

    def add_clause(self, clause: Any, soft: bool = False) -> None:
        """Adds a clause, or a hard `[literals, bound]`."""
        if not is_atmost(clause):
            (self.soft if soft else self._hard).append(_core.Clauses([clause]).clause(0))
        elif soft:
            raise ValueError("a constraint cannot be soft here: use satcore.corrections")
        else:
            self._atmosts.append(copied(clause))
        self.delete()

    def compute(self, enable: Iterable[int] = ()) -> list[int] | None:
        """A correction that leaves the clauses in `enable` alone; `None` if there is none."""
        with self._timing():
            if enabled := self._clauses(enable):
                return _next_of(self._list(enabled))
            if self._current is None:
                self._listing = self._listing or self._list([])
                self._current = _next_of(self._listing)
        return None if self._current is None else self._current[:]

    def enumerate(self) -> Iterator[list[int]]:
        """Calls `compute` until that gives `None`. As in PySAT, the caller must `block` each."""
        return iter(self.compute, None)

    def block(self, mcs: Iterable[int]) -> None:
        """From now on, one of these soft clauses must hold."""
        numbers = sorted(mcs)
        self._hard.append([literal for clause in self._clauses(numbers) for literal in clause])
        if numbers != self._current:
            self._listing = None
        self._current = None

    def _clauses(self, numbers: Iterable[int]) -> list[list[int]]:
        listed = list(numbers)
        if wrong := [number for number in listed if not 0 < number <= len(self.soft)]:
            raise IndexError(f"the soft clauses are 1 to {len(self.soft)}, and not {wrong[0]}")
        return [self.soft[number - 1] for number in listed]

    def _list(self, enabled: list[list[int]]) -> _core.Listing[list[int] | None]:
        hard = with_atmosts(self._hard + enabled, self._atmosts, self.soft)
        clauses = _core.Clauses(hard + self.soft)
        return _core.Listing.reasons(clauses, range(len(hard), len(clauses) + 1), True, None)


def _next_of(listing: _core.Listing[list[int] | None]) -> list[int] | None:
    indices = listing.find_next((None, None))
    return None if indices is None else sorted(index + 1 for index in indices)
