"""Text as LaTeX that pdfLaTeX sets as it was written, and back."""

import re
import unicodedata

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)


def greek_letter(name: str) -> str:
    """The letter of a command such as `lambda` or `Phi`. Raises `KeyError` for any other."""
    case = "CAPITAL" if name[:1].isupper() else "SMALL"
    return unicodedata.lookup(f"GREEK {case} LETTER {name.upper().replace('MBD', 'MD')}")


GREEK = {greek_letter(name): f"\\{name}" for name in _GREEK_NAMES.split()}
_SYMBOLS = r"""
    ¬ \neg  ∧ \land  ∨ \lor  → \rightarrow  ← \leftarrow  ↔ \leftrightarrow  ⊕ \oplus  ⊙ \odot
    ⇒ \Rightarrow  ⇐ \Leftarrow  ⇔ \Leftrightarrow  ↑ \uparrow  ↓ \downarrow  ⊤ \top  ⊥ \bot
    ≤ \leq  ≥ \geq  ≠ \neq  ≡ \equiv  ≈ \approx  − -  · \cdot  … \ldots  ′ '  ∅ \emptyset
    ∈ \in  ∉ \notin  ⊂ \subset  ⊆ \subseteq  ⊃ \supset  ∪ \cup  ∩ \cap  ∀ \forall  ∃ \exists
    ⊢ \vdash  ⊨ \models  ∞ \infty  ℓ \ell  ς \varsigma  ϕ \phi{}  ϵ \epsilon{}  ϑ \vartheta
    \ \backslash  < <  > >  | |
""".split()  # noqa: SIM905
_ITALICS = "".join(map(chr, range(ord("𝐴"), ord("𝑧") + 1))).replace("\U0001d455", "ℎ")
_MATH = {
    **dict(zip(_SYMBOLS[::2], _SYMBOLS[1::2], strict=True)),
    **GREEK,
    # LaTeX has no commands for the Greek letters that look like Latin ones.
    **{
        greek: rf"\mathrm{{{latin}}}"
        for greek, latin in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)
    },
    **{digit: f"_{value}" for value, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{digit: f"^{value}" for value, digit in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{italic: rf"\mathit{{{unicodedata.normalize('NFKC', italic)}}}" for italic in _ITALICS},
    # \Box would need a package.
    "□": r"\sqcup\llap{$\sqcap$}",
}
_ESCAPES = {
    **{symbol: rf"\ensuremath{{{command}}}" for symbol, command in _MATH.items()},
    **{symbol: f"\\{symbol}" for symbol in "#$%&_{}"},
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "`": r"\textasciigrave{}",
}
_ESCAPE = str.maketrans(_ESCAPES)
_LIGATURE = re.compile(r"([-,' ])(?=\1)")  # and spaces, which would be merged

_UNESCAPES = {escape: character for character, escape in _ESCAPES.items()}
_UNESCAPES |= {r"\textbackslash{}": "\\", "{}": ""}
ESCAPED = "|".join(map(re.escape, _UNESCAPES))


def escape(text: str) -> str:
    """For text mode."""
    return _LIGATURE.sub(r"\1{}", text.translate(_ESCAPE))


def unescape(latex: str) -> str:
    return re.sub(ESCAPED, lambda escaped: _UNESCAPES[escaped[0]], latex)
