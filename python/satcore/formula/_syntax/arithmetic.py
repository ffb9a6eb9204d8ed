"""How integer expressions and the formulas about them are written. This text does not parse."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from satcore._exact import spelled
from satcore._text.latex import escape
from satcore.formula._nodes import Atom
from satcore.formula._numbers import Abs, Choice, Division, Element, Int, Linear, Product, Quotient
from satcore.formula._relations import Circuit, Compare, Cumulative, Relation, Schedule, Table
from satcore.formula._syntax.spelling import TIGHTEST

# Text, and nodes with how tightly each must bind.
Layout: TypeAlias = list[str | tuple[Any, int]]
_COMPARISON, _SUM, _PRODUCT, _FACTOR = range(4)
_SIGNS = {
    "ascii": {},
    "unicode": {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠"},
    "latex": {"<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne", "*": r" \cdot ", "%": r"\bmod"},
}


def layout(node: Any, needed: int, style: str) -> Layout:
    """`style` is "ascii", "unicode" or "latex"."""
    level, pieces = _Writer(style).pieces(node)
    return ["(", *pieces, ")"] if level < needed else pieces


def _operand(node: Any, needed: int) -> tuple[Any, int]:
    is_formula = isinstance(node, Relation) or not node._is_numeric
    return node, TIGHTEST if is_formula else needed


def _joined(layouts: Iterable[Layout]) -> Layout:
    return [piece for each in layouts for piece in (", ", *each)][1:]


def _each(nodes: Iterable[Any]) -> list[Layout]:
    return [[(node, 0)] for node in nodes]


def _list(nodes: Iterable[Any]) -> Layout:
    return ["[", *_joined(_each(nodes)), "]"]


class _Writer:
    def __init__(self, style: str) -> None:
        self._style, self._is_latex = style, style == "latex"

    def pieces(self, node: Any) -> tuple[int, Layout]:
        """With how tightly they bind."""
        kind, parts = type(node), node._parts
        if kind is Int:
            return TIGHTEST, [(Atom(node.name), 0)]
        if kind is Linear:
            weights, constant = node._data
            level = _SUM if parts or constant < 0 else TIGHTEST
            return level, self._sum(parts, weights, constant)
        if kind is Compare:
            operator, weights, split, left, right = node._data
            return _COMPARISON, [
                *self._sum(parts[:split], weights[:split], left),
                f" {self._sign(operator)} ",
                *self._sum(parts[split:], [-weight for weight in weights[split:]], right),
            ]
        if kind is Quotient and self._is_latex and not node._data:
            above, below = (_operand(part, _FACTOR) for part in parts)
            return TIGHTEST, [r"\lfloor ", above, " / ", below, r" \rfloor"]
        if kind is Product or (isinstance(node, Division) and not node._data):
            sign = "*" if kind is Product else "//" if kind is Quotient else "%"
            infix = self._sign(sign) if kind is Product else f" {self._sign(sign)} "
            return _PRODUCT, [_operand(parts[0], _PRODUCT), infix, _operand(parts[1], _FACTOR)]
        name = _function_name(node)
        name = rf"\operatorname{{{name}}}" if self._is_latex else name
        return TIGHTEST, [f"{name}(", *_joined(self._arguments(node)), ")"]

    def _sign(self, sign: str) -> str:
        return _SIGNS[self._style].get(sign, sign)

    def _sum(self, parts: Sequence[Any], weights: Sequence[Any], constant: Any) -> Layout:
        pieces: Layout = []
        for part, weight in zip(parts, weights, strict=True):
            pieces.append((" - " if weight < 0 else " + ") if pieces else "-" * (weight < 0))
            if abs(weight) != 1:
                pieces.append(spelled(abs(weight)) + self._sign("*"))
            # Python would read 2*x // y and -x // y as divisions of 2*x and of -x.
            is_bare = abs(weight) == 1 and pieces[-1] != "-"
            pieces.append(_operand(part, _PRODUCT if is_bare else _FACTOR))
        if not pieces:
            return [spelled(constant)]
        return [*pieces, f" {'+-'[constant < 0]} {spelled(abs(constant))}"] if constant else pieces

    def _arguments(self, node: Any) -> list[Layout]:
        kind, parts = type(node), node._parts
        if kind is Element:
            return [_list(parts[:-1]), [(parts[-1], 0)]]
        if kind is Table:
            return [_list(parts), [str([*map(list, node._data)])]]
        if isinstance(node, Schedule):
            starts, durations, demands, present, capacity = node._columns(parts, None, None)
            resource = [_list(demands), *_each([capacity])] if kind is Cumulative else []
            optional = [_list(present)] if node._data[1] else []
            return [_list(starts), _list(durations), *resource, *optional]
        if kind is not Circuit:
            return _each(parts)
        labels, ends, num_successors = node._data
        if num_successors:
            return [_list(parts[:num_successors])]
        arcs = zip((self._arc(labels[a], labels[b]) for a, b in ends), parts, strict=True)
        brace = "\\" * self._is_latex
        return [[brace + "{", *_joined([arc, ": ", (part, 0)] for arc, part in arcs), brace + "}"]]

    def _arc(self, *nodes: object) -> str:
        text = ascii(nodes) if self._style == "ascii" else repr(nodes)
        return rf"\text{{{escape(text)}}}" if self._is_latex else text


def _function_name(node: Any) -> str:
    if isinstance(node, Division):
        return "quot" if type(node) is Quotient else "rem"
    return {Abs: "abs", Choice: "Ite"}.get(type(node), type(node).__name__)
