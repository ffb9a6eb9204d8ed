"""Older pickles name these classes here."""

from satcore.compat.pysat.formula import WCNF as WCNF, WCNFPlus as WCNFPlus
