"""Unit propagation, on the native propagator."""

from dataclasses import dataclass
from functools import cached_property

from satcore._core import propagate
from satcore.clauses._autarky import restrict
from satcore.clauses._cnf import CNF
from satcore.clauses._literals import (
    Clauses,
    Literals,
    as_assignment,
    as_cnf,
    as_literals,
    clause_text,
    literal_text,
)
from satcore.show._table import Table
from satcore.show._view import View


@dataclass(frozen=True, repr=False)
class Propagation(View):
    """What `unit_propagate` returns. Clauses are given by their index in `cnf`."""

    cnf: CNF
    literals: list[int]
    reasons: dict[int, int]
    conflict_clause: int | None

    @property
    def conflict(self) -> bool:
        return self.conflict_clause is not None

    def __bool__(self) -> bool:
        return not self.conflict

    @cached_property
    def remaining(self) -> CNF:
        return restrict(self.cnf, self.literals)

    def _layout(self) -> Table:
        def reason(index: int | None) -> str:
            return "given" if index is None else clause_text(self.cnf, self.cnf[index])

        rows = [[literal_text(self.cnf, x), reason(self.reasons.get(x))] for x in self.literals]
        if self.conflict:
            rows.append(["conflict", reason(self.conflict_clause)])
        return Table(["literal", "reason"], rows, marked=[len(self.literals)])


def unit_propagate(cnf: Clauses, literals: Literals = ()) -> Propagation:
    """Makes `literals` true, and then unit clauses, until a conflict or until none is left.

    The outcome has the true `literals` in order, the given ones first; `reasons`, from each implied
    literal to the index of its clause; `conflict`, and the index of the false `conflict_clause`;
    and the `remaining` clauses. It is true if there is no conflict.

    >>> propagation = unit_propagate([[-1, 2], [-2, 3, 4], [-1, -2, -3], [-4, 5, 6]], [1])
    >>> propagation.literals, propagation.conflict, list(propagation.remaining)
    ([1, 2, -3, 4], False, [[5, 6]])
    >>> print(propagation)
    literal  reason
    ─────────────────────
    1        given
    2        {-1, 2}
    -3       {-1, -2, -3}
    4        {-2, 3, 4}
    """
    cnf = as_cnf(cnf)
    given = as_assignment(literals, cnf)
    implied, conflict = propagate(cnf._clauses, given)
    reasons = dict(implied)
    return Propagation(cnf, [*given, *reasons], reasons, conflict[2] if conflict else None)


def implied_by_propagation(cnf: Clauses, clause: Literals) -> bool:
    """Whether making the clause false and propagating units gives a conflict.

    >>> implied_by_propagation([[-1, 2], [-2, 3]], [-1, 3])
    True
    """
    cnf = as_cnf(cnf)
    _, conflict = propagate(cnf._clauses, [-literal for literal in as_literals(clause, cnf)])
    return conflict is not None
