"""Text to tokens."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from satcore._errors import ParseError
from satcore._text.latex import ESCAPED, greek_letter, unescape
from satcore._text.name_lists import whole_indices
from satcore._text.source import REST_OF_LINE, Source
from satcore.formula._syntax.spelling import (
    DASHES,
    INDEX_LIST,
    INDICES,
    RESERVED,
    SYMBOLS,
    WOLFRAM_CALL,
    WORD,
    is_mark,
    stray_character,
)


class Token(NamedTuple):
    kind: str  # a symbol such as "∧" or "'", or "name", "quoted", "number", "label" or "end"
    text: str
    offset: int


class Delimiter(NamedTuple):
    start: int
    end: int
    opens: bool


_PUNCTUATION = sorted((s for s in SYMBOLS if not s[-1].isalpha()), key=len, reverse=True)
_COMMANDS = "|".join(re.escape(s) for s in SYMBOLS if s[0] == "\\" and s[-1].isalpha())
_QUOTED = r""""(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'|“[^”\n]*”|‘[^’\n]*’|`[^`\n]*`"""
PRIME = r"['′’ʼ´″]|\^(?:\\prime(?![A-Za-z])|\{(?:\\prime|')\})"
# A variation selector only chooses how a symbol is drawn.
_SYMBOL = rf"(?:{'|'.join(map(re.escape, _PUNCTUATION))})[\ufe0e\ufe0f]?"
_TURNSTILE = rf"\|\|?[{''.join(DASHES)}]+\s"
_TOKEN = re.compile(
    rf"""
      (?P<blank>[\s\u200b\ufeff]+
        | \\[,;:\ ] | \\(?:left|right|[bB]igg?[lr]?|q?quad)(?![A-Za-z]))
    | (?P<comment>(?:\#|%|//){REST_OF_LINE})
    | (?P<math>\$+|\\[()\[\]])
    | (?P<backspace>\\!)
    | (?P<symbol>(?!{_TURNSTILE}){_SYMBOL})
    | (?P<quoted>{_QUOTED})
    | (?P<barred>\\(?:overline|bar)\{{(?P<stem>[^\W\d_]+)\}}
        _(?:(?P<index>[0-9]+|[^\W_])|\{{(?P<index_list>{INDEX_LIST})\}}) )
    | (?P<keyword>(?ai:not|and|or|xor|implies|iff)(?=\[) | (?:{_COMMANDS})(?![A-Za-z]))
    | (?P<call>{WOLFRAM_CALL})
    | (?P<name>
        (?: \\(?P<font>text(?:it|rm|tt|sf|bf)?|math(?:it|rm|tt|sf|bf)|operatorname)
              \{{(?P<boxed>(?:{ESCAPED}|\\[a-z]+\{{\}}|\\.|[^\\{{}}\n])*+)\}}
          | (?P<command>\\[A-Za-z]+)(?P<suffix>_[^\W_]+)?
          | (?P<word>{WORD}) )
        (?: (?:_|(?<=_))\{{(?P<subscript>{INDEX_LIST})\}} )?
        (?P<indices>{INDICES}) )
    | (?P<number>[0-9]+(?![\w.]))
    | (?P<label>@[0-9]+)
    """,
    re.VERBOSE,
)
_PRIME = re.compile(PRIME)
_SKIPPED = frozenset(["blank", "comment", "math", "backspace"])
_NAME_LIKE = frozenset(["name", "quoted", "number", "label", "'", "⊤", "⊥"])
_HINTS = {
    **dict.fromkeys("\"'“‘`", "this quote is never closed"),
    "<": "unexpected character '<': write -> or <- for an implication, and AtMost for a bound. "
    "Text has no integers: build those with Int",
}


