"""The `satcore` command.

Solving a DIMACS file often takes less time than importing `argparse` or `typing`. So the modules
on that path import little besides the core, and leave the rest to the branches that need it.
"""

import os
import sys

from satcore.cli._options import Options, parse_arguments
from satcore.cli._signals import catch_signals, signal_status
from satcore.cli._streams import is_output_stalled, prepare_streams, tell

__all__: list[str] = []

BAD_INPUT, WRONG_CALL, INTERRUPTED, CLOSED_PIPE = 1, 2, 130, 141


def run() -> None:
    """Runs the command and ends the process at once, without freeing its memory piece by piece."""
    prepare_streams()
    try:
        catch_signals()
        status = main(sys.argv[1:])
        os._exit(signal_status() or status)
    except KeyboardInterrupt:
        os._exit(signal_status() or INTERRUPTED)


def main(arguments: list[str]) -> int:
    """The exit status. All output is flushed by then."""
    options = Options()
    try:
        try:
            return _dispatch(options := parse_arguments(arguments))
        finally:
            print(end="", flush=True)
    except SystemExit as request:
        return int(request.code or 0)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        return CLOSED_PIPE
    except Exception as error:
        from satcore._errors import OptionError, SatcoreError

        if not isinstance(error, (SatcoreError, OSError, ValueError, MemoryError, Warning)):
            raise
        if signal_status() is None:
            tell(f"satcore: {_describe(error)}")
        if is_output_stalled():  # as after any timeout
            return BAD_INPUT if options.command == "check" else 0
        return WRONG_CALL if isinstance(error, OptionError) else BAD_INPUT


def _dispatch(options: Options) -> int:
    status: int = __import__(f"satcore.cli._{options.command}", fromlist=["main"]).main(options)
    return status


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return error.strerror if error.filename is None else f"{error.filename}: {error.strerror}"
    return str(error) or "out of memory"
