"""Standard output, which must not hold up a stop, and standard error, which must not fail."""

import io
import os
import stat
import sys

from satcore import _core

_USUAL_COLUMNS = 80


class _Pipe(io.RawIOBase):
    """Takes the place of the buffer of a standard stream that is not a file."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor, self.outlet = descriptor, _core.Outlet(is_error=descriptor == 2)
        # No Python code may come in between, where a signal's exception would lose the bytes.
        vars(self).update(write=self.outlet.write, flush=self.outlet.flush)

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._descriptor

    def isatty(self) -> bool:
        return os.isatty(self._descriptor)


def prepare_streams() -> None:
    for descriptor, name in enumerate(["stdin", "stdout", "stderr"]):
        if (stream := getattr(sys, name)) is None:
            # This also takes the free descriptor, which a proof file would otherwise get.
            stream = open(os.devnull, "w" if descriptor else "r")  # noqa: SIM115
        if descriptor and type(stream) is io.TextIOWrapper:
            stream = _for_output(stream, descriptor)
        setattr(sys, name, stream)
    if outlet := _outlet(sys.stderr):
        outlet.limit(0)


def _for_output(stream: io.TextIOWrapper, descriptor: int) -> io.TextIOWrapper:
    if os.name != "posix" or stat.S_ISREG(os.fstat(descriptor).st_mode):
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")
        return stream
    return io.TextIOWrapper(
        _Pipe(descriptor),  # type: ignore[type-var, arg-type, unused-ignore]
        "utf-8",
        "backslashreplace",
        line_buffering=stream.line_buffering,
        write_through=stream.write_through,
    )


def _outlet(stream: object) -> "_core.Outlet | None":
    buffer = getattr(stream, "buffer", None)
    return buffer.outlet if isinstance(buffer, _Pipe) else None


def limit_output(seconds: float) -> None:
    """After that time, printing to a stalled reader is a `TimeoutError`."""
    if outlet := _outlet(sys.stdout):
        outlet.limit(seconds)


def is_output_stalled() -> bool:
    return (outlet := _outlet(sys.stdout)) is not None and outlet.is_stalled


def print_whole(text: str) -> None:
    """Like `print`, where a signal could come between the text and the end of its line."""
    print(f"{text}\n", end="")


def tell(text: str, end: str = "\n") -> None:
    """Writes to standard error, if that can be done."""
    try:
        sys.stderr.write(text + end)
        sys.stderr.flush()
    except (AttributeError, OSError, ValueError):
        pass


def terminal_width() -> int:
    """The columns that a line on standard error may fill; 0 unless that is a terminal."""
    try:
        if sys.stderr.isatty():
            return (os.get_terminal_size(sys.stderr.fileno()).columns or _USUAL_COLUMNS) - 1
    except (AttributeError, OSError, ValueError):
        pass  # Windows calls NUL a terminal, but knows no size for it
    return 0
