"""The interface of `pysat.formula`: sets of clauses, and a pool of variables."""

from satcore.compat.pysat import _absent
from satcore.compat.pysat._plain import CNF, CNFPlus
from satcore.compat.pysat._pool import IDPool
from satcore.compat.pysat._weighted import WCNF, WCNFPlus

__all__ = ["CNF", "WCNF", "CNFPlus", "IDPool", "WCNFPlus"]

__getattr__ = _absent.names_of(
    __name__,
    {
        "Formula FormulaError FormulaType Atom And Or Neg Implies Equals XOr ITE PYSAT_TRUE "
        "PYSAT_FALSE": "build formulas with satcore.Atom, And, Or, Not, Implies, Iff, Xor and Ite; "
        "satcore.solve takes them as they are, and satcore.tseitin gives their clauses"
    },
)
