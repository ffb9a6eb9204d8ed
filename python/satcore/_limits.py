"""Time limits and progress reports."""

from collections.abc import Callable
from itertools import count
from time import monotonic
from typing import Any, TypeAlias

Progress: TypeAlias = Callable[[dict[str, Any]], object] | None


def check_progress(progress: Progress) -> None:
    if progress is not None and not callable(progress):
        raise TypeError(f"progress must be a function, not {type(progress).__name__}")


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
