"""PySAT's package on satcore: replace `pysat` by `satcore.compat.pysat` in a program's imports.

>>> from satcore.compat.pysat.card import CardEnc
>>> from satcore.compat.pysat.solvers import Solver
>>> Solver(bootstrap_with=CardEnc.atmost([1, 2, 3], 1)).solve([1, 2])
False
"""

import sys

from satcore.compat.pysat import _absent, solvers
from satcore.compat.pysat.solvers import *  # noqa: F403

__all__ = solvers.__all__
# The version of PySAT whose interface this is.
__version__ = "1.9.dev24"

sys.meta_path.append(_absent.Modules)
