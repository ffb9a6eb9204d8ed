"""What is behind a `Solver`: the engine, the open scopes and the formulas, kept in step."""

from __future__ import annotations

from _thread import RLock
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain
from operator import is_
from time import monotonic
from typing import TYPE_CHECKING, Any, TypeAlias

from satcore._arguments import living_integers, numbered_atoms
from satcore._core import Assignment, Clauses, Engine
from satcore._errors import OptionError, SatcoreError
from satcore._inputs.assumptions import Names
from satcore._inputs.names import (
    Vocabulary,
    atom_names,
    check_no_integers,
    check_not_encoded,
    check_numbers,
    check_question,
    is_formula,
    largest_number,
    refuse_numbers,
    used_numbers,
)
from satcore._inputs.problem import Part, by_names, conjunction, joined
from satcore._limits import Deadline, Watch, deadline_after, time_left
from satcore._problems.model import Model, atom_model
from satcore._solving import forks
from satcore._solving.levels import Level
from satcore.clauses._cnf import CNF, wrap

if TYPE_CHECKING:
    from satcore._solving.formula_feed import FormulaFeed
    from satcore.formula import Formula

# Of one level of scope: its names, the numbers that it skipped, its clauses and its formulas.
Contents: TypeAlias = "tuple[Vocabulary, tuple[range, ...], list[CNF], list[Formula]]"
_NO_ATOMS: dict[str, int] = {}
_NO_NAMES = Vocabulary()
_INTEGER = {int}


