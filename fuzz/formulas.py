"""Fuzz the parsers of formulas and of set notation: python fuzz/formulas.py -max_total_time=600."""

import sys
import warnings

import atheris

with atheris.instrument_imports(include=["satcore"]):
    import satcore as sc
    import satcore.clauses._set_notation
    import satcore.formula._syntax.parser

WORDS = [
    *[
        "p",
        "q",
        "r",
        "x[1,2]",
        "(",
        ")",
        "(",
        ")",
        "{",
        "}",
        "{",
        "}",
        "[",
        "]",
        ",",
        ",",
        "~",
        "&",
        "|",
        "^",
        "->",
        "<->",
        "¬",
        "∧",
        "∨",
        "→",
        "↔",
        "⊕",
        "⊤",
        "⊥",
        "□",
        '"',
        "'",
        "$",
        "#",
        "\\",
        "-1",
        "2",
        "0",
    ],
    *[
        "and",
        "or",
        "not",
        "ite",
        "atmost",
        "atleast",
        "exactly",
        "true",
        "\\land",
        "\\neg",
        "\\{",
        "\\}",
        "\\left(",
        "\\right)",
        "*",
        ":",
        "_",
    ],
    *"+ · nand nor xnor v <- == != % // Equivalent Nand If \\overline \u0305 𝑝".split(),  # noqa: SIM905
    " ",
    "\n",
]


def check(data: bytes) -> None:
    """Any text is a `ParseError`, or something that prints and parses back to itself."""
    if data[:1] < b"\x80":
        text = "".join(WORDS[byte % len(WORDS)] if byte > 127 else chr(byte) for byte in data[1:])
    else:
        text = data[1:].decode(errors="replace")
    for parse in (sc.parse, sc.CNF.parse):
        try:
            value = parse(text)
        except sc.ParseError as error:
            assert error.line >= 1 and error.column >= 1 and str(error)
            continue
        again = parse(str(value))
        assert again == value if parse is sc.parse else str(again) == str(value), text
    for notation in ("standard", "algebra"):
        try:
            f = sc.parse(text, notation=notation)
        except sc.ParseError:
            continue
        assert sc.parse(format(f, "latex")) is f, text
        assert sc.equivalent(sc.parse(format(f, "algebra"), notation="algebra"), f), text


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()
