"""The formulas that the proofs in `stored/formulas-1` refute: one for each encoding.

LRAT names clauses by their positions, so these proofs fail if an encoding changes.
"""

import satcore as sc


def _overfull(size, bound, weights=None):
    """A constraint that must be exact, with either too many true items or too many false ones."""
    items, weights = [sc.Atom("x", index) for index in range(size)], weights or [1] * size
    many = next(n for n in range(size + 1) if sum(weights[:n]) > bound)
    few = next(n for n in range(size + 1) if sum(weights[n:]) < bound)
    misfit = sc.And(items[:many]) | sc.And(~item for item in items[:few])
    return sc.Exactly(bound, items, weights) & misfit


p, q, r = sc.atoms("p q r")
_WIDE = [sc.Atom("x", index) for index in range(2010)]
FORMULAS = {
    "connectives": sc.Ite(p, q ^ r, q.iff(r)) ^ ((p >> (q ^ r)) & (p | q & r | ~q & ~r)),
    "subsets": _overfull(6, 2),
    "sequential": _overfull(15, 1),
    "totalizer": _overfull(12, 5),
    "diagram": _overfull(8, 17, [3, 5, 2, 7, 4, 6, 1, 8]),
    "weighted-adders": _overfull(28, 2**22, [7**n % 2**20 for n in range(8, 36)]),
    "counting-adders": sc.Exactly(1000, _WIDE) & sc.And(_WIDE[:1001]) & ~sc.Or(_WIDE[1001:]),
}
