"""The methods of `solve`."""

NATIVE_METHODS = ("auto", "cdcl", "dpll")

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


class OptionError(ValueError):
    """An option that cannot be honoured."""


def check_threads(threads: int) -> None:
    if threads != 1:
        raise OptionError(
            f"threads must be 1, not {threads!r}: this version has no parallel search"
        )


def check_options(method: str, explain: bool, **in_use: bool) -> None:
    """Refuses what `method` would have to ignore."""
    if method not in METHODS:
        raise OptionError(f"unknown method {method!r}; the methods are {', '.join(METHODS)}")
    for option, used in in_use.items():
        if not used:
            continue
        if method not in NATIVE_METHODS or (method, option) == ("dpll", "seed"):
            raise OptionError(f"the method {method!r} takes no {option}; 'cdcl' does")
        if explain and option in ("proof", "progress"):
            raise OptionError(f"explain and {option} cannot be combined")
