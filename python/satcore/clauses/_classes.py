"""The classes of clause sets that can be decided in linear time."""

from collections.abc import Iterable
from typing import NamedTuple

from satcore.clauses._literals import Clauses, as_cnf


class Classes(NamedTuple):
    horn: bool
    definite: bool
    two_cnf: bool


def classify(cnf: Clauses) -> Classes:
    """Tells which classes hold every clause. A repeated literal counts once.

    A Horn clause has at most one positive literal, a definite clause exactly one, and a clause of
    a 2-CNF at most two literals.

    >>> classify([[1], [-1, -2, 3], [-3]])
    Classes(horn=True, definite=False, two_cnf=False)
    """
    shapes = {_shape(clause) for clause in as_cnf(cnf)}
    return Classes(
        horn=all(positive <= 1 for positive, _ in shapes),
        definite=all(positive == 1 for positive, _ in shapes),
        two_cnf=all(size <= 2 for _, size in shapes),
    )


def _shape(clause: Iterable[int]) -> tuple[int, int]:
    literals = set(clause)
    return sum(literal > 0 for literal in literals), len(literals)
