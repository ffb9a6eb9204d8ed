"""The part of a `Solver` that turns formulas into clauses over private variables."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple
from weakref import WeakSet

from satcore._arguments import expression_kinds, living_integers, numbered_atoms
from satcore._core import Arithmetic, Assignment, Engine
from satcore._inputs.names import atom_names, is_formula, largest_number
from satcore._limits import Deadline, time_until
from satcore._problems.model import Model, SolverModel, atom_model
from satcore._solving.levels import Level
from satcore._solving.stated_atoms import StatedAtoms
from satcore.encode._encoder import Encoder
from satcore.encode._gates import Row
from satcore.formula import And, Atom, Formula, Not
from satcore.formula._nodes import as_formula
from satcore.formula._numbered import number_of

# Spare definitions stay until there are this many times as many as one scope has needed.
_SPARE_SCOPES = 2


class _Spare(NamedTuple):
    """The definitions after a point in time, which only questions and other scopes use."""

    in_engine: tuple[int, int, int, int]
    in_encoder: tuple[int, ...]
    # The most clauses that one scope or question has added to them.
    largest: int = 0


class _NewAtom:
    """Gives an atom its private variable, equal to any numbered one that it stands for."""

    def __init__(self, engine: Engine, levels: list[Level]) -> None:
        self._engine, self._levels, self.has_equated = engine, levels, False

    def __call__(self, name: str) -> int:
        variable = self._engine.new_private_var()
        if name in self._levels[-1].vocabulary.numbers or (numbered_atoms and number_of(name)):
            self.equate(name, variable)
        return variable

    def equate(self, name: str, variable: int) -> None:
        """For as long as the level lasts that gave the name."""
        numbers = [number_of(name) or each.vocabulary.numbers.get(name) for each in self._levels]
        depth, number = next((depth, number) for depth, number in enumerate(numbers) if number)
        self.has_equated = True
        self._engine.equate(variable, number, depth)


class FormulaFeed:
    """The definitions of a question or a closed scope stay a while, since the next may need them.

    Invariant: `_spares[depth]`, if it is there, starts after all that the levels up to `depth` use.
    """

    def __init__(self, engine: Engine, levels: list[Level]) -> None:
        self.stated = StatedAtoms(levels)
        self._engine, self._levels = engine, levels
        self._new_atom = _NewAtom(engine, levels)
        self.encoder = Encoder(engine.new_auxiliary, native=True, variable_for=self._new_atom)
        self._names: dict[int, str] = {}
        # The encoder makes each clause only once, so none may get lost to Ctrl-C.
        self._unsent: list[int] = []
        self._unsent_rows: deque[Row] = deque()
        self._unsent_arithmetic: deque[Arithmetic] = deque()
        self._spares: dict[int, _Spare] = {}
        # For each open scope, the number of definitions' clauses when it was opened.
        self._heights: list[int] = []
        # What questions have asked about: since definitions were last withdrawn, and before.
        self._asked: set[Formula] = set()
        self._withdrawn: WeakSet[Formula] = WeakSet()
        # What has come back, and so stays as long as the level at this depth.
        self._lasting: set[Formula] = set()
        self._lasting_depth = 0
        for _ in levels[1:]:
            self.push()

    def add(self, formulas: list[Formula]) -> None:
        first: Any = formulas[0]
        if first._is_numeric and len(formulas) == 1 and first._is_plain():
            return self._add_plain(first)
        level, atoms = self._levels[-1], self.encoder.variables
        formula, known = formulas[0] if len(formulas) == 1 else _conjunction(formulas), len(atoms)
        missing = None if known == self.stated.count else self.stated.missing(formula)
        integers = self.stated.integers_of([formula]) if living_integers else None
        self._drop_spares()
        self.encoder.add(formula, level.selector)
        if missing is None and len(atoms) > known:
            missing = [*islice(reversed(atoms), len(atoms) - known)][::-1]
        level.formulas += formulas
        if missing:
            self.stated.state(missing)
        if integers is not None:
            self.stated.state_integers(integers[0])
            self.stated.note_walked(integers[1])
        self.flush()

    def _add_plain(self, comparison: Any) -> None:
        """The engine gets these together, at the next `flush`."""
        level, parts, stated = self._levels[-1], comparison._parts, self.stated
        new = {} if stated.integer_nodes.issuperset(parts) else stated.new_integers(parts)
        if self._spares:
            self._drop_spares()
        self.encoder.add_plain(comparison, level.selector, new.values())
        level.formulas.append(comparison)
        if new:
            stated.state_integers(new)

    def name(self, new: Iterable[str]) -> None:
        """The innermost level has given these names to numbered variables."""
        atoms = self.encoder.variables
        for name in filter(atoms.__contains__, new):
            self._new_atom.equate(name, atoms[name])

    def model(self, assignment: Assignment, num_vars: int, asked: Sequence[Any]) -> Model:
        """With the stated atoms and integers, and those of the formulas among what was `asked`."""
        model = self._boolean_model(assignment, num_vars, asked)
        if not self.encoder.integers:
            return model
        from satcore._problems.integers import Integers

        more, _ = self.stated.integers_of([*filter(is_formula, asked)])
        return Integers(self.stated.integers | more, self.encoder.integers).beside(model)

    def _boolean_model(self, assignment: Assignment, num_vars: int, asked: Sequence[Any]) -> Model:
        atoms, names = self.encoder.variables, self._levels[-1].vocabulary.numbers
        if len(atoms) == self.stated.count and not self._new_atom.has_equated:
            return atom_model(assignment, atoms, num_vars, names)
        if numbered_atoms:
            num_vars = max(num_vars, largest_number(asked))
        groups = [(level.atoms, len(level.atoms)) for level in self._levels]
        return SolverModel(assignment, atoms, num_vars, names, groups, asked)

    def literals(self, formulas: Sequence[Formula], deadline: Callable[[], Deadline]) -> list[int]:
        """For one question. They hold until a formula is added, or a new one is asked about."""
        if living_integers:
            self.stated.integers_of(formulas)
        if not all(map(_is_literal, formulas)) and not all(map(_is_literal, self._new(formulas))):
            self.encoder.deadline = deadline()
            try:
                self._define([as_formula(each) for each in formulas if not _is_literal(each)])
            finally:
                self.encoder.deadline = None
        literals = [self.encoder.literal(formula) for formula in formulas]
        self.flush()
        return literals

    def push(self) -> None:
        self._heights.append(self._open_spare())

    def pop(self, level: Level) -> None:
        """Follows the engine's `pop`."""
        self._spares.pop(len(self._heights), None)
        self.stated.close(level)
        self._note_growth(self._heights.pop())
        if self._is_overgrown():
            self._drop_spares()

    def flush(self) -> None:
        self._unsent += self.encoder.take()
        if self._unsent:
            self._engine.add_encoded(self._unsent)
            self._unsent.clear()
        self._unsent_rows += self.encoder.take_constraints()
        while self._unsent_rows:
            self._engine.add_constraint(self._unsent_rows[0], time_until(self.encoder.deadline))
            self._unsent_rows.popleft()
        if expression_kinds:
            self._unsent_arithmetic += self.encoder.take_arithmetic()
            while self._unsent_arithmetic:
                self._engine.add_arithmetic(self._unsent_arithmetic[0])
                self._unsent_arithmetic.popleft()

    def decode(self, literals: Iterable[int], asked: Sequence[Any]) -> Iterator[int | Formula]:
        """Private literals as the user knows them, if they are those of atoms that show."""
        names, atoms = self._names, self.encoder.variables
        newest = islice(reversed(atoms.items()), len(atoms) - len(names))
        names.update({number: name for name, number in newest})
        numbers, are_all_stated = (
            self._levels[-1].vocabulary.numbers,
            len(atoms) == len(self.stated),
        )
        unstated = () if are_all_stated else {*atom_names(filter(is_formula, asked))}
        for literal in literals:
            if (name := names.get(abs(literal))) is None:
                continue
            if number := numbers.get(name) or number_of(name):
                yield number if literal > 0 else -number
            elif are_all_stated or name in self.stated or name in unstated:
                yield Atom(name) if literal > 0 else ~Atom(name)

    def copy(self, engine: Engine, levels: list[Level]) -> FormulaFeed:
        twin = FormulaFeed(engine, levels)
        twin._new_atom.has_equated = self._new_atom.has_equated
        twin.encoder = self.encoder.copy(engine.new_auxiliary, twin._new_atom)
        twin._unsent, twin._unsent_rows = self._unsent.copy(), self._unsent_rows.copy()
        twin._unsent_arithmetic = self._unsent_arithmetic.copy()
        twin._spares, twin._heights = self._spares.copy(), self._heights.copy()
        return twin

    def _new(self, formulas: Sequence[Formula]) -> set[Formula]:
        return {*formulas} - self._asked - self._lasting

    def _define(self, formulas: list[Formula]) -> None:
        """Their definitions are spare ones, unless they were withdrawn once and have come back."""
        new = self._new(formulas)
        returning = [formula for formula in formulas if formula in self._withdrawn]
        lasting = returning if 2 * len(new.intersection(returning)) >= len(new) else []
        if lasting or self._is_overgrown():
            self._drop_spares()
            self._engine.collect()
        for formula in lasting:
            self.encoder.literal(formula)
            self._lasting.add(formula)
            self._lasting_depth = max(self._lasting_depth, len(self._heights))
        opened_at = self._open_spare()
        for formula in formulas:
            self.encoder.literal(formula)
        self.flush()
        self._note_growth(opened_at)
        self._asked.update(formulas)

    def _open_spare(self) -> int:
        """Makes the next definitions spare ones, and returns the size of all so far."""
        self.flush()
        mark, depth = self._engine.mark(), len(self._heights)
        if depth not in self._spares:
            self._spares[depth] = _Spare(mark, self.encoder.mark())
        return _size(mark)

    def _note_growth(self, opened_at: int) -> None:
        spare = self._spares[len(self._heights)]
        largest = max(spare.largest, _size(self._engine.mark()) - opened_at)
        self._spares[len(self._heights)] = spare._replace(largest=largest)

    def _is_overgrown(self) -> bool:
        if (spare := self._spares.get(len(self._heights))) is None:
            return False
        height, needed = _size(self._engine.mark()), _size(spare.in_engine)
        # A formula that is clauses already has no definition, but the encoder remembers it too.
        remembered = sum(self.encoder.mark()) - 2 * sum(spare.in_encoder)
        allowed = _SPARE_SCOPES * spare.largest + needed
        return height - needed > allowed or remembered > 1000 + 8 * height

    def _drop_spares(self) -> None:
        """Must come before the innermost level makes use of a definition."""
        if (spare := self._spares.get(len(self._heights))) is not None:
            self.flush()
            self._withdrawn |= self._asked
            self._asked.clear()
            if len(self._heights) < self._lasting_depth:
                self._lasting, self._lasting_depth = set(), 0
            self.encoder.forget(spare.in_encoder)
            self._engine.forget(spare.in_engine)
            del self._spares[len(self._heights)]


def _conjunction(formulas: list[Formula]) -> Formula:
    if living_integers:
        from satcore.encode._arithmetic import batched

        if (batch := batched(formulas)) is not None:
            return batch
    return And(formulas)


def _size(mark: tuple[int, int, int, int]) -> int:
    """In clauses, of which a constraint is worth many."""
    return mark[0] + 100 * mark[2] + 10 * mark[3]


def _is_literal(f: Formula) -> bool:
    return type(f._parts[0] if type(f) is Not else f) is Atom
