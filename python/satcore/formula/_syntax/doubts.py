"""Signs that a text which parses may have been meant in another way."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect
from collections.abc import Mapping, Sequence

from satcore._text.look_alikes import appearance, are_ordinary, spelled_out
from satcore._text.source import Source
from satcore.formula._nodes import FALSE, TRUE, Atom, Formula
from satcore.formula._syntax.lexer import Delimiter, Token
from satcore.formula._syntax.spelling import MACRON

ALGEBRA_SIGNS = frozenset([*"+＋*∗×·⋅∙•'", r"\cdot", r"\times", r"\overline", r"\bar"])
_USE_ALGEBRA = 'use notation="algebra"'
_FACTOR = re.compile(r"[A-Za-z](?:_?[0-9]+|[₀-₉]+)?")
_NEIGHBOURS = 6
_CONSTANTS = {"true": TRUE, "false": FALSE}


def meanings(source: Source, names: Mapping[str, Token]) -> dict[str, Formula]:
    """The names that are another spelling of an atom or a constant, with what they stand for."""
    if are_ordinary(names):
        return {}
    offsets = {name: token.offset for name, token in names.items()}
    found: dict[str, Formula] = {x: Atom(one) for x, one in source.respellings(offsets).items()}
    for kind, name, offset in names.values():
        if kind != "name" or name.isascii():
            continue
        if (word := appearance(name).lower()) in _CONSTANTS:
            if unicodedata.normalize("NFKC", name).lower() != word:
                cause = f"{spelled_out(name)} looks like {word}: retype it, or put it in quotes"
                raise source.error(cause, offset)
            found[name] = _CONSTANTS[word]
        elif MACRON.fullmatch(name) and unicodedata.normalize("NFD", name)[0] in names:
            raise source.error(_either(name, "a complement"), offset)
    return found


def check_habits(source: Source, names: Mapping[str, Token], signs: Mapping[str, int]) -> None:
    """Refuse the habits of other notations, given where each connective is first spelled."""
    if "^" in signs and ("v" in signs or "V" in signs):
        cause = "beside v for 'or', ^ may mean 'and' or 'xor': write & or xor"
        raise source.error(cause, signs["^"])
    if ALGEBRA_SIGNS.isdisjoint(signs):
        return
    bare = [token for token in names.values() if token.kind == "name"]
    for _, name, offset in bare:
        if re.search("['′ʼ]", name) or MACRON.fullmatch(name):
            raise source.error(_either(name, "a complement"), offset)
    if product := _likely_product(bare):
        raise source.error(_either(product.text, "a product"), product.offset)


def _either(name: str, reading: str) -> str:
    return f'{name} may be {reading} or a name: {_USE_ALGEBRA}, or write "{name}" in quotes'


def check_delimiters(
    source: Source, delimiters: Sequence[Delimiter], first: Token, second: Token, first_wins: bool
) -> None:
    """Refuse a connective that takes an operand from one inside LaTeX's delimiters."""
    low, high = (bisect(delimiters, (token.offset,)) for token in (first, second))
    if low == high:
        return
    if first_wins:
        edge = delimiters[high - 1]
        is_torn = edge.opens and source.text[edge.end : second.offset].strip()
    else:
        edge = delimiters[low]
        is_torn = (
            not edge.opens and source.text[first.offset + len(first.text) : edge.start].strip()
        )
    if is_torn:
        cause = r"'$' and '\(' do not group: add brackets, or use only one pair"
        raise source.error(cause, second.offset)


def _likely_product(names: list[Token]) -> Token | None:
    """A name such as A.B, or one such as AB where no name is a word."""
    for token in names:
        if re.fullmatch(r"[A-Za-z][0-9]*(?:\.[A-Za-z][0-9]*)+", token.text):
            return token
    if all(_may_be_algebra(token.text) for token in names):
        return next((token for token in names if not _FACTOR.fullmatch(token.text)), None)
    return None


def _may_be_algebra(name: str) -> bool:
    """Two factors, or more in one case that are in order or neighbours in the alphabet."""
    factors = _FACTOR.findall(name)
    if "".join(factors) != name:
        return False
    are_neighbours = ord(max(factors)[0]) - ord(min(factors)[0]) < _NEIGHBOURS
    is_orderly = are_neighbours or factors == sorted(set(factors))
    return len(factors) <= 2 or (is_orderly and (name.isupper() or name.islower()))
