"""Telling a saved explanation from a file of the user's."""

import re

_WINDOW = 1 << 20
_FONTS = "DejaVu Sans,Verdana,sans-serif"
# How each format begins, also in the files of earlier releases.
_BEGINNINGS = [
    r".*\n(?:(?:─|┼)+\n|(?:├|└)─ )",  # a table or a tree
    r"component 1\n  ",  # an implication graph
    r"(?:.*\n)?(?:Satisfiable(?:, by|\. Taking) |Unsatisfiable: (?:every branch|□))",  # a tiny one
    rf'digraph {{\n  graph \[fontname="{_FONTS}", fontcolor="#1c2128"',
    rf'<\?xml(?s:.*?)font-family="{_FONTS}"[^>]*fill="#1c2128"',
    r'(?:<svg |<!DOCTYPE html>\n(?:.*\n){2}).*class="tex2jax_ignore mathjax_ignore"',
    r"\\begin\{tabular\}.*\n.*\n\\hline(?:\\rule\{0pt\}\{2\.6ex\}%|\n\\end)",
    r"(?s:\x89PNG.{33}bKGD\x00\xff\x00\xff\x00\xff.{8}IDAT)",  # with only the chunks of Graphviz
]


def holds_explanation(path: str) -> bool:
    with open(path, "rb") as file:
        start = file.read(_WINDOW)
    return any(re.match(pattern.encode(), start) for pattern in _BEGINNINGS)
