"""What the commands share: the clock, the progress line, and reading the problem."""

from time import monotonic

from satcore import _core
from satcore.cli._options import Options
from satcore.cli._streams import (
    limit_output,
    print_whole,
    show_python_warnings,
    tell,
    terminal_width,
    warn,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from satcore import CNF, Formula
    from satcore._problems.reading import Content

_QUIET_SECONDS = 0.5
_BAR_WIDTH = 20
_SHOWN_COUNTERS = ("models", "cubes", "conflicts", "decisions", "flips")


def has_objective(content: "Content | None") -> bool:
    return isinstance(content, _core.WeightedDocument) and content.objective is not None


class Session:
    def __init__(self, options: Options) -> None:
        self.options = options
        self._start = monotonic()
        self._live = not options.quiet and terminal_width() > 0
        self._shown = 0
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
                if "fraction" in counters:
                    bar = "#" * int(counters["fraction"] * _BAR_WIDTH)
                    parts.append(f"[{bar:.<{_BAR_WIDTH}}] {counters['fraction']:z.1%}")
                parts += [
                    f"{counters[key]:,} {key}" for key in _SHOWN_COUNTERS if counters.get(key)
                ]
                self._show(f"c {activity}: {', '.join(parts)}")

        return report if self._live else None

    def clear_progress(self) -> None:
        if self._shown:
            self._show("")

    def _show(self, line: str) -> None:
        line = line[: terminal_width()]
        tell(f"\r{line.ljust(self._shown)}", end="\r")
        self._shown = len(line)

    @property
    def source(self) -> str | None:
        return "<stdin>" if self.options.file == "-" else self.options.file

    def read(self) -> "Content | None":
        """DIMACS, WCNF, OPB or WBO, or other text. None if the time ran out."""
        options = self.options
        if options.expression is not None:
            return options.expression
        path = None if options.file == "-" else options.file
        try:
            content = _core.read(path, options.strict, self.time_left, self.progress("reading"))
        finally:
            self.clear_progress()
        if content is not None and not isinstance(content, str):
            for line, column, cause in content.warnings:
                self.warn(f"{self.source}:{line}:{column}: {cause}")
        if options.command != "solve" and has_objective(content) and not options.hard:
            from satcore._errors import OptionError

            raise OptionError(
                f"{self.source} has an objective, which only `satcore solve` optimises; with "
                f"--hard, `{options.command}` takes what must hold and leaves the objective out"
            )
        return content

    def interpret(self, content: "Content") -> "CNF | Formula":
        from satcore._problems.reading import interpret

        show_python_warnings()
        return interpret(content, self.source, self.options.notation)

    def warn(self, text: str) -> None:
        self.clear_progress()
        warn(text)

    def comment(self, text: str) -> None:
        if not self.options.quiet and not self.options.json:
            print_whole("\n".join(f"c {line}".rstrip() for line in text.splitlines()))

    def print_json(self, answer: dict[str, object]) -> None:
        import json

        print_whole(json.dumps({**answer, "seconds": round(self.elapsed, 3)}, ensure_ascii=False))
