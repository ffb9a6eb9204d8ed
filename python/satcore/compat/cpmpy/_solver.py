"""CPMpy's interface to a solver."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from operator import attrgetter
from time import monotonic
from typing import Any, Literal, Self

from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import Expression
from cpmpy.expressions.globalfunctions import FloatSum
from cpmpy.expressions.utils import flatlist, is_int
from cpmpy.expressions.variables import NegBoolView, _BoolVarImpl, _NumVarImpl
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.transformations.decompose_global import decompose_objective
from cpmpy.transformations.get_variables import get_variables
from cpmpy.transformations.safening import safen_objective

import satcore as sc
from satcore._limits import time_left
from satcore.compat.cpmpy._translation import KEPT_WHOLE, prepared, translated

NAME = "satcore"


class CPM_satcore(SolverInterface):  # type: ignore[misc]
    """An incremental CPMpy solver, with assumptions, cores and hints.

    >>> import cpmpy as cp
    >>> x, p = cp.intvar(0, 9), cp.boolvar(name="p")
    >>> solver = CPM_satcore(cp.Model(p.implies(x > 5), maximize=x))
    >>> solver += x < 4
    >>> solver.solve(), solver.objective_value()
    (True, 3)
    >>> solver.solve(assumptions=[p]), solver.get_core()
    (False, [p])
    """

    supported_global_constraints = supported_reified_global_constraints = KEPT_WHOLE
    objective_value_: float | None

    def __init__(self, cpm_model: Any = None, subsolver: None = None) -> None:
        if subsolver is not None:
            raise ValueError(f"satcore has no subsolver {subsolver!r}")
        self._solver = sc.Solver()
        self._options: dict[str, Any] = {"threads": 1, "seed": 0}
        # Constraints wait here, since the options come only with `solve`.
        self._unsent: list[sc.Formula] = []
        self._objective: sc.Sum | None = None
        self._is_minimized = True
        # What makes the objective defined. It is only assumed, since it goes with the objective.
        self._conditions: list[sc.Formula] = []
        self._hints: list[sc.Formula] = []
        self._core: list[Any] | None = None
        super().__init__(NAME, cpm_model)

    @staticmethod
    def supported() -> bool:
        """Always true."""
        return True

    @classmethod
    def version(cls) -> str:
        """The version of satcore."""
        return sc.__version__

    @property
    def native_model(self) -> sc.Solver:
        """The `Solver` with all the constraints. A change of `threads` or `seed` replaces it."""
        if self._unsent:
            self._solver.add_clauses(self._unsent)
            self._unsent = []
        return self._solver

    def solver_var(self, cpm_var: Any) -> Any:
        """The `Int`, the atom or the negated atom for a variable. A constant stays as it is."""
        if not isinstance(cpm_var, _NumVarImpl):
            if is_int(cpm_var):
                return cpm_var
            raise TypeError(f"expected a CPMpy variable, not {cpm_var!r}")
        if (name := cpm_var.name) not in self._varmap:
            if isinstance(cpm_var, NegBoolView):
                return ~self.solver_var(~cpm_var)
            is_bool = cpm_var.is_bool()
            self._varmap[name] = sc.Atom(name) if is_bool else sc.Int(name, cpm_var.lb, cpm_var.ub)
        return self._varmap[name]

    def transform(self, cpm_expr: Any) -> list[Any]:
        """The constraints, after CPMpy has decomposed those that satcore lacks."""
        return prepared(cpm_expr)

    def add(self, cpm_expr: Any) -> Self:
        """Adds a constraint, or nested lists of them, as `+=` does."""
        self._unsent += translated(self.transform(cpm_expr), self)
        get_variables(cpm_expr, collect=self.user_vars)
        return self

    def objective(self, expr: Any, minimize: bool) -> None:
        """Sets the objective, in place of any earlier one. It may be a `FloatSum`."""
        if isinstance(expr, FloatSum):
            weights, terms, constant = expr.coeffs, [*expr.vars], expr.const
        else:
            weights, terms, constant = [1], [expr], 0
        total, conditions = sc.Sum() + constant, []
        for weight, term in zip(weights, terms, strict=True):
            if isinstance(term, Expression):
                term, guards = safen_objective(term)
                term, definitions = decompose_objective(term, KEPT_WHOLE, KEPT_WHOLE)
                conditions += guards + definitions
            total += translated(term, self) * translated(weight, self)
        self._conditions = translated(self.transform(conditions), self)
        self._objective, self._is_minimized = total, minimize
        get_variables(terms, collect=self.user_vars)

    def has_objective(self) -> bool:
        """Whether an objective has been set."""
        return self._objective is not None

    def solution_hint(self, cpm_vars: Any, vals: Any) -> None:
        """Sets the values that the next call of `solve` tries first."""
        variables, values = flatlist([cpm_vars]), flatlist([vals])
        if len(variables) != len(values):
            raise ValueError(f"{len(values)} values for {len(variables)} variables")
        self._hints = [
            self.solver_var(variable if value else ~variable)
            if variable.is_bool()
            else self.solver_var(variable) == value
            for variable, value in zip(variables, values, strict=True)
            if value is not None and variable.lb <= value <= variable.ub
        ]

    def solve(
        self,
        time_limit: float | None = None,
        assumptions: Iterable[Any] | None = None,
        display: Any = None,
        *,
        threads: int | Literal["auto"] | None = None,
        seed: int | None = None,
    ) -> bool:
        """Whether it finds a solution, which the variables then hold.

        assumptions: Boolean variables or their negations, which hold in this call alone.
        display: expressions to print, or a function to call, at each better solution.
        threads, seed: as for `satcore.solve`. They last until they are given again.
        """
        start = self._begin(time_limit)
        assumed = self._assumed(assumptions)
        given: dict[str, Any] = {"threads": threads, "seed": seed}
        options = self._options | {key: x for key, x in given.items() if x is not None}
        if options != self._options:
            self._solver, self._options = sc.Solver(self._solver, **options), options
        solver, hints, self._hints = self.native_model, self._hints, []
        if hints:
            solver.set_phases(hints)
        shown: list[Any] = []

        def show(model: sc.Model | None) -> None:
            """Makes the variables hold a solution, and displays it unless it is no better."""
            if model is not None:
                self._take(model)
                if shown != [self.objective_value_]:
                    shown[:] = [self.objective_value_]
                    self.print_display(display)

        literals, left = [*assumed, *self._conditions], partial(time_left, time_limit, start)
        if (objective := self._objective) is None:
            result = solver.solve(literals, timeout=left())
        else:
            optimize = solver.minimize if self._is_minimized else solver.maximize
            progress = None if display is None else lambda report: show(report.get("model"))
            result = optimize(
                objective, assumptions=literals, timeout=left(), progress=progress, hint=hints
            )
        show(result.model)
        if shown:
            is_optimal = isinstance(result, sc.Optimum) and result.is_optimal
            self._end(ExitStatus.OPTIMAL if is_optimal else ExitStatus.FEASIBLE, start)
        elif result.status is sc.Status.UNSAT:
            self._core = [assumed[each] for each in result.core or () if each in assumed]
            self._end(ExitStatus.UNSATISFIABLE, start)
        else:
            self._end(ExitStatus.UNKNOWN, start)
        return bool(shown)

    def solveAll(
        self,
        display: Any = None,
        time_limit: float | None = None,
        solution_limit: int | None = None,
        call_from_model: bool = False,
        *,
        assumptions: Iterable[Any] | None = None,
    ) -> int:
        """Displays each solution, and returns how many it found. The solver is left as it was."""
        if self.has_objective():
            raise NotSupportedError("satcore lists solutions only where there is no objective")
        start = self._begin(time_limit)
        over = self.solver_vars(sorted(self.user_vars, key=attrgetter("name")))
        problem = [*self._solver._stated_parts(), *self._unsent, *self._assumed(assumptions)]

        def listed() -> Iterator[sc.Model | None]:
            """Ends with `None` if time runs out. An error of `display` is not caught here."""
            try:
                yield from sc.models(problem, over, timeout=time_left(time_limit, start))
            except TimeoutError:
                yield None

        count, is_complete = 0, True
        for model in islice(listed(), solution_limit):
            if model is None:
                is_complete = False
                break
            count += 1
            self._take(model)
            self.print_display(display)
        if is_complete and count != solution_limit:
            self._end(ExitStatus.OPTIMAL if count else ExitStatus.UNSATISFIABLE, start)
        else:
            self._end(ExitStatus.FEASIBLE if count else ExitStatus.UNKNOWN, start)
        return count

    def get_core(self) -> list[Any]:
        """Assumptions of the last `solve` that cannot hold together. It need not be minimal."""
        if self._core is None:
            raise ValueError("there is a core only after solve has found that there is no solution")
        return [*self._core]

    def _assumed(self, assumptions: Iterable[Any] | None) -> dict[sc.Formula, Any]:
        """Each assumption, by its literal."""
        given = [] if assumptions is None else [*assumptions]
        for each in given:
            if not isinstance(each, _BoolVarImpl):
                raise TypeError(f"an assumption is a Boolean variable or its negation, not {each}")
        return {self.solver_var(each): each for each in given}

    def _begin(self, time_limit: float | None) -> float:
        """Forgets the last answer, and returns the time."""
        if time_limit is not None and time_limit <= 0:
            raise ValueError(f"a time limit must be positive, not {time_limit}")
        self.cpm_status, self.objective_value_, self._core = SolverStatus(NAME), None, None
        for variable in self.user_vars:
            variable.clear()
        return monotonic()

    def _take(self, model: sc.Model) -> None:
        for variable in self.user_vars:
            # The model lacks those that are in no constraint.
            unconstrained = False if variable.is_bool() else variable.lb
            variable._value = model.get(self.solver_var(variable), unconstrained)
        if self._objective is not None:
            value = self._objective.value(model)
            self.objective_value_ = value if isinstance(value, int) else float(value)

    def _end(self, status: Any, start: float) -> None:
        self.cpm_status.exitstatus = status
        self.cpm_status.runtime = self.cpm_status.solve_time = monotonic() - start
