"""Clause sets as textbooks write them: {{A, ¬B}, {B}}."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping

from satcore._errors import ParseError

_NAME = r"[^\W\d][\w.'′]*(?:\[[^\[\]\n]*\]|(?<=_)\{\w+\})*"
_TOKEN = re.compile(
    rf"""(?P<space>[\s\ufeff$]+|\#[^\r\n]*|\\left|\\right|\\[,; ])
    |(?P<open>\\?\{{|\[)
    |(?P<close>\\?\}}|\])
    |(?P<comma>[,;])
    |(?P<negation>[¬~!\-−]|\\neg\b|\\lnot\b|(?i:not)\s)
    |(?P<empty>[□☐◻∅⊥]|\\Box\b|\\square\b|\\emptyset\b)
    |(?P<number>[0-9]+\b)
    |(?P<name>{_NAME})
    |(?P<quoted>"(?:[^"\\]|\\.)*")
    |(?P<end>\Z)
    |(?P<other>.)""",
    re.VERBOSE | re.DOTALL,
)


def parse_sets(text: str, source: str | None = None) -> tuple[list[list[int]], dict[int, str]]:
    """The clauses and the names of their variables. Integers stand for themselves."""
    return _Parser(text, source).clause_set()


def format_sets(clauses: Iterable[Iterable[int]], names: Mapping[int, str]) -> str:
    spellings = {number: _spell(name) for number, name in names.items()}

    def spell(literal: int) -> str:
        name = spellings.get(abs(literal))
        return str(literal) if name is None else "¬" * (literal < 0) + name

    return "{" + ", ".join("{" + ", ".join(map(spell, each)) + "}" for each in clauses) + "}"


def _spell(name: str) -> str:
    return name if re.fullmatch(_NAME, name) else '"' + re.sub(r'["\\]', r"\\\g<0>", name) + '"'


class _Parser:
    def __init__(self, text: str, source: str | None) -> None:
        self.text, self.source = text, source
        self.tokens = (token for token in _TOKEN.finditer(text) if token.lastgroup != "space")
        self.token = next(self.tokens)
        self.clauses: list[list[tuple[int, int | str]]] = []

    def clause_set(self) -> tuple[list[list[int]], dict[int, str]]:
        if not self.accept("empty"):
            self.members(self.clause, "a clause set such as {{A, ¬B}, {B}}")
        elif self.previous[0] not in ("∅", r"\emptyset"):
            self.clauses.append([])
        if self.token.lastgroup != "end":
            raise self.error("expected the end of the text")
        variables = dict.fromkeys(variable for clause in self.clauses for _, variable in clause)
        first_free = 1 + max((each for each in variables if isinstance(each, int)), default=0)
        names = dict(enumerate((each for each in variables if isinstance(each, str)), first_free))
        numbers = {name: number for number, name in names.items()}
        return [
            [sign * (numbers[each] if isinstance(each, str) else each) for sign, each in clause]
            for clause in self.clauses
        ], names

    def members(self, member: Callable[[], None], expected: str) -> None:
        if not self.accept("open"):
            raise self.error(f"expected {expected}")
        while not self.accept("close"):
            member()
            if not self.accept("comma") and self.token.lastgroup not in ("open", "close"):
                raise self.error("expected ',' or '}'")

    def clause(self) -> None:
        self.clauses.append([])
        if not self.accept("empty"):
            self.members(self.literal, "a clause such as {A, ¬B}")

    def literal(self) -> None:
        sign = 1
        while self.accept("negation"):
            sign = -sign
        variable: int | str = self.token[0]
        if self.token.lastgroup == "number":
            if len(self.token[0]) > 9 or not (variable := int(self.token[0])):
                raise self.error("expected a variable number from 1 to 268435455")
        elif self.token.lastgroup == "quoted":
            variable = re.sub(r"\\(.)", r"\1", self.token[0][1:-1])
        elif self.token.lastgroup == "name":
            variable = "".join(self.token[0].split())
        else:
            raise self.error("expected a literal")
        self.clauses[-1].append((sign, variable))
        self.token = next(self.tokens)

    def accept(self, kind: str) -> bool:
        if self.token.lastgroup != kind:
            return False
        self.previous, self.token = self.token, next(self.tokens)
        return True

    def error(self, message: str) -> ParseError:
        position = min(self.token.start(), len(self.text.rstrip()))
        start = self.text.rfind("\n", 0, position) + 1
        return ParseError(
            message,
            line=self.text.count("\n", 0, position) + 1,
            column=position - start + 1,
            source=self.source,
            text=self.text[start:].partition("\n")[0],
        )
