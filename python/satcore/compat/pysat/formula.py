"""The interface of `pysat.formula`: sets of clauses, and a pool of variables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from itertools import chain
from typing import IO, Any, TypeVar

from satcore._errors import ParseError, SatcoreError
from satcore.compat.pysat import _absent, _base, _text, _weights
from satcore.compat.pysat._pool import IDPool
from satcore.compat.pysat._text import Path, Stored

__all__ = ["CNF", "WCNF", "CNFPlus", "IDPool", "WCNFPlus"]

__getattr__ = _absent.names_of(
    __name__,
    {
        "Formula FormulaError FormulaType Atom And Or Neg Implies Equals XOr ITE PYSAT_TRUE "
        "PYSAT_FALSE": "build formulas with satcore.Atom, And, Or, Not, Implies, Iff, Xor and Ite; "
        "satcore.solve takes them as they are, and satcore.tseitin gives their clauses"
    },
)

_Plain = TypeVar("_Plain", bound="CNF")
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
        super().__init__(from_file, from_fp, from_string, comment_lead)
        if from_clauses is not None and not (from_file or from_fp or from_string):
            self.from_clauses(from_clauses, by_ref)

    def _clear(self) -> None:
        self.clauses: list[Any] = []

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
        super().__init__(from_file, from_fp, from_string, comment_lead=comment_lead)

    def _clear(self) -> None:
        super()._clear()
        self.atmosts: list[Any] = []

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


class WCNF(Stored):
    """The lists `hard`, `soft` and `wght`. `topw` is above all weights together.

    >>> wcnf = WCNF(from_string="h 1 2 0\\n3 -1 0")
    >>> wcnf.append([-2], weight=5)
    >>> wcnf.hard, wcnf.soft, wcnf.wght
    ([[1, 2]], [[-1], [-2]], [3, 5])
    """

    def _clear(self) -> None:
        self.hard: list[Any] = []
        self.soft: list[Any] = []
        self.wght: list[Any] = []
        self.topw: Any = 1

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
        document, pairs = _weights.parsed_wcnf(text, top := _weights.top_of(text), name)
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


class WCNFPlus(WCNF):
    """A `WCNF` that also has `atms`: hard constraints, like the `atmosts` of `CNFPlus`.

    >>> WCNFPlus(from_string="h 1 2 3 <= 1\\n5 1 0").atms
    [[[1, 2, 3], 1]]
    """

    def _clear(self) -> None:
        super()._clear()
        self.atms: list[Any] = []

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
        top, former = _weights.top_of(text), self.atms
        rest, self.atms = _text.take_atmosts(text, name, lambda word: _weights.is_hard(word, top))
        try:
            super()._parse(rest, name)
        except ParseError:
            self.atms = former
            raise
