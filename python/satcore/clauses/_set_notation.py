"""Clause sets as textbooks write them: {{A, ¬B}, {B}}."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping

from satcore._errors import ParseError
from satcore._text.look_alikes import appearance, needing_escapes
from satcore._text.name_lists import tidy_indices
from satcore._text.quotes import quote
from satcore._text.source import REST_OF_LINE, Source

# `\w` lacks the combining marks, which are among the other characters here: see `_stray`.
_NAME = (
    r"(?P<word>[^\W\d](?:[\w.'′]|[^\x00-\x7f\s\ufeff\u200b])*+)"
    r"(?:\[[^\[\]\n]*\]|(?<=_)\{\w+\})*"
)
_TOKEN = re.compile(
    rf"""(?P<space>[\s\ufeff\u200b]+|\\(?:left|right)(?![A-Za-z])|\\[,; ])
    |(?P<comment>\#{REST_OF_LINE})
    |(?P<dollars>\$+)
    |(?P<bar>\\(?:overline|bar)\{{(?P<barred>[^\W\d]\w*)\}}(?P<subscript>_\w+|_\{{\w+\}})?)
    |(?P<open>\\?\{{|\[)
    |(?P<close>\\?\}}|\])
    |(?P<comma>[,;])
    |(?P<negation>[¬~!\-−–∼￢]|\\neg\b|\\lnot\b|(?i:not)\s)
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
    exact = {name: quote(name, exact=True) for name in needing_escapes(names.values())}
    spellings = {number: exact.get(name) or _spell(name) for number, name in names.items()}

    def spell(literal: int) -> str:
        name = spellings.get(abs(literal))
        return str(literal) if name is None else "¬" * (literal < 0) + name

    return "{" + ", ".join("{" + ", ".join(map(spell, each)) + "}" for each in clauses) + "}"


def _spell(name: str) -> str:
    match = re.fullmatch(_NAME, name)
    is_bare = match and _stray(match["word"]) is None and name.isprintable()
    is_exact = tidy_indices(name) == name and "\u0305" not in name and not _is_constant(name)
    return name if is_bare and is_exact else '"' + re.sub(r'["\\]', r"\\\g<0>", name) + '"'


def _is_constant(name: str) -> bool:
    return (name if name.isascii() else appearance(name)).lower() in ("true", "false")


def _stray(word: str) -> int | None:
    """The index of the first character that is no letter, digit, mark or prime."""
    for offset, character in enumerate("" if word.isascii() else word):
        is_mark = unicodedata.category(character)[0] == "M"
        if not (character.isalnum() or is_mark or character in "_.'′"):
            return offset
    return None


class _Parser:
    def __init__(self, text: str, source: str | None) -> None:
        self.source = Source(text, source)
        self.tokens = self.tokenize()
        self.token = next(self.tokens)
        self.clauses: list[list[tuple[int, int | str]]] = []
        self.offsets: dict[str, int] = {}

    def tokenize(self) -> Iterator[re.Match[str]]:
        after_name = False
        for token in _TOKEN.finditer(self.source.text):
            kind = token.lastgroup
            if kind == "comment":
                self.source.skip_comment(token, after_name, may_touch=True)
            elif kind == "dollars":
                self.source.skip_dollars(token, after_name)
            elif kind != "space":
                yield token
            after_name = kind in ("name", "quoted", "number")

    def clause_set(self) -> tuple[list[list[int]], dict[int, str]]:
        if not self.accept("empty"):
            self.members(self.clause, "a clause set such as {{A, ¬B}, {B}}")
        elif self.previous[0] not in ("∅", r"\emptyset"):
            self.clauses.append([])
        if self.token.lastgroup != "end":
            raise self.error("expected the end of the text")
        self.source.end_math()
        if respelled := self.source.respellings(self.offsets):
            self.clauses = [
                [(sign, respelled.get(x, x) if isinstance(x, str) else x) for sign, x in clause]
                for clause in self.clauses
            ]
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
            variable = self.source.unquote(self.token[0])
        elif self.token.lastgroup == "name":
            variable = self.name()
            if "\u0305" in variable:
                sign, variable = -sign, self.source.without_bar(variable, self.token.start())
        elif self.token.lastgroup == "bar":
            sign, variable = -sign, self.token["barred"] + (self.token["subscript"] or "")
        else:
            raise self.error("expected a literal")
        if isinstance(variable, str):
            self.offsets.setdefault(variable, self.token.start())
        self.clauses[-1].append((sign, variable))
        self.token = next(self.tokens)

    def name(self) -> str:
        name, offset = self.token[0], self.token.start()
        if (stray := _stray(self.token["word"])) is not None:
            raise self.source.error(f"unexpected character {name[stray]!r}", offset + stray)
        if _is_constant(name):
            cause = f"a clause holds no constants: write □ for the empty one, or {quote(name)}"
            raise self.source.error(cause + " in quotes for a variable", offset)
        return tidy_indices(name) if "[" in name else name

    def accept(self, kind: str) -> bool:
        if self.token.lastgroup != kind:
            return False
        self.previous, self.token = self.token, next(self.tokens)
        return True

    def error(self, message: str) -> ParseError:
        return self.source.error(message, min(self.token.start(), len(self.source.text.rstrip())))
