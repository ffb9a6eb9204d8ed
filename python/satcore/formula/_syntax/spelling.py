"""How connectives and names are written: what the parser and the printer must agree on."""

from __future__ import annotations

import re
import unicodedata

from satcore._text.look_alikes import appearance
from satcore._text.name_lists import whole_indices
from satcore.formula._nodes import And, Formula, Iff, Implies, Not, Or, Xor

# A higher number binds tighter.
PRECEDENCE: dict[type[Formula], int] = {Iff: 1, Implies: 2, Or: 3, Xor: 4, And: 5, Not: 6}
TIGHTEST = 7


def _by_spelling(spellings: dict[str, str]) -> dict[str, str]:
    return {
        each: symbol for symbol, others in spellings.items() for each in (symbol, *others.split())
    }


# These are never names, even in `\text{}`. Words are in lower case.
RESERVED = _by_spelling(
    {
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
)
# Every spelling, with the symbol that it stands for.
SYMBOLS = RESERVED | _by_spelling(
    {
        "¬": r"– ‐ ‑ ˜ ～ ！ \overline \bar",
        "∧": r"* ∗ × ∙ • ˄ ＆ \times \ast \bullet",
        "∨": "+ ＋ ˅ ｜",
        "→": "–> —> −>",
        "↔": "<–> <—> <−> ⧦",
        "←": r"<- <-- <== <– ⇐ ⟵ ⟸ \gets \leftarrow \Leftarrow \longleftarrow \Longleftarrow"
        r" \impliedby",
        "↛": r"⇏ \nrightarrow \nRightarrow \not\to \not\rightarrow \not\Rightarrow",
        ">>": "",
        "↑": r"⊼ \uparrow \barwedge",
        "↓": r"⊽ \downarrow",
        "⊙": r"\odot",
        "==": "===",
        "!=": r"!== <> <~> ≠ ≢ ↮ ⇎ \ne \neq \nleftrightarrow \nLeftrightarrow \not\equiv"
        r" \not\leftrightarrow \not\Leftrightarrow",
        "(": "（",
        ")": "）",
        ",": "，",
    }
)
DASHES = ("-", "−", "–", "‐", "‑")
# Connectives between two operands, and names wherever a name can stand.
INFIX_WORDS = {"nand": "↑", "nor": "↓", "xnor": "⊙", "v": "∨", "Λ": "∧"}

# `\w` lacks the combining marks of many scripts, so this admits too much: see `stray_character`.
_WIDE_SYMBOLS = "".join(symbol for symbol in SYMBOLS if len(symbol) == 1 and not symbol.isascii())
_LETTER = rf"(?:\w|[^\x00-\x7f\s{_WIDE_SYMBOLS}—\u200b\ufeff])"
WORD = rf"(?!\d){_LETTER}++(?:\.{_LETTER}++)*+'*"
INDEX_LIST = rf"\s*-?{_LETTER}++(?:\s*,\s*-?{_LETTER}++)*+\s*"
# A decimal is an index only as Python prints it: 1.10 may be a version.
_INDEX = rf"-?(?:(?:0|[1-9][0-9]*+)\.(?:[0-9]*[1-9]|0)|{_LETTER}++)"
INDICES = rf"(?:\[\s*{_INDEX}(?:\s*,\s*{_INDEX})*+\s*\])*+"
MACRON = re.compile("[A-Za-z]\u0304|[ĀāĒēĪīŌōŪūȲȳḠḡ]")  # a complement in algebra
_BARE_NAME = re.compile(rf"({WORD}){INDICES}")

# The start of Wolfram's Nand[p, q], which has the form of an indexed name. Nand[1, 2] is a name.
_ARGUMENT = r"\s*[^\W\d][^\s,\[\]]*+\s*"
WOLFRAM_CALL = (
    rf"(?:Nand|Nor|Xnor|Equivalent)(?=\[{_ARGUMENT}(?:,{_ARGUMENT})++\](?!\[))"
    rf"|If(?=\[{_ARGUMENT},{_ARGUMENT},{_ARGUMENT}\](?!\[))"
)
_WOLFRAM_CALL = re.compile(WOLFRAM_CALL)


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


def is_mark(character: str) -> bool:
    """Whether it is drawn on the character before it."""
    return unicodedata.category(character)[0] == "M"


def is_bare(name: str) -> bool:
    """Whether a name reads back as itself without quotes."""
    match = _BARE_NAME.fullmatch(name)
    return (
        match is not None
        and match[1].lower() not in RESERVED
        and name.split() == [name]
        and stray_character(name) is None
        and not _WOLFRAM_CALL.match(name)
        and (name == match[1] or whole_indices(name) == name)
        and (name.isascii() or not _looks_like_another_thing(name))
    )


def _looks_like_another_thing(name: str) -> bool:
    is_barred = "\u0305" in name or MACRON.fullmatch(name) is not None
    return is_barred or is_mark(name[0]) or appearance(name).lower() in ("true", "false")
