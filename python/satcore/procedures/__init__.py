"""The classical decision procedures, each able to show its work.

Each takes a formula, formulas, a `CNF` or clauses, and returns a `Result`, which is UNKNOWN once
`timeout` seconds have passed. Past its stated limit, an exponential one raises `LimitError`.

With `explain=True` the result has an `explanation`: data that also prints, displays in a notebook,
and has `to_dot()` and `save(path)`. A procedure that needs clauses converts a formula to an
equivalent CNF, or uses Tseitin's definitions where that would be large. Its explanation then has
those clauses as `cnf`, the `definitions`, and `name(literal)` for the integers in its data.

>>> import satcore as sc
>>> result = sc.procedures.resolution(sc.parse("(rain → wet) ∧ rain ∧ ¬wet"), explain=True)
>>> result.status, len(result.explanation.steps)
(<Status.UNSAT: 'UNSAT'>, 5)
"""

from satcore.procedures._bdd import bdd
from satcore.procedures._cdcl import cdcl as cdcl  # not public: for solve(explain=True)
from satcore.procedures._davis_putnam import davis_putnam
from satcore.procedures._derivation_check import check_derivation
from satcore.procedures._dpll import dpll
from satcore.procedures._horn import horn
from satcore.procedures._resolution import resolution
from satcore.procedures._splitting import splitting
from satcore.procedures._truth_table import truth_table
from satcore.procedures._two_sat import two_sat

__all__ = [
    "bdd", "check_derivation", "davis_putnam", "dpll", "horn", "resolution", "splitting",
    "truth_table", "two_sat",
]  # fmt: skip
