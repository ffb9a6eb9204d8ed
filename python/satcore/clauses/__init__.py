"""Clause sets and the operations on them.

An operation takes a `CNF` or any iterable of clauses, and changes neither. Where a `CNF` has
names, a literal may also be written as `"A"` or `"¬A"`.

>>> from satcore.clauses import restrict
>>> print(restrict(CNF.parse("{{A, B, C}, {¬A, B}, {B, ¬C}}"), ["A"]))
{{B}, {B, ¬C}}
"""

from satcore import _on_first_use
from satcore.clauses._cnf import CNF as CNF

# The operations load on first use, since every program needs `CNF` and few need them.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from satcore.clauses._autarky import (
        find_autarky as find_autarky,
        is_autarky as is_autarky,
        pure_literals as pure_literals,
        restrict as restrict,
    )
    from satcore.clauses._classes import classify as classify
    from satcore.clauses._propagation import (
        implied_by_propagation as implied_by_propagation,
        unit_propagate as unit_propagate,
    )
    from satcore.clauses._resolvents import (
        eliminate as eliminate,
        remove_redundant as remove_redundant,
        resolvents as resolvents,
        subsumes as subsumes,
    )

_NAMES_BY_MODULE = {
    "_autarky": "find_autarky is_autarky pure_literals restrict",
    "_classes": "classify",
    "_cnf": "CNF",
    "_propagation": "implied_by_propagation unit_propagate",
    "_resolvents": "eliminate remove_redundant resolvents subsumes",
}

if not TYPE_CHECKING:
    __all__, __getattr__, __dir__ = _on_first_use(globals(), _NAMES_BY_MODULE)
