"""Keeping a user's text as text in each output format."""

import html
import unicodedata

_LATEX_MATH = {
    "¬": r"\neg",
    "∧": r"\land",
    "∨": r"\lor",
    "→": r"\rightarrow",
    "←": r"\leftarrow",
    "↔": r"\leftrightarrow",
    "⊕": r"\oplus",
    "⊤": r"\top",
    "⊥": r"\bot",
    "≤": r"\leq",
    "≥": r"\geq",
    "−": "-",
    "·": r"\cdot",
    "…": r"\ldots",
    # \Box would need a package.
    "□": r"\sqcup\llap{$\sqcap$}",
    "\\": r"\backslash",
    "<": "<",
    ">": ">",
    "|": "|",
} | {
    unicodedata.lookup(f"GREEK SMALL LETTER {name.upper().replace('LAMBDA', 'LAMDA')}"): f"\\{name}"
    for name in (
        *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa"),
        *("lambda", "mu", "nu", "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi"),
        *("psi", "omega"),
    )
}
_LATEX = str.maketrans(
    {symbol: rf"\ensuremath{{{command}}}" for symbol, command in _LATEX_MATH.items()}
    | {symbol: f"\\{symbol}" for symbol in "#$%&_{}"}
    # At the start of a row these would be read as arguments of the line break before it.
    | {symbol: f"{{{symbol}}}" for symbol in "[*"}
    | {"~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
)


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
    return plain(text).translate(_LATEX)
