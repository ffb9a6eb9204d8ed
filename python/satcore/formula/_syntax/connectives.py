"""What the connectives and functions of a text build, and which may meet without brackets."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from satcore.formula._constraints import AtLeast, AtMost, Constraint, Exactly
from satcore.formula._nodes import And, Formula, Iff, Implies, Ite, Not, Or, Xor
from satcore.formula._syntax.spelling import PRECEDENCE

if TYPE_CHECKING:
    from satcore._text.source import Source
    from satcore.formula._syntax.lexer import Token

Builder = Callable[..., Formula]


def _negated(kind: type[Formula]) -> Builder:
    return lambda *operands: Not(kind(*operands))


def _all_equal(*operands: Formula) -> Formula:
    """Not a chain of ↔, which is a parity. A lone operand keeps its atoms."""
    return And(Iff(*pair) for pair in pairwise(operands * 2 if len(operands) == 1 else operands))


class Connective(NamedTuple):
    build: Builder
    level: int
    groups_left: bool = False
    is_standard: bool = False  # every book agrees on how it groups with the other standard ones


CONNECTIVES = {
    "¬": Connective(Not, PRECEDENCE[Not], is_standard=True),
    "∧": Connective(And, PRECEDENCE[And], is_standard=True),
    "∨": Connective(Or, PRECEDENCE[Or], is_standard=True),
    "⊕": Connective(Xor, PRECEDENCE[Xor], groups_left=True, is_standard=True),
    "→": Connective(Implies, PRECEDENCE[Implies], is_standard=True),
    "↔": Connective(Iff, PRECEDENCE[Iff], groups_left=True, is_standard=True),
    "↑": Connective(_negated(And), PRECEDENCE[And]),
    "↓": Connective(_negated(Or), PRECEDENCE[Or]),
    "⊙": Connective(Iff, PRECEDENCE[Xor]),
    "←": Connective(lambda head, body: Implies(body, head), PRECEDENCE[Implies], groups_left=True),
    "↛": Connective(_negated(Implies), PRECEDENCE[Implies]),
    ">>": Connective(Implies, PRECEDENCE[Implies]),
    "==": Connective(Iff, PRECEDENCE[Iff]),
    "!=": Connective(Xor, PRECEDENCE[Iff]),
}

# By name in lower case, without underscores. More operands mean what they do in SymPy.
FUNCTIONS: dict[str, Builder] = {
    **{kind.__name__.lower(): kind for kind in (And, Or, Xor, Implies, Iff, Ite)},
    "nand": _negated(And),
    "nor": _negated(Or),
    "xnor": _negated(Xor),
    "equivalent": _all_equal,
    "exclusive": lambda *operands: AtMost(1, operands),
    "if": Ite,
}
ARITY: dict[Builder, int] = {Ite: 3, Implies: 2, Iff: 2}
CONSTRAINTS: dict[str, type[Constraint]] = {
    "atmost": AtMost,
    "atleast": AtLeast,
    "exactly": Exactly,
}


def check_grouping(first: Token, second: Token, source: Source) -> None:
    """Refuse two connectives around one operand unless one order is usual."""
    kinds = {first.kind, second.kind}
    if "¬" in kinds or kinds == {"←"}:
        return
    loose, tight = sorted((first, second), key=lambda token: CONNECTIVES[token.kind].level)
    if ">>" in kinds or CONNECTIVES[loose.kind].level == CONNECTIVES[tight.kind].level:
        cause = f"{second.text!r} after {first.text!r} can be grouped in two ways: add brackets"
        raise source.error(cause, second.offset)
    if loose.kind in ("==", "!="):
        # Programming languages bind these tighter than their own connectives.
        is_disputed = loose.text != "=" and all(map(_is_code, (loose.text, tight.text)))
    elif "xnor" in (first.text.lower(), second.text.lower()):
        is_disputed = True
    else:
        is_disputed = bool(kinds & {"↑", "↓"}) and CONNECTIVES[loose.kind].level >= PRECEDENCE[Or]
    if is_disputed:
        cause = f"conventions differ on whether {tight.text!r} binds tighter than {loose.text!r}"
        raise source.error(cause + ": add brackets", second.offset)


def _is_code(spelling: str) -> bool:
    return spelling.isascii() and spelling[0] not in "\\+*"
