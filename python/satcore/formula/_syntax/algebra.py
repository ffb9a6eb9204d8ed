"""The tokens of Boolean algebra, in which a name is one letter: AB' + A'C."""

from __future__ import annotations

import re
import unicodedata

from satcore.formula._syntax.connectives import CONSTRAINTS, FUNCTIONS
from satcore.formula._syntax.lexer import PRIME, Lexer, Token, subscripted
from satcore.formula._syntax.spelling import INDEX_LIST, INFIX_WORDS, RESERVED, is_mark

_WORDS = {word: kind for word, kind in (RESERVED | INFIX_WORDS).items() if word[1:].isalpha()}
_WORDS = {word: kind for word, kind in _WORDS.items() if word.isalpha()}
_BAR = "[\u0304\u0305]"
_LETTERS = re.compile(r"[A-Za-z]+(?:_(?i:most|least))?")
# Bars and primes may stand between the letter and its subscript.
_VARIABLE = re.compile(
    rf"""(?P<bars>{_BAR}*) (?P<primes>(?:{PRIME})+(?=[_₀-₉]))?
    (?: (?P<digits>(?:_?(?:[0-9]{_BAR}*)+ | (?:[₀-₉]{_BAR}*)+))
      | _(?P<letters>[a-z]+|[A-Z])
      | _\{{(?P<subscript>{INDEX_LIST})\}} )?
    (?P<indices>(?:\[\s*-?[0-9]+(?:\s*,\s*-?[0-9]+)*+\s*\])*+) (?P<late_bars>{_BAR}*)""",
    re.VERBOSE,
)
_LIKE_A_WORD = re.compile(r"[A-Z][a-z]{2,}")
_DIGITS = re.compile(r"[0-9]+")


def is_variable(name: str) -> bool:
    """Whether a name needs no quotes."""
    pattern = r".(?:_?[0-9]+|[₀-₉]+|\[[0-9]+(?:,[0-9]+)*\])?"
    return _letter(name[0]) == (name[0], 0) and re.fullmatch(pattern, name) is not None


def spells_a_word(product: str) -> bool:
    """Whether letters that stand side by side in this text might be read as something else."""
    words = (word.lower() for word in _LETTERS.findall(product))
    return bool(_LIKE_A_WORD.search(product)) or any(
        word in _WORDS or word in FUNCTIONS or word in CONSTRAINTS for word in words
    )


def _letter(character: str) -> tuple[str, int] | None:
    """A letter without its bar, and the number of bars: Ā is one character."""
    if not character.isalpha() or unicodedata.category(character) == "Lm":
        return None
    parts = unicodedata.normalize("NFD", character)
    return (parts[0], 1) if parts[1:] == "\u0304" else (character, 0)


class AlgebraLexer(Lexer):
    _complemented = Lexer._complemented | {"name", "quoted", "number", "label", "⊤", "⊥"}

    def _read(self, offset: int, end: int, after_name: bool) -> tuple[list[Token], int]:
        text = self.source.text
        character = text[offset]
        if letter := _letter(character):
            return self._word(offset, end) or self._variable(*letter, offset, end)
        if digits := _DIGITS.match(text, offset, end):
            if after_name:
                cause = "write a subscript before the prime, and · before a constant"
                raise self.source.error(cause, offset)
            return [Token("number", digits[0], offset)], digits.end()
        if character == ".":
            return [Token("∧", ".", offset)], offset + 1
        if character in "'‘`":
            raise self.source.error('a prime follows its operand, and names take "…"', offset)
        if is_mark(character):
            raise self.source.error(r"only a letter takes a bar: use (…)' or \overline{…}", offset)
        tokens, stop = super()._read(offset, end, after_name)
        if tokens and tokens[-1].kind == "name" and character != "\\":
            raise self._unexpected(offset)
        return tokens, stop

    def _word(self, offset: int, end: int) -> tuple[list[Token], int] | None:
        """A connective or a function that is spelled out, and is no part of a longer product."""
        text = self.source.text
        if text[offset - 1 : offset].isalpha() or not (word := _LETTERS.match(text, offset, end)):
            return None
        key, after = word[0].lower().replace("_", ""), text[word.end() : word.end() + 1]
        if key in _WORDS and not (after.isalnum() or after == "_"):
            return [Token(_WORDS[key], word[0], offset)], word.end()
        if after == "(" and (key in FUNCTIONS or key in CONSTRAINTS):
            return [Token("name", word[0], offset)], word.end()
        if like := _LIKE_A_WORD.search(word[0]):
            cause = (
                f'write "{like[0]}" in quotes for one name, or {"·".join(like[0])} for a product'
            )
            raise self.source.error(cause, offset + like.start())
        return None

    def _variable(self, letter: str, bars: int, offset: int, end: int) -> tuple[list[Token], int]:
        match = _VARIABLE.match(self.source.text, offset + 1, end)
        assert match is not None, "every part is optional"
        digits = match["digits"] or ""
        name = letter + re.sub(_BAR, "", digits)
        if subscript := match["letters"] or match["subscript"]:
            name = subscripted(name, subscript)
        name += "".join(match["indices"].split())
        # A bar that goes on over the subscript is still one bar.
        bars = bars + len(match["bars"]) or int(bool(re.search(_BAR, match[0])))
        primes = re.findall(PRIME, match["primes"] or "")
        complements = [Token("'", "'", offset)] * (bars + len(primes) + primes.count("″"))
        return [Token("name", name, offset), *complements], match.end()
