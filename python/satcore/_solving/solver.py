"""Many questions of one growing problem."""

from __future__ import annotations

import os
from _thread import RLock
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, Self, TypeAlias

from satcore._core import Clauses, Engine
from satcore._errors import OptionError, SatcoreError
from satcore._problems.assumptions import Assumptions, as_sequence, failed, has_formulas
from satcore._problems.model import atom_model
from satcore._problems.names import aligned
from satcore._problems.problem import Problem, as_problem, is_formula
from satcore._problems.proof_target import proof_argument
from satcore._problems.result import SAT, UNKNOWN, UNSAT, Result
from satcore._solving import forks
from satcore._solving.methods import thread_count
from satcore.clauses._cnf import CNF, wrap

if TYPE_CHECKING:
    from satcore._limits import Progress
    from satcore._problems.optimum import Optimum
    from satcore._problems.sums import Sum
    from satcore._solving.formula_feed import FormulaFeed
    from satcore.formula import Formula

_PICKLE_VERSION = 2
# Pickled scopes of version 1 hold a selector, and those began here.
_FIRST_SERIAL = 1 << 30
_NO_ATOMS: dict[str, int] = {}
_Level: TypeAlias = "tuple[list[CNF], Formula | CNF]"


class Solver:
    """An incremental solver: what it learns in one call speeds up the next.

    It takes clauses and formulas. An atom is a numbered variable only if a `CNF` gives that
    variable its name. Calls from several threads wait for each other, except `interrupt`.

    With `threads`, a call that lasts more than a few milliseconds is joined by further searches.

    With `proof` it writes DRAT, complete whenever `solve` returns UNSAT with an empty core. It
    then takes plain clauses only, and has no scopes.

    >>> with Solver([[1, 2], [-1, 2]]) as solver:
    ...     solver.solve([-2]), solver.solve([1])
    (Result(UNSAT, core=[-2]), Result(SAT, model=Model({1: True, 2: True})))
    """

    __module__ = "satcore"
    __slots__ = (
        "__weakref__", "_engine", "_feed", "_has_proof", "_lock", "_names", "_next_serial",
        "_scopes", "_selectors", "_settings",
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
        if self._has_proof:  # before the file is overwritten
            problem = self._accepted(problem)
        self._engine = Engine(seed, proof_argument(proof, binary_proof), num_threads)
        self._settings = seed, threads
        self._lock = RLock()
        self._feed: FormulaFeed | None = None
        self._selectors = [0]  # 0 for the outermost level, and one for each open scope
        self._scopes: list[int] = []  # their serial numbers, since selectors are used again
        self._next_serial = _FIRST_SERIAL
        self._names = _NO_ATOMS  # of numbered variables; models share it, so it is never changed
        forks.watch(self)
        if type(problem) is not tuple or problem:
            self.add_clauses(problem)

    @property
    def num_vars(self) -> int:
        """The largest numbered variable so far."""
        with self._lock:
            return self._engine.num_vars

    def new_var(self) -> int:
        """The number after all that were used so far.

        >>> Solver([[1, -3]]).new_var()
        4
        """
        with self._lock:
            return self._engine.new_var()

    def add(self, formula_or_clause: Formula | Iterable[int]) -> None:
        """Adds a formula or a clause. Formulas share the definitions of their common parts.

        >>> import satcore as sc
        >>> solver = Solver()
        >>> solver.add(sc.parse("p -> q"))
        >>> solver.solve([sc.parse("p & ~q")]).core
        [p ∧ ¬q]
        """
        item: Any = formula_or_clause
        if is_formula(formula_or_clause) or isinstance(formula_or_clause, (CNF, str)):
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
            try:
                return self._engine.add_clause(clause)
            except SatcoreError:
                pass
        with self._lock:
            self._engine.add_clause(clause)

    def add_clauses(self, clauses: Problem) -> None:
        """Adds all the clauses or formulas of a problem; none, if one of them is faulty.

        >>> solver = Solver()
        >>> solver.add_clauses([[1], [-1]])
        >>> solver.solve()
        Result(UNSAT)
        """
        source: Any = clauses
        if not (type(source) is list and source and type(source[0]) is list):
            problem = self._accepted(clauses)
            if not isinstance(problem, CNF):
                with self._lock:
                    return self._formulas().add(problem, self._selectors[-1])
            if problem.names:
                return self._add_named(problem)
            source = problem._clauses
        with self._lock:
            self._engine.add_clauses(source)

    def solve(
        self,
        assumptions: Assumptions = (),
        *,
        timeout: float | None = None,
        conflicts: int | None = None,
    ) -> Result:
        """Solves with literals or formulas assumed for this call alone.

        The answer is UNKNOWN after `timeout` seconds, or that many `conflicts` in this call.

        >>> Solver([[-1, -2]]).solve([1, 2, 3]).core
        [1, 2]
        """
        items = as_sequence(assumptions, self)
        with self._lock:
            encoded, plain = self._split(items)
            answer = self._engine.solve(encoded, plain, timeout, conflicts, None)
            if (assignment := answer.assignment) is not None:
                atoms = _NO_ATOMS if self._feed is None else self._feed.atoms
                model = atom_model(assignment, atoms, answer.num_vars, self._names)
                return Result(SAT, model, None, answer)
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

        They include the assumptions and the known facts: integers first, then atoms and negated
        atoms. What the solver has learned may add to them.

        >>> Solver([[-1, 2], [-2, -3]]).propagate([1])
        (True, [1, 2, -3])
        """
        items = as_sequence(assumptions, self)
        with self._lock:
            consistent, literals, private = self._engine.propagate(*self._split(items))
            return consistent, [*literals, *(self._feed.decode(private) if self._feed else ())]

    def set_phases(self, literals: Assumptions) -> None:
        """Sets the values to try first from now on: literals, atoms and negated atoms, or a model.

        If every variable has one, no model agrees with the same phases as the answer and with more.

        >>> solver = Solver([[1, 2]])
        >>> solver.set_phases([-1, 2])
        >>> solver.solve().model.literals()
        [-1, 2]
        """
        items = as_sequence(literals, self)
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
            if self._feed is not None:
                self._feed.push()
            self._selectors.append(self._engine.push())
            self._scopes.append(self._next_serial)
            self._next_serial += 1
            return Scope(self, self._scopes[-1])

    def pop(self) -> None:
        """Closes the innermost scope. Its variables and atoms stay in the models.

        >>> solver = Solver()
        >>> _ = solver.push()
        >>> solver.add_clause([])
        >>> solver.pop()
        >>> bool(solver.solve())
        True
        """
        with self._lock:
            if not self._scopes:
                raise SatcoreError("pop() without an open scope")
            if self._feed is not None:
                self._feed.flush()
            self._engine.pop()
            selector, _ = self._selectors.pop(), self._scopes.pop()
            if self._feed is not None:
                self._feed.pop(selector)
            self._engine.collect()

    def interrupt(self) -> None:
        """Makes the running `solve`, if there is one, answer UNKNOWN. Any thread may call it.

        >>> import threading
        >>> solver = Solver([[1]])
        >>> threading.Timer(0.01, solver.interrupt).start()
        """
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
            twin._engine, twin._scopes = self._engine.fork(), self._scopes.copy()
            twin._selectors, twin._next_serial = self._selectors.copy(), self._next_serial
            twin._names = self._names
            twin._feed = None if self._feed is None else self._feed.copy(twin._engine)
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
            num_vars = self._engine.num_vars
        except SatcoreError:
            return "<Solver, busy or closed>"
        atoms = len(self._feed.atoms) if self._feed else 0
        return f"<Solver with {num_vars} variables, {atoms} atoms and {len(self._scopes)} scopes>"

    def __getstate__(self) -> tuple[Any, ...]:
        return _PICKLE_VERSION, *self._settings, *self._contents()

    def _contents(self) -> tuple[int, list[str], list[_Level], Mapping[str, int]]:
        """The variables, the atoms, each level of scope, and the numbered variables' names."""
        with self._lock:
            asserted = self._feed.asserted if self._feed else {}
            levels = [
                ([wrap(clauses) for clauses in record], asserted.get(selector, []))
                for record, selector in zip(self._engine.records(), self._selectors, strict=True)
            ]
            atoms = list(self._feed.atoms) if self._feed else []
            # As one formula, so that parts which they share are stored once.
            stored = [(sets, as_problem(formulas)) for sets, formulas in levels]
            return self.num_vars, atoms, stored, self._names

    def _parts(self) -> list[Formula | CNF]:
        """The numbered variables as an empty `CNF`, and then all that must hold now."""
        num_vars, _, levels, numbers = self._contents()
        variables = wrap(Clauses((), num_vars), {number: name for name, number in numbers.items()})
        return [variables, *(part for sets, formulas in levels for part in [*sets, formulas])]

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if state[0] == 1:  # it had no names
            state = (*state, {})
        elif state[0] != _PICKLE_VERSION:
            raise ValueError(f"this satcore cannot read a pickled Solver of version {state[0]}")
        _, seed, threads, num_vars, atoms, levels, names = state
        Solver.__init__(self, wrap(Clauses((), num_vars)), seed=seed, threads=threads)
        self._names = names
        if atoms:
            self._formulas().declare(atoms)
        for depth, (clause_sets, formulas) in enumerate(levels):
            if depth:
                self.push()
            for problem in [*clause_sets, formulas]:
                self.add_clauses(problem)

    def _vocabulary(self) -> tuple[dict[str, int], dict[str, int]]:
        """The names of numbered variables, and the atoms."""
        return self._names, _NO_ATOMS if self._feed is None else self._feed.atoms

    def _add_named(self, cnf: CNF) -> None:
        with self._lock:
            clauses, new = aligned(cnf, self._names, self._engine.num_vars)
            if clauses is not cnf._clauses:
                self._refuse_with_proof("clauses that number their names in another way")
            self._engine.add_clauses(clauses)
            if new:
                self._names = self._names | new
                if self._feed is not None:
                    self._feed.name(self._names, new)

    def _accepted(self, problem: Problem) -> Formula | CNF:
        accepted = as_problem(problem)
        if not isinstance(accepted, CNF):
            self._refuse_with_proof("formulas")
        elif accepted._clauses.num_visible < accepted.num_vars:
            self._refuse_with_proof("XOR lines")
        return accepted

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

            self._feed = FormulaFeed(self._engine, self._names, len(self._scopes))
        return self._feed

    def _split(self, items: Sequence[Any]) -> tuple[list[int], Sequence[int]]:
        """Private literals for the formulas, and the other items. The engine is then up to date."""
        if items and has_formulas(items):
            encoded = self._formulas().literals([*filter(is_formula, items)])
            return encoded, [item for item in items if not is_formula(item)]
        if self._feed is not None:
            self._feed.flush()
        return [], items


class Scope:
    """What `Solver.push` returns: a `with` block that closes the scope, and any inside it."""

    def __init__(self, solver: Solver, serial: int) -> None:
        self._solver, self._selector = solver, serial

    def __enter__(self) -> Solver:
        return self._solver

    def __exit__(self, *_: object) -> None:
        while self._selector in self._solver._scopes:
            self._solver.pop()
