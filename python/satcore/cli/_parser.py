"""The commands and their arguments. The defaults are in `Options`."""

from argparse import SUPPRESS, Action, ArgumentError, ArgumentParser, ArgumentTypeError, Namespace
from contextlib import suppress
from functools import partial

from satcore._core import __version__
from satcore._solving.methods import MAX_THREADS, METHODS, NATIVE_METHODS

_SOLVER_STATUS = "Exit status: 10 satisfiable, 20 unsatisfiable, 0 unknown, 1 bad input."


class _Once(Action):
    """Stores a value. Left to itself, `argparse` drops all but the last."""

    def __call__(
        self, parser: ArgumentParser, given: Namespace, value: object, option_string: object = None
    ) -> None:
        value = self.const if value is None else value
        if getattr(given, self.dest, None) not in (None, value):
            raise ArgumentError(self, "it is given twice, and takes one value")
        setattr(given, self.dest, value)


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(prog="satcore", description="Propositional logic and SAT solving.")
    parser.add_argument("--version", action="version", version=f"satcore {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary, add_arguments in [
        ("solve", "decide whether a problem is satisfiable, or find its best model", _solve),
        ("check", "verify a proof or a model", _check),
        ("encode", "convert a formula to a normal form or to DIMACS", _encode),
        ("models", "list every model", _models),
        ("count", "count the models exactly, or add up their weights", _count),
        ("sample", "draw random models", _sample),
        ("core", "find a minimal set of constraints that cannot all hold", _core),
        ("minizinc", "print the path of a solver configuration", _minizinc),
    ]:
        command = commands.add_parser(
            name, help=summary, description=f"{summary.capitalize()}.", argument_default=SUPPRESS
        )
        command.register("action", None, _Once)
        add_arguments(command)
    return parser


def _solve(parser: ArgumentParser) -> None:
    parser.epilog = _SOLVER_STATUS.replace(": ", ": 30 optimum found, ", 1)
    _problem(parser)
    add = parser.add_argument
    objective = partial(add, dest="objectives", action="append", metavar="SUM")
    summary = "an objective, such as '2 p + 3 (q & r)'; beside clauses, x3 is variable 3"
    objective("--minimize", type=lambda text: (1, text), help=summary)
    summary = "the opposite; several objectives rank in their order"
    objective("--maximize", type=lambda text: (-1, text), help=summary)
    add("--soft", action="store_true", help="violate as few clauses, or formulas, as possible")
    summary = "stop once the value is within this share of the bound, as 0.05 or 5%%"
    add("--gap", type=_share, metavar="SHARE", help=summary)
    add("--method", choices=METHODS, metavar="METHOD", help=", ".join(METHODS))
    summary = "how many to use; auto is one for each core"
    add("-p", "--threads", type=_threads, metavar="N", help=summary)
    add("--cluster", metavar="ADDRESS", help="a Dask scheduler to solve on; local starts one")
    add("--checkpoint", metavar="PATH", help="keep the work in this file, and resume from it")
    summary = "on one thread, a seed always gives one run"
    add("-r", "--seed", type=_natural, metavar="N", help=summary)
    add("--proof", metavar="PATH", help="write a refutation: LRAT for .lrat, otherwise DRAT")
    add("--binary-proof", action="store_true", help="write it in the binary encoding")
    add("--explain", nargs="?", const=True, metavar="PATH", help="print the steps, or save them")
    _run(parser)
    add("-t", dest="timeout", type=_milliseconds, metavar="MS", help="--timeout in milliseconds")
    add = parser.add_argument_group("FlatZinc").add_argument
    add("-a", dest="all_solutions", action="store_true", help="print every solution, or as -i")
    add("-i", dest="intermediate", action="store_true", help="print each better solution")
    add("-n", dest="limit", type=_positive, metavar="N", help="as -a, but stop after this many")
    add("-f", dest="free_search", action="store_true", help="ignore search annotations, as always")
    add("-s", dest="statistics", action="store_true", help="print statistics")


def _minizinc(parser: ArgumentParser) -> None:
    parser.epilog = 'Use it as in: minizinc --solver "$(satcore minizinc)" model.mzn'


def _check(parser: ArgumentParser) -> None:
    parser.epilog = "Exit status: 0 verified, 1 not verified or bad input, 124 unknown."
    add = parser.add_argument
    add("file", metavar="FILE", help="the problem; - is standard input")
    add("proof", metavar="PROOF", help="DRAT, LRAT or a solver's output; - is standard input")
    _reading(parser)
    add("--lrat", metavar="PATH", help="write the verified DRAT proof as trimmed LRAT")
    add("--binary-proof", action="store_true", help="write it in the binary encoding")
    _run(parser)


