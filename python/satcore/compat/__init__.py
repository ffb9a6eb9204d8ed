"""Look-alikes of other packages, so that a program moves by changing one import.

>>> from satcore.compat import pycosat
>>> pycosat.solve([[1, -2], [2]])
[1, 2]
"""
