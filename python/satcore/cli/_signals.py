"""Signals that ask the command to end. Each arrives as Ctrl-C does."""

import _signal  # type: ignore[import-not-found]  # `signal` would import `enum`
from time import monotonic

from satcore.cli._streams import limit_output

STOPPING: list[int] = [
    getattr(_signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGXCPU")
    if hasattr(_signal, name)
]
# `timeout` sends its signal twice, and the second must not break off the tidying up.
_REPEAT_SECONDS = 2.0

# The number and the time of each signal that was raised.
_raised: list[tuple[int, float]] = []


class Signalled(KeyboardInterrupt):
    """One of the `STOPPING` signals has come."""


def catch_signals() -> None:
    """Leaves alone those that the parent has set to be ignored, as `nohup` does."""
    for number in STOPPING:
        if _signal.getsignal(number) != _signal.SIG_IGN:
            _signal.signal(number, _interrupt)


def signal_status() -> int | None:
    """The exit status that stands for the first signal, if one has come."""
    return 128 + _raised[0][0] if _raised else None


def is_time_up() -> bool:
    """Whether the first signal is one by which competitions and schedulers ask for the answer."""
    return bool(_raised) and _raised[0][0] in (_signal.SIGTERM, getattr(_signal, "SIGXCPU", None))


def _interrupt(number: int, _frame: object) -> None:
    if not _raised or monotonic() - _raised[-1][1] > _REPEAT_SECONDS:
        _raised.append((number, monotonic()))
        limit_output(0)
        raise Signalled
