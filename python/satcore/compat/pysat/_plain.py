"""Lists of clauses, and of cardinality constraints."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import IO, TYPE_CHECKING, Any, TypeVar

from satcore._errors import ParseError, SatcoreError
from satcore.compat.pysat import _base, _text
from satcore.compat.pysat._text import Path, Stored

if TYPE_CHECKING:
    from satcore.compat.pysat._weighted import WCNF, WCNFPlus

_Weighted = TypeVar("_Weighted", bound="WCNF")


class CNF(Stored):
    """The list `clauses`, with `nv`, their largest variable, and the lines in `comments`.

    >>> cnf = CNF(from_string="p cnf 2 1\\n1 -2 0")
    >>> cnf.append([3])
    >>> cnf.clauses, cnf.nv
    ([[1, -2], [3]], 3)
    """

    auxvars: list[int]
    enclits: list[int]

    def __init__(
        self,
        from_file: Path | None = None,
        from_fp: IO[Any] | None = None,
        from_string: str | None = None,
        from_clauses: Iterable[Iterable[int]] | None = None,
        from_aiger: Any = None,
        comment_lead: Iterable[str] = ("c",),
        by_ref: bool = False,
    ) -> None:
        if from_aiger is not None:
            raise SatcoreError(f"satcore reads no AIGER: {self._absent['from_aiger']}")
        self.nv, self.comments = 0, []
        self.clauses: list[Any] = []
        if from_clauses is not None:
            self.from_clauses(from_clauses, by_ref)
        self._start(from_file, from_fp, from_string, comment_lead)

    def from_clauses(self, clauses: Any, by_ref: bool = False) -> None:
        """Replaces the clauses: by copies, or with `by_ref` by that very list."""
        self.clauses = clauses if by_ref else [list(clause) for clause in clauses]
        self.nv = _base.largest(self.clauses)

    def append(self, clause: Iterable[int], update_vpool: bool = False) -> None:
        """Adds a copy of a clause."""
        if literals := list(clause):
            self.nv = max(self.nv, max(literals), -min(literals))
        self.clauses.append(literals)

    def extend(self, clauses: Iterable[Any]) -> None:
        """Adds a copy of each clause."""
        added = [list(clause) for clause in clauses]
        self.nv = max(self.nv, _base.largest(added))
        self.clauses += added

    def __iter__(self) -> Iterator[Any]:
        return iter(self.clauses)

    def weighted(self) -> WCNF:
        """A copy in which each clause is soft, and weighs 1."""
        from satcore.compat.pysat._weighted import WCNF

        return self._soften(WCNF())

    def negate(self, topv: int | None = None) -> CNF:
        """The negation. It has a literal in `enclits` for each clause, true if that is false.

        The new variables among them, which lie above `topv`, are in `auxvars`.
        """
        negation = CNF()
        negation.nv, negation.auxvars, negation.enclits = max(self.nv, topv or 0), [], []
        for clause in self.clauses:
            if len(clause) == 1:
                negation.enclits.append(-clause[0])
                continue
            negation.nv = name = negation.nv + 1
            negation.clauses += [*([-literal, -name] for literal in clause), [*clause, name]]
            negation.auxvars.append(name)
            negation.enclits.append(name)
        negation.clauses.append(negation.enclits[:])
        return negation

    def to_file(
        self,
        fname: Path,
        comments: Iterable[str] | None = None,
        as_dnf: bool = False,
        compress_with: str | None = "use_ext",
    ) -> None:
        """Writes DIMACS, completely or not at all."""
        _text.write_file(self, fname, compress_with, comments=comments, as_dnf=as_dnf)

    def to_fp(
        self, file_pointer: IO[str], comments: Iterable[str] | None = None, as_dnf: bool = False
    ) -> None:
        """Writes DIMACS to an open file, with further lines of `comments`."""
        lines = chain(self.comments, comments or (), self._lines("dnf" if as_dnf else "cnf"))
        file_pointer.write("".join(f"{line}\n" for line in lines))

    def to_dimacs(self) -> str:
        """The text of a file."""
        return "\n".join(chain(self.comments, self._lines("cnf")))

    def _lines(self, kind: str) -> list[str]:
        return [f"p {kind} {self.nv} {len(self.clauses)}", *map(_text.clause_line, self.clauses)]

    def _parse(self, text: bytes, name: str) -> None:
        document = _text.parsed(text, False, name)
        if document.queries:
            cause = "this is incremental DIMACS, which only `satcore solve` runs"
            raise ParseError(cause, line=1, column=1, source=name)
        self.clauses, self.nv = document.clauses.lists()

    def _soften(self, weighted: _Weighted) -> _Weighted:
        weighted.extend(self.clauses, [1] * len(self.clauses))
        weighted.nv, weighted.comments = self.nv, self.comments[:]
        return weighted


class CNFPlus(CNF):
    """A `CNF` that also has `atmosts`: each is `[literals, bound]`, perhaps with weights after it.

    >>> CNFPlus(from_string="1 2 3 >= 2").atmosts
    [[[-1, -2, -3], 1]]
    """

    def __init__(
        self,
        from_file: Path | None = None,
        from_fp: IO[Any] | None = None,
        from_string: str | None = None,
        comment_lead: Iterable[str] = ("c",),
    ) -> None:
        self.nv, self.comments, self.clauses = 0, [], []
        self.atmosts: list[Any] = []
        self._start(from_file, from_fp, from_string, comment_lead)

    def append(self, clause: Any, is_atmost: bool = False) -> None:
        """Adds a clause, or a constraint if `is_atmost`."""
        if not is_atmost:
            return super().append(clause)
        self.nv = max(self.nv, _base.largest(clause[:1]))
        self.atmosts.append(_text.copied(clause))

    def extend(self, formula: Iterable[Any]) -> None:
        """Adds clauses and constraints."""
        for item in list(formula):
            self.append(item, _base.is_atmost(item))

    def __iter__(self) -> Iterator[Any]:
        return chain(self.clauses, self.atmosts)

    def weighted(self) -> WCNFPlus:
        """A copy in which each clause is soft, and weighs 1. The constraints stay hard."""
        from satcore.compat.pysat._weighted import WCNFPlus

        weighted = self._soften(WCNFPlus())
        weighted.atms = _text.copied(self.atmosts)
        return weighted

    def negate(self, topv: int | None = None) -> CNF:
        """As for a `CNF`, and only while there is no constraint."""
        if self.atmosts:
            raise SatcoreError("only clauses can be negated here: use ~satcore.AtMost(...)")
        return super().negate(topv)

    def _lines(self, kind: str) -> list[str]:
        lines = super()._lines(kind)
        if self.atmosts:
            lines[0] = f"p {kind}+ {self.nv} {len(self.clauses) + len(self.atmosts)}"
        return [*lines, *(_text.atmost_line(*each) for each in self.atmosts)]

    def _parse(self, text: bytes, name: str) -> None:
        rest, atmosts = _text.take_atmosts(text, name)
        super()._parse(rest, name)
        self.atmosts = atmosts
        self.nv = max(self.nv, _base.largest(each[0] for each in atmosts))
