"""The interface of `pysat.solvers`. Every solver name gives satcore."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from time import monotonic, process_time
from typing import TYPE_CHECKING, Any, ClassVar, Self

from satcore import _core
from satcore._errors import SatcoreError
from satcore.compat.pysat._base import Resource, is_atmost, listed_weights
from satcore.compat.pysat._chance import Randomised
from satcore.compat.pysat._names import SolverNames
from satcore.compat.pysat._propagating import Propagating

if TYPE_CHECKING:
    from satcore.encode._encoder import Encoder
    from satcore.formula import Formula

__all__ = [
    "Cadical103", "Cadical153", "Cadical195", "Cadical300", "CryptoMinisat", "Ergo", "Glucose3",
    "Glucose4", "Glucose42", "Gluecard3", "Gluecard4", "Kissat404", "Lingeling", "MapleCM",
    "MapleChrono", "Maplesat", "Mergesat3", "Minicard", "Minisat22", "MinisatEP", "MinisatGH",
    "NoSuchSolverError", "Solver", "SolverNames",
]  # fmt: skip

# PySAT builds Ergo only on some platforms, so programs ask.
ergo_present = True

_WITH_ATMOST = SolverNames.minicard + SolverNames.gluecard3 + SolverNames.gluecard4
_OPTIONS = ("incr", "with_proof", "warm_start", "native_card", "sync_with")
_COUNTERS = ("restarts", "conflicts", "decisions", "propagations")


class _Interrupted(Exception):
    """Ends a limited search."""


class NoSuchSolverError(Exception):
    """For programs that catch it. It is never raised, since every name gives satcore."""


class Solver(Propagating, Randomised, Resource):
    """An incremental solver with the methods of PySAT's. Options that only tune have no effect.

    >>> with Solver(name="glucose3", bootstrap_with=[[-1, 2], [-2, 3]]) as solver:
    ...     solver.solve(assumptions=[1]), solver.get_model()
    ...     solver.solve(assumptions=[1, -3]), solver.get_core()
    (True, [1, 2, 3])
    (False, [1, -3])
    """

    _absent: ClassVar = {
        "cadical cryptosat ergo glucose gluecard kissat lingeling maplesat mergesat minicard "
        "minisat": "there is no inner solver; call the methods of this one",
        "prfile prfp": "use get_proof",
        "model": "use get_model",
        "prev_assumps": "keep the assumptions that you pass; get_core gives those that failed",
        "conf_limit time_limit": "use conf_budget and time_budget",
        "set_activities get_activities apply_jw flip_bits": "only set_phases steers the search",
        "dec_budget": "use conf_budget or time_budget",
        "process restore": "use satcore.preprocess",
    }
    _proof: str | None = None
    _is_open = False

    def __init__(
        self,
        name: str = "m22",
        bootstrap_with: Iterable[Any] | None = None,
        use_timer: bool = False,
        **options: Any,
    ) -> None:
        Solver.new(self, name, bootstrap_with, use_timer, **options)

    def new(
        self,
        name: str = "m22",
        bootstrap_with: Iterable[Any] | None = None,
        use_timer: bool = False,
        **options: Any,
    ) -> None:
        """Starts afresh after `delete`, and otherwise does nothing."""
        if unknown := [option for option in options if option not in _OPTIONS]:
            raise TypeError(
                f"Unexpected keyword argument {unknown[0]!r}: clauses go in bootstrap_with, and "
                f"the options are use_timer, {', '.join(_OPTIONS)}"
            )
        if self._is_open:
            return
        self._drop_proof()
        if options.get("with_proof"):
            from tempfile import mkstemp

            descriptor, self._proof = mkstemp(suffix=".drat")
            os.close(descriptor)
        self._engine = _core.Engine(0, None if self._proof is None else (self._proof, False))
        self._is_open, self.use_timer = True, use_timer
        self._prefers_atmost = name.lower() in _WITH_ATMOST or bool(options.get("native_card"))
        # PySAT's other solvers call every method, whatever `is_lazy` says.
        self._heeds_is_lazy = name.lower() in SolverNames.ergo
        self._answer: _core.Answer | None = None
        self._status: bool | None = None
        self._encoder: Encoder | None = None
        self._conflicts: int | None = None
        self._propagations: int | None = None
        self._seconds: float | None = None
        self._interrupted = False
        self._forget_chance()
        # How many there are, and how many there were when the status was last known.
        self._num_clauses = self._num_judged = 0
        self.call_time = self.accu_time = 0.0
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)
        # As in PySAT, the other solvers leave the pool alone.
        self.attach_vpool(
            options.get("sync_with") if name.lower() in SolverNames.cadical300 else None
        )

    @property
    def solver(self) -> Self | None:
        """The object that does the work, which is this one; `None` after `delete`."""
        return self if self._is_open else None

    @property
    def status(self) -> bool | None:
        """The same as `get_status`."""
        return self.get_status()

    def __del__(self) -> None:
        self._drop_proof()

    def delete(self) -> None:
        """Frees the engine."""
        self._engine.close()
        self._forget_propagator()
        self._status = self._encoder = None
        self._is_open, self._num_judged = False, self._num_clauses

    def add_clause(self, clause: Iterable[Any], no_return: bool = True) -> bool | None:
        """Adds a clause, or `[literals, bound]`. Unless `no_return`, says if no conflict shows."""
        try:
            self._engine.add_clause(clause)
        except TypeError:
            if not is_atmost(clause):
                raise
            self.add_atmost(*clause)
        else:
            self._num_clauses += 1
        return None if no_return else self._is_consistent()

    def append_formula(self, formula: Iterable[Any], no_return: bool = True) -> bool | None:
        """Adds a `CNF`, a `CNFPlus`, or a list of what `add_clause` takes."""
        clauses = formula if not hasattr(formula, "nv") else getattr(formula, "clauses", formula)
        constraints = list(getattr(formula, "atmosts", ()))
        if isinstance(clauses, Iterator):
            # A generator may hand out one list again and again.
            clauses = [each[:] if type(each) is list else each for each in clauses]
        try:
            batch = _core.Clauses(clauses)
        except TypeError:
            if not isinstance(clauses, Iterable) or not any(map(is_atmost, clauses)):
                raise
            constraints += filter(is_atmost, clauses)
            batch = _core.Clauses(each for each in clauses if not is_atmost(each))
        self._engine.add_clauses(batch)
        self._num_clauses += len(batch)
        for constraint in constraints:
            self.add_atmost(*constraint)
        return None if no_return else self._is_consistent()

    def add_atmost(
        self,
        lits: Iterable[int],
        k: int,
        weights: Iterable[int] | Mapping[int, int] | None = (),
        no_return: bool = True,
    ) -> bool | None:
        """At most `k` of the literals hold, counted with any weights: a list, or by literal."""
        from satcore.formula import AtMost

        literals = _core.Clauses([lits]).clause(0)
        self._assert(AtMost(k, self._as_formulas(literals), listed_weights(literals, weights)))
        return None if no_return else self._is_consistent()

    def add_xor_clause(self, lits: Iterable[int], value: bool = True) -> None:
        """An odd number of the literals hold; an even number if not `value`."""
        from satcore.formula import FALSE, TRUE

        parity: Formula = FALSE if value else TRUE
        for item in self._as_formulas(lits):
            parity ^= item
        self._assert(parity)

    def supports_atmost(self) -> bool:
        """As for the named solver, so that clients take their usual path. `add_atmost` works."""
        return self._prefers_atmost

    def activate_atmost(self) -> None:
        """Makes `supports_atmost` true."""
        self._prefers_atmost = True

    def attach_vpool(self, vpool: Any = None) -> None:
        """From now on, each search is between a `sync_vars` and a `sync_vpool`."""
        if vpool is not None and not hasattr(vpool, "occupy"):
            raise TypeError(f"expected an IDPool or None, not {type(vpool).__name__}")
        self.sync_with = vpool
        self.sync_vars()
        self.sync_vpool()

    def sync_vars(self) -> None:
        """Makes models cover the variables that the pool has handed out."""
        if self.sync_with is not None:
            self._engine.add_clauses(_core.Clauses((), self.sync_with.top))

    def sync_vpool(self) -> None:
        """Keeps the pool from handing out the solver's variables."""
        if self.sync_with is not None and self.nof_vars() > self.sync_with.top:
            self.sync_with.occupy(self.sync_with.top + 1, self.nof_vars())
            self.sync_with.top = self.nof_vars()

    def solve(self, assumptions: Iterable[int] = ()) -> bool | None:
        """Whether there is a model. Budgets do not apply."""
        return self._search(assumptions, None, None, None, None)

    def solve_limited(
        self, assumptions: Iterable[int] = (), expect_interrupt: bool = False
    ) -> bool | None:
        """Like `solve`, but `None` once a budget is spent or after `interrupt`."""
        seconds, self._seconds = self._seconds, None
        try:
            self._watch({})
            return self._search(
                assumptions, seconds, self._conflicts, self._watch, self._propagations
            )
        except _Interrupted:
            self._status = None
            return None

    def conf_budget(self, budget: int = -1) -> None:
        """The conflicts allowed to each `solve_limited`; 0 or less lifts both budgets."""
        self._conflicts = budget
        if budget <= 0:
            self._conflicts = self._propagations = None

    def prop_budget(self, budget: int = -1) -> None:
        """The propagations allowed to each `solve_limited`; 0 or less lifts both budgets."""
        self._propagations = budget
        if budget <= 0:
            self._conflicts = self._propagations = None

    def time_budget(self, budget: float) -> None:
        """The seconds allowed to the next `solve_limited`; -1 lifts the budget."""
        self._seconds = None if budget == -1 else budget

    def interrupt(self) -> None:
        """Stops `solve_limited`, from any thread, now and until `clear_interrupt`."""
        self._interrupted = True

    def clear_interrupt(self) -> None:
        """Lets `solve_limited` run again."""
        self._interrupted = False

    def propagate(
        self, assumptions: Iterable[int] = (), phase_saving: int = 0
    ) -> tuple[bool, list[int]]:
        """Whether propagation finds no conflict, and the literals that the assumptions add."""
        return self._engine.consequences(assumptions, self._methods)

    def set_phases(self, literals: Iterable[int] = (), hard: bool = False) -> None:
        """Sets the values to try first, from now on."""
        self._engine.set_phases([], listed := list(literals))
        self._phased.update(map(abs, listed))

    def start_mode(self, warm: bool = False) -> None:
        """Has no effect: the engine keeps what it can of the last search."""

    def get_status(self) -> bool | None:
        """The answer of the last search; or false, if propagation refutes the clauses by now."""
        if self._num_judged != self._num_clauses:
            self._num_judged = self._num_clauses
            if not self._is_consistent():
                self._status = False
        return self._status

    def get_model(self) -> list[int] | None:
        """A literal for each variable, if the last search found a model."""
        if not self.get_status() or self._answer is None or self._answer.assignment is None:
            return None
        return self._answer.assignment.literals(self._answer.num_vars)

    def get_core(self) -> list[int] | None:
        """The failed assumptions of the last search; `None` if there are none."""
        return self._answer.core or None if self._answer and self._status is False else None

    def get_proof(self) -> list[str] | None:
        """The lines of a DRAT proof, for a solver made `with_proof`."""
        if self._proof is None:
            return None
        with open(self._proof, encoding="ascii") as file:
            return file.read().splitlines()

    def enum_models(
        self, assumptions: Iterable[int] = (), projection: Iterable[int] = ()
    ) -> Iterator[list[int]]:
        """Lists models and, as PySAT does, blocks each for good. `satcore.models` is faster."""
        assumptions = list(assumptions)
        shown = [*dict.fromkeys(map(abs, _core.Clauses([projection]).clause(0)))]
        known = max(self.nof_vars(), _core.Clauses([assumptions]).num_vars)
        if max(shown, default=0) > known:
            raise ValueError(f"the projection has {max(shown)}, but the last variable is {known}")
        while self.solve(assumptions):
            model = self.get_model() or []
            if shown:
                model = [model[variable - 1] for variable in shown]
            self.add_clause([-literal for literal in model])
            yield model

    def nof_vars(self) -> int:
        """The largest variable so far."""
        during_call = self._connection and self._connection.num_vars
        return self._engine.num_vars if during_call is None else during_call

    def nof_clauses(self) -> int:
        """The number of clauses and constraints added."""
        return self._num_clauses

    def accum_stats(self) -> dict[str, int]:
        """The restarts, conflicts, decisions and propagations of all searches."""
        stats = self._answer.stats() if self._answer else {}
        return {name: stats.get(name, 0) for name in _COUNTERS}

    def time(self) -> float:
        """The processor seconds of the last search, with `use_timer`."""
        return self.call_time

    def time_accum(self) -> float:
        """The processor seconds of all searches, with `use_timer`."""
        return self.accu_time

    def _search(
        self,
        assumptions: Any,
        seconds: float | None,
        conflicts: int | None,
        watch: Any,
        propagations: int | None,
    ) -> bool | None:
        if self.sync_with is not None:
            self.sync_vars()
        if self._random_choices:
            self._engine.set_phases([], self._random_phases(self.nof_vars()))
        methods = self._methods
        if methods is not None and watch is not None:
            methods = methods._replace(check_limits=self._limit_check(seconds))
        start = process_time() if self.use_timer else 0.0
        self._status, self._num_judged = None, self._num_clauses
        try:
            answer = self._engine.solve(
                [], assumptions, seconds, conflicts, watch, propagations, methods
            )
        finally:
            if self.use_timer:
                self.call_time = process_time() - start
                self.accu_time += self.call_time
        if self.sync_with is not None:
            self.sync_vpool()
        return self._record(answer)

    def _record(self, answer: _core.Answer) -> bool | None:
        self._answer, self._status, self._num_judged = answer, None, self._num_clauses
        if answer.assignment is not None or answer.core is not None:
            self._status = answer.assignment is not None
        return self._status

    def _watch(self, _counters: object) -> None:
        if self._interrupted:
            raise _Interrupted

    def _limit_check(self, seconds: float | None) -> Callable[[], None]:
        deadline = None if seconds is None else monotonic() + seconds

        def check() -> None:
            if self._interrupted or (deadline is not None and monotonic() > deadline):
                raise _Interrupted

        return check

    def _is_consistent(self) -> bool:
        return self._engine.consequences(())[0]

    def _drop_proof(self) -> None:
        if self._proof is not None:
            with suppress(OSError):
                os.remove(self._proof)
        self._proof = None

    def _as_formulas(self, lits: Iterable[int]) -> list[Formula]:
        """Atoms that the encoder maps back to the user's own variables."""
        from satcore.encode._encoder import Encoder
        from satcore.formula import Atom

        if self._proof is not None:
            raise SatcoreError("a solver that writes a proof takes plain clauses only")
        if self._encoder is None:
            self._encoder = Encoder(self._engine.new_auxiliary, native=True)
        checked = _core.Clauses([lits])
        self._engine.add_clauses(_core.Clauses((), checked.num_vars))
        literals = checked.clause(0)
        self._encoder.variables.update({f"x{abs(each)}": abs(each) for each in literals})
        return [Atom(f"x{each}") if each > 0 else ~Atom(f"x{-each}") for each in literals]

    def _assert(self, formula: Formula) -> None:
        assert self._encoder is not None
        self._encoder.add(formula)
        self._engine.add_encoded(self._encoder.take())
        for row in self._encoder.take_constraints():
            self._engine.add_constraint(row)
        self._num_clauses += 1


