"""The `satcore` command.

Solving a DIMACS file often takes less time than importing `argparse` or `typing`. So the modules
on that path import little besides the core, and leave the rest to the branches that need it.
"""

import os
import sys

from satcore.cli._options import UNCHECKED, Options, parse_arguments
from satcore.cli._signals import catch_signals, is_time_up, signal_status
from satcore.cli._streams import is_output_stalled, prepare_streams, tell

__all__: list[str] = []

BAD_INPUT, WRONG_CALL, INTERRUPTED, CLOSED_PIPE = 1, 2, 130, 141
ANSWERS = 10, 20, 30


def run(*, is_for_minizinc: bool = False) -> None:
    """Runs the command and ends the process at once, without freeing its memory piece by piece."""
    prepare_streams()
    try:
        catch_signals()
        status = main(sys.argv[1:])
        if is_for_minizinc and status in (*ANSWERS, INTERRUPTED):
            os._exit(0)  # it takes any other status for a failure
        os._exit(status if status in ANSWERS and is_time_up() else signal_status() or status)
    except KeyboardInterrupt:
        os._exit(signal_status() or INTERRUPTED)


def main(arguments: list[str]) -> int:
    """The exit status. All output is flushed by then."""
    options, digits = Options(), sys.get_int_max_str_digits()
    try:
        try:
            return _dispatch(options := parse_arguments(arguments))
        finally:
            sys.set_int_max_str_digits(digits)  # which printing a count or a cost lifts
            print(end="", flush=True)
    except SystemExit as request:
        return int(request.code or 0)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        return CLOSED_PIPE
    except Exception as error:
        from satcore._errors import OptionError, SatcoreError
        from satcore.cli._errors import describe

        if not isinstance(error, (SatcoreError, OSError, ValueError, MemoryError, Warning)):
            raise
        if signal_status() is None:
            tell(f"satcore: {describe(error)}")
        if is_output_stalled():  # as after any timeout
            return UNCHECKED if options.command == "check" else 0
        return WRONG_CALL if isinstance(error, OptionError) else BAD_INPUT


def _dispatch(options: Options) -> int:
    status: int = __import__(f"satcore.cli._{options.command}", fromlist=["main"]).main(options)
    return status
