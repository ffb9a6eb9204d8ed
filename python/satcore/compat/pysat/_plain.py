"""Older pickles name these classes here."""

from satcore.compat.pysat.formula import CNF as CNF, CNFPlus as CNFPlus