class _Named(Solver):
    """PySAT's class for one solver, which takes no name."""

    # What `new` takes by position, after `bootstrap_with` and `use_timer`.
    _new_options: ClassVar[tuple[str, ...]] = ("incr", "with_proof", "warm_start")

    def __init__(
        self,
        bootstrap_with: Iterable[Any] | None = None,
        use_timer: bool = False,
        incr: bool = False,
        with_proof: bool = False,
        warm_start: bool = False,
        native_card: bool = False,
        sync_with: Any = None,
    ) -> None:
        if sync_with is not None and not isinstance(self, Cadical300):
            raise TypeError("only Cadical300 takes sync_with: call attach_vpool instead")
        name = next(kind for kind in type(self).__mro__ if kind.__module__ == __name__).__name__
        options = {"with_proof": with_proof, "native_card": native_card, "sync_with": sync_with}
        super().__init__(name, bootstrap_with, use_timer, **options)

    def new(self, *arguments: Any, **options: Any) -> None:
        """Starts afresh after `delete`."""
        names = ("bootstrap_with", "use_timer", *self._new_options)
        if len(arguments) > len(names):
            raise TypeError(f"new takes only {', '.join(names)} by position")
        _Named.__init__(self, **dict(zip(names, arguments, strict=False)), **options)


