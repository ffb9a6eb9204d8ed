"""Time limits and progress reports."""

from collections.abc import Callable, Iterable, Iterator
from math import inf
from time import monotonic
from typing import Any, TypeAlias, TypeVar

Progress: TypeAlias = Callable[[dict[str, Any]], object] | None
# A time of `monotonic`.
Deadline: TypeAlias = float | None
_Item = TypeVar("_Item")


def check_progress(progress: Progress) -> None:
    if progress is not None and not callable(progress):
        raise TypeError(f"progress must be a function, not {type(progress).__name__}")


class Interrupted(TimeoutError):
    """`Solver.interrupt` stops a question about that solver as a timeout does."""


class Watch:
    """A progress function that also raises once a solver has been interrupted."""

    def __init__(self, progress: Progress, state: Any) -> None:
        self._progress, self._state, self._before = progress, state, state.interrupts

    def check(self) -> None:
        if self._state.interrupts != self._before:
            raise Interrupted("the solver was interrupted before the answer")

    def __call__(self, counters: dict[str, Any]) -> None:
        self.check()
        if self._progress is not None:
            self._progress(counters)


def watching(progress: Progress, *problems: Any) -> Progress:
    """The progress function for a question about these problems, of which any may be a solver."""
    check_progress(progress)
    for problem in problems:
        if hasattr(problem, "_stated_parts"):
            progress = Watch(progress, problem._state)
    return progress


def time_left(timeout: float | None, start: float) -> float | None:
    if timeout is None:
        return None
    if isinstance(timeout, bool) or not hasattr(timeout, "__float__"):
        raise TypeError(f"timeout must be a number of seconds, not {type(timeout).__name__}")
    if not timeout >= 0:
        raise ValueError(f"timeout must be 0 or more, not {timeout}")
    return max(0.0, float(timeout) - (monotonic() - start))


class _WatchedDeadline(float):
    watch: Watch


def deadline_after(timeout: float | None, progress: Progress = None) -> Deadline:
    """If `progress` is a `Watch`, an interrupt counts as its end too."""
    if not isinstance(progress, Watch):
        return None if timeout is None else monotonic() + timeout
    deadline = _WatchedDeadline(inf if timeout is None else monotonic() + timeout)
    deadline.watch = progress
    return deadline


def time_until(deadline: Deadline) -> float | None:
    return None if deadline is None else max(0.0, deadline - monotonic())


def check_time(deadline: Deadline) -> None:
    if type(deadline) is _WatchedDeadline:
        deadline.watch.check()
    if deadline is not None and monotonic() >= deadline:
        raise TimeoutError("the time ran out before the answer")


def job_until(deadline: Deadline) -> tuple[float | None, Progress]:
    """The limits of a call to the core that reports to nobody."""
    is_watched = type(deadline) is _WatchedDeadline
    return time_until(deadline), (lambda _: check_time(deadline)) if is_watched else None


def in_time(items: Iterable[_Item], deadline: Deadline) -> Iterable[_Item]:
    """The items, or from the deadline on a `TimeoutError`."""
    return items if deadline is None else _until(deadline, items)


def _until(deadline: float, items: Iterable[_Item]) -> Iterator[_Item]:
    for item in items:
        check_time(deadline)
        yield item
