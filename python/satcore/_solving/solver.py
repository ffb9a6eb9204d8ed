"""Many questions of one growing problem."""

from __future__ import annotations

import os
from _thread import RLock
from collections.abc import Collection, Iterable, Sequence
from itertools import chain
from operator import is_
from time import monotonic
from typing import TYPE_CHECKING, Any, Literal, Self

from satcore._arguments import numbered_atoms
from satcore._core import Assignment, Clauses, Engine
from satcore._errors import OptionError, SatcoreError
from satcore._inputs.assumptions import Assumptions, Names, as_sequence, failed
from satcore._inputs.names import (
    Vocabulary,
    atom_names,
    check_numbers,
    has_formulas,
    is_formula,
    largest_number,
    used_numbers,
)
from satcore._inputs.problem import (
    Part,
    Problem,
    as_part,
    by_kind,
    by_names,
    conjunction,
    gathered,
    is_part,
    joined,
    keeps_apart,
    parts_of,
)
from satcore._limits import Deadline, Progress, check_progress, deadline_after, time_left, watching
from satcore._problems.model import Model, atom_model
from satcore._problems.proof_target import proof_argument
from satcore._problems.result import SAT, UNKNOWN, UNSAT, Propagated, Result
from satcore._solving import forks, pickled_solver
from satcore._solving.levels import Level
from satcore._solving.methods import thread_count
from satcore.clauses._cnf import CNF, wrap

if TYPE_CHECKING:
    from satcore._problems.optimum import Optimum
    from satcore._problems.sums import Sum
    from satcore._solving.formula_feed import FormulaFeed
    from satcore.formula import Formula

