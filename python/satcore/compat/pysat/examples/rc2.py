"""The interface of `pysat.examples.rc2`, on satcore's optimiser."""

from __future__ import annotations

from collections.abc import Iterator
from math import lcm
from typing import Any, ClassVar

from satcore import _core
from satcore._exact import exact
from satcore.compat.pysat._base import Timed, is_atmost, largest
from satcore.compat.pysat.solvers import Solver

__all__ = ["RC2", "RC2Stratified"]


class RC2(Timed):
    """MaxSAT on a `WCNF` or `WCNFPlus`. The options that tune PySAT's search have no effect.

    After `compute`, `cost` is the weight of the soft clauses that `model` leaves false. `oracle`
    is the `Solver` that holds the hard clauses.

    >>> from satcore.compat.pysat.formula import WCNF
    >>> with RC2(WCNF(from_string="h -1 -2 0\\n3 1 0\\n5 2 0")) as maxsat:
    ...     maxsat.compute(), maxsat.cost
    ([-1, 2], 3)
    """

    _absent: ClassVar = {
        "init compute_ get_core process_core adapt_am1 process_am1 trim_core minimize_core "
        "exhaust_core process_sels process_sums create_sum update_sum set_bound filter_assumps "
        "active_assumps activate_clauses finish_level init_wstr next_level bckp bckp_set blop bnds "
        "bstr core core_sels core_sums done filt garbage hard levl minw owgt processor rels s2cl "
        "sall sdiv sels sels_set smap sneg sums swgt tobj ubnd wght wstr": "the steps of the "
        "search are not open; satcore.minimize reports its bounds to `progress`, and its cores "
        "with explain=True",
        "pool vmap": "variables keep your numbers, in `oracle` too, and add_clause takes new ones; "
        "draw them from IDPool(start_from=formula.nv + 1), or use satcore.minimize with atoms",
    }

    def __init__(
        self,
        formula: Any,
        solver: str = "g3",
        adapt: bool = False,
        exhaust: bool = False,
        incr: bool = False,
        minz: bool = False,
        process: int = 0,
        trim: int = 0,
        verbose: int = 0,
    ) -> None:
        if not hasattr(formula, "wght"):
            raise TypeError(f"RC2 takes a WCNF, not {type(formula).__name__}")
        if len(formula.soft) != len(formula.wght):
            raise ValueError("the formula does not have one weight for each soft clause")
        self.oracle = Solver(solver, formula.hard)
        self.oracle.append_formula(getattr(formula, "atms", ()))
        self._soft, nv = _core.Clauses(formula.soft).lists()
        self._weights = [*map(_checked, formula.wght)]
        # Models show the formula's variables, and of later ones those that occur.
        self._nv, self._later = max(nv, formula.nv, self.oracle.nof_vars()), set[int]()
        self._denials: dict[int, int] = {}
        self._objective: _core.Objective | None = None
        self.cost: Any = 0
        self.model: list[int] | None = None
        self.expect_interrupt = self.interrupted = False
        self.solver, self.adapt, self.exhaust, self.minz = solver, adapt, exhaust, minz
        self.process, self.trim, self.verbose = process, trim, verbose

    def delete(self) -> None:
        """Frees the engine."""
        self.oracle.delete()

    def add_clause(self, clause: Any, weight: Any = None) -> None:
        """Adds a clause, which is soft if it has a weight, even 0; or `[literals, bound]`."""
        if is_atmost(clause):
            if weight is not None:
                raise ValueError("a constraint cannot be soft here: put it in a satcore.Sum")
            self.oracle.add_clause(clause)
            literals = clause[0]
        elif weight is not None:
            literals = _core.Clauses([clause]).clause(0)
            if _checked(weight):
                self._weights.append(weight)
                self._soft.append(literals)
                self._objective = None
        else:
            self.oracle.add_clause(literals := list(clause))
        if largest([literals]) > self._nv:
            self._later.update(abs(each) for each in literals if abs(each) > self._nv)

    def compute(self, expect_interrupt: bool = False) -> list[int] | None:
        """A best model; `None` if the hard clauses have none, or after `interrupt`."""
        if self.oracle.pengine is not None:
            raise ValueError("RC2 takes no propagator: use satcore.minimize with lazy=")
        self.expect_interrupt, self.interrupted = expect_interrupt, False
        # The oracle's model covers the variables that occur in no clause, too.
        self.oracle._engine.add_clauses(_core.Clauses((), max(self._later, default=self._nv)))
        if self._objective is None:
            self._objective = _objective(self._soft, self._weights)
        watch = self._watch if expect_interrupt else None
        with self._timing():
            quest = _core.Quest([self._objective], False, None, watch, None)
            best = self.oracle._engine.minimize(quest, [])
        self.oracle._record(best.answer)
        if (assignment := best.answer.assignment) is None or not best.is_optimal:
            return None
        self.model = assignment.literals(self._nv) + assignment.select(sorted(self._later))
        if all(type(weight) is int for weight in self._weights):
            self.cost = best.values[0]
        else:
            self.cost = sum(self._weights[index] for index in self._soft_that(False))
        return self.model[:]

    def enumerate(self, block: int = 0, expect_interrupt: bool = False) -> Iterator[list[int]]:
        """Models from the best on, each ruled out for good.

        With `block=1`, so is each that satisfies the same soft clauses or more; with `block=-1`,
        each that satisfies no other.
        """
        while (model := self.compute(expect_interrupt)) is not None:
            if block == 1:
                self.oracle._engine.add_encoded([*map(self._denial, self._soft_that(True)), 0])
            elif block == -1:
                self.oracle.add_clause(x for i in self._soft_that(False) for x in self._soft[i])
            else:
                self.oracle.add_clause(-literal for literal in model)
            yield model

    def interrupt(self) -> None:
        """Stops `compute`, from any thread."""
        self.interrupted = True
        self.oracle._engine.interrupt()

    def clear_interrupt(self) -> None:
        """Forgets an interruption, as each `compute` does."""
        self.interrupted = False

    def _watch(self, _counters: object) -> None:
        """The engine forgets an interruption that came while the call was being prepared."""
        if self.interrupted:
            self.oracle._engine.interrupt()

    def _soft_that(self, holds: bool) -> list[int]:
        true = set(self.model or ())
        return [i for i, clause in enumerate(self._soft) if true.isdisjoint(clause) != holds]

    def _denial(self, index: int) -> int:
        """A literal that makes a soft clause false."""
        if len(clause := self._soft[index]) == 1:
            return -clause[0]
        if index not in self._denials:
            name = self._denials[index] = self.oracle._engine.new_auxiliary()
            self.oracle._engine.add_encoded([x for each in clause for x in (-name, -each, 0)])
        return self._denials[index]


class RC2Stratified(RC2):
    """The same search, which stratifies wherever that pays."""

    def __init__(
        self,
        formula: Any,
        solver: str = "g3",
        adapt: bool = False,
        blo: str = "div",
        exhaust: bool = False,
        incr: bool = False,
        minz: bool = False,
        nohard: bool = False,
        process: int = 0,
        trim: int = 0,
        verbose: int = 0,
    ) -> None:
        super().__init__(formula, solver, adapt, exhaust, incr, minz, process, trim, verbose)


def _checked(weight: Any) -> Any:
    if exact(weight, "a weight") < 0:
        raise ValueError(f"the weight {weight} is negative: see WCNF.normalize_negatives")
    return weight


def _objective(soft: list[list[int]], weights: list[Any]) -> _core.Objective:
    if not all(type(weight) is int for weight in weights):
        fractions = [exact(weight, "a weight") for weight in weights]
        scale = lcm(*(each.denominator for each in fractions))
        weights = [int(each * scale) for each in fractions]
    return _core.Objective(0, weights, [literal for clause in soft for literal in (*clause, 0)])
