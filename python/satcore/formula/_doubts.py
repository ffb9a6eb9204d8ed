"""Signs that a text which parses was meant in another way."""

from __future__ import annotations

import re
from collections.abc import Mapping

from satcore.formula._lexer import Token
from satcore.show._look_alikes import appearance, spelled_out
from satcore.show._source import Source

ALGEBRA_SIGNS = frozenset([*"+＋*∗×·⋅∙•'", r"\cdot", r"\times", r"\overline", r"\bar"])
_USE_ALGEBRA = 'notation="algebra" (--notation algebra)'


def check_names(source: Source, names: Mapping[str, Token]) -> None:
    source.doubt_look_alikes({name: token.offset for name, token in names.items()})
    for name, token in names.items():
        if not name.isascii() and token.kind == "name":
            if (plain := appearance(name).lower()) in ("true", "false"):
                cause = f"{spelled_out(name)} looks like {plain!r}, but is a name"
                source.doubt("constant", cause, token.offset)
            elif "\u0305" in name:
                cause = f"{name} is read as a name; {_USE_ALGEBRA} reads a bar as a complement"
                source.doubt("algebra", cause, token.offset)


def check_habits(source: Source, names: Mapping[str, Token], signs: Mapping[str, int]) -> None:
    """Look for the habits of other notations, given where each connective is first spelled."""
    if "^" in signs and ("v" in signs or "V" in signs):
        cause = "beside v for 'or', ^ may mean 'and' or 'xor': write & or xor"
        raise source.error(cause, signs["^"])
    if ALGEBRA_SIGNS.isdisjoint(signs):
        return
    bare = [token for token in names.values() if token.kind == "name"]
    for _, name, offset in bare:
        if re.search("['′ʼ]", name) or re.fullmatch("[A-Za-z]\u0304|[ĀāĒēȲȳ]", name):
            cause = f"{name} is read as a name; {_USE_ALGEBRA} reads it with a complement"
            source.doubt("algebra", cause, offset)
    if product := _likely_product(bare):
        cause = f"{product.text} is read as one name; {_USE_ALGEBRA} reads it as a product"
        source.doubt("algebra", cause, product.offset)


def _likely_product(names: list[Token]) -> Token | None:
    """A name such as A.B, or AB where all are letters in order and two share one."""
    for token in names:
        if re.fullmatch(r"[A-Za-z][0-9]*(?:\.[A-Za-z][0-9]*)+", token.text):
            return token
    products = [re.findall(r"[A-Za-z][0-9]*|.", token.text) for token in names]
    factors = [factor for product in products for factor in product]
    if (
        all(product == sorted(set(product)) for product in products)
        and all(token.text.isupper() or token.text.islower() for token in names)
        and all(factor[0].isalpha() and factor.isascii() for factor in factors)
        and len(set(factors)) < len(factors)
    ):
        return next(name for name, product in zip(names, products, strict=True) if product[1:])
    return None
