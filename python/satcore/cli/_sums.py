"""The text of `--minimize` and `--maximize`, such as `2 p + 0.5*(q & r) - s + 1`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from decimal import Decimal

from satcore._errors import ParseError
from satcore._exact import Exact, exact, quotient
from satcore._problems.sums import Sum
from satcore.formula import parse
from satcore.formula._syntax.parser import Notation

# Quotes, arrows and brackets hold signs that end no term. So does the exponent of a number.
_PIECE = re.compile(
    r""""(?:[^"\\]|\\.)*"|(?<![\w)\]'])'(?:[^'\\]|\\.)*'|<?-+>|<-+|(?<![\w.])[0-9.]+[eE][+-][0-9]|.""",
    re.DOTALL,
)
_WEIGHT = re.compile(
    r"\s*(?P<top>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,4})?)"
    r"(?:\s*/\s*(?P<bottom>0*[1-9][0-9]*))?\s*(?P<times>[*·×])?"
)
_SIGNS = {"+": 1, "-": -1, "−": -1}
# `p * 1` would pass for a conjunction.
_PRODUCT = re.compile(r"[*·×]\s*[0-9.]+\s*$")


def parse_sum(text: str, notation: Notation) -> Sum:
    """Terms are joined by + and -. Each is a number, a formula, or a number and a formula."""
    items, weights = [], []
    constant: Exact = 0
    for sign, start, end in _terms(text):
        weight: Exact = sign
        if number := _WEIGHT.match(text, start, end):
            top = exact(Decimal(number["top"]), "a weight")
            weight, start = quotient(sign * top, int(number["bottom"] or 1)), number.end()
            if not number["times"] and not text[start:end].strip():
                constant += weight
                continue
        if late := _PRODUCT.search(text, start, end):
            cause = "a weight comes before its formula"
            raise ParseError(cause, line=1, column=late.start() + 1, text=text)
        try:
            items.append(parse(" " * start + text[start:end], notation=notation))
        except ParseError as error:
            column = max(error.column, start + 1)
            raise ParseError(error.message, line=1, column=column, text=text) from None
        weights.append(weight)
    return Sum(items, weights) + constant


def _terms(text: str) -> Iterator[tuple[int, int, int]]:
    """The sign of each, and where the rest of it starts and ends."""
    sign, start, depth = 1, 0, 0
    for piece in _PIECE.finditer(text):
        depth += (piece[0] in ("(", "[", "{")) - (piece[0] in (")", "]", "}"))
        if piece[0] in _SIGNS and depth == 0:
            if text[start : piece.start()].strip():
                yield sign, start, piece.start()
                sign = 1
            sign, start = sign * _SIGNS[piece[0]], piece.end()
    yield sign, start, len(text)
