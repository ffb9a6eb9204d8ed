"""Clause sets and the operations on them.

An operation takes a `CNF` or any iterable of clauses, and changes neither. Where a `CNF` has
names, a literal may also be written as `"A"` or `"¬A"`.

>>> from satcore.clauses import restrict
>>> print(restrict(CNF.parse("{{A, B, C}, {¬A, B}, {B, ¬C}}"), ["A"]))
{{B}, {B, ¬C}}
"""

from satcore.clauses._cnf import CNF

# The operations load on first use, since every program needs `CNF` and few need them.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from satcore.clauses._autarky import find_autarky, is_autarky, pure_literals, restrict
    from satcore.clauses._classes import classify
    from satcore.clauses._propagation import implied_by_propagation, unit_propagate
    from satcore.clauses._resolvents import eliminate, remove_redundant, resolvents, subsumes

__all__ = [
    "CNF", "classify", "eliminate", "find_autarky", "implied_by_propagation", "is_autarky",
    "pure_literals", "remove_redundant", "resolvents", "restrict", "subsumes", "unit_propagate",
]  # fmt: skip

_NAMES_BY_MODULE = {
    "_autarky": "find_autarky is_autarky pure_literals restrict",
    "_classes": "classify",
    "_propagation": "implied_by_propagation unit_propagate",
    "_resolvents": "eliminate remove_redundant resolvents subsumes",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names.split():
                return getattr(__import__(f"{__name__}.{module}", fromlist=[name]), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
