"""A user's text as it is read: its places, the doubts about it, and what may be skipped in it."""

import re
from collections.abc import Mapping
from itertools import islice

from satcore._errors import ParseError
from satcore.show._look_alikes import look_alikes
from satcore.show._warn import warn

LINE_END = re.compile(r"\r\n|\r|\n")
# An editor may break the line at any of these, and what follows there is not comment.
REST_OF_LINE = r"[^\r\n\v\f\x85\u2028\u2029]*"
_MAX_LOOK_ALIKES = 10
_COMMAND = re.compile(r"\\[A-Za-z]")
_NAMELESS_MATH = re.compile(r"\$+(?:\\[A-Za-z]+|[^\w$])*+\$")


class Source:
    """Doubts wait for `warn`, so that text with an error gives only that."""

    def __init__(self, text: str, name: str | None = None) -> None:
        self.text, self._name = text, name
        self.has_latex = _COMMAND.search(text) is not None
        self._doubts: dict[str, tuple[int, str]] = {}
        self.math_start: int | None = None  # of the `$` that is open

    def error(self, cause: str, offset: int, *, excerpt: bool = True) -> ParseError:
        before = LINE_END.split(self.text[:offset])
        line = LINE_END.split(self.text)[len(before) - 1] if excerpt else None
        column = len(before[-1]) + 1
        return ParseError(cause, line=len(before), column=column, source=self._name, text=line)

    def doubt(self, topic: str, cause: str, offset: int) -> None:
        """Note something that may be misread. Only the first on each topic is kept."""
        self._doubts.setdefault(topic, (offset, cause))

    def doubt_look_alikes(self, offsets: Mapping[str, int]) -> None:
        for name, cause in islice(look_alikes(offsets), _MAX_LOOK_ALIKES):
            self.doubt(cause, cause, offsets[name])

    def warn(self) -> None:
        for offset, cause in sorted(self._doubts.values()):
            warn(str(self.error(cause, offset, excerpt=False)))

    def skip_comment(self, comment: re.Match[str], after_name: bool) -> None:
        """A mark that touches what is before it may be part of that, as in C#."""
        start, mark = comment.start(), "//" if comment[0][0] == "/" else comment[0][0]
        if after_name:
            raise self.error(
                f"a name with {mark!r} needs quotes, and a comment needs a space before it", start
            )
        if self.text[start - 1 : start].strip().strip("\ufeff") and comment[0].strip(mark + " "):
            cause = (
                f"the rest of this line is read as a comment; if it is, put a space before {mark!r}"
            )
            self.doubt("comment", cause, start)

    def skip_dollars(self, dollars: re.Match[str], after_name: bool) -> None:
        """Dollar signs enclose LaTeX. One that a name touches from outside is part of that."""
        start, opened = dollars.start(), self.math_start
        if opened is None:
            self.math_start = start
            is_stray = after_name and not (
                self.has_latex and self.text.startswith("\\", dollars.end())
            )
            is_stray = is_stray and not _NAMELESS_MATH.match(self.text, start)
        else:
            self.math_start = None
            is_stray = self.text[dollars.end() : dollars.end() + 1].isalnum() and not (
                _NAMELESS_MATH.match(self.text, opened) or _COMMAND.search(self.text, opened, start)
            )
        if is_stray and not (after_name and self._ends_latex(dollars)):
            raise self.error("a name with '$' needs quotes", start)

    def _ends_latex(self, dollars: re.Match[str]) -> bool:
        """Whether this closes LaTeX whose start was not copied."""
        return self.has_latex and not dollars.string[dollars.end() : dollars.endpos].strip()

    def end_math(self) -> None:
        """At the end of a formula, refuse a `$` that began a name and not LaTeX."""
        opened, self.math_start = self.math_start, None
        if (
            opened is not None
            and not self.has_latex
            and self.text[opened + 1 : opened + 2].isalnum()
        ):
            raise self.error("this '$' is never closed; a name with '$' needs quotes", opened)
