"""Formulas to text that parses back, with no more brackets than their shape needs."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from satcore._text.latex import GREEK, escape
from satcore._text.look_alikes import needing_escapes
from satcore._text.quotes import quote
from satcore.formula._constraints import Constraint
from satcore.formula._nodes import TRUE, And, Atom, Formula, Iff, Implies, Ite, Not, Or, Xor
from satcore.formula._positions import tree_size
from satcore.formula._syntax.algebra import is_variable, spells_a_word
from satcore.formula._syntax.spelling import PRECEDENCE, TIGHTEST, is_bare
from satcore.formula._walk import postorder

_REPR_LENGTH = 300
# Shared parts get labels when writing them out takes this many positions, and this many per node.
_LARGE_TREE, _LARGE_GROWTH = 100_000, 20
_MATH_NAME = re.compile(
    rf"""(?P<stem>[{"".join(GREEK)}]|[A-Za-z][A-Za-z0-9]*(?:_[A-Za-z][A-Za-z0-9]+)*)
    (?: _(?P<subscript>[0-9]+|[A-Za-z])
      | \[(?P<indices>[A-Za-z0-9]+(?:,[A-Za-z0-9]+)+)\]
      | (?P<brackets>(?:\[[A-Za-z0-9]+\])+) )?""",
    re.VERBOSE,
)


def _unicode_name(name: str) -> str:
    return name if is_bare(name) else quote(name)


def _ascii_name(name: str) -> str:
    return name if name.isascii() and is_bare(name) else quote(name, ascii_only=True)


def _algebra_name(name: str) -> str:
    return name if is_variable(name) else quote(name)


def _boxed(text: str) -> str:
    return rf"\text{{{escape(text)}}}"


def _latex_name(name: str) -> str:
    if not is_bare(name):
        return _boxed(quote(name))
    if re.fullmatch(r"[A-Za-z]'+", name):
        return name
    match = _MATH_NAME.fullmatch(name)
    if match is None:
        return _boxed(name)
    stem = match["stem"]
    stem = GREEK.get(stem, stem) if len(stem) == 1 else rf"\mathit{{{escape(stem)}}}"
    subscript = match["subscript"] or match["indices"]
    return f"{stem}_{{{subscript}}}" if subscript else stem + (match["brackets"] or "")


class _Style(NamedTuple):
    negation: str
    infixes: tuple[str, ...]  # in the order of _INFIXES
    constants: tuple[str, str]
    function: str
    name: Callable[[str], str]
    arithmetic: str = "unicode"


_INFIXES: tuple[type[Formula], ...] = (And, Or, Xor, Implies, Iff)
_UNICODE = _Style("¬", tuple("∧∨⊕→↔"), ("⊥", "⊤"), "{}", _unicode_name)
_ALGEBRA = _Style("'", tuple("·+⊕"), ("0", "1"), "{}", _algebra_name)
_STYLES = {
    "algebra": _ALGEBRA,
    "unicode": _UNICODE,
    "ascii": _Style(
        "~", ("&", "|", "^", "->", "<->"), ("false", "true"), "{}", _ascii_name, "ascii"
    ),
    "latex": _Style(
        r"\neg ",
        (r"\land", r"\lor", r"\oplus", r"\to", r"\leftrightarrow"),
        (r"\bot", r"\top"),
        r"\operatorname{{{}}}",
        _latex_name,
        "latex",
    ),
}


def format_formula(root: Formula, specification: str) -> str:
    """Write in a named style. Any other specification pads the Unicode text, as for `str`."""
    style = _STYLES.get(specification or "unicode")
    if style is None:
        if specification.isalpha() and specification != "s":
            styles = "'unicode', 'ascii', 'latex' or 'algebra'"
            raise ValueError(f"unknown style {specification!r}: use {styles}")
        return format(str(root), specification)
    parts = _parts_to_label(root)

    def write(names: dict[str, str]) -> str:
        labels: dict[Formula, str] = {}
        text = []
        for node in parts:
            label = f"@{len(labels) + 1}"
            text += [label, " := ", *_pieces(node, style, labels, names), "; "]
            labels[node] = label
        return "".join([*text, *_pieces(root, style, labels, names)])

    return _with_distinct_names(write, style)


def abbreviate(root: Formula, length: int = _REPR_LENGTH) -> str:
    """The Unicode text, cut off at about `length` characters."""

    def write(names: dict[str, str]) -> str:
        text = ""
        for piece in _pieces(root, _UNICODE, {}, names):
            text += piece
            if len(text) > length:
                return text[:length].rstrip() + "…"
        return text

    return _with_distinct_names(write, _UNICODE)


def _with_distinct_names(write: Callable[[dict[str, str]], str], style: _Style) -> str:
    """Write, and write again with escapes if the names that were met look alike."""
    names: dict[str, str] = {}
    text = write(names)
    if not (alike := needing_escapes(names)):
        return text
    for name in alike:
        quoted = quote(name, exact=True)
        names[name] = _boxed(quoted) if style.name is _latex_name else quoted
    return write(names)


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
    size = tree_size(root, with_numbers=True)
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


def _pieces(
    root: Formula, style: _Style, labels: Mapping[Formula, str], names: dict[str, str]
) -> Iterator[str]:
    """`names` has the spellings that are settled, and gets those of the other atoms."""
    pending: list[str | tuple[Formula, int]] = [(root, 0)]  # a node, and how tightly it must bind
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            yield item
            continue
        node, needed = item
        if type(node) is Atom:
            yield names.get(node._name) or names.setdefault(node._name, style.name(node._name))
        elif node in labels:
            yield labels[node]
        elif node._is_numeric:
            from satcore.formula._syntax.arithmetic import layout

            pending += reversed(layout(node, needed, style.arithmetic))
        elif style is _ALGEBRA and type(node) in (Implies, Iff):
            pending.append((_without_arrow(node), needed))
        elif PRECEDENCE.get(type(node), TIGHTEST) < needed:
            pending += [")", (node, 0), "("]
        elif style is _ALGEBRA and type(node) is And:
            pending += reversed(_separated(node, _times(node, labels), PRECEDENCE[Not]))
        else:
            pending += reversed(_layout(node, style))


def _without_arrow(node: Formula) -> Formula:
    left, right = node.args
    return Or(~left, right) if type(node) is Implies else ~(left ^ right)


def _times(product: Formula, labels: Mapping[Formula, str]) -> str:
    """What stands between the factors in algebra: nothing, where that reads well."""
    outline = []
    for factor in product.args:
        primes = ""
        while type(factor) is Not and factor not in labels:
            factor, primes = factor.args[0], "'"
        if type(factor) is Atom and is_variable(factor.name):
            outline.append(factor.name + primes)
        elif type(factor) in _INFIXES and factor not in labels:
            outline.append("()")
        else:
            return "·"
    return "·" if spells_a_word("".join(outline)) else ""


def _layout(node: Formula, style: _Style) -> list[str | tuple[Formula, int]]:
    kind = type(node)
    if kind is Not:
        operand = node.args[0], PRECEDENCE[Not]
        return [operand, style.negation] if style is _ALGEBRA else [style.negation, operand]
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
