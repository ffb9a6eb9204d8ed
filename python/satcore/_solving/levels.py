"""What a `Solver` was told: outside all scopes, and in each open one.

Only that decides which variables its models have. An atom that a question or a closed scope has
brought in keeps its variable in the engine, where nothing constrains it, but does not show.
"""

from __future__ import annotations

import sys
from _thread import get_ident
from contextvars import ContextVar
from copy import copy
from operator import call
from typing import TYPE_CHECKING, Any
from weakref import ref

from satcore._errors import SatcoreError
from satcore._inputs.names import Vocabulary

if TYPE_CHECKING:
    from satcore.formula import Formula

# The scopes that the running thread or task has opened, or whose opener has started it.
_opened: ContextVar[tuple[ref[Level], ...]] = ContextVar("opened", default=())


def _running_task() -> Any:
    asyncio: Any = sys.modules["asyncio"]
    try:
        return asyncio.current_task()
    except RuntimeError:  # no loop runs in this thread
        return None


class Level:
    __slots__ = (
        "__weakref__", "atoms", "formulas", "integers", "is_busy", "num_walked", "selector",
        "skipped", "task", "thread", "vocabulary", "walked",
    )  # fmt: skip

    def __init__(self, selector: int, vocabulary: Vocabulary) -> None:
        self.selector = selector  # 0 outside all scopes
        # With those of the outer levels. Models share its names, so it is replaced, never changed.
        self.vocabulary = vocabulary
        self.formulas: list[Formula] = []
        # The atoms that no outer level has, with their positions. It only grows: models share it.
        self.atoms: dict[str, int] = {}
        self.integers: list[Any] = []  # those that no outer level has
        # Numbers that `new_var` has passed over, since questions or closed scopes had used them.
        self.skipped: tuple[range, ...] = ()
        self.thread: int | None = None
        self.task: Any = None
        self.is_busy = False  # as `SolverState.refusing_calls` sets it
        self.num_walked = 0
        self.walked: list[Formula] = []

    def copy(self) -> Level:
        """It belongs to nobody."""
        twin = copy(self)
        twin.formulas, twin.atoms = self.formulas.copy(), self.atoms.copy()
        twin.integers = self.integers.copy()
        twin.thread, twin.task, twin.walked = None, None, self.walked.copy()
        return twin

    def claim(self) -> None:
        """Gives it to the caller."""
        self.thread = get_ident()
        if "asyncio" in sys.modules:
            self.task = _running_task()
        _opened.set((*filter(call, _opened.get()), ref(self)))

    def check_caller(self) -> None:
        """Another caller would get the answers of this scope, and lose what it adds with it."""
        if self.is_busy:
            raise SatcoreError(
                "this Solver is in the middle of a call: a lazy function must return its "
                "constraints, and ask any questions of a solver.copy() that was made before"
            )
        if self.task is not None:
            is_free = self.task.done() or self.task is _running_task()
        elif self.thread is None or self.thread == get_ident():
            return
        else:
            is_free = self.thread not in sys._current_frames()
        if not is_free and ref(self) not in _opened.get():
            raise SatcoreError(
                "another thread or task has a scope open on this Solver: hand each a solver.copy() "
                "before it starts, or hold a lock from push() to pop()"
            )