def _encode(parser: ArgumentParser) -> None:
    _problem(parser)
    add = parser.add_argument
    forms = ["tseitin", "dimacs", "nnf", "cnf", "dnf"]
    add("--to", dest="form", choices=forms, help="dimacs is the equivalent CNF (default: tseitin)")
    add(
        "--style",
        choices=["unicode", "ascii", "latex", "algebra"],
        help="how to spell nnf, cnf and dnf",
    )
    add("--one-sided", action="store_true", help="tseitin: keep only what each polarity needs")
    add("--binary", action="store_true", help="tseitin: split chains into pairs")
    add("--name-all", action="store_true", help="tseitin: name every connective")
    add("--minimal", action="store_true", help="the fewest terms of a dnf, or clauses of a cnf")
    summary = "minimal: where the value does not matter"
    add("--dont-care", action="append", metavar="FORMULA", help=summary)
    add("--timeout", type=_seconds, metavar="SECONDS", help="minimal: give up after this time")
    add("-o", "--output", metavar="PATH", help="write DIMACS to a file")


def _models(parser: ArgumentParser) -> None:
    _projected(parser)
    add = parser.add_argument
    add("--method", choices=NATIVE_METHODS, help="dpll takes no projection")
    add("-n", "--limit", type=_positive, metavar="N", help="stop after this many models")
    add("--partial", action="store_true", help="leave out variables that may have either value")


def _count(parser: ArgumentParser) -> None:
    _projected(parser)
    summary = "give the share of models in which each variable is true"
    parser.add_argument("--marginals", action="store_true", help=summary)


def _sample(parser: ArgumentParser) -> None:
    _projected(parser)
    add = parser.add_argument
    add("-n", dest="samples", type=_positive, metavar="N", help="how many (default: 1)")
    add("--seed", dest="sample_seed", type=_natural, metavar="N", help="draw the same ones again")
    add(
        "--inexact",
        dest="exact",
        action="store_false",
        help="varied, not uniform, but without a count",
    )


def _core(parser: ArgumentParser) -> None:
    _question(parser)
    group = parser.add_mutually_exclusive_group()
    for name, summary in [
        ("smallest", "find one with the fewest members"),
        ("all", "list every one"),
        ("corrections", "list the minimal sets whose removal leaves a model"),
    ]:
        group.add_argument(
            f"--{name}", dest="reasons", action="store_const", const=name, help=summary
        )
    parser.add_argument(
        "-n", "--limit", type=_positive, metavar="N", help="stop a list after this many"
    )


def _projected(parser: ArgumentParser) -> None:
    _question(parser)
    summary = "project on these numbers or names"
    parser.add_argument("--over", action="append", metavar="A,B,...", help=summary)


def _question(parser: ArgumentParser) -> None:
    parser.epilog = _SOLVER_STATUS
    _problem(parser)
    _run(parser)


def _problem(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", nargs="?", default=None, metavar="FILE", help="the problem; - is standard input")
    summary = "a formula or a clause set, as text; several must all hold"
    add("-e", dest="expressions", action="append", metavar="FORMULA", help=summary)
    _reading(parser)


def _reading(parser: ArgumentParser) -> None:
    choices = ["standard", "algebra"]
    parser.add_argument("--notation", choices=choices, help="algebra reads AB' + A'C")
    parser.add_argument("--hard", action="store_true", help="leave out the file's objective")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--strict", action="store_true", help="refuse a file that would get a warning")
    add("--lenient", action="store_true", help="read a file that may be cut off or ambiguous")


def _run(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--timeout", type=_seconds, metavar="SECONDS", help="give up after this time")
    add("--json", action="store_true", help="print the answer as JSON")
    add("-q", "--quiet", action="store_true", help="print only the s and v lines")


def _natural(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) < 2**64):
        raise ArgumentTypeError(f"{text!r} is not a whole number from 0 to 2**64 - 1")
    return int(text)


def _positive(text: str) -> int:
    if not _natural(text):
        raise ArgumentTypeError("the least is 1")
    return int(text)


def _threads(text: str) -> int | str:
    if text != "auto" and not (text.isascii() and text.isdigit() and 1 <= int(text) <= MAX_THREADS):
        raise ArgumentTypeError(f"{text!r} is neither auto nor a number from 1 to {MAX_THREADS}")
    return text if text == "auto" else int(text)


def _milliseconds(text: str) -> float:
    return _natural(text) / 1000


def _share(text: str) -> float:
    with suppress(ValueError):
        if 0 <= (share := float(text.removesuffix("%")) / (100 if "%" in text else 1)) <= 1:
            return share
    raise ArgumentTypeError(f"{text!r} is not a share from 0 to 1, such as 0.05 or 5%")


def _seconds(text: str) -> float:
    with suppress(ValueError):
        if float(text) >= 0:
            return float(text)
    raise ArgumentTypeError(f"{text!r} is not a number of seconds")
