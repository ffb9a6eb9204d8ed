"""How connectives and names are written: what the parser and the printer must agree on."""

from __future__ import annotations

import re

from satcore.formula._nodes import And, Formula, Iff, Implies, Not, Or, Xor

# A higher number binds tighter.
PRECEDENCE: dict[type[Formula], int] = {Iff: 1, Implies: 2, Or: 3, Xor: 4, And: 5, Not: 6}

_SPELLINGS = {
    "¬": r"~ ! - − ∼ ￢ not \neg \lnot \sim",
    "∧": r"& && /\ ⋀ · ⋅ and \land \wedge \& \cdot",
    "∨": r"| || \/ ⋁ or \lor \vee",
    "⊕": r"^ ⊻ xor \oplus \veebar",
    "→": r"-> --> => ==> ⇒ ⟶ ⟹ ⊃ implies \to \rightarrow \Rightarrow \longrightarrow"
    r" \Longrightarrow \implies \supset",
    "↔": r"<-> <--> <=> <==> ⇔ ⟷ ⟺ ≡ iff \leftrightarrow \Leftrightarrow \longleftrightarrow"
    r" \Longleftrightarrow \iff \equiv",
    "⊤": r"true \top",
    "⊥": r"false ⟂ \bot \perp",
    ":=": "",
    **dict.fromkeys("()[]{},;=", ""),
}
# Every spelling, with the symbol that it stands for. Words are in lower case.
SYMBOLS = {
    spelling: symbol
    for symbol, spellings in _SPELLINGS.items()
    for spelling in (symbol, *spellings.split())
}

# `\w` lacks the combining marks of many scripts, so this admits too much: see `stray_character`.
_WIDE_SYMBOLS = "".join(spelling for spelling in SYMBOLS if not spelling.isascii())
_LETTER = rf"(?:\w|[^\x00-\x7f\s{_WIDE_SYMBOLS}\u200b\ufeff])"
WORD = rf"(?!\d){_LETTER}++(?:\.{_LETTER}++)*+'*"
INDEX_LIST = rf"\s*-?{_LETTER}++(?:\s*,\s*-?{_LETTER}++)*+\s*"
INDICES = rf"(?:\[{INDEX_LIST}\])*+"
_BARE_NAME = re.compile(rf"({WORD}){INDICES}")

LATEX_ESCAPES = {
    **{character: "\\" + character for character in "_&%$#{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
}


def stray_character(name: str) -> int | None:
    """The index of the first character in a match of `WORD` that is no part of any script."""
    if not name.isascii():
        for offset, character in enumerate(name):
            if not (
                character.isascii()
                or character.isalnum()
                or character.isspace()
                or character == "′"
                or ("a" + character).isidentifier()
            ):
                return offset
    return None


def is_bare(name: str) -> bool:
    """Whether a name reads back as itself without quotes."""
    match = _BARE_NAME.fullmatch(name)
    return (
        match is not None
        and match[1].lower() not in SYMBOLS
        and name.split() == [name]
        and stray_character(name) is None
    )


def quote(name: str, *, ascii_only: bool = False) -> str:
    def escape(character: str) -> str:
        if character in '"\\':
            return "\\" + character
        if character.isprintable() and (character.isascii() or not ascii_only):
            return character
        return f"\\u{{{ord(character):x}}}"

    return '"' + "".join(map(escape, name)) + '"'


def unquote(quoted: str) -> str:
    def unescape(match: re.Match[str]) -> str:
        return match[2] or chr(int(match[1], 16))

    return re.sub(r"""\\u\{((?:10|[0-9a-f])?[0-9a-f]{1,4})\}|\\(["'\\])""", unescape, quoted[1:-1])
