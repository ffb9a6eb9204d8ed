"""Tokens to formulas, by operator precedence on explicit stacks."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from satcore._errors import ParseError
from satcore.formula._constraints import AtLeast, AtMost, Constraint, Exactly
from satcore.formula._lexer import SyntaxFault, Token, tokenize
from satcore.formula._nodes import FALSE, TRUE, And, Atom, Formula, Iff, Implies, Ite, Not, Or, Xor
from satcore.formula._spelling import PRECEDENCE

_BINARY: dict[str, type[Formula]] = {"∧": And, "∨": Or, "⊕": Xor, "→": Implies, "↔": Iff}
_FUNCTIONS: dict[str, type[Formula]] = {"ite": Ite, "atmost": AtMost, "atleast": AtLeast}
_FUNCTIONS |= {"exactly": Exactly, **{kind.__name__.lower(): kind for kind in _BINARY.values()}}
_ARITY: dict[type[Formula], int] = {Ite: 3, Implies: 2, Iff: 2}
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_LINE_END = re.compile(r"\r\n|\r|\n")


def parse(text: str) -> Formula:
    r"""Read a formula written in Unicode, ASCII, words or LaTeX.

    Connectives bind in the order ¬ ∧ ⊕ ∨ → ↔, and → groups to the right.

    >>> parse("p & !q -> r") == parse(r"p \land \neg q \to r") == parse("p AND NOT q IMPLIES r")
    True
    >>> parse('AtMost(1, [x[1], x[2], "plan B"])').args
    (x[1], x[2], "plan B")
    """
    if not isinstance(text, str):
        raise TypeError(f"parse() takes text, not {type(text).__name__}")
    try:
        return _Parser(text).formula()
    except SyntaxFault as fault:
        before = _LINE_END.split(text[: fault.offset])
        line = _LINE_END.split(text)[len(before) - 1]
        column = len(before[-1]) + 1
        raise ParseError(fault.cause, line=len(before), column=column, text=line) from None


def parse_lines(text: str, source: str | None = None) -> list[Formula]:
    """Read the text of a formula file: one formula a line, with blank lines and comments."""
    formulas = []
    for number, line in enumerate(_LINE_END.split(text), 1):
        try:
            parser = _Parser(line)
            if parser.next.kind != "end":
                formulas.append(parser.formula())
        except SyntaxFault as fault:
            raise ParseError(
                fault.cause, line=number, column=fault.offset + 1, source=source, text=line
            ) from None
    return formulas


@dataclass(slots=True)
class _Group:
    """An open bracket, and what has been read inside it."""

    opener: Token | None
    function: type[Formula] | None = None
    bound: int = 0
    listed: bool = False  # a constraint whose items have brackets of their own
    operands: list[Formula] = field(default_factory=list)
    # Connectives that wait for their last operand, with the number of operands that each takes.
    operators: list[tuple[type[Formula], int]] = field(default_factory=list)

    def reduce(self, tighter_than: int = 0) -> None:
        while self.operators and PRECEDENCE[self.operators[-1][0]] > tighter_than:
            kind, count = self.operators.pop()
            self.operands[-count:] = [kind(*self.operands[-count:])]

    def push(self, kind: type[Formula]) -> None:
        self.reduce(PRECEDENCE[kind] - (kind in (Xor, Iff)))
        if kind in (And, Or) and self.operators and self.operators[-1][0] is kind:
            self.operators[-1] = (kind, self.operators[-1][1] + 1)
        else:
            self.operators.append((kind, 2))


class _Parser:
    def __init__(self, text: str) -> None:
        self._tokens = tokenize(text)
        self.next = next(self._tokens)
        self._groups = [_Group(None)]
        self._labels: dict[str, Formula] = {}
        self._defining: str | None = None

    def formula(self) -> Formula:
        while True:
            self._read_operand()
            while self.next.kind in (")", "]", "}"):
                self._close()
            token, group = self._take(), self._groups[-1]
            if token.kind in _BINARY:
                group.push(_BINARY[token.kind])
                continue
            group.reduce()
            if token.kind == "," and group.function:
                continue
            if token.kind == ";" and self._defining and not group.opener:
                self._labels[self._defining] = group.operands.pop()
                self._defining = None
            elif token.kind == "end" and group.opener:
                raise SyntaxFault(
                    f"this {group.opener.text!r} is never closed", group.opener.offset
                )
            elif token.kind == "end" and not self._defining:
                return group.operands[0]
            else:
                raise _expected("';'" if token.kind == "end" else "a connective such as &", token)

    def _take(self) -> Token:
        token, self.next = self.next, next(self._tokens)
        return token

    def _accept(self, kind: str) -> bool:
        found = self.next.kind == kind
        if found:
            self._take()
        return found

    def _expect(self, kind: str) -> None:
        if not self._accept(kind):
            raise _expected(repr(kind), self.next)

    def _read_operand(self) -> None:
        """Read negations and opening brackets up to the first operand, and that operand."""
        while True:
            group = self._groups[-1]
            empty = not group.operands and not group.operators
            if empty and group.function and self.next.kind in (")", "]", "}"):
                return
            token = self._take()
            if token.kind == "¬":
                group.operators.append((Not, 1))
            elif token.kind in _CLOSERS:
                self._groups.append(_Group(token))
            elif self.next.kind == "(" and (function := _function(token)):
                self._open_call(function)
            elif (
                token.kind == "label"
                and empty
                and not (group.opener or self._defining)
                and self._accept(":=")
            ):
                self._defining = token.text
            else:
                group.operands.append(self._leaf(token))
                return

    def _leaf(self, token: Token) -> Formula:
        if token.kind in ("name", "quoted"):
            return Atom(token.text)
        if token.kind in ("⊤", "⊥") or token.text in ("0", "1"):
            return TRUE if token.kind == "⊤" or token.text == "1" else FALSE
        if token.kind != "label":
            raise _expected("a formula", token)
        if token.text not in self._labels:
            raise SyntaxFault(f"{token.text} is not defined", token.offset)
        return self._labels[token.text]

    def _open_call(self, function: type[Formula]) -> None:
        group = _Group(self._take(), function)
        if issubclass(function, Constraint):
            group.bound = self._integer()
            self._expect(",")
            if self.next.kind in ("[", "{"):
                group.opener, group.listed = self._take(), True
        self._groups.append(group)

    def _close(self) -> None:
        token, group = self._take(), self._groups.pop()
        if group.opener is None:
            raise SyntaxFault(f"this {token.text!r} closes nothing", token.offset)
        if token.kind != _CLOSERS[group.opener.kind]:
            raise _expected(repr(_CLOSERS[group.opener.kind]), token)
        group.reduce()
        function, operands = group.function, group.operands
        if function is None:
            result = operands[0]
        elif issubclass(function, Constraint):
            weights = self._weights(len(operands)) if group.listed else None
            result = function(group.bound, operands, weights)
        elif len(operands) == _ARITY.get(function, len(operands)):
            result = function(*operands)
        else:
            cause = f"{function.__name__} takes {_ARITY[function]} arguments, not {len(operands)}"
            raise SyntaxFault(cause, token.offset)
        self._groups[-1].operands.append(result)

    def _weights(self, count: int) -> list[int] | None:
        """Read the rest of a constraint, after its list of items."""
        weights = None
        if self._accept(","):
            if self.next.text == "weights":
                self._take()
                self._expect("=")
            start = self.next.offset
            self._expect("[")
            weights = [] if self.next.kind == "]" else [self._integer()]
            while self._accept(","):
                weights.append(self._integer())
            self._expect("]")
            if len(weights) != count:
                raise SyntaxFault(f"{len(weights)} weights for {count} items", start)
        self._expect(")")
        return weights

    def _integer(self) -> int:
        negative = self.next.text in ("-", "−") and self._accept("¬")
        token = self._take()
        if token.kind != "number":
            raise _expected("an integer", token)
        try:
            return -int(token.text) if negative else int(token.text)
        except ValueError:
            raise SyntaxFault("this integer has too many digits", token.offset) from None


def _function(token: Token) -> type[Formula] | None:
    return None if token.kind == "quoted" else _FUNCTIONS.get(token.text.lower().replace("_", ""))


def _expected(what: str, token: Token) -> SyntaxFault:
    found = "the end" if token.kind == "end" else repr(token.text[:40])
    return SyntaxFault(f"expected {what}, found {found}", token.offset)
