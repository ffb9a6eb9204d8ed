"""Propositional logic and SAT solving.

>>> import satcore as sc
>>> sc.solve([[1, -2], [2]]).model.literals()
[1, 2]
"""

# Names load on first use, so that a program pays only for the parts that it touches.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from satcore._all_models import backbone, count_models, models
    from satcore._core import __version__ as __version__
    from satcore._errors import LimitError, ParseError, SatcoreError
    from satcore._minimal_core import minimal_core
    from satcore._model import Model
    from satcore._proofs import check_proof
    from satcore._questions import entails, equisatisfiable, equivalent, valid
    from satcore._read import read
    from satcore._result import Result, Status, Verdict
    from satcore._solve import solve
    from satcore._solver import Solver
    from satcore.clauses._cnf import CNF
    from satcore.encode import Encoding, to_cnf, to_dnf, to_nnf, tseitin
    from satcore.formula import (
        FALSE,
        TRUE,
        And,
        AtLeast,
        AtMost,
        Atom,
        Exactly,
        Formula,
        Iff,
        Implies,
        Ite,
        Not,
        Or,
        Xor,
        atoms,
        parse,
    )

__all__ = [
    "CNF", "FALSE", "TRUE", "And", "AtLeast", "AtMost", "Atom", "Encoding", "Exactly", "Formula",
    "Iff", "Implies", "Ite", "LimitError", "Model", "Not", "Or", "ParseError", "Result",
    "SatcoreError", "Solver", "Status", "Verdict", "Xor", "atoms", "backbone", "check_proof",
    "count_models", "entails", "equisatisfiable", "equivalent", "minimal_core", "models", "parse",
    "read", "solve", "to_cnf", "to_dnf", "to_nnf", "tseitin", "valid",
]  # fmt: skip

_NAMES_BY_MODULE = {
    "_all_models": "backbone count_models models",
    "_core": "__version__",
    "_errors": "LimitError ParseError SatcoreError",
    "_minimal_core": "minimal_core",
    "_model": "Model",
    "_proofs": "check_proof",
    "_questions": "entails equisatisfiable equivalent valid",
    "_read": "read",
    "_result": "Result Status Verdict",
    "_solve": "solve",
    "_solver": "Solver",
    "clauses._cnf": "CNF",
    "encode": "Encoding to_cnf to_dnf to_nnf tseitin",
    "formula": "FALSE TRUE And AtLeast AtMost Atom Exactly Formula Iff Implies Ite Not Or Xor "
    "atoms parse",
}
_SUBPACKAGES = ("clauses", "compat", "encode", "formula", "procedures", "show")

if not TYPE_CHECKING:  # a visible __getattr__ would make type checkers accept any name

    def __getattr__(name: str) -> object:
        if name in _SUBPACKAGES:
            return __import__(f"satcore.{name}", fromlist=["__name__"])
        for module, names in _NAMES_BY_MODULE.items():
            if name in names.split():
                value = getattr(__import__(f"satcore.{module}", fromlist=[name]), name)
                globals()[name] = value
                return value
        raise AttributeError(f"module 'satcore' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, *_SUBPACKAGES, "__version__"]
