"""What the commands share: the clock, the progress line, and reading the problem."""

from time import monotonic

from satcore import _core
from satcore.cli._options import Options
from satcore.cli._streams import limit_output, print_whole, tell, terminal_width

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from satcore import CNF, Formula
    from satcore._problems.reading import Content

_QUIET_SECONDS = 0.5
_BAR_WIDTH = 20
_SHOWN_COUNTERS = ("models", "cubes", "conflicts", "decisions", "flips")


def has_objective(content: "Content") -> bool:
    return isinstance(content, _core.WeightedDocument) and content.objective is not None


def _progress_line(activity: str, parts: list[str], counters: dict[str, float]) -> str:
    """A number is shown whole or not at all. The bar takes the room that is left."""
    share = [f"{counters['fraction']:z.1%}"] if "fraction" in counters else []
    counts = [f"{counters[key]:,} {key}" for key in _SHOWN_COUNTERS if counters.get(key)]
    line, gap, width = f"c {activity}:", " ", terminal_width()
    for part in [*parts, *["resumed"] * ("resumed" in counters), *share, *counts]:
        if len(line + gap + part) <= width:
            line, gap = line + gap + part, ", "
    size = min(_BAR_WIDTH, width - len(line) - len(" []"))
    if share and size >= _BAR_WIDTH // 4:
        line += f" [{'#' * int(counters['fraction'] * size):.<{size}}]"
    return line[:width]


class Session:
    def __init__(self, options: Options) -> None:
        self.options = options
        self._start = monotonic()
        self._live = not options.quiet and terminal_width() > 0
        self._shown = 0
        self._warnings: list[str] = []
        if options.timeout is not None:
            limit_output(options.timeout)

    @property
    def elapsed(self) -> float:
        return monotonic() - self._start

    @property
    def time_left(self) -> float | None:
        timeout = self.options.timeout
        return None if timeout is None else max(0.0, timeout - self.elapsed)

    def progress(
        self, activity: str, standing: "Callable[[], list[str]]" = list
    ) -> "Callable[[dict[str, float]], None] | None":
        """A callback that keeps a line on the terminal up to date; None without a terminal."""

        def report(counters: dict[str, float]) -> None:
            if self.elapsed >= _QUIET_SECONDS:
                parts = [f"{self.elapsed:.1f} s", *standing()]
                self._show(_progress_line(activity, parts, counters))

        return report if self._live else None

    def refuse_gap(self) -> None:
        if self.options.gap is not None:
            from satcore._errors import OptionError

            raise OptionError("--gap needs an objective")

    def clear_progress(self) -> None:
        if self._shown:
            self._show("")

    def _show(self, line: str) -> None:
        tell(f"\r{line.ljust(self._shown)}", end="\r")
        self._shown = len(line)

    @property
    def source(self) -> str | None:
        return "<stdin>" if self.options.file == "-" else self.options.file

    def read(self) -> "Content":
        """DIMACS, WCNF, OPB or WBO, or other text, if the outputs are in order."""
        if isinstance(content := self.read_any(), _core.FlatZinc):
            from satcore._problems.reading import flatzinc_refusal

            raise flatzinc_refusal(self.source)
        return content

    def read_any(self) -> "Content | _core.FlatZinc":
        options = self.options
        if not options.is_plain:
            from satcore.cli._outputs import check_outputs

            check_outputs(options)
        if options.expressions:
            return "\n".join(options.expressions)
        path = None if options.file == "-" else options.file
        try:
            limits = self.time_left, self.progress("reading")
            content = _core.read(path, options.strict, options.lenient, limits)
        except OSError as error:
            from satcore.cli._errors import with_hint_of_text

            raise error if options.command == "check" else with_hint_of_text(error, path) from None
        finally:
            self.clear_progress()
        if content is None:
            raise TimeoutError("the time ran out before the answer")
        if isinstance(content, _core.FlatZinc):
            return content
        if not isinstance(content, str):
            for line, column, cause in content.warnings:
                self.warn(f"{self.source}:{line}:{column}: {cause}")
        if options.command != "solve" and has_objective(content) and not options.hard:
            from satcore._errors import OptionError

            raise OptionError(
                f"{self.source} has an objective, which only `satcore solve` optimises; with "
                f"--hard, `{options.command}` takes what must hold and leaves the objective out"
            )
        return content

    def parts(self, content: "Content") -> "CNF | list[Formula]":
        """The clauses, or the formulas, of what `read` gave."""
        from satcore._inputs.names import largest_number
        from satcore._problems.reading import interpret_parts

        if self.options.expressions:
            from satcore.cli._expressions import read_expressions

            parts = read_expressions(self.options)
        else:
            parts = interpret_parts(content, self.source, self.options.notation)
        if isinstance(parts, list) and (number := largest_number(parts)):
            raise ValueError(f"the name ⟨{number}⟩ is kept for a numbered variable: choose another")
        return parts

    def interpret(self, content: "Content") -> "CNF | Formula":
        from satcore._inputs.problem import conjunction

        parts = self.parts(content)
        return conjunction(parts) if isinstance(parts, list) else parts

    def warn(self, message: object, *_origin: object) -> None:
        """Can stand in for `warnings.showwarning`."""
        self.clear_progress()
        self._warnings.append(str(message))
        tell(f"satcore: warning: {message}")

    def comment(self, text: str) -> None:
        if not self.options.quiet and not self.options.json:
            print_whole("\n".join(f"c {line}".rstrip() for line in text.splitlines()))

    def print_json(self, answer: dict[str, object]) -> None:
        import json

        if self._warnings:
            answer = {**answer, "warnings": self._warnings}
        print_whole(json.dumps({**answer, "seconds": round(self.elapsed, 3)}, ensure_ascii=False))
