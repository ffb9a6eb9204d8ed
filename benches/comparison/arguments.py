"""The command lines of the scripts. An option here means the same in every script that takes it."""

import re
import sys
from argparse import ArgumentParser, ArgumentTypeError, RawDescriptionHelpFormatter
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, NoReturn


def _positive(kind: type) -> Callable[[str], Any]:
    def number(text: str) -> Any:
        if not kind(text) > 0:
            raise ArgumentTypeError(f"{text} is not positive")
        return kind(text)

    return number


def _seed(text: str) -> int:
    if not text.isdecimal():
        raise ArgumentTypeError(f"{text} is not a whole number from 0 on")
    return int(text)


def _option(metavar: str, kind: Any, help: str, **more: Any) -> dict[str, Any]:
    return {"metavar": metavar, "type": kind, "help": help, **more}


SHARED = {
    "name": _option("REGEX", re.compile, "only the cases whose names match", default=""),
    "set": _option("SET", str, "only these sets of the manifest", nargs="+"),
    "timeout": _option("SECONDS", _positive(float), "for each run"),
    "rounds": _option("N", _positive(int), "repeat each run, and take the best"),
    "jobs": _option("N", _positive(int), "instances at a time"),
    "seed": _option("SEED", _seed, "of the generated problems"),
    "shuffle": _option("SEED", _seed, "permute variables, signs, clauses and literals"),
    "save": _option("TSV", Path, "append rows here, skipping the runs it has"),
    "proofs": {"action": "store_true", "help": "solve again with a proof, and check it"},
    "cpu_time": {"action": "store_true", "help": "limit and report CPU time, not wall time"},
}


class Parser(ArgumentParser):
    """Takes the `shared` options, and those that `defaults` gives a value. `add` adds others."""

    def __init__(self, description: str | None, *shared: str, **defaults: float) -> None:
        super().__init__(description=description, formatter_class=RawDescriptionHelpFormatter)
        for name in [*shared, *defaults]:
            settings = SHARED[name].copy()
            if name in defaults:
                settings["default"] = defaults[name]
                settings["help"] += " (default: %(default)s)"
            self.add(f"--{name.replace('_', '-')}", **settings)

    add = ArgumentParser.add_argument

    def add_peers(self, known: Collection[str], default: list[str]) -> None:
        self.add("--peers", nargs="*", choices=known, default=default, help="whom to race")

    def add_parts(self, known: Collection[str]) -> None:
        """`parts` are those that the command names, or else all."""

        def part(text: str) -> str:  # `choices` would refuse an empty list
            if text not in known:
                raise ArgumentTypeError(f"the parts are {', '.join(known)}")
            return text

        summary = f"{', '.join(known)}; by default all"
        self.add("parts", nargs="*", type=part, default=list(known), metavar="PART", help=summary)


def exit_after(main: Callable[[], int | None]) -> NoReturn:
    """A missing file and Ctrl-C end it without a traceback."""
    try:
        sys.exit(main())
    except OSError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)
