"""Normal forms, and the encoding of formulas as clauses.

>>> from satcore.formula import parse
>>> to_cnf(parse("p ∨ (q ∧ r)"))
(p ∨ q) ∧ (p ∨ r)
"""

from satcore.encode._normal_forms import to_cnf, to_dnf, to_nnf
from satcore.encode._tseitin import Encoding, tseitin

__all__ = ["Encoding", "to_cnf", "to_dnf", "to_nnf", "tseitin"]
