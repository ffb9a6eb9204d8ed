"""WCNF with the weights that PySAT takes and satcore's reader does not, such as negative ones."""

import re
from contextlib import suppress
from decimal import Decimal
from typing import Any

from satcore._errors import ParseError
from satcore.compat.pysat._text import parsed

_NUMBER = rb"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,4})?"
# Of the comments, only the counts of the MaxSAT Evaluation are left in the text.
_TOP = re.compile(
    rb"\A((?:\s|c .*)*+p[ \t]+wcnf\+?[ \t]+\d+[ \t]+\d+)[ \t]+(%s)[ \t]*$" % _NUMBER, re.I | re.M
)
_WEIGHTED_LINE = re.compile(rb"^[ \t]*(-?%s)(?=[ \t])" % _NUMBER, re.MULTILINE)


def top_of(text: bytes) -> int | Decimal | None:
    found = _TOP.match(text)
    return _number(found[2]) if found else None


def is_hard(word: str, top: int | Decimal | None) -> bool:
    if top is not None and re.fullmatch(_NUMBER, word.encode()):
        return _number(word.encode()) >= top
    return word == "h"


def parsed_wcnf(text: bytes, top: Any, name: str) -> tuple[Any, list[tuple[Any, Any]]]:
    """The core's document, and the soft clauses after their weights."""
    with suppress(ParseError):  # a fault shows again below
        if (document := parsed(text, True, name)).scale == 1:
            return document, document.objective.soft()
    return _with_any_weights(text, top, name)


def _number(word: bytes) -> int | Decimal:
    number = Decimal(word.decode())
    return int(number) if number == number.to_integral_value() else number


def _with_any_weights(text: bytes, top: Any, name: str) -> tuple[Any, list[tuple[Any, Any]]]:
    """Reads negative and decimal weights, with 1 in their place. Each line has one clause."""
    weights: list[int | Decimal] = []

    def stand_in(found: re.Match[bytes]) -> bytes:
        weight = _number(found[1])
        if is_soft := top is None or weight < top:
            weights.append(weight)
        return (b"1" if is_soft else b"h").ljust(len(found[0]))

    for number, line in enumerate(text.split(b"\n"), 1):
        if _WEIGHTED_LINE.match(line) and (words := line.split()[1:]).count(b"0") != 1:
            fault = "has two clauses" if b"0" in words else "does not end with 0"
            raise ParseError(f"this line {fault}", line=number, column=1, source=name)
    document = parsed(_WEIGHTED_LINE.sub(stand_in, _TOP.sub(rb"\1", text)), True, name)
    clauses = [clause for _, clause in document.objective.soft()]
    if len(clauses) != len(weights):
        raise ParseError("a soft clause does not start its line", line=1, column=1, source=name)
    return document, list(zip(weights, clauses, strict=True))