class Lexer:
    """The tokens of the standard notation. It remembers all the lines of a source."""

    # The tokens that a prime complements.
    _complemented = frozenset([")", "]", "}", "'"])

    def __init__(self, source: Source) -> None:
        self.source = source
        self._faces: dict[tuple[str, str], str] = {}
        self.delimiters: list[Delimiter] = []  # of LaTeX, in order

    def tokens(self, offset: int, end: int) -> Iterator[Token]:
        """Yield the tokens of a part of the text, and then "end" for ever."""
        source, last_kind, last_end = self.source, "", offset
        while offset < end:
            if source.text[offset] == " ":  # the commonest character, spared the full search
                offset += 1
                continue
            if last_kind in self._complemented and (
                prime := _PRIME.match(source.text, offset, end)
            ):
                tokens = [Token("'", prime[0], offset)] * (2 if prime[0] == "″" else 1)
                offset = prime.end()
            else:
                after_name = last_end == offset and last_kind in _NAME_LIKE
                tokens, offset = self._read(offset, end, after_name)
            for token in tokens:
                last_kind, last_end = token.kind, offset
                yield token
        source.end_math()
        while True:
            yield Token("end", "", last_end)

    def _read(self, offset: int, end: int, after_name: bool) -> tuple[list[Token], int]:
        """The tokens that start at `offset`, and where they end."""
        match = _TOKEN.match(self.source.text, offset, end)
        if match is None:
            raise self._unexpected(offset)
        kind, text = match.lastgroup or "", match[0]
        if kind in _SKIPPED:
            self._skip(match, after_name)
            return [], match.end()
        if kind == "name":
            token = self._name(match)
            if "\u0305" in token.text and token.kind == "name":
                return self._barred(token), match.end()
        elif kind == "symbol" or kind == "keyword":
            text = text.rstrip("\ufe0e\ufe0f")
            token = Token(SYMBOLS.get(text) or SYMBOLS[text.lower()], text, offset)
            if match.end() < end and is_mark(match.string[match.end()]):
                raise self._unexpected(match.end())  # such as the stroke that negates an arrow
        elif kind == "quoted":
            token = self._quoted(text, offset)
        elif kind == "barred":
            name = subscripted(match["stem"], match["index"] or match["index_list"])
            return [Token("¬", r"\overline", offset), Token("name", name, offset)], match.end()
        elif kind == "call":
            token = Token("name", text, offset)
        else:
            token = Token(kind, text, offset)
        return [token], match.end()

    def _skip(self, match: re.Match[str], after_name: bool) -> None:
        source, kind = self.source, match.lastgroup
        if kind == "comment":
            source.skip_comment(match, after_name, source.has_latex and match[0][0] == "%")
        elif kind == "math" and match[0][0] == "$":
            source.skip_dollars(match, after_name)
            self.delimiters.append(Delimiter(*match.span(), source.math_start is not None))
        elif kind == "math":
            self.delimiters.append(Delimiter(*match.span(), match[0][1] in "(["))
        elif kind == "backspace" and not (source.has_latex or source.math_start is not None):
            # A shell leaves the backslash in "\!p".
            raise source.error(r"'\!' is a space in LaTeX: write ! or ~ for 'not'", match.start())

    def _unexpected(self, offset: int) -> ParseError:
        text = self.source.text
        character = text[offset]
        cause = _HINTS.get(character, f"unexpected character {character!r}")
        if character == "|":
            cause = "|- may be the turnstile ⊢: write -> for an implication, or | ~ for 'or not'"
        elif character.isdigit():
            cause = "a name that starts with a digit needs quotes"
        elif _PRIME.match(character) and text[offset - 1 : offset].strip():
            cause += '; notation="algebra" reads a prime as a complement'
        return self.source.error(cause, offset)

    def _quoted(self, quoted: str, offset: int) -> Token:
        if len(quoted) == 2:
            raise self.source.error("an atom's name cannot be empty", offset)
        return Token("quoted", self.source.unquote(quoted), offset)

    def _barred(self, name: Token) -> list[Token]:
        bar = Token("¬", r"\overline", name.offset)
        return [bar, name._replace(text=self.source.without_bar(name.text, name.offset))]

    def _name(self, match: re.Match[str]) -> Token:
        offset, subscript, face = match.start(), match["subscript"], ""
        variant = None  # only a command tells \phi from \varphi
        if match["boxed"] is not None:
            name = unescape(match["boxed"]).strip()
            if not name or (match.end("boxed") + 1 == match.end() and re.fullmatch(_QUOTED, name)):
                return self._quoted(name or '""', offset)
            face = r"\mathbf" * match["font"].endswith("bf")
        elif command := match["command"]:
            try:
                name = greek_letter(command[1:].removeprefix("var")) + (match["suffix"] or "")
            except KeyError:
                raise self.source.error(f"unknown LaTeX command {command}", offset) from None
            variant = command
        else:
            stray = stray_character(match[0])
            if stray is not None:
                raise self._unexpected(offset + stray)
            name = match["word"].removesuffix("_") if subscript else match["word"]
        if subscript:
            name = subscripted(name, subscript)
        if indices := match["indices"]:
            name += whole_indices("".join(indices.split()))
        kind = RESERVED.get(name.lower(), "name")
        if self.source.has_latex and kind == "name":
            self._check_face(name, "weight", face, offset)
            if variant:
                self._check_face(name, "variant", variant, offset)
        return Token(kind, name, offset)

    def _check_face(self, name: str, aspect: str, face: str, offset: int) -> None:
        earlier = self._faces.setdefault((name, aspect), face)
        if earlier != face:
            ways = f"{earlier} and {face}" if earlier and face else f"{earlier or face} and without"
            cause = f"{name} is written with {ways}: spell it alike for one atom, or rename one"
            raise self.source.error(cause, offset)


def subscripted(stem: str, subscript: str) -> str:
    """As in LaTeX, x_{1} is x_1. Several subscripts are indices."""
    subscript = "".join(subscript.split())
    return f"{stem}[{subscript}]" if "," in subscript else f"{stem}_{subscript}"
