"""Time limits and work limits of the procedures that run in Python."""

from collections.abc import Callable, Iterable, Iterator
from functools import wraps
from itertools import chain, islice
from time import monotonic
from typing import ParamSpec, TypeVar

from satcore._errors import LimitError
from satcore._limits import check_time, deadline_after, time_left, time_until
from satcore._problems.result import Result, Status

_Item = TypeVar("_Item")
_Arguments = ParamSpec("_Arguments")
_BATCH = 256


class Budget:
    """The time that a call has left. Ctrl-C needs no help, since Python raises it anywhere."""

    def __init__(self, timeout: float | None) -> None:
        self.deadline = deadline_after(time_left(timeout, monotonic()))

    def check(self) -> None:
        check_time(self.deadline)

    def remaining(self) -> float | None:
        """The timeout to hand to a native search."""
        return time_until(self.deadline)

    def watch(self, items: Iterable[_Item]) -> Iterable[_Item]:
        """The same items, with a look at the clock now and then. A list may grow meanwhile."""
        if self.deadline is None:
            return items

        def batches(rest: Iterator[_Item]) -> Iterator[Iterable[_Item]]:
            for first in rest:
                self.check()
                yield chain((first,), islice(rest, _BATCH))

        return chain.from_iterable(batches(iter(items)))


class Meter:
    """Counts one kind of work against a stated limit. Counted limits make runs repeat."""

    def __init__(self, budget: Budget, procedure: str, limit: int, unit: str) -> None:
        self.spent = 0
        self.budget, self._limit = budget, limit
        self._what = f"{procedure} needs more than {limit:,} {unit}"

    def spend(self, amount: int = 1) -> None:
        self.budget.check()
        self.spent += amount
        if self.spent > self._limit:
            raise too_large(self._what)


def too_large(what: str) -> LimitError:
    return LimitError(f'{what}; use method="cdcl" instead')


def too_long(what: str) -> LimitError:
    return LimitError(
        f'{what}; leave out explain, or use method="cdcl" with proof=PATH for a checkable proof'
    )


def unknown_on_timeout(procedure: Callable[_Arguments, Result]) -> Callable[_Arguments, Result]:
    @wraps(procedure)
    def limited(*args: _Arguments.args, **options: _Arguments.kwargs) -> Result:
        try:
            return procedure(*args, **options)
        except TimeoutError:
            return Result(Status.UNKNOWN)

    return limited
