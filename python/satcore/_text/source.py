"""A user's text as it is read: its places, its names, and what may be skipped in it."""

import re
from collections.abc import Mapping

from satcore._errors import ParseError
from satcore._text.look_alikes import appearance, look_alikes, plain_spelling, spelled_out
from satcore._text.quotes import quote, unquote

LINE_END = re.compile(r"\r\n|\r|\n")
# An editor may break the line at any of these, and what follows there is not comment.
REST_OF_LINE = r"[^\r\n\v\f\x85\u2028\u2029]*"
_BARRED = re.compile(r"[^\W\d_]\u0305_?(?:[0-9₀-₉]\u0305?)*")
_COMMAND = re.compile(r"\\[A-Za-z]")
_NAMELESS_MATH = re.compile(r"\$+(?:\\[A-Za-z]+|[^\w$])*+\$")


class Source:
    def __init__(self, text: str, name: str | None = None) -> None:
        self.text, self.name = text, name
        self.has_latex = _COMMAND.search(text) is not None
        self.math_start: int | None = None  # of the `$` that is open
        self._exact: set[str] = set()

    def error(self, cause: str, offset: int) -> ParseError:
        before = LINE_END.split(self.text[:offset])
        line, column = LINE_END.split(self.text)[len(before) - 1], len(before[-1]) + 1
        return ParseError(cause, line=len(before), column=column, source=self.name, text=line)

    def unquote(self, quoted: str) -> str:
        """A name with an escape is meant exactly as it is spelled."""
        name = unquote(quoted)
        if r"\u{" in quoted:
            self._exact.add(name)
        return name

    def respellings(self, offsets: Mapping[str, int]) -> dict[str, str]:
        """The one name for each that was typed in several ways. Other look-alikes are refused."""
        suspects = [name for name in look_alikes(offsets) if name not in self._exact]
        chosen: dict[str, str] = {}
        seen: dict[str, str] = {}
        for name in suspects:
            plain = plain_spelling(name)
            if plain not in chosen or name == plain:
                chosen[plain] = name
            for key in (appearance(name), appearance(plain)):
                if plain_spelling(twin := seen.setdefault(key, name)) != plain:
                    escaped = max(quote(name, exact=True), quote(twin, exact=True), key=len)
                    raise self.error(
                        f"{spelled_out(twin)} and {spelled_out(name)} look alike: spell them alike "
                        f"for one name, and rename one or write {escaped} for two",
                        offsets[name],
                    )
        return {name: one for name in suspects if (one := chosen[plain_spelling(name)]) != name}

    def without_bar(self, name: str, offset: int) -> str:
        """The letter, with its subscript, that a Unicode bar complements."""
        if not _BARRED.fullmatch(name):
            cause = r"a bar complements one letter: write \overline{…}, or put the name in quotes"
            raise self.error(cause, offset)
        return name.replace("\u0305", "")

    def skip_comment(self, comment: re.Match[str], after_name: bool, may_touch: bool) -> None:
        """A mark that touches what is before it may be part of a name, as in C#, or mean 'or'."""
        start, mark = comment.start(), "//" if comment[0][0] == "/" else comment[0][0]
        if after_name:
            raise self.error(
                f"a name with {mark!r} needs quotes, and a comment needs a space before it", start
            )
        touches = self.text[start - 1 : start].strip().strip("\ufeff")
        if touches and not may_touch and comment[0].strip(mark + " "):
            cause = f"{mark!r} is no connective, and a comment needs a space before it"
            raise self.error(cause, start)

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
