"""satcore as a solver for CPMpy. Importing this makes it known there by the name "satcore".

>>> import cpmpy as cp
>>> x, y = cp.intvar(0, 9, shape=2)
>>> cp.Model(x * y == 21, x > y).solve(solver="satcore"), x.value(), y.value()
(True, 7, 3)
"""

from satcore._errors import MissingExtraError

try:
    from cpmpy import SolverLookup
except ImportError as error:
    raise MissingExtraError.of("cpmpy", "the solver for CPMpy") from error

from satcore.compat.cpmpy._solver import NAME, CPM_satcore

__all__ = ["CPM_satcore"]

# CPMpy has no hook for plug-ins, but every look-up by name goes through this list.
_others = SolverLookup.base_solvers
SolverLookup.base_solvers = classmethod(lambda _: [*_others(), (NAME, CPM_satcore)])
