"""The lines of a formula file, and signs that it is a list, a fragment or no formula at all."""

from __future__ import annotations

import re
from collections.abc import Sequence

from satcore._text.source import LINE_END, Source
from satcore.formula._syntax.lexer import Delimiter
from satcore.formula._syntax.spelling import DASHES

_MARKER = re.compile(
    r"[\s\ufeff]*+(?:[•◦▪▫‣⁃●○■]\s*|(?:[*+·∙—]|[1-9][0-9]*[.):]|\([1-9][0-9]*\))\s+)(?=\S)"
)
_DASH = re.compile(rf"(?<![^\r\n])(?:[^\S\r\n]|\ufeff)*+([{''.join(DASHES)}])\s")
_NO_FORMULA = re.compile(r"[\s\ufeff]*+(?:\Z|[#%]|//)")
# What a failed download leaves, where it would parse.
_HTTP_ERROR = re.compile(
    r"[\s\ufeff]*+(Not (?:Found|found|Acceptable|Implemented)|Forbidden|Unauthorized)\s*"
)


def lines(text: str) -> list[tuple[int, int]]:
    """Where each line starts and ends. A bullet or a number before every formula is left out."""
    edges = [0, *(edge for end in LINE_END.finditer(text) for edge in end.span()), len(text)]
    spans = list(zip(edges[::2], edges[1::2], strict=True))
    items, markers = [], []
    for start, end in spans:
        if marker := _MARKER.match(text, start, end):
            items.append((marker.end(), end))
            markers.append(marker[0].strip())
        elif _NO_FORMULA.match(text, start, end):
            items.append((start, end))
        else:
            return spans
    # A lone (1) is the constant, and a list does not start at 404.
    is_list = markers and markers != ["(1)"] and re.findall("[0-9]+", markers[0]) in ([], ["1"])
    return items if is_list else spans


def check_dashes(source: Source, count: int) -> None:
    """Refuse a line such as "- p", unless it is the one formula of a text that is no file."""
    if (source.name is not None or count > 1) and (dash := _DASH.search(source.text)):
        cause = "this dash may be a bullet or 'not': remove it, or write ~ or no space after it"
        raise source.error(cause, dash.start(1))


def check_whole(source: Source, delimiters: Sequence[Delimiter]) -> None:
    """Refuse what a download that failed or stopped has left."""
    if source.name is not None and (message := _HTTP_ERROR.fullmatch(source.text)):
        cause = "this is a web server's error: download it again, or put the name in quotes"
        raise source.error(cause, message.start(1))
    if delimiters and delimiters[-1].opens:
        start, end, _ = delimiters[-1]
        # A `$` that ends a line, or stands alone on one, may close what an earlier line opened.
        if source.text[start] != "$" or not _NO_FORMULA.match(LINE_END.split(source.text[end:])[0]):
            cause = f"this {source.text[start:end]} is never closed, so the text may be cut off"
            raise source.error(cause + ": close it, or remove it", start)