class Cadical103(_Named):
    _new_options = ("with_proof",)


class Cadical153(_Named):
    _new_options = ("with_proof",)


class Cadical195(_Named):
    _new_options = ("with_proof", "native_card")


class Cadical300(_Named):
    _new_options = ("with_proof", "native_card", "sync_with")


class CryptoMinisat(_Named): ...


class Ergo(_Named):
    _new_options = ("with_proof", "warm_start", "native_card")


class Glucose3(_Named): ...


class Glucose4(_Named): ...


class Glucose42(_Named): ...


class Gluecard3(_Named): ...


class Gluecard4(_Named): ...


class Kissat404(_Named): ...


class Lingeling(_Named):
    _new_options = ("with_proof",)


class MapleCM(_Named):
    _new_options = ("with_proof", "warm_start")


class MapleChrono(_Named):
    _new_options = ("with_proof", "warm_start")


class Maplesat(_Named):
    _new_options = ("with_proof", "warm_start")


class Mergesat3(_Named): ...


class Minicard(_Named):
    _new_options = ("warm_start",)


class Minisat22(_Named):
    _new_options = ("warm_start",)


class MinisatEP(_Named):
    _new_options = ("warm_start", "native_card")


class MinisatGH(_Named):
    _new_options = ("warm_start",)
