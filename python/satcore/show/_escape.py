"""Keeping a user's text as text in each output format."""

import html
import unicodedata

from satcore._text.latex import escape


def plain(text: str) -> str:
    """The text on one line, with control characters spelled out so that no terminal obeys them."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def width(text: str) -> int:
    """How many terminal columns printable text takes."""
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.combining(char) else 1 + (unicodedata.east_asian_width(char) in "WF")
        for char in text
    )


def for_html(text: str) -> str:
    return html.escape(plain(text))


def for_dot(text: str) -> str:
    """Text for an HTML-like label, where Graphviz still expands sequences such as `\\N`."""
    return html.escape(plain(text), quote=False).replace("\\", "\\\\")


def for_latex(text: str) -> str:
    latex = escape(plain(unicodedata.normalize("NFC", text)))
    # At the start of a row these would be read as arguments of the line break before it.
    return f"{{{latex[0]}}}{latex[1:]}" if latex.startswith(("[", "*")) else latex
