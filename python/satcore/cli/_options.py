"""What the user asked for."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Literal

# The exit status of a `check` without a verdict, as `timeout` has it. 0 and 1 would be one.
UNCHECKED = 124
# FlatZinc's standard flags. Those with a number have the range in which it needs no check.
_SWITCHES = {"-a": "all_solutions", "-i": "intermediate", "-f": "free_search", "-s": "statistics"}
_NUMBERS = {
    "-n": ("limit", range(1, 2**63)),
    "-p": ("threads", range(1, 65)),
    "-r": ("seed", range(2**63)),
    "-t": ("timeout", range(2**63)),
}


class Options:
    """The arguments of every command, with their defaults."""

    command = "solve"
    file: str | None = None
    expressions: "Sequence[str]" = ()
    notation: "Literal['standard', 'algebra']" = "standard"
    method = "auto"
    timeout: float | None = None
    threads: "int | Literal['auto']" = 1
    cluster: str | None = None
    checkpoint: str | None = None
    seed = 0
    proof: str | None = None
    binary_proof = False
    lrat: str | None = None
    explain: str | bool = False
    # With 1 to minimise and -1 to maximise, the most important first.
    objectives: "Sequence[tuple[int, str]]" = ()
    gap: float | None = None
    soft = False
    hard = False
    form = "tseitin"
    style = "unicode"
    one_sided = False
    binary = False
    name_all = False
    output: str | None = None
    over: "Sequence[str]" = ()
    limit: int | None = None
    partial = False
    marginals = False
    samples = 1
    sample_seed: int | None = None
    exact = True
    reasons = "one"
    minimal = False
    dont_care: "Sequence[str]" = ()
    json = False
    strict = False
    lenient = False
    quiet = False
    all_solutions = False
    intermediate = False
    free_search = False
    statistics = False
    # The call needed no parser, so there is nothing to check.
    is_plain = False

    @property
    def has_flatzinc_flags(self) -> bool:
        return self.limit is not None or any(getattr(self, name) for name in _SWITCHES.values())


def parse_arguments(arguments: list[str]) -> Options:
    options = Options()
    plain = [argument for argument in arguments[1:] if argument != "-q"]
    if arguments[:1] == ["solve"] and len(plain) == 1 and not plain[0].startswith("-"):
        # The most common call needs no parser.
        options.file, options.quiet, options.is_plain = plain[0], len(arguments) > 2, True
        return options
    if arguments[:1] == ["solve"] and (usual := _as_minizinc_calls(arguments[1:])):
        return usual

    from satcore._errors import OptionError
    from satcore.cli._parser import build_parser

    build_parser().parse_args(arguments, options)
    if options.minimal and "form" not in vars(options):
        options.form = "dnf" if options.output is None else "dimacs"
    if options.file is None and not options.expressions and options.command != "minizinc":
        if not isinstance(options.explain, str):
            raise OptionError(f"{options.command} needs a FILE, or a formula after -e")
        options.file, options.explain = options.explain, True  # from `--explain FILE`
    if options.file is not None and options.expressions:
        raise OptionError("give a FILE or -e, not both")
    _resolve_dashes(options)
    return options


def _as_minizinc_calls(arguments: list[str]) -> Options | None:
    """For a `.fzn` file and the standard flags. Anything else, right or wrong, needs the parser."""
    options, words = Options(), iter(arguments)
    for word in words:
        value: object
        if word in _SWITCHES:
            name, value = _SWITCHES[word], True
        elif word in _NUMBERS:
            (name, allowed), text = _NUMBERS[word], next(words, "")
            if not (text.isascii() and text.isdigit() and len(text) < 20 and int(text) in allowed):
                return None
            value = int(text) / 1000 if name == "timeout" else int(text)
        elif word.endswith(".fzn") and not word.startswith("-"):
            name, value = "file", word
        else:
            return None
        if name in vars(options):
            return None
        setattr(options, name, value)
    options.is_plain = True
    return options if options.file is not None else None


def _resolve_dashes(options: Options) -> None:
    """As the path of an output, `-` is standard output."""
    from satcore._errors import OptionError

    if options.checkpoint == "-":
        raise OptionError("--checkpoint needs a file to resume from, not standard output; name one")
    if options.explain == "-":
        options.explain = True
    proof = "lrat" if options.command == "check" else "proof"
    if getattr(options, proof) == "-":
        if options.json:
            raise OptionError(f"--{proof} - and --json cannot share standard output; name a file")
        setattr(options, proof, "/dev/stdout")  # which the core knows on every system
