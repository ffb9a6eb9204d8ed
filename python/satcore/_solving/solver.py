"""Many questions of one growing problem."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from functools import partial
from time import monotonic
from typing import TYPE_CHECKING, Any, Literal, Self

from satcore._arguments import refuse_number
from satcore._core import Engine
from satcore._errors import SatcoreError
from satcore._inputs.assumptions import Assumptions, as_sequence, failed
from satcore._inputs.names import has_formulas, integers_in, is_formula
from satcore._inputs.problem import (
    Part,
    Problem,
    as_part,
    by_kind,
    clauses_and_parts,
    gathered,
    keeps_apart,
    parts_of,
)
from satcore._limits import Progress, check_progress, time_left
from satcore._problems.model import Lazy
from satcore._problems.proof_target import proof_argument
from satcore._problems.result import SAT, UNKNOWN, UNSAT, Propagated, Result
from satcore._solving import pickled_solver
from satcore._solving.levels import Level
from satcore._solving.methods import thread_count
from satcore._solving.state import SolverState, refused_with_proof
from satcore.clauses._cnf import CNF

if TYPE_CHECKING:
    from satcore._operators import Operators
    from satcore._problems.optimum import Optimum
    from satcore.formula import Formula


class Solver:
    """An incremental solver: what it learns in one call speeds up the next.

    It takes clauses and formulas. An atom is a numbered variable only if a `CNF` gives that
    variable its name. A question leaves the problem and its variables as they were.

    Calls from several threads wait for each other, except `interrupt`. While one thread has a scope
    open, the others are refused.

    With `threads`, a call that lasts more than a few milliseconds is joined by further searches.

    With `proof` it writes DRAT, complete whenever `solve` returns UNSAT with an empty core. It
    then takes plain clauses only, and has no scopes.

    >>> with Solver([[1, 2], [-1, 2]]) as solver:
    ...     solver.solve([-2]), solver.solve([1])
    (Result(UNSAT, core=[-2]), Result(SAT, model=Model({1: True, 2: True})))
    """

    __module__ = "satcore"
    __slots__ = ("__weakref__", "_settings", "_state")

    def __init__(
        self,
        problem: Problem = (),
        *,
        seed: int = 0,
        threads: int | Literal["auto"] = 1,
        proof: str | os.PathLike[str] | None = None,
        binary_proof: bool = False,
    ) -> None:
        num_threads, has_proof, parts = thread_count(threads), proof is not None, None
        if has_proof or (type(problem) is not list and type(problem) is not tuple):
            # Before the file of the proof is overwritten.
            parts = _accepted(problem, False, has_proof)
        target = proof_argument(proof, binary_proof) if has_proof or binary_proof else None
        self._state = SolverState(Engine(seed, target, num_threads), has_proof)
        self._settings = seed, threads
        if parts:
            self._state.add(*parts)
        elif problem:
            self.add_clauses(problem)

    @property
    def num_vars(self) -> int:
        """The largest numbered variable of the problem."""
        with (state := self._state).lock:
            state.levels[-1].check_caller()
            return state.engine.num_stated

    def new_var(self) -> int:
        """The number after all that were used so far.

        >>> Solver([[1, -3]]).new_var()
        4
        """
        with (state := self._state).lock:
            (level := state.levels[-1]).check_caller()
            if skipped := range(state.engine.num_stated + 1, variable := state.engine.new_var()):
                level.skipped += (skipped,)
            return variable

    def add(self, formula_or_clause: Formula | Iterable[int]) -> None:
        """Adds a formula or a clause. Formulas share the definitions of their common parts.

        >>> import satcore as sc
        >>> solver = Solver()
        >>> solver.add(sc.parse("p -> q"))
        >>> solver.solve([sc.parse("p & ~q")]).core
        [p ∧ ¬q]
        """
        item: Any = formula_or_clause
        if is_formula(item):
            self._state.add([], [as_part(item)])
        elif isinstance(formula_or_clause, (CNF, str)):
            self.add_clauses(item)
        elif isinstance(item, (list, tuple, set)) and has_formulas(list(item)):
            raise TypeError(
                "join the formulas with Or(...) or And(...): a clause holds numbered literals"
            )
        else:
            if type(item) is not list:
                refuse_number(item)
            self.add_clause(item)

    def add_clause(self, clause: Iterable[int]) -> None:
        """Adds one clause of nonzero integers.

        >>> solver = Solver()
        >>> solver.add_clause([-1])
        >>> solver.solve().model[1]
        False
        """
        # The lock costs as much as the call, so a list, which can be read twice, tries without.
        if type(clause) is list:
            try:
                if self._state.scope is not None:
                    self._state.scope.check_caller()
                return self._state.engine.add_clause(clause)
            except SatcoreError:
                pass
        with self._state.lock:
            self._state.levels[-1].check_caller()
            self._state.engine.add_clause(clause)

    def add_clauses(self, clauses: Problem) -> None:
        """Adds all the clauses or formulas of a problem; none, if one of them is faulty.

        >>> solver = Solver()
        >>> solver.add_clauses([[1], [-1]])
        >>> solver.solve()
        Result(UNSAT)
        """
        state = self._state
        if type(clauses) is list and clauses and type(clauses[0]) is list:
            loose, others = clauses_and_parts(clauses)
            if not others:
                with state.lock:
                    if state.scope is not None:
                        state.scope.check_caller()
                    return state.engine.add_clauses(loose)
        state.add(*_accepted(clauses, True, state.has_proof))

    def solve(
        self,
        assumptions: Assumptions = (),
        *,
        timeout: float | None = None,
        conflicts: int | None = None,
        progress: Progress = None,
        lazy: Lazy = None,
    ) -> Result:
        """Solves with literals or formulas assumed for this call alone.

        The answer is UNKNOWN after `timeout` seconds, or that many `conflicts` in this call.
        `progress` and `lazy` are as for `satcore.solve`. What `lazy` returns holds in this call
        alone.

        >>> Solver([[-1, -2]]).solve([1, 2, 3]).core
        [1, 2]
        """
        state = self._state
        items = assumptions if type(assumptions) is list else as_sequence(assumptions, state.names)
        if progress is not None:
            check_progress(progress)
        if lazy is not None:
            from satcore._solving.lazy import as_check, solve_lazily

            if state.has_proof:
                raise refused_with_proof("lazy constraints")
            with state.lock, self.push():
                solve, check = partial(self.solve, [*items]), as_check(lazy, self)
                return solve_lazily(solve, state, check, timeout, conflicts, progress)
        with state.lock:
            start = 0.0 if timeout is None else monotonic()
            try:
                encoded, plain = state.split(items, timeout)
            except TimeoutError:
                return Result(UNKNOWN)
            if encoded and timeout is not None:
                timeout = time_left(timeout, start)
            answer = state.engine.solve(encoded, plain, timeout, conflicts, progress)
            if (assignment := answer.assignment) is not None:
                return Result(SAT, state.model(assignment, answer.num_shown, items), None, answer)
        if (core := answer.core) and encoded:
            rest = iter(encoded)
            core = failed(items, [next(rest) if is_formula(x) else x for x in items], core)
        return Result(UNKNOWN if core is None else UNSAT, None, core, answer)

    def minimize(
        self,
        *objectives: Operators,
        assumptions: Assumptions = (),
        timeout: float | None = None,
        progress: Progress = None,
        explain: bool = False,
        lazy: Lazy = None,
        hint: Assumptions | None = None,
        gap: float | None = None,
    ) -> Optimum:
        """As `satcore.minimize`. It keeps what it learns, and rules out no model for later calls.

        >>> import satcore as sc
        >>> solver, cost = Solver([[1, 2]]), sc.Sum([1, 2], [5, 3])
        >>> solver.minimize(cost).value, solver.minimize(cost, assumptions=[-2]).value
        (3, 5)
        """
        return self._optimize(
            objectives, 1, assumptions, timeout, progress, explain, lazy, hint, gap
        )

    def maximize(
        self,
        *objectives: Operators,
        assumptions: Assumptions = (),
        timeout: float | None = None,
        progress: Progress = None,
        explain: bool = False,
        lazy: Lazy = None,
        hint: Assumptions | None = None,
        gap: float | None = None,
    ) -> Optimum:
        """As `minimize`, for the greatest value.

        >>> import satcore as sc
        >>> Solver([[-1, -2]]).maximize(sc.Sum([1, 2], [5, 3])).value
        5
        """
        return self._optimize(
            objectives, -1, assumptions, timeout, progress, explain, lazy, hint, gap
        )

    def propagate(self, assumptions: Assumptions = ()) -> tuple[bool, list[Any]]:
        """Whether unit propagation finds no conflict, and the literals that it makes true.

        The pair is true if there is no conflict. The literals include the assumptions and the
        known facts: integers first, then atoms and negated atoms. What the solver has learned
        may add to them.

        >>> Solver([[-1, 2], [-2, -3]]).propagate([1])
        (True, [1, 2, -3])
        """
        items = as_sequence(assumptions, self._state.names)
        with (state := self._state).lock:
            consistent, literals, private = state.engine.propagate(*state.split(items))
            found: list[Any] = literals
            if state.feed is not None:
                found = [*dict.fromkeys([*literals, *state.feed.decode(private, items)])]
                found.sort(key=is_formula)
            return Propagated((consistent, found))

    def set_phases(self, literals: Assumptions) -> None:
        """Sets the values to try first from now on: literals, atoms and negated atoms, or a model.

        If every variable has one, no model agrees with the same phases as the answer and with more.
        The value of an integer, as in `{x: 3}`, is only a hint. `minimize` and `maximize` take
        these values as their `hint`, unless they are given one.

        >>> solver = Solver([[1, 2]])
        >>> solver.set_phases([-1, 2])
        >>> solver.solve().model.literals()
        [-1, 2]
        """
        from satcore._solving.hints import assignments

        items = as_sequence(literals, self._state.names)
        with (state := self._state).lock:
            encoded, plain = state.split(items)
            if encoded and integers_in(filter(is_formula, items)):
                # The value of an integer is spread over literals that only the engine knows.
                encoded = [*state.engine.propagate(encoded, plain)[2], *encoded]
            state.engine.set_phases(encoded, plain)
            state.phases.update((variable, item) for variable, _, item in assignments(items))

    def push(self) -> Scope:
        """Opens a scope. `pop`, or the end of a `with` block, withdraws all that was added in it.

        >>> solver = Solver([[1]])
        >>> with solver.push():
        ...     solver.add_clause([-1])
        ...     bool(solver.solve())
        False
        >>> bool(solver.solve())
        True
        """
        if (state := self._state).has_proof:
            raise refused_with_proof("scopes")
        with state.lock:
            (level := state.push()).claim()
            return Scope(self, level)

    def pop(self) -> None:
        """Closes the innermost scope. The variables, atoms and names that it brought go with it.

        >>> solver = Solver()
        >>> _ = solver.push()
        >>> solver.add_clause([])
        >>> solver.pop()
        >>> bool(solver.solve())
        True
        """
        with (state := self._state).lock:
            state.levels[-1].check_caller()
            state.pop()

    def interrupt(self) -> None:
        """Stops each running question about this solver as a timeout does. Any thread may call it.

        >>> import threading
        >>> solver = Solver([[1]])
        >>> threading.Timer(0.01, solver.interrupt).start()
        """
        self._state.interrupts += 1
        self._state.engine.interrupt()

    def copy(self) -> Solver:
        """An independent solver with the same problem, scopes and learning, and without a proof.

        >>> solver = Solver([[1, 2]])
        >>> solver.copy().add_clause([])
        >>> bool(solver.solve())
        True
        """
        twin = Solver.__new__(Solver)
        with self._state.lock:
            twin._state, twin._settings = self._state.copy(), self._settings
        return twin

    __copy__ = copy

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """Frees the engine and closes the proof. Earlier results stay valid."""
        with (state := self._state).lock:
            state.engine.close()
            state.feed = None

    def __repr__(self) -> str:
        state = self._state
        try:
            num_vars = state.engine.num_stated
        except SatcoreError:
            return "<Solver, busy or closed>"
        integers, scopes = len(state.integers()), len(state.levels) - 1
        atoms = f"{sum(1 for _ in state.atom_names()) - integers} atoms"
        atoms += f", {integers} integers" * bool(integers)
        return f"<Solver with {num_vars} variables, {atoms} and {scopes} scopes>"

    def __getstate__(self) -> tuple[Any, ...]:
        return pickled_solver.stored(self._state, *self._settings)

    def __setstate__(self, stored: tuple[Any, ...]) -> None:
        self._state, self._settings = pickled_solver.restored(stored)

    def _optimize(self, objectives: Sequence[Operators], *arguments: Any) -> Optimum:
        """The `arguments` are those of a `Query`."""
        from satcore._problems.goals import checked_sums
        from satcore._solving.optimizing import Query
        from satcore._solving.solver_optima import optimize_on

        query = Query(*arguments).checked()
        sums = checked_sums(objectives, query.verb)
        if query.hint is None and self._state.phases:
            query = query._replace(hint=[*self._state.phases.values()])
        if query.lazy is None:
            return optimize_on(self._state, sums, query)
        from satcore._solving.lazy_optima import optimize_lazily

        return optimize_lazily(self, sums, query, self._settings[0], Solver)

    def _stated_parts(self) -> list[Part]:
        return self._state.stated_parts()


class Scope:
    """What `Solver.push` returns: a `with` block that closes the scope, and any inside it."""

    def __init__(self, solver: Solver, level: Level) -> None:
        self._solver, self._level = solver, level

    def __enter__(self) -> Solver:
        return self._solver

    def __exit__(self, *_: object) -> None:
        with (state := self._solver._state).lock:
            while self._level in state.levels:
                state.pop()


def _accepted(
    problem: Problem, may_be_nothing: bool, has_proof: bool
) -> tuple[list[CNF], list[Formula]]:
    sets, formulas = by_kind(parts := parts_of(problem, may_be_nothing=may_be_nothing))
    if sets and formulas and not keeps_apart(problem):
        gathered(parts, False)
    if has_proof and (formulas or any(x._clauses.num_visible < x.num_vars for x in sets)):
        raise refused_with_proof("formulas" if formulas else "XOR lines")
    return sets, formulas
