"""Clause sets and the operations on them."""

from satcore.clauses._cnf import CNF

__all__ = ["CNF"]
