"""What a forked process may do with the solvers that it inherits."""

import os
from _thread import get_ident
from typing import Any, NoReturn
from weakref import ref

from satcore._errors import SatcoreError

_states: set[ref[Any]] = set()
# Not a WeakSet, whose callback is Python code, in which a Ctrl-C is lost.
_discard = _states.discard


def watch(state: object) -> None:
    _states.add(ref(state, _discard))


class _Orphaned:
    """Replaces a lock whose holder did not come along, and so will never finish its call."""

    def __enter__(self) -> NoReturn:
        raise SatcoreError(
            "another thread was using this Solver when the process forked, "
            "so the child cannot use it; fork between calls, or make a new Solver"
        )

    def __exit__(self, *_: object) -> None:
        pass

    def acquire(self, blocking: bool) -> bool:
        return False


def _after_fork() -> None:
    for state in filter(None, [reference() for reference in list(_states)]):
        owners = {level.thread for level in state.levels} - {None, get_ident()}
        if not owners and state.lock.acquire(blocking=False):
            state.lock.release()
        else:
            state.lock = _Orphaned()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
