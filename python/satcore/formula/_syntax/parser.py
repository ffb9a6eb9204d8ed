"""Tokens to formulas, by operator precedence on explicit stacks."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, get_args

from satcore._errors import OptionError, ParseError
from satcore._text.source import Source
from satcore.formula._nodes import FALSE, TRUE, Atom, Formula, Not
from satcore.formula._semantics import substitute
from satcore.formula._syntax.algebra import AlgebraLexer
from satcore.formula._syntax.connectives import (
    ARITY,
    CONNECTIVES,
    CONSTRAINTS,
    FUNCTIONS,
    check_grouping,
)
from satcore.formula._syntax.doubts import ALGEBRA_SIGNS, check_delimiters, check_habits, meanings
from satcore.formula._syntax.lexer import Lexer, Token
from satcore.formula._syntax.lines import check_dashes, check_whole, lines
from satcore.formula._syntax.spelling import DASHES, INFIX_WORDS

Notation = Literal["standard", "algebra"]
NOTATIONS: tuple[Notation, ...] = get_args(Notation)  # the default comes first

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_STARTS_A_FACTOR = frozenset(["name", "quoted", "number", "label", *"¬⊤⊥([{"])
_CONTINUATIONS = ("or", "xor", "nand", "nor", "xnor")


def parse(text: str, *, notation: Notation = "standard") -> Formula:
    r"""Read a formula written in Unicode, ASCII, words or LaTeX.

    Connectives bind in the order ¬ ∧ ⊕ ∨ → ↔, and → groups to the right. With
    `notation="algebra"` a name is one letter, a prime or a bar complements, and factors may stand
    side by side. Text with two readings, such as `p nand q or r`, is a `ParseError`.

    >>> parse("p & !q -> r") is parse(r"p \land \neg q \to r") is parse("p AND NOT q IMPLIES r")
    True
    >>> parse('AtMost(1, [x[1], x[2], "plan B"])').args
    (x[1], x[2], "plan B")
    >>> parse("AB' + A'C", notation="algebra")
    A ∧ ¬B ∨ ¬A ∧ C
    """
    if not isinstance(text, str):
        raise TypeError(f"parse() takes text, not {type(text).__name__}")
    parser = _Parser(Source(text), notation)
    parser.begin(0, len(text))
    return parser.finish([parser.formula()])[0]


def parse_lines(
    text: str, source: str | None = None, *, notation: Notation = "standard"
) -> list[Formula]:
    """Read the text of a formula file: one formula a line, with blank lines and comments."""
    parser = _Parser(Source(text, source), notation)
    formulas: list[Formula] = []
    for start, end in lines(text):
        parser.begin(start, end)
        if parser.next.kind != "end":
            formulas.append(parser.formula(follows_another=bool(formulas)))
    check_whole(parser.source, parser.lexer.delimiters)
    check_dashes(parser.source, len(formulas))
    return parser.finish(formulas)


@dataclass(slots=True)
class _Group:
    """An open bracket, and what has been read inside it."""

    opener: Token | None
    function: Token | None = None
    bound: int = 0
    listed: bool = False  # a constraint whose items have brackets of their own
    operands: list[Formula] = field(default_factory=list)
    # Connectives that wait for their last operand, with the number of operands that each takes.
    operators: list[tuple[Token, int]] = field(default_factory=list)

    def reduce(self) -> None:
        while self.operators:
            self._apply_last()

    def _apply_last(self) -> None:
        token, count = self.operators.pop()
        self.operands[-count:] = [CONNECTIVES[token.kind].build(*self.operands[-count:])]

    def push(self, token: Token, lexer: Lexer) -> None:
        connective = CONNECTIVES[token.kind]
        while self.operators:
            last, count = self.operators[-1]
            waiting = CONNECTIVES[last.kind]
            if not (waiting.is_standard and connective.is_standard):
                check_grouping(last, token, lexer.source)
            if waiting is connective and token.kind in ("∧", "∨"):
                self.operators[-1] = (token, count + 1)
                return
            last_wins = waiting.level > connective.level - connective.groups_left
            if lexer.delimiters and not (waiting is connective and token.kind in ("⊕", "↔")):
                check_delimiters(lexer.source, lexer.delimiters, last, token, last_wins)
            if not last_wins:
                break
            self._apply_last()
        self.operators.append((token, 2))


class _Parser:
    """Reads the formulas of one source, and then judges their names and spellings together."""

    def __init__(self, source: Source, notation: Notation) -> None:
        if notation not in NOTATIONS:
            raise OptionError(f"notation is {' or '.join(map(repr, NOTATIONS))}, not {notation!r}")
        self.source = source
        self._is_algebra = notation == "algebra"
        self.lexer = AlgebraLexer(source) if self._is_algebra else Lexer(source)
        # The first occurrence of each.
        self._names: dict[str, Token] = {}
        self._signs: dict[str, int] = {}

    def begin(self, start: int, end: int) -> None:
        self._tokens = self.lexer.tokens(start, end)
        self.next = next(self._tokens)
        self._groups = [_Group(None)]
        self._labels: dict[str, Formula] = {}
        self._unused: dict[str, Token] = {}
        self._defining: Token | None = None

    def finish(self, formulas: list[Formula]) -> list[Formula]:
        if not self._is_algebra:
            check_habits(self.source, self._names, self._signs)
        if respelled := meanings(self.source, self._names):
            return [substitute(formula, respelled) for formula in formulas]
        return formulas

    def formula(self, *, follows_another: bool = False) -> Formula:
        self._line_start = self.next if follows_another else None
        while True:
            self._read_operand()
            while self.next.kind in (")", "]", "}", "'"):
                self._close_or_complement()
            group = self._groups[-1]
            token = self._connective()
            if token.kind in CONNECTIVES and token.kind != "¬":
                self._signs.setdefault(token.text, token.offset)
                group.push(token, self.lexer)
                continue
            group.reduce()
            if token.kind == "," and group.function:
                continue
            if token.kind == ";" and self._defining and not group.opener:
                self._define(self._defining, group.operands.pop())
            elif token.kind == "end" and group.opener:
                cause = f"this {group.opener.text!r} is never closed"
                raise self.source.error(cause, group.opener.offset)
            elif token.kind == "end" and not self._defining:
                if self._unused:
                    raise self._never_used(next(iter(self._unused.values())))
                return group.operands[0]
            else:
                raise self._no_connective(token)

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
            raise self._expected(repr(kind), self.next)

    def _connective(self) -> Token:
        """Take what follows an operand, as a connective if it can be one."""
        kind, text, offset = self.next
        if self._is_algebra:
            if kind in _STARTS_A_FACTOR and (kind != "¬" or text not in DASHES):
                return Token("∧", "·", offset)
            kind = "==" if kind == "=" else kind
        elif kind == "name":
            kind = INFIX_WORDS.get(text) or INFIX_WORDS.get(text.lower(), kind)
        token = self._take()
        return token if kind == token.kind else Token(kind, text, offset)

    def _read_operand(self) -> None:
        """Read negations and opening brackets up to the first operand, and that operand."""
        while True:
            group = self._groups[-1]
            empty = not group.operands and not group.operators
            if empty and group.function and self.next.kind in (")", "]", "}"):
                return
            token = self._take()
            if token.kind == "¬":
                self._signs.setdefault(token.text, token.offset)
                group.operators.append((token, 1))
            elif token.kind in _CLOSERS:
                self._groups.append(_Group(token))
            elif self.next.kind in ("(", "[") and _key(token) in FUNCTIONS:
                self._groups.append(_Group(self._take(), token))
            elif self.next.kind == "(" and _key(token) in CONSTRAINTS:
                self._open_constraint(token)
            elif (
                token.kind == "label"
                and empty
                and not (group.opener or self._defining)
                and self._accept(":=")
            ):
                self._defining = token
            else:
                group.operands.append(self._leaf(token))
                return

    def _leaf(self, token: Token) -> Formula:
        if token.kind in ("name", "quoted"):
            self._names.setdefault(token.text, token)
            return Atom(token.text)
        if token.kind in ("⊤", "⊥") or token.text in ("0", "1"):
            return TRUE if token.kind == "⊤" or token.text == "1" else FALSE
        if token.kind != "label":
            raise self._expected("a formula", token)
        if token.text not in self._labels:
            raise self.source.error(f"{token.text} is not defined", token.offset)
        self._unused.pop(token.text, None)
        return self._labels[token.text]

    def _define(self, label: Token, part: Formula) -> None:
        if label.text in self._unused:
            raise self._never_used(self._unused[label.text])
        self._labels[label.text], self._unused[label.text] = part, label
        self._defining = None

    def _never_used(self, label: Token) -> ParseError:
        cause = f"{label.text} is never used: put it in the formula after the last ';', or drop it"
        return self.source.error(cause, label.offset)

    def _open_constraint(self, name: Token) -> None:
        group = _Group(self._take(), name)
        group.bound = self._integer()
        self._expect(",")
        if self.next.kind in ("[", "{"):
            group.opener, group.listed = self._take(), True
        self._groups.append(group)

    def _close_or_complement(self) -> None:
        token = self._take()
        if token.kind == "'":
            self._signs.setdefault("'", token.offset)
            operands = self._groups[-1].operands
            operands[-1] = Not(operands[-1])
            return
        group = self._groups.pop()
        if group.opener is None:
            raise self.source.error(f"this {token.text!r} closes nothing", token.offset)
        if token.kind != _CLOSERS[group.opener.kind]:
            raise self._expected(repr(_CLOSERS[group.opener.kind]), token)
        group.reduce()
        result = self._call(group.function, group, token) if group.function else group.operands[0]
        self._groups[-1].operands.append(result)

    def _call(self, name: Token, group: _Group, closer: Token) -> Formula:
        key, operands = _key(name), group.operands
        if key in CONSTRAINTS:
            weights = self._weights(len(operands)) if group.listed else None
            return CONSTRAINTS[key](group.bound, operands, weights)
        function = FUNCTIONS[key]
        if len(operands) != ARITY.get(function, len(operands)):
            cause = f"{key.capitalize()} takes {ARITY[function]} arguments, not {len(operands)}"
            raise self.source.error(cause, closer.offset)
        # As a call with one argument, "or (q)" would be joined to the line before by ∧.
        if name is self._line_start and len(operands) == 1 and key in _CONTINUATIONS:
            spelling = self.source.text[name.offset : name.offset + len(key) + 1]
            if not (spelling.istitle() and spelling[-1] in "(["):
                cause = f"{name.text!r} cannot continue the line before: a formula takes one line"
                raise self.source.error(cause, name.offset)
        return function(*operands)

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
                raise self.source.error(f"{len(weights)} weights for {count} items", start)
        self._expect(")")
        return weights

    def _integer(self) -> int:
        negative = self.next.text in DASHES and self._accept("¬")
        token = self._take()
        if token.kind != "number":
            raise self._expected("an integer", token)
        try:
            return -int(token.text) if negative else int(token.text)
        except ValueError:
            raise self.source.error("this integer has too many digits", token.offset) from None

    def _no_connective(self, token: Token) -> ParseError:
        if token.kind == "end":
            return self._expected("';'", token)
        hint = ""
        if token.kind == "=":
            hint = "; write <-> for an equivalence"
        elif token.kind in _STARTS_A_FACTOR and not self._is_algebra:
            rest = self.source.text[max(0, token.offset - 1) : token.offset + 80].partition("\n")[0]
            if any(sign in self._signs or sign in rest for sign in ALGEBRA_SIGNS):
                hint = '; notation="algebra" reads factors side by side'
        return self._expected("a connective such as &", token, hint)

    def _expected(self, what: str, token: Token, hint: str = "") -> ParseError:
        found = "the end" if token.kind == "end" else repr(token.text[:40])
        return self.source.error(f"expected {what}, found {found}{hint}", token.offset)


def _key(token: Token) -> str:
    """The name under which a token might be a function."""
    return "" if token.kind == "quoted" else token.text.lower().replace("_", "")
