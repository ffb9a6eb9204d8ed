"""Lists of hard clauses, and of soft ones with their weights."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from itertools import chain
from typing import IO, Any, TypeVar

from satcore._errors import ParseError
from satcore.compat.pysat import _base, _text
from satcore.compat.pysat._plain import CNF, CNFPlus
from satcore.compat.pysat._text import Path, Stored

_Plain = TypeVar("_Plain", bound=CNF)

_NUMBER = rb"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,4})?"
# Of the comments, only the counts of the MaxSAT Evaluation are left in the text.
_TOP = re.compile(
    rb"\A((?:\s|c .*)*+p[ \t]+wcnf\+?[ \t]+\d+[ \t]+\d+)[ \t]+(%s)[ \t]*$" % _NUMBER, re.I | re.M
)
_WEIGHTED_LINE = re.compile(rb"^[ \t]*(-?%s)(?=[ \t])" % _NUMBER, re.MULTILINE)


class WCNF(Stored):
    """The lists `hard`, `soft` and `wght`. `topw` is above all weights together.

    >>> wcnf = WCNF(from_string="h 1 2 0\\n3 -1 0")
    >>> wcnf.append([-2], weight=5)
    >>> wcnf.hard, wcnf.soft, wcnf.wght
    ([[1, 2]], [[-1], [-2]], [3, 5])
    """

    def __init__(
        self,
        from_file: Path | None = None,
        from_fp: IO[Any] | None = None,
        from_string: str | None = None,
        comment_lead: Iterable[str] = ("c",),
    ) -> None:
        self.nv, self.comments = 0, []
        self.hard: list[Any] = []
        self.soft: list[Any] = []
        self.wght: list[Any] = []
        self.topw: Any = 1
        self._start(from_file, from_fp, from_string, comment_lead)

    def append(self, clause: Iterable[int], weight: Any = None) -> None:
        """Adds a copy of a clause. As in PySAT, it is hard if the weight is `None` or 0."""
        if literals := list(clause):
            self.nv = max(self.nv, max(literals), -min(literals))
        if weight:
            self.topw += weight
            self.wght.append(weight)
        (self.soft if weight else self.hard).append(literals)

    def extend(
        self, clauses: Iterable[Iterable[int]], weights: Iterable[Any] | None = None
    ) -> None:
        """Adds clauses: soft ones if there are weights."""
        added, listed = list(clauses), [] if weights is None else list(weights)
        if isinstance(weights, Mapping) and weights:  # by position, as PySAT looks them up
            listed = [weights[index] for index in range(len(added))]
        elif isinstance(weights, (set, frozenset)) and weights:
            raise TypeError("weights pair with clauses by position, so they cannot be a set")
        if 0 < len(listed) < len(added):
            raise ValueError(f"there are {len(added)} clauses, but only {len(listed)} weights")
        for clause, weight in zip(added, listed or [None] * len(added), strict=False):
            self.append(clause, weight)

    def normalize_negatives(self, negatives: Iterable[tuple[list[int], Any]]) -> None:
        """Adds the negation of each clause, with its weight as given: hard from `topw` on."""
        for clause, weight in negatives:
            self.nv = max(self.nv, _base.largest([clause]))
            if len(clause) != 1:
                self.nv = name = self.nv + 1
                self.hard += [*([name, -literal] for literal in clause), [-name, *clause]]
            negation = [-clause[0] if len(clause) == 1 else -self.nv]
            if weight >= self.topw:
                self.hard.append(negation)
            else:
                self.soft.append(negation)
                self.wght.append(weight)

    def unweighted(self) -> CNF:
        """All the clauses, the hard ones first."""
        return self._harden(CNF())

    def to_file(
        self,
        fname: Path,
        comments: Iterable[str] | None = None,
        compress_with: str | None = "use_ext",
        format: str = "mse22",
    ) -> None:
        """Writes WCNF, completely or not at all; with a header if `format` is `"legacy"`."""
        _text.write_file(self, fname, compress_with, comments=comments, format=format)

    def to_fp(
        self, file_pointer: IO[str], comments: Iterable[str] | None = None, format: str = "mse22"
    ) -> None:
        """Writes WCNF to an open file, with further lines of `comments`."""
        header, hard, soft = self._sections(format)
        lines = chain(self.comments, comments or (), header, soft, hard)
        file_pointer.write("".join(f"{line}\n" for line in lines))

    def to_dimacs(self, format: str = "mse22") -> str:
        """The text of a file."""
        return "\n".join(chain(self.comments, *self._sections(format)))

    def _atmosts(self) -> list[Any]:
        return []

    def _sections(self, format: str) -> tuple[list[str], list[str], list[str]]:
        if format not in ("mse22", "legacy"):
            raise ValueError(f'format is "mse22" or "legacy", not {format!r}')
        # A soft clause must not turn hard because the lists were changed by hand.
        top = self.topw if self.topw > max(self.wght, default=0) else sum(map(abs, self.wght)) + 1
        mark, atmosts = top if format == "legacy" else "h", self._atmosts()
        lines = [*map(_text.clause_line, self.hard), *(_text.atmost_line(*x) for x in atmosts)]
        pairs = zip(self.wght, self.soft, strict=True)
        header = f"p wcnf{'+' * bool(atmosts)} {self.nv} {len(lines) + len(self.soft)} {top}"
        return (
            [header] * (format == "legacy" or not (lines or self.soft)),  # or it would look cut off
            [f"{mark} {line}" for line in lines],
            [f"{weight} {_text.clause_line(clause)}" for weight, clause in pairs],
        )

    def _parse(self, text: bytes, name: str) -> None:
        top = _top_of(text)
        document = None
        with suppress(ParseError):  # a fault shows again below
            document = _text.parsed(text, True, name)
        if document is not None and document.scale == 1:
            pairs = document.objective.soft()
        else:
            document, pairs = _with_any_weights(text, top, name)
        self.hard, self.nv = document.clauses.lists()
        self.nv = max(self.nv, document.objective.num_vars)
        self.soft = [clause for weight, clause in pairs if weight > 0]
        self.wght = [weight for weight, _ in pairs if weight > 0]
        self.nv = max(self.nv, _base.largest(each[0] for each in self._atmosts()))
        self.topw = Decimal("inf") if top is None else top
        self.normalize_negatives((clause, -weight) for weight, clause in pairs if weight <= 0)
        self.topw = sum(self.wght) + 1 if top is None else top

    def _harden(self, plain: _Plain) -> _Plain:
        plain.from_clauses(chain(self.hard, self.soft))
        plain.nv, plain.comments = self.nv, self.comments[:]
        return plain


def _number(word: bytes) -> int | Decimal:
    number = Decimal(word.decode())
    return int(number) if number == number.to_integral_value() else number


def _top_of(text: bytes) -> int | Decimal | None:
    found = _TOP.match(text)
    return _number(found[2]) if found else None


def _with_any_weights(text: bytes, top: Any, name: str) -> tuple[Any, list[tuple[Any, Any]]]:
    """Reads negative and decimal weights, with 1 in their place. Each line has one clause."""
    weights: list[int | Decimal] = []

    def stand_in(found: re.Match[bytes]) -> bytes:
        weight = _number(found[1])
        if is_soft := top is None or weight < top:
            weights.append(weight)
        return (b"1" if is_soft else b"h").ljust(len(found[0]))

    for number, line in enumerate(text.split(b"\n"), 1):
        if _WEIGHTED_LINE.match(line) and (words := line.split()[1:]).count(b"0") != 1:
            fault = "has two clauses" if b"0" in words else "does not end with 0"
            raise ParseError(f"this line {fault}", line=number, column=1, source=name)
    document = _text.parsed(_WEIGHTED_LINE.sub(stand_in, _TOP.sub(rb"\1", text)), True, name)
    clauses = [clause for _, clause in document.objective.soft()]
    if len(clauses) != len(weights):
        raise ParseError("a soft clause does not start its line", line=1, column=1, source=name)
    return document, list(zip(weights, clauses, strict=True))


class WCNFPlus(WCNF):
    """A `WCNF` that also has `atms`: hard constraints, like the `atmosts` of `CNFPlus`.

    >>> WCNFPlus(from_string="h 1 2 3 <= 1\\n5 1 0").atms
    [[[1, 2, 3], 1]]
    """

    def __init__(
        self,
        from_file: Path | None = None,
        from_fp: IO[Any] | None = None,
        from_string: str | None = None,
        comment_lead: Iterable[str] = ("c",),
    ) -> None:
        self.atms: list[Any] = []
        super().__init__(from_file, from_fp, from_string, comment_lead)

    def append(self, clause: Any, weight: Any = None, is_atmost: bool = False) -> None:
        """Adds a clause, or a constraint if `is_atmost`."""
        if not is_atmost:
            return super().append(clause, weight)
        if weight:
            raise ValueError("a constraint cannot be soft here: put it in a satcore.Sum")
        self.nv = max(self.nv, _base.largest(clause[:1]))
        self.atms.append(_text.copied(clause))

    def unweighted(self) -> CNFPlus:
        """All the clauses, the hard ones first, and the constraints."""
        plain = self._harden(CNFPlus())
        plain.atmosts = _text.copied(self.atms)
        return plain

    def _atmosts(self) -> list[Any]:
        return self.atms

    def _parse(self, text: bytes, name: str) -> None:
        top = _top_of(text)

        def is_hard(word: str) -> bool:
            is_number = top is not None and re.fullmatch(_NUMBER, word.encode())
            return _number(word.encode()) >= (top or 0) if is_number else word == "h"

        former = self.atms
        rest, self.atms = _text.take_atmosts(text, name, is_hard)
        try:
            super()._parse(rest, name)
        except ParseError:
            self.atms = former
            raise
