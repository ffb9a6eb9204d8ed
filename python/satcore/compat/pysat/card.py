"""The interface of `pysat.card`: cardinality constraints as clauses."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations
from operator import index
from typing import Any, ClassVar

from satcore import _core
from satcore.compat.pysat import _absent
from satcore.compat.pysat._base import Resource, Variant, largest
from satcore.compat.pysat._encoding import NoSuchEncodingError, finished, last_in_use
from satcore.compat.pysat.formula import CNF, CNFPlus, IDPool

__all__ = [
    "CNF", "CNFPlus", "CardEnc", "EncType", "IDPool", "ITotalizer", "NoSuchEncodingError",
    "UnsupportedBound",
]  # fmt: skip

__getattr__ = _absent.names_of(__name__, {"ISeqCounter": "use ITotalizer, which has its `rhs`"})


class UnsupportedBound(Exception):
    """This encoding cannot say that: it is made for "at most one"."""


class EncType:
    """`pairwise` makes no variable, and `native` no clause.

    The two modulo totalizers make the fewest clauses. With the others, satcore chooses.
    """

    pairwise = 0
    seqcounter = 1
    sortnetwrk = 2
    cardnetwrk = 3
    bitwise = 4
    ladder = 5
    totalizer = 6
    mtotalizer = 7
    kmtotalizer = 8
    native = 9


_FOR_ONE = (EncType.pairwise, EncType.bitwise, EncType.ladder)
_MODULO = (EncType.mtotalizer, EncType.kmtotalizer)


class _Encode(Variant):
    def __call__(
        self,
        lits: Iterable[int],
        bound: int = 1,
        top_id: int | None = None,
        vpool: Any = None,
        encoding: int = EncType.seqcounter,
    ) -> CNFPlus:
        if encoding not in range(EncType.native + 1):
            raise NoSuchEncodingError(encoding)
        literals, bound = list(lits), index(bound)
        size, sides = len(literals), []
        has_least, has_most = self._kind != "AtMost", self._kind != "AtLeast"
        if (has_least and bound > size) or (has_most and bound < 0):
            raise ValueError(f"Wrong bound: {bound}, for {size} literals")
        literals = _core.Clauses([literals]).clause(0)
        if has_least and bound > 0:
            sides.append(([-literal for literal in literals], size - bound))
        if has_most and bound < size:
            sides.append((literals, bound))
        first_top = top = last_in_use(literals, top_id, vpool)
        clauses: list[list[int]] = []
        for counted, most in sides * (encoding != EncType.native):
            if encoding in _FOR_ONE and 1 < most < size - 1:
                raise UnsupportedBound(encoding, most)
            if encoding == EncType.pairwise:
                clauses += map(list, combinations([-literal for literal in counted], most + 1))
            else:
                more, top = _core.at_most(counted, most, top, encoding in _MODULO)
                clauses += more
        cnf = finished(clauses, first_top, top, vpool)
        if encoding == EncType.native:
            cnf.atmosts = sides
        return cnf


class CardEnc:
    """New variables lie above the literals and above `top_id`, or come from `vpool`.

    >>> CardEnc.equals([1, 2, 3], encoding=EncType.pairwise).clauses
    [[1, 2, 3], [-1, -2], [-1, -3], [-2, -3]]
    """

    atmost = _Encode("AtMost", "At most `bound` of the literals are true.")
    atleast = _Encode("AtLeast", "At least `bound` of the literals are true.")
    equals = _Encode("Exactly", "Exactly `bound` of the literals are true.")


class ITotalizer(Resource):
    """A count that can grow. Making `rhs[k]` false allows at most `k` of `lits`, up to `ubound`.

    Each change appends `nof_new` clauses to `cnf`, with new variables above `top_id`.

    >>> count = ITotalizer([1, 2], ubound=1)
    >>> count.rhs, count.cnf.clauses
    ([3, 4], [[3, -2], [3, -1], [4, -1, -2]])
    """

    _absent: ClassVar = {"tobj": "the tree is not open; `rhs` has its outputs, `cnf` its clauses"}
    _tree: _core.Totalizer | None
    lits: list[int]

    def __init__(
        self, lits: Iterable[int] = (), ubound: int = 1, top_id: int | None = None
    ) -> None:
        self.new(lits, ubound, top_id)

    def new(self, lits: Iterable[int] = (), ubound: int = 1, top_id: int | None = None) -> None:
        """Starts afresh."""
        self.delete()
        self.ubound, self.top_id = ubound, top_id or 0
        if literals := list(lits):
            self._tree, self.lits = _core.Totalizer(literals), literals
            self._grow(ubound, max(top_id or 0, largest([literals])))

    def delete(self) -> None:
        """Leaves it empty."""
        self._tree, self.lits = None, []
        self.rhs: list[int] = []
        self.cnf = CNF()
        self.ubound = self.top_id = self.nof_new = 0

    def increase(self, ubound: int = 1, top_id: int | None = None) -> None:
        """Adds the outputs up to a larger bound."""
        self._grow(ubound, top_id)

    def extend(
        self, lits: Iterable[int] = (), ubound: int | None = None, top_id: int | None = None
    ) -> None:
        """Counts these literals too, unless it has them already."""
        known = set(self.lits)
        added = [literal for literal in dict.fromkeys(lits) if literal not in known]
        if added and self._tree is None:
            return self.new(added, max(self.ubound, ubound or 0), max(self.top_id, top_id or 0))
        if added and self._tree is not None:
            self._tree.absorb(_core.Totalizer(added))
            self.lits += added
        self._grow(ubound, max(top_id or 0, largest([added])))

    def merge_with(
        self, another: ITotalizer, ubound: int | None = None, top_id: int | None = None
    ) -> None:
        """Counts the literals of `another` too, and takes its clauses as new ones."""
        if self._tree is None or another._tree is None or another is self:
            raise ValueError("merging needs two totalizers that each have literals")
        self._tree.absorb(another._tree)
        self.lits += another.lits
        self.cnf.extend(another.cnf.clauses)
        self._grow(max(ubound or 0, another.ubound), max(top_id or 0, another.top_id))
        self.nof_new += len(another.cnf.clauses)

    def _grow(self, ubound: int | None, top_id: int | None) -> None:
        self.nof_new, self.top_id = 0, max(self.top_id, top_id or 0)
        if self._tree is not None:
            ubound = max(self.ubound, ubound or 0)
            most = min(ubound + 1, len(self.lits))
            self.rhs, (clauses, self.top_id) = self._tree.outputs(most, self.top_id)
            self.cnf.clauses += clauses
            self.ubound, self.cnf.nv, self.nof_new = ubound, self.top_id, len(clauses)
