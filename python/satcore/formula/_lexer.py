"""Text to tokens."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from satcore.formula._spelling import (
    INDEX_LIST,
    INDICES,
    LATEX_ESCAPES,
    SYMBOLS,
    WORD,
    stray_character,
    unquote,
)


class Token(NamedTuple):
    kind: str  # a symbol such as "∧", or "name", "quoted", "number", "label" or "end"
    text: str
    offset: int


class SyntaxFault(Exception):
    """A fault at an offset, which the parser turns into a line and a column."""

    def __init__(self, cause: str, offset: int) -> None:
        self.cause = cause
        self.offset = offset


_PUNCTUATION = sorted((s for s in SYMBOLS if not s[-1].isalpha()), key=len, reverse=True)
_COMMANDS = "|".join(re.escape(s) for s in SYMBOLS if s[0] == "\\" and s[-1].isalpha())
_QUOTED = r""""(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'|“[^”\n]*”|‘[^’\n]*’|`[^`\n]*`"""
_TOKEN = re.compile(
    rf"""
      (?P<blank>[\s\u200b\ufeff$]+ | (?:\#|%|//)[^\r\n]*
        | \\[,;:!\ ()\[\]] | \\(?:left|right|[bB]igg?[lr]?|q?quad)(?![A-Za-z]))
    | (?P<symbol>{"|".join(map(re.escape, _PUNCTUATION))})
    | (?P<quoted>{_QUOTED})
    | (?P<keyword>(?i:not|and|or|xor|implies|iff)(?=\[) | (?:{_COMMANDS})(?![A-Za-z]))
    | (?P<name>
        (?: \\(?:text(?:it|rm|tt|sf|bf)?|math(?:it|rm|tt|sf|bf)|operatorname)
              \{{(?P<boxed>(?:\\[a-z]+\{{\}}|\\.|[^\\{{}}\n])*+)\}}
          | (?P<command>\\[A-Za-z]+)(?P<suffix>_[^\W_]+)?
          | (?P<word>{WORD}) )
        (?: (?:_|(?<=_))\{{(?P<subscript>{INDEX_LIST})\}} )?
        (?P<indices>{INDICES}) )
    | (?P<number>[0-9]+(?![\w.]))
    | (?P<label>@[0-9]+)
    """,
    re.VERBOSE,
)
_LATEX_UNESCAPES = {escape: character for character, escape in LATEX_ESCAPES.items()}
_LATEX_ESCAPE = re.compile("|".join(map(re.escape, _LATEX_UNESCAPES)))


def tokenize(text: str) -> Iterator[Token]:
    """Yield the tokens, and then "end" for ever."""
    offset = end_of_last = 0
    while offset < len(text):
        match = _TOKEN.match(text, offset)
        if match is None:
            raise _unexpected(text, offset)
        kind = match.lastgroup
        if kind == "symbol" or kind == "keyword":
            yield Token(SYMBOLS[match[0].lower()], match[0], offset)
        elif kind == "name":
            yield _name(match)
        elif kind == "quoted":
            yield _quoted(match[0], offset)
        elif kind == "number" or kind == "label":
            yield Token(kind, match[0], offset)
        offset = match.end()
        if kind != "blank":
            end_of_last = offset
    while True:
        yield Token("end", "", end_of_last)


def _unexpected(text: str, offset: int) -> SyntaxFault:
    character = text[offset]
    if character in "\"'“‘`":
        return SyntaxFault("this quote is never closed", offset)
    if character.isdigit():
        return SyntaxFault("a name that starts with a digit needs quotes", offset)
    return SyntaxFault(f"unexpected character {character!r}", offset)


def _quoted(quoted: str, offset: int) -> Token:
    if len(quoted) == 2:
        raise SyntaxFault("an atom's name cannot be empty", offset)
    return Token("quoted", unquote(quoted), offset)


def _name(match: re.Match[str]) -> Token:
    offset, subscript = match.start(), match["subscript"]
    if match["boxed"] is not None:
        name = _LATEX_ESCAPE.sub(lambda escape: _LATEX_UNESCAPES[escape[0]], match["boxed"]).strip()
        if not name or (match.end("boxed") + 1 == match.end() and re.fullmatch(_QUOTED, name)):
            return _quoted(name or '""', offset)
    elif match["command"]:
        name = _greek_letter(match["command"], offset) + (match["suffix"] or "")
    else:
        stray = stray_character(match[0])
        if stray is not None:
            raise _unexpected(match.string, offset + stray)
        name = match["word"].removesuffix("_") if subscript else match["word"]
    if subscript:
        # As in LaTeX, x_{1} is x_1. Several subscripts are indices.
        subscript = "".join(subscript.split())
        name += f"[{subscript}]" if "," in subscript else f"_{subscript}"
    name += "".join(match["indices"].split())
    return Token(SYMBOLS.get(name.lower(), "name"), name, offset)


def _greek_letter(command: str, offset: int) -> str:
    letter = command[1:].removeprefix("var")
    case = "CAPITAL" if letter[:1].isupper() else "SMALL"
    try:
        return unicodedata.lookup(f"GREEK {case} LETTER {letter.upper().replace('MBD', 'MD')}")
    except KeyError:
        raise SyntaxFault(f"unknown LaTeX command {command}", offset) from None