class SolverState:
    """The caller of a method holds `lock`, unless the method takes it."""

    __slots__ = (
        "__weakref__", "engine", "feed", "has_proof", "interrupts", "levels", "lock", "phases",
        "scope",
    )  # fmt: skip

    def __init__(self, engine: Engine, has_proof: bool) -> None:
        self.engine, self.has_proof, self.lock, self.interrupts = engine, has_proof, RLock(), 0
        self.feed: FormulaFeed | None = None
        self.levels = [Level(0, _NO_NAMES)]
        self.scope: Level | None = None  # the innermost one, which is quicker to look up here
        # For the optimiser: by variable, the literal or the equation that last set its phase.
        self.phases: dict[int | str, Any] = {}
        forks.watch(self)

    def copy(self) -> SolverState:
        self.levels[-1].check_caller()
        twin = SolverState(self.engine.fork(), False)
        twin.levels = [level.copy() for level in self.levels]
        twin.phases = self.phases.copy()
        twin.scope = twin.levels[-1] if self.scope else None
        twin.feed = self.feed and self.feed.copy(twin.engine, twin.levels)
        return twin

    def add(self, sets: list[CNF], formulas: list[Formula]) -> None:
        """All is checked before anything is added."""
        if self.has_proof and formulas:
            raise refused_with_proof("formulas")
        with self.lock:
            if self.scope is not None:
                self.scope.check_caller()
            vocabulary = self.levels[-1].vocabulary
            aligned = [cnf._clauses for cnf in sets] if sets else []
            if sets and any(map(CNF._has_notes, sets)):
                vocabulary, given = vocabulary.copy(), aligned
                aligned = vocabulary.absorb_all(sets, self.engine.num_stated, self._atoms())
                check_no_integers(vocabulary.numbers, self.integers())
                check_not_encoded(self.integers(), vocabulary.encoded_integers)
                if self.has_proof and not all(map(is_, aligned, given)):
                    raise refused_with_proof("clauses that number their names in another way")
            if vocabulary.definitions:
                vocabulary.check_names(atom_names(formulas))
            if numbered_atoms and (largest := largest_number(formulas)):
                num_vars = max([self.engine.num_stated, *(each.num_visible for each in aligned)])
                check_numbers(largest, num_vars, chain(self.atom_names(), atom_names(formulas)))
                aligned.append(Clauses((), largest))
            self.load(vocabulary, aligned, formulas)

    def load(self, vocabulary: Vocabulary, sets: list[Clauses], formulas: list[Formula]) -> None:
        level = self.levels[-1]
        for clauses in sets:
            self.engine.add_clauses(clauses)
        if vocabulary is not (before := level.vocabulary):
            level.vocabulary = vocabulary
            if self.feed is not None:
                self.feed.name(name for name in vocabulary.numbers if name not in before.numbers)
        if formulas:
            (self.feed or self.formulas()).add(formulas)

    @contextmanager
    def refusing_calls(self) -> Iterator[None]:
        """For the user's own code, between two steps of one call. It takes the lock."""
        with self.lock:
            level, scope = self.levels[-1], self.scope
            was_busy, level.is_busy, self.scope = level.is_busy, True, level
            try:
                yield
            finally:
                level.is_busy, self.scope = was_busy, scope

    def push(self) -> Level:
        """The new level belongs to nobody."""
        if self.scope is not None:
            self.scope.check_caller()
        if self.feed is not None:
            self.feed.push()
        self.scope = level = Level(self.engine.push(), self.levels[-1].vocabulary)
        self.levels.append(level)
        return level

    def pop(self) -> None:
        if self.scope is None:
            raise SatcoreError("pop() without an open scope")
        if self.feed is not None:
            self.feed.flush()
        self.engine.pop()
        level = self.levels.pop()
        self.scope = self.levels[-1] if len(self.levels) > 1 else None
        if self.feed is not None:
            self.feed.pop(level)
        self.engine.collect()

    def split(
        self, items: Sequence[Any], timeout: float | None = None
    ) -> tuple[list[int], Sequence[int]]:
        """Private literals for the formulas, and the other items. The engine is then up to date."""
        if self.scope is not None:
            self.scope.check_caller()
        if not {*map(type, items)} <= _INTEGER and (formulas := [*filter(is_formula, items)]):
            plain = [] if len(formulas) == len(items) else [x for x in items if not is_formula(x)]
            if plain or numbered_atoms:
                check_question(items, (), self.engine.num_stated, self.atom_names())
            return self.formulas().literals(formulas, lambda: self.deadline(timeout)), plain
        if living_integers:
            refuse_numbers(items)
        if self.feed is not None:
            check_question(items, (), self.engine.num_stated, self.atom_names())
            self.feed.flush()
        return [], items

    def deadline(self, timeout: float | None) -> Deadline:
        return deadline_after(time_left(timeout, monotonic()), Watch(None, self))

    def model(self, assignment: Assignment, num_vars: int, asked: Sequence[Any]) -> Model:
        if self.feed is None:
            return atom_model(assignment, _NO_ATOMS, num_vars, self.levels[-1].vocabulary.numbers)
        return self.feed.model(assignment, num_vars, asked)

    def formulas(self) -> FormulaFeed:
        if self.feed is None:
            if self.has_proof:
                raise refused_with_proof("formulas")
            from satcore._solving.formula_feed import FormulaFeed

            self.feed = FormulaFeed(self.engine, self.levels)
        return self.feed

    def contents(self) -> list[Contents]:
        self.levels[-1].check_caller()
        return [
            (level.vocabulary, level.skipped, [*map(wrap, record)], level.formulas.copy())
            for level, record in zip(self.levels, self.engine.records(), strict=True)
        ]

    def stated_parts(self) -> list[Part]:
        """All that must hold now: one `CNF` with the numbered variables, and then formulas."""
        with self.lock:
            contents, num_vars = self.contents(), self.engine.num_stated
        sets = [cnf for _, _, level_sets, _ in contents for cnf in level_sets]
        formulas = [conjunction(stated) for _, _, _, stated in contents if stated]
        if unused := {number for level in contents for numbers in level[1] for number in numbers}:
            unused -= used_numbers(sets, formulas)
        clauses = joined(*(cnf._clauses for cnf in sets), Clauses((), num_vars))
        cnf = contents[-1][0].onto(clauses, unused)
        parts: list[Part] = [by_names(formula, cnf) for formula in formulas]
        return [cnf, *parts] if num_vars or len(cnf) or not parts else parts

    def names(self) -> Names:
        with self.lock:
            return self.levels[-1].vocabulary.numbers, self._atoms(), self.integers()

    def integers(self) -> Mapping[str, Any]:
        return {} if self.feed is None else self.feed.stated.integers

    def _atoms(self) -> Collection[str]:
        return () if self.feed is None else self.feed.stated

    def atom_names(self) -> Iterator[str]:
        """Of the atoms that are no numbered variable."""
        if self.feed is not None:
            from satcore.formula._numbered import number_of

            numbers = self.levels[-1].vocabulary.numbers
            yield from (x for x in self.feed.stated if x not in numbers and not number_of(x))
            yield from self.feed.stated.integers


def refused_with_proof(what: str) -> OptionError:
    return OptionError(
        f"a Solver that writes a proof takes no {what}, since they need clauses that the "
        "checker would not have; satcore.solve(problem, proof=...) takes any problem"
    )
