"""The methods of `solve`, and which options they honour."""

import os

from satcore._errors import OptionError

NATIVE_METHODS = ("auto", "cdcl", "dpll")
MAX_THREADS = 1024

# The function of `satcore.procedures` behind each method; for the native ones, their explained run.
METHODS = {
    "auto": "cdcl",
    "cdcl": "cdcl",
    "dpll": "dpll",
    "splitting": "splitting",
    "resolution": "resolution",
    "davis-putnam": "davis_putnam",
    "horn": "horn",
    "2sat": "two_sat",
    "bdd": "bdd",
    "truth-table": "truth_table",
}


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def thread_count(threads: int | str) -> int:
    if type(threads) is int and threads == 1:
        return 1
    if threads == "auto":
        return min(available_cores(), MAX_THREADS)
    if isinstance(threads, (bool, str)) or not hasattr(threads, "__index__"):
        kind = OptionError if isinstance(threads, str) else TypeError
        raise kind(f'threads must be a whole number or "auto", not {threads!r}')
    if not 1 <= threads <= MAX_THREADS:
        raise OptionError(f"threads must be from 1 to {MAX_THREADS}, not {threads}")
    return threads.__index__()


def check_options(method: str, explain: bool, **in_use: bool) -> None:
    """Refuses what `method` would have to ignore."""
    if method not in METHODS:
        raise OptionError(f"unknown method {method!r}; the methods are {', '.join(METHODS)}")
    if method == "auto" and not explain and sum(in_use.values()) < 2:
        return
    for option, used in in_use.items():
        if not used:
            continue
        if method not in NATIVE_METHODS or (
            method == "dpll" and option in ("seed", "threads", "lazy", "hint")
        ):
            raise OptionError(f"the method {method!r} takes no {option}; 'cdcl' does")
        if explain and option not in ("assumptions", "seed"):
            raise OptionError(f"explain and {option} cannot be combined")
        if in_use.get("lazy") and option in ("proof", "executor", "checkpoint"):
            raise OptionError(
                f"lazy and {option} cannot be combined, since that needs the whole problem at once"
            )
    if in_use.get("threads") and in_use.get("executor"):
        raise OptionError(
            "threads and an executor cannot be combined; give it more workers instead"
        )
    if in_use.get("proof") and in_use.get("checkpoint"):
        raise OptionError("a proof and a checkpoint cannot be combined: a proof cannot be resumed")
