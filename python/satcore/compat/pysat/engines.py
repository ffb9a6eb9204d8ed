"""The interface of `pysat.engines`: constraints of your own, which take part in the search."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import floor, lcm
from typing import Any

from satcore._exact import exact
from satcore.compat.pysat._absent import names_of
from satcore.compat.pysat._base import listed_weights

__all__ = ["BooleanEngine", "Propagator"]

__getattr__ = names_of(
    __name__, {"LinearConstraint ParityConstraint": "use add_atmost and add_xor_clause"}
)


class Propagator:
    """Override what you need, connect it to a solver, and observe the variables that it names.

    A subclass may also define `has_clause()`. Then `add_clause` is called only when that is true,
    and `[]` from it is the empty clause.

    >>> from satcore.compat.pysat.solvers import Solver
    >>> class NotBoth(Propagator):
    ...     clause = []
    ...
    ...     def check_model(self, model):
    ...         self.clause = [-1, -2] if model == [1, 2] else []
    ...         return not self.clause
    ...
    ...     def add_clause(self):
    ...         clause, self.clause = self.clause, []
    ...         return clause
    >>> solver = Solver()
    >>> solver.connect_propagator(NotBoth())
    >>> solver.observe(1), solver.observe(2)
    (None, None)
    >>> solver.solve([1]), solver.get_model()
    (True, [1, -2])
    """

    is_lazy = False

    def on_assignment(self, lit: int, fixed: bool = False) -> None:
        """An observed literal has become true; for good, if `fixed`."""

    def on_new_level(self) -> None:
        """A decision or an assumption comes next."""

    def on_backtrack(self, to: int) -> None:
        """Only the first `to` levels remain."""

    def check_model(self, model: list[int]) -> bool:
        """Whether these literals will do. If not, `add_clause` must give a clause they violate."""
        raise NotImplementedError("a propagator must define check_model")

    def decide(self) -> int:
        """The literal to try next, or 0 to leave the choice to the solver."""
        return 0

    def propagate(self) -> list[int]:
        """Literals that follow from the assignment. One that is false is a conflict."""
        return []

    def provide_reason(self, lit: int) -> list[int]:
        """A clause of the propagated `lit`, and of literals that were false before it."""
        raise NotImplementedError("a propagator that propagates must define provide_reason")

    def add_clause(self) -> list[int]:
        """A clause for the solver to keep, or `[]` if there is none."""
        return []


class BooleanEngine(Propagator):
    """Linear and parity constraints. The solver takes them over for good, and does the work.

    Each is `("linear", [literals, bound])`, with weights as a third item if any, or
    `("parity", [literals, value])`.
    """

    def __init__(self, bootstrap_with: Iterable[Sequence[Any]] = (), adaptive: bool = True) -> None:
        self.solver: Any = None
        self._waiting: list[Sequence[Any]] = []
        for constraint in bootstrap_with:
            self.add_constraint(constraint)

    def setup_observe(self, solver: Any) -> None:
        """Hands the constraints to `solver`."""
        self.solver = solver
        solver.activate_atmost()
        while self._waiting:
            self.add_constraint(self._waiting.pop(0))

    def add_constraint(self, constraint: Sequence[Any]) -> None:
        """Adds one, before or after `setup_observe`."""
        kind, arguments = constraint
        if kind not in ("linear", "parity"):
            raise ValueError(f"a constraint is 'linear' or 'parity', not {kind!r}")
        if self.solver is None:
            self._waiting.append(constraint)
        elif kind == "parity":
            self.solver.add_xor_clause(*arguments)
        else:
            self.solver.add_atmost(*_in_whole_numbers(*arguments))

    def check_model(self, model: list[int]) -> bool:
        """Accepts, since the solver has the constraints."""
        if self._waiting:
            raise ValueError("call setup_observe(solver) before solving")
        return True

    def adaptive_constants(
        self, pdecay: float, pbound: float, mdecay: float, mbound: float
    ) -> None:
        """Has no effect: the constraints always propagate."""

    def enable(self) -> None:
        """The same as the solver's `enable_propagator`."""
        self._connected().enable_propagator()

    def disable(self) -> None:
        """The same as the solver's `disable_propagator`. The constraints still propagate."""
        self._connected().disable_propagator()

    def is_active(self) -> bool:
        """The same as the solver's `propagator_active`."""
        return bool(self._connected().propagator_active())

    def _connected(self) -> Any:
        if self.solver is None:
            raise ValueError("call setup_observe(solver) first")
        return self.solver


def _in_whole_numbers(
    lits: Iterable[int], bound: Any, weights: Any = None
) -> tuple[list[int], int, list[int]]:
    literals = list(lits)
    listed = listed_weights(literals, weights) or [1] * len(literals)
    numbers = [exact(weight, "a weight") for weight in listed]
    scale = lcm(*(number.denominator for number in numbers))
    # The bound may be infinite.
    beyond = floor(sum(max(number, -number) for number in numbers)) + 1
    limit = exact(max(-beyond, min(bound, beyond)), "the bound")
    return literals, floor(limit * scale), [int(number * scale) for number in numbers]