_NO_ATOMS: dict[str, int] = {}
_NO_NAMES = Vocabulary()
_INTEGER = {int}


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
    __slots__ = (
        "__weakref__", "_engine", "_feed", "_has_proof", "_interrupts", "_levels",
        "_lock", "_scope", "_settings",
    )  # fmt: skip

    def __init__(
        self,
        problem: Problem = (),
        *,
        seed: int = 0,
        threads: int | Literal["auto"] = 1,
        proof: str | os.PathLike[str] | None = None,
        binary_proof: bool = False,
    ) -> None:
        num_threads = thread_count(threads)
        self._has_proof = proof is not None
        if self._has_proof or (type(problem) is not list and type(problem) is not tuple):
            # Before the file of the proof is overwritten.
            parts = self._accepted(problem, False)
        else:
            parts = None
        target = proof_argument(proof, binary_proof) if self._has_proof or binary_proof else None
        self._engine = Engine(seed, target, num_threads)
        self._settings, self._lock, self._interrupts = (seed, threads), RLock(), 0
        self._feed: FormulaFeed | None = None
        self._levels = [Level(0, _NO_NAMES)]
        self._scope: Level | None = None  # the innermost one, which is quicker to look up here
        forks.watch(self)
        if parts:
            self._add(*parts)
        elif problem:
            self.add_clauses(problem)

    @property
    def num_vars(self) -> int:
        """The largest numbered variable of the problem."""
        with self._lock:
            self._levels[-1].check_caller()
            return self._engine.num_stated

    def new_var(self) -> int:
        """The number after all that were used so far.

        >>> Solver([[1, -3]]).new_var()
        4
        """
        with self._lock:
            (level := self._levels[-1]).check_caller()
            if skipped := range(self._engine.num_stated + 1, variable := self._engine.new_var()):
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
            self._add([], [as_part(item)])
        elif isinstance(formula_or_clause, (CNF, str)):
            self.add_clauses(item)
        elif isinstance(item, (list, tuple, set)) and has_formulas(list(item)):
            raise TypeError("join the formulas with Or(...) or And(...): a clause holds integers")
        else:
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
            if self._scope is not None:
                self._scope.check_caller()
            try:
                return self._engine.add_clause(clause)
            except SatcoreError:
                pass
        with self._lock:
            self._levels[-1].check_caller()
            self._engine.add_clause(clause)

    def add_clauses(self, clauses: Problem) -> None:
        """Adds all the clauses or formulas of a problem; none, if one of them is faulty.

        >>> solver = Solver()
        >>> solver.add_clauses([[1], [-1]])
        >>> solver.solve()
        Result(UNSAT)
        """
        if type(clauses) is list and clauses and type(clauses[0]) is list:
            loose, others = Clauses.among(clauses, is_part)
            if not others:
                with self._lock:
                    if self._scope is not None:
                        self._scope.check_caller()
                    return self._engine.add_clauses(loose)
        self._add(*self._accepted(clauses, True))

    def solve(
        self,
        assumptions: Assumptions = (),
        *,
        timeout: float | None = None,
        conflicts: int | None = None,
        progress: Progress = None,
    ) -> Result:
        """Solves with literals or formulas assumed for this call alone.

        The answer is UNKNOWN after `timeout` seconds, or that many `conflicts` in this call.
        `progress` is as for `satcore.solve`.

        >>> Solver([[-1, -2]]).solve([1, 2, 3]).core
        [1, 2]
        """
        items = assumptions if type(assumptions) is list else as_sequence(assumptions, self._names)
        if progress is not None:
            check_progress(progress)
        with self._lock:
            start = 0.0 if timeout is None else monotonic()
            try:
                encoded, plain = self._split(items, timeout)
            except TimeoutError:
                return Result(UNKNOWN)
            if encoded and timeout is not None:
                timeout = time_left(timeout, start)
            answer = self._engine.solve(encoded, plain, timeout, conflicts, progress)
            if (assignment := answer.assignment) is not None:
                return Result(SAT, self._model(assignment, answer.num_shown, items), None, answer)
        if (core := answer.core) and encoded:
            rest = iter(encoded)
            core = failed(items, [next(rest) if is_formula(x) else x for x in items], core)
        return Result(UNKNOWN if core is None else UNSAT, None, core, answer)

    def minimize(
        self,
        *objectives: Sum,
        assumptions: Assumptions = (),
        timeout: float | None = None,
        progress: Progress = None,
        explain: bool = False,
    ) -> Optimum:
        """As `satcore.minimize`. It keeps what it learns, and rules out no model for later calls.

        >>> import satcore as sc
        >>> solver, cost = Solver([[1, 2]]), sc.Sum([1, 2], [5, 3])
        >>> solver.minimize(cost).value, solver.minimize(cost, assumptions=[-2]).value
        (3, 5)
        """
        from satcore._solving.solver_optima import optimize_on

        return optimize_on(self, 1, objectives, assumptions, timeout, progress, explain)

    def maximize(
        self,
        *objectives: Sum,
        assumptions: Assumptions = (),
        timeout: float | None = None,
        progress: Progress = None,
        explain: bool = False,
    ) -> Optimum:
        """As `minimize`, for the greatest value.

        >>> import satcore as sc
        >>> Solver([[-1, -2]]).maximize(sc.Sum([1, 2], [5, 3])).value
        5
        """
        from satcore._solving.solver_optima import optimize_on

        return optimize_on(self, -1, objectives, assumptions, timeout, progress, explain)

    def propagate(self, assumptions: Assumptions = ()) -> tuple[bool, list[Any]]:
        """Whether unit propagation finds no conflict, and the literals that it makes true.

        The pair is true if there is no conflict. The literals include the assumptions and the
        known facts: integers first, then atoms and negated atoms. What the solver has learned
        may add to them.

        >>> Solver([[-1, 2], [-2, -3]]).propagate([1])
        (True, [1, 2, -3])
        """
        items = as_sequence(assumptions, self._names)
        with self._lock:
            consistent, literals, private = self._engine.propagate(*self._split(items))
            found: list[Any] = literals
            if self._feed is not None:
                found = [*dict.fromkeys([*literals, *self._feed.decode(private, items)])]
                found.sort(key=is_formula)
            return Propagated((consistent, found))

    def set_phases(self, literals: Assumptions) -> None:
        """Sets the values to try first from now on: literals, atoms and negated atoms, or a model.

        If every variable has one, no model agrees with the same phases as the answer and with more.

        >>> solver = Solver([[1, 2]])
        >>> solver.set_phases([-1, 2])
        >>> solver.solve().model.literals()
        [-1, 2]
        """
        items = as_sequence(literals, self._names)
        with self._lock:
            self._engine.set_phases(*self._split(items))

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
        self._refuse_with_proof("scopes")
        with self._lock:
            if self._scope is not None:
                self._scope.check_caller()
            if self._feed is not None:
                self._feed.push()
            level = Level(self._engine.push(), self._levels[-1].vocabulary)
            level.claim()
            self._levels.append(level)
            self._scope = level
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
        with self._lock:
            self._levels[-1].check_caller()
            self._pop()

    def interrupt(self) -> None:
        """Stops each running question about this solver as a timeout does. Any thread may call it.

        >>> import threading
        >>> solver = Solver([[1]])
        >>> threading.Timer(0.01, solver.interrupt).start()
        """
        self._interrupts += 1
        self._engine.interrupt()

    def copy(self) -> Solver:
        """An independent solver with the same problem, scopes and learning, and without a proof.

        >>> solver = Solver([[1, 2]])
        >>> solver.copy().add_clause([])
        >>> bool(solver.solve())
        True
        """
        twin = Solver(seed=self._settings[0], threads=self._settings[1])
        with self._lock:
            self._levels[-1].check_caller()
            twin._engine, twin._levels = self._engine.fork(), [x.copy() for x in self._levels]
            twin._scope = twin._levels[-1] if self._scope else None
            twin._feed = self._feed and self._feed.copy(twin._engine, twin._levels)
        return twin

    __copy__ = copy

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """Frees the engine and closes the proof. Earlier results stay valid."""
        with self._lock:
            self._engine.close()
            self._feed = None

    def __repr__(self) -> str:
        try:
            num_vars = self._engine.num_stated
        except SatcoreError:
            return "<Solver, busy or closed>"
        atoms, scopes = sum(1 for _ in self._atom_names()), len(self._levels) - 1
        return f"<Solver with {num_vars} variables, {atoms} atoms and {scopes} scopes>"

    def __getstate__(self) -> tuple[Any, ...]:
        with self._lock:
            return pickled_solver.state(self._settings, self._engine.num_vars, self._contents())

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        (seed, threads), last_used, contents = pickled_solver.restored(state)
        Solver.__init__(self, seed=seed, threads=threads)
        self._engine.declare_vars(last_used)
        for depth, (vocabulary, skipped, sets, formulas) in enumerate(contents):
            if depth:
                self.push()
                self._levels[-1].thread = self._levels[-1].task = None
            self._load(vocabulary, [cnf._clauses for cnf in sets], formulas)
            self._levels[-1].skipped = skipped

    def _contents(self) -> list[pickled_solver.Contents]:
        self._levels[-1].check_caller()
        return [
            (level.vocabulary, level.skipped, [*map(wrap, record)], level.formulas.copy())
            for level, record in zip(self._levels, self._engine.records(), strict=True)
        ]

    def _stated_parts(self) -> list[Part]:
        """All that must hold now: one `CNF` with the numbered variables, and then formulas."""
        with self._lock:
            contents, num_vars = self._contents(), self._engine.num_stated
        sets = [cnf for _, _, level_sets, _ in contents for cnf in level_sets]
        formulas = [conjunction(stated) for _, _, _, stated in contents if stated]
        if unused := {number for level in contents for numbers in level[1] for number in numbers}:
            unused -= used_numbers(sets, formulas)
        clauses = joined(*(cnf._clauses for cnf in sets), Clauses((), num_vars))
        cnf = contents[-1][0].onto(clauses, unused)
        parts: list[Part] = [by_names(formula, cnf) for formula in formulas]
        return [cnf, *parts] if num_vars or len(cnf) or not parts else parts

    def _names(self) -> Names:
        with self._lock:
            return self._levels[-1].vocabulary.numbers, self._atoms()

    def _atoms(self) -> Collection[str]:
        return () if self._feed is None else self._feed.stated

    def _atom_names(self) -> Iterable[str]:
        """Of the atoms that are no numbered variable."""
        if self._feed is None:
            return ()
        from satcore.formula._numbered import number_of

        numbers = self._levels[-1].vocabulary.numbers
        return (name for name in self._feed.stated if name not in numbers and not number_of(name))

    def _accepted(self, problem: Problem, may_be_nothing: bool) -> tuple[list[CNF], list[Formula]]:
        sets, formulas = by_kind(parts := parts_of(problem, may_be_nothing=may_be_nothing))
        if sets and formulas and not keeps_apart(problem):
            gathered(parts, False)
        if self._has_proof and (formulas or any(x._clauses.num_visible < x.num_vars for x in sets)):
            self._refuse_with_proof("formulas" if formulas else "XOR lines")
        return sets, formulas

    def _add(self, sets: list[CNF], formulas: list[Formula]) -> None:
        """All is checked before anything is added."""
        with self._lock:
            if self._scope is not None:
                self._scope.check_caller()
            vocabulary = self._levels[-1].vocabulary
            aligned = [cnf._clauses for cnf in sets] if sets else []
            if sets and any(map(CNF._has_notes, sets)):
                vocabulary, given = vocabulary.copy(), aligned
                aligned = vocabulary.absorb_all(sets, self._engine.num_stated, self._atoms())
                if not all(map(is_, aligned, given)):
                    self._refuse_with_proof("clauses that number their names in another way")
            if vocabulary.definitions:
                vocabulary.check_names(atom_names(formulas))
            if numbered_atoms and (largest := largest_number(formulas)):
                num_vars = max([self._engine.num_stated, *(each.num_visible for each in aligned)])
                check_numbers(largest, num_vars, chain(self._atom_names(), atom_names(formulas)))
                self._refuse_with_proof("formulas")
                aligned.append(Clauses((), largest))
            self._load(vocabulary, aligned, formulas)

    def _load(self, vocabulary: Vocabulary, sets: list[Clauses], formulas: list[Formula]) -> None:
        level = self._levels[-1]
        for clauses in sets:
            self._engine.add_clauses(clauses)
        if vocabulary is not (before := level.vocabulary):
            level.vocabulary = vocabulary
            if self._feed is not None:
                self._feed.name(name for name in vocabulary.numbers if name not in before.numbers)
        if formulas:
            (self._feed or self._formulas()).add(formulas)

    def _pop(self) -> None:
        if self._scope is None:
            raise SatcoreError("pop() without an open scope")
        if self._feed is not None:
            self._feed.flush()
        self._engine.pop()
        level = self._levels.pop()
        self._scope = self._levels[-1] if len(self._levels) > 1 else None
        if self._feed is not None:
            self._feed.pop(level)
        self._engine.collect()

    def _refuse_with_proof(self, what: str) -> None:
        if self._has_proof:
            raise OptionError(
                f"a Solver that writes a proof takes no {what}, since they need clauses that the "
                "checker would not have; satcore.solve(problem, proof=...) takes any problem"
            )

    def _formulas(self) -> FormulaFeed:
        if self._feed is None:
            self._refuse_with_proof("formulas")
            from satcore._solving.formula_feed import FormulaFeed

            self._feed = FormulaFeed(self._engine, self._levels)
        return self._feed

    def _split(
        self, items: Sequence[Any], timeout: float | None = None
    ) -> tuple[list[int], Sequence[int]]:
        """Private literals for the formulas, and the other items. The engine is then up to date."""
        if self._scope is not None:
            self._scope.check_caller()
        if not {*map(type, items)} <= _INTEGER and (formulas := [*filter(is_formula, items)]):
            plain = [] if len(formulas) == len(items) else [x for x in items if not is_formula(x)]
            if plain or numbered_atoms:
                self._check_numbers(items)
            return self._formulas().literals(formulas, lambda: self._deadline(timeout)), plain
        if self._feed is not None:
            self._check_numbers(items)
            self._feed.flush()
        return [], items

    def _deadline(self, timeout: float | None) -> Deadline:
        return deadline_after(time_left(timeout, monotonic()), watching(None, self))

    def _check_numbers(self, assumptions: Sequence[Any], items: Sequence[Any] = ()) -> None:
        """The rule of `beside`, without a pass over the problem."""
        num_vars, asked = self._engine.num_stated, [*assumptions, *items]
        if suspects := items if num_vars else asked:
            names = chain(self._atom_names(), atom_names(filter(is_formula, asked)))
            check_numbers(largest_number(suspects), num_vars, names)

    def _model(self, assignment: Assignment, num_vars: int, asked: Sequence[Any]) -> Model:
        if self._feed is None:
            return atom_model(assignment, _NO_ATOMS, num_vars, self._levels[-1].vocabulary.numbers)
        return self._feed.model(assignment, num_vars, asked)


class Scope:
    """What `Solver.push` returns: a `with` block that closes the scope, and any inside it."""

    def __init__(self, solver: Solver, level: Level) -> None:
        self._solver, self._level = solver, level

    def __enter__(self) -> Solver:
        return self._solver

    def __exit__(self, *_: object) -> None:
        with (solver := self._solver)._lock:
            while self._level in solver._levels:
                solver._pop()
