"""Time limits and progress reports."""

from collections.abc import Callable
from itertools import count
from time import monotonic
from typing import Any, TypeAlias

Progress: TypeAlias = Callable[[dict[str, Any]], object] | None


def check_progress(progress: Progress) -> None:
    if progress is not None and not callable(progress):
        raise TypeError(f"progress must be a function, not {type(progress).__name__}")


class Interrupted(TimeoutError):
    """`Solver.interrupt` stops a question about that solver as a timeout does."""


class Watch:
    """A progress function that also raises once one of these solvers has been interrupted."""

    def __init__(self, progress: Progress, solvers: list[Any]) -> None:
        self._progress, self._counts = progress, [(each, each._interrupts) for each in solvers]

    def check(self) -> None:
        if any(solver._interrupts != before for solver, before in self._counts):
            raise Interrupted("the solver was interrupted before the answer")

    def __call__(self, counters: dict[str, Any]) -> None:
        self.check()
        if self._progress is not None:
            self._progress(counters)


def watching(progress: Progress, *problems: object) -> Progress:
    """The progress function for a question about these problems, of which any may be a solver."""
    check_progress(progress)
    solvers = [problem for problem in problems if hasattr(problem, "_interrupts")]
    return Watch(progress, solvers) if solvers else progress


def time_left(timeout: float | None, start: float) -> float | None:
    if timeout is None:
        return None
    if isinstance(timeout, bool) or not hasattr(timeout, "__float__"):
        raise TypeError(f"timeout must be a number of seconds, not {type(timeout).__name__}")
    if not timeout >= 0:
        raise ValueError(f"timeout must be 0 or more, not {timeout}")
    return max(0.0, float(timeout) - (monotonic() - start))


def numbering(first: int, timeout: float | None) -> Callable[[], int]:
    """Hands an encoder its variables, and stops it with a `TimeoutError` when time is up."""
    numbers, start = count(first), monotonic()

    def fresh_in_time() -> int:
        if timeout is not None and monotonic() - start >= timeout:
            raise TimeoutError("the time ran out before the answer")
        return next(numbers)

    return numbers.__next__ if timeout is None else fresh_in_time
