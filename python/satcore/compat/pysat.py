"""The interface of `pysat.solvers`. Every solver name gives satcore."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from time import process_time
from typing import TYPE_CHECKING, Any, Self

from satcore import _core
from satcore._errors import SatcoreError
from satcore.compat._pysat_names import SolverNames

if TYPE_CHECKING:
    from satcore.encode._encoder import Encoder
    from satcore.formula import Formula

__all__ = [
    "Cadical103", "Cadical153", "Cadical195", "Cadical300", "CryptoMinisat", "Ergo", "Glucose3",
    "Glucose4", "Glucose42", "Gluecard3", "Gluecard4", "Kissat404", "Lingeling", "MapleCM",
    "MapleChrono", "Maplesat", "Mergesat3", "Minicard", "Minisat22", "MinisatEP", "MinisatGH",
    "Solver", "SolverNames",
]  # fmt: skip

_WITH_ATMOST = SolverNames.minicard + SolverNames.gluecard3 + SolverNames.gluecard4
_COUNTERS = ("restarts", "conflicts", "decisions", "propagations")


class _Interrupted(Exception):
    """Ends a limited search."""


class Solver:
    """An incremental solver with the methods of PySAT's. Options that only tune have no effect.

    >>> with Solver(name="glucose3", bootstrap_with=[[-1, 2], [-2, 3]]) as solver:
    ...     solver.solve(assumptions=[1]), solver.get_model()
    ...     solver.solve(assumptions=[1, -3]), solver.get_core()
    (True, [1, 2, 3])
    (False, [1, -3])
    """

    _answer: _core.Answer | None = None
    _status: bool | None = None
    _encoder: Encoder | None = None
    _proof: str | None = None
    _conflicts: int | None = None
    _propagations: int | None = None
    _interrupted = False
    _num_clauses = 0
    _time = _total_time = 0.0

    def __init__(
        self,
        name: str = "m22",
        bootstrap_with: Iterable[Any] | None = None,
        use_timer: bool = False,
        **options: Any,
    ) -> None:
        if options.get("with_proof"):
            from tempfile import mkstemp

            descriptor, self._proof = mkstemp(suffix=".drat")
            os.close(descriptor)
        self._engine = _core.Engine(0, None if self._proof is None else (self._proof, False))
        self._use_timer = use_timer
        self._prefers_atmost = name.lower() in _WITH_ATMOST
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    def __del__(self) -> None:
        if self._proof is not None:
            with suppress(OSError):
                os.remove(self._proof)

    def delete(self) -> None:
        """Frees the engine."""
        self._engine.close()
        self._status = self._encoder = None

    def add_clause(self, clause: Iterable[Any], no_return: bool = True) -> bool | None:
        """Adds a clause, or `[literals, bound]`. Unless `no_return`, says if no conflict shows."""
        if type(clause) is list and len(clause) in (2, 3) and isinstance(clause[0], (list, tuple)):
            self.add_atmost(*clause)
        else:
            self._engine.add_clause(clause)
            self._num_clauses += 1
        return self._added(no_return)

    def append_formula(self, formula: Iterable[Any], no_return: bool = True) -> bool | None:
        """Adds a list of clauses, or a `CNF` or `CNFPlus` of PySAT."""
        clauses = formula if not hasattr(formula, "nv") else getattr(formula, "clauses", formula)
        batch = _core.Clauses(clauses)
        self._engine.add_clauses(batch)
        self._num_clauses += len(batch)
        for constraint in getattr(formula, "atmosts", ()):
            self.add_atmost(*constraint)
        return self._added(no_return)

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
        if isinstance(weights, Mapping) and weights:
            if missing := [literal for literal in literals if literal not in weights]:
                raise ValueError(f"weights has no entry for the literal {missing[0]}")
            weights = [weights[literal] for literal in literals]
        elif isinstance(weights, (set, frozenset)) and weights:
            raise TypeError("weights pair with literals by position or by a mapping, not a set")
        listed = None if weights is None else list(weights) or None
        self._assert(AtMost(k, self._as_formulas(literals), listed))
        return self._added(no_return)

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

    def solve(self, assumptions: Iterable[int] = ()) -> bool | None:
        """Whether there is a model. Budgets do not apply."""
        return self._search(assumptions, None, None, None)

    def solve_limited(
        self, assumptions: Iterable[int] = (), expect_interrupt: bool = False
    ) -> bool | None:
        """Like `solve`, but `None` once a budget is spent or after `interrupt`."""
        try:
            self._watch({})
            return self._search(assumptions, self._conflicts, self._watch, self._propagations)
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
        facts = set(self._engine.propagate([], ())[1])
        consistent, literals, _ = self._engine.propagate([], assumptions)
        return consistent, [literal for literal in literals if literal not in facts]

    def set_phases(self, literals: Iterable[int] = (), hard: bool = False) -> None:
        """Sets the values to try first, from now on."""
        self._engine.set_phases([], literals)

    def start_mode(self, warm: bool = False) -> None:
        """Has no effect: the engine keeps what it can of the last search."""

    def configure(self, parameters: Mapping[str, Any]) -> None:
        """Has no effect: the parameters tune CaDiCaL."""

    def get_status(self) -> bool | None:
        """The answer of the last search."""
        return self._status

    def get_model(self) -> list[int] | None:
        """A literal for each variable, if the last search found a model."""
        if not self._status or self._answer is None or self._answer.assignment is None:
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
        assumptions, shown = list(assumptions), set(map(abs, projection))
        while self.solve(assumptions):
            model = self.get_model() or []
            if shown:
                model = [literal for literal in model if abs(literal) in shown]
            self.add_clause([-literal for literal in model])
            yield model

    def nof_vars(self) -> int:
        """The largest variable so far."""
        return self._engine.num_vars

    def nof_clauses(self) -> int:
        """The number of clauses and constraints added."""
        return self._num_clauses

    def accum_stats(self) -> dict[str, int]:
        """The restarts, conflicts, decisions and propagations of all searches."""
        stats = self._answer.stats() if self._answer else {}
        return {name: stats.get(name, 0) for name in _COUNTERS}

    def time(self) -> float:
        """The processor seconds of the last search, with `use_timer`."""
        return self._time

    def time_accum(self) -> float:
        """The processor seconds of all searches, with `use_timer`."""
        return self._total_time

    def _search(
        self, assumptions: Any, conflicts: int | None, watch: Any, propagations: int | None
    ) -> bool | None:
        start = process_time() if self._use_timer else 0.0
        self._status = None
        try:
            answer = self._engine.solve([], assumptions, None, conflicts, watch, propagations)
        finally:
            if self._use_timer:
                self._time = process_time() - start
                self._total_time += self._time
        self._answer = answer
        if answer.assignment is not None or answer.core is not None:
            self._status = answer.assignment is not None
        return self._status

    def _watch(self, _counters: object) -> None:
        if self._interrupted:
            raise _Interrupted

    def _added(self, no_return: bool) -> bool | None:
        return None if no_return else self._engine.propagate([], ())[0]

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

    _name = "m22"

    def __init__(
        self, bootstrap_with: Iterable[Any] | None = None, use_timer: bool = False, **options: Any
    ) -> None:
        super().__init__(self._name, bootstrap_with, use_timer, **options)


class _NamedWithAtMost(_Named):
    _name = "minicard"


Cadical103 = Cadical153 = Cadical195 = Cadical300 = CryptoMinisat = Ergo = Kissat404 = _Named
Glucose3 = Glucose4 = Glucose42 = Lingeling = MapleCM = MapleChrono = Maplesat = _Named
Mergesat3 = Minisat22 = MinisatEP = MinisatGH = _Named
Gluecard3 = Gluecard4 = Minicard = _NamedWithAtMost
