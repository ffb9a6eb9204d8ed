"""Formulas to text that parses back, with no more brackets than their shape needs."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from satcore.formula._constraints import Constraint
from satcore.formula._nodes import TRUE, And, Atom, Formula, Iff, Implies, Ite, Not, Or, Xor
from satcore.formula._positions import tree_size
from satcore.formula._spelling import LATEX_ESCAPES, PRECEDENCE, is_bare, quote
from satcore.formula._walk import postorder

_REPR_LENGTH = 300
# Shared parts get labels when writing them out takes this many positions, and this many per node.
_LARGE_TREE, _LARGE_GROWTH = 100_000, 20
_TIGHTEST = max(PRECEDENCE.values()) + 1


def _unicode_name(name: str) -> str:
    return name if is_bare(name) else quote(name)


def _ascii_name(name: str) -> str:
    return name if name.isascii() and is_bare(name) else quote(name, ascii_only=True)


def _latex_name(name: str) -> str:
    def escape(text: str) -> str:
        return "".join(LATEX_ESCAPES.get(character, character) for character in text)

    if not is_bare(name):
        return rf"\text{{{escape(quote(name))}}}"
    match = re.fullmatch(r"([A-Za-z]+)(?:_([0-9]+)|\[([A-Za-z0-9]+(?:,[A-Za-z0-9]+)+)\])?", name)
    if match is None:
        return rf"\text{{{escape(name)}}}"
    stem = match[1] if len(match[1]) == 1 else rf"\mathit{{{match[1]}}}"
    subscript = match[2] or match[3]
    return f"{stem}_{{{subscript}}}" if subscript else stem


class _Style(NamedTuple):
    negation: str
    infixes: tuple[str, ...]  # in the order of _INFIXES
    constants: tuple[str, str]
    function: str
    name: Callable[[str], str]


_INFIXES: tuple[type[Formula], ...] = (And, Or, Xor, Implies, Iff)
_UNICODE = _Style("¬", tuple("∧∨⊕→↔"), ("⊥", "⊤"), "{}", _unicode_name)
_STYLES = {
    "unicode": _UNICODE,
    "ascii": _Style("~", ("&", "|", "^", "->", "<->"), ("false", "true"), "{}", _ascii_name),
    "latex": _Style(
        r"\neg ",
        (r"\land", r"\lor", r"\oplus", r"\to", r"\leftrightarrow"),
        (r"\bot", r"\top"),
        r"\operatorname{{{}}}",
        _latex_name,
    ),
}


def format_formula(root: Formula, specification: str) -> str:
    """Write in a named style. Any other specification pads the Unicode text, as for `str`."""
    style = _STYLES.get(specification or "unicode")
    if style is None:
        if specification.isalpha() and specification != "s":
            raise ValueError(f"unknown style {specification!r}: use 'unicode', 'ascii' or 'latex'")
        return format(str(root), specification)
    labels: dict[Formula, str] = {}
    text = []
    for node in _parts_to_label(root):
        label = f"@{len(labels) + 1}"
        text += [label, " := ", *_pieces(node, style, labels), "; "]
        labels[node] = label
    return "".join([*text, *_pieces(root, style, labels)])


def abbreviate(root: Formula, length: int = _REPR_LENGTH) -> str:
    """The Unicode text, cut off at about `length` characters."""
    text = ""
    for piece in _pieces(root, _UNICODE, {}):
        text += piece
        if len(text) > length:
            return text[:length].rstrip() + "…"
    return text


def connective(node: Formula) -> str:
    """What stands at a node of the parse tree."""
    if isinstance(node, Constraint):
        weights = f", weights {list(node.weights)}" if _is_weighted(node) else ""
        return f"{type(node).__name__} {node.k}{weights}"
    if type(node) in _INFIXES:
        return _UNICODE.infixes[_INFIXES.index(type(node))]
    return "¬" if type(node) is Not else "Ite" if type(node) is Ite else str(node)


def _is_weighted(node: Constraint) -> bool:
    return any(weight != 1 for weight in node.weights)


def _parts_to_label(root: Formula) -> list[Formula]:
    size = tree_size(root)
    if size < _LARGE_TREE:
        return []
    nodes = list(postorder(root))
    if size < _LARGE_GROWTH * len(nodes):
        return []
    uses = Counter(part for node in nodes for part in node._parts[getattr(node, "_extends", 0) :])
    # The arguments in a start that several chains share are written once for each of them.
    starts = Counter(node._parts[0] for node in nodes if getattr(node, "_extends", False))
    repeated: set[Formula] = set()
    for node in reversed(nodes):
        if starts[node] and (uses[node] or starts[node] > 1 or node in repeated):
            repeated.update(node._parts)
    return [node for node in nodes if node._parts and uses[node] + (node in repeated) > 1]


def _pieces(root: Formula, style: _Style, labels: Mapping[Formula, str]) -> Iterator[str]:
    names: dict[Formula, str] = {}
    pending: list[str | tuple[Formula, int]] = [(root, 0)]  # a node, and how tightly it must bind
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            yield item
            continue
        node, needed = item
        if type(node) is Atom:
            yield names.get(node) or names.setdefault(node, style.name(node.name))
        elif node in labels:
            yield labels[node]
        elif PRECEDENCE.get(type(node), _TIGHTEST) < needed:
            pending += [")", (node, 0), "("]
        else:
            pending += reversed(_layout(node, style))


def _layout(node: Formula, style: _Style) -> list[str | tuple[Formula, int]]:
    kind = type(node)
    if kind is Not:
        return [style.negation, (node.args[0], PRECEDENCE[Not])]
    if kind in _INFIXES:
        infix, level = f" {style.infixes[_INFIXES.index(kind)]} ", PRECEDENCE[kind]
        layout = _separated(node, infix, level + 1)
        if kind is Implies:
            layout[-1] = (node.args[1], level)
        elif kind in (Xor, Iff):
            layout[0] = (node.args[0], level)
        return layout
    function = style.function.format(kind.__name__)
    if isinstance(node, Constraint):
        weights = f", {list(node.weights)}" if _is_weighted(node) else ""
        return [f"{function}({node.k}, [", *_separated(node, ", ", 0), f"]{weights})"]
    if kind is Ite:
        return [f"{function}(", *_separated(node, ", ", 0), ")"]
    return [style.constants[node is TRUE]]


def _separated(node: Formula, separator: str, needed: int) -> list[str | tuple[Formula, int]]:
    layout: list[str | tuple[Formula, int]] = []
    for argument in node.args:
        layout += [separator, (argument, needed)]
    return layout[1:]
