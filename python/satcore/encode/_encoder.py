"""The incremental encoder behind `tseitin` and behind all solving of formulas."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from typing import TYPE_CHECKING, Any, TypeVar

from satcore._core import Arithmetic
from satcore._limits import Deadline, check_time, in_time
from satcore.encode._flatten import Flattener, Signed, halves, is_disjunction
from satcore.encode._gates import Gate, Row, Threshold
from satcore.encode._prepare import Preparer
from satcore.encode._sums import Style
from satcore.formula import FALSE, TRUE, And, Atom, Formula, Iff, Implies, Ite, Not, Or, Xor
from satcore.formula._nodes import Chain, as_formula
from satcore.formula._positions import BOTH, MASK_BELOW, NEGATIVE, POSITIVE, arc_sign

if TYPE_CHECKING:
    from satcore.encode._arithmetic import Writer
    from satcore.formula._numbers import Int

_State = TypeVar("_State")


class Encoder:
    """Turns formulas into clauses, over variables that `fresh` hands out.

    A subformula gets one variable, however many calls mention it. Its definition has only the
    directions that have been needed so far, unless `two_sided`: then every auxiliary variable is
    a function of the atoms, and models keep their number. `binary` splits chains from the left.
    An atom gets the variable that `variable_for` gives for its name, or else a fresh one.
    With `native`, all but small constraints stay whole, and come from `take_constraints`. With
    `trees`, they get the circuits that suit counting. Formulas about integers always stay whole,
    and come from `take_arithmetic`.

    Definitions constrain no atom, so they may stay when an assertion is withdrawn. A call that
    is interrupted, or passes `deadline`, asserts nothing and leaves the encoder usable. Hand the
    clauses from `take` to the solver before the next search.
    """

    def __init__(
        self,
        fresh: Callable[[], int],
        *,
        two_sided: bool = False,
        binary: bool = False,
        native: bool = False,
        trees: bool = False,
        variable_for: Callable[[str], int] | None = None,
        deadline: Deadline = None,
    ) -> None:
        self.deadline = deadline
        # Every atom met, in order, also those that simplification removed.
        self.variables: dict[str, int] = {}
        self._fresh, self._variable_for = fresh, variable_for
        self._two_sided = two_sided
        self._binary = binary
        self._preparer = Preparer(
            Style.NATIVE if native else Style.TREES if trees else Style.CIRCUITS
        )
        self._flattener = Flattener()
        self._literals: dict[Formula, int] = {}
        self._directions: dict[Formula, int] = {}  # POSITIVE: the literal implies the formula
        self._widened: list[tuple[Formula, int]] = []  # with the direction that it had before
        self._wide_operands: dict[Formula, tuple[Formula, ...]] = {}
        self._asserted: set[Signed] = set()
        self._output: list[int] = []
        self._rows: list[Row] = []
        self._arithmetic: list[Arithmetic] = []
        self._definer: Writer | None = None  # of the next part, which takes one rule at a time

    @property
    def integers(self) -> dict[Int, int]:
        """Every integer met, in order, with what the core calls it."""
        return self._preparer.integers

    def add(self, f: Formula, guard: int = 0) -> None:
        """Assert a formula. With a literal as `guard`, assert that the literal implies it."""
        asserted: set[Signed] = set()
        output: list[int] = []
        end = (-guard, 0) if guard else (0,)
        thresholds: list[tuple[Threshold, bool]] = []
        relations: list[Signed] = []
        clauses = self._top_clauses(self._prepare(f), asserted, thresholds, relations, bool(guard))
        for clause in in_time(clauses, self.deadline):
            literals = dict.fromkeys([self._signed_literal(*signed) for signed in clause])
            if literals.keys().isdisjoint([-literal for literal in literals]):
                output += literals
                output += end
        rows = [self._row(guard, *each) for each in in_time(thresholds, self.deadline)]
        if relations:
            self._arithmetic.append(self._asserting(relations, guard))
        self._output += output
        self._rows += rows
        if not guard:
            self._asserted |= asserted

    def add_plain(self, comparison: Any, guard: int, new: Iterable[Int]) -> None:
        """As `add`, for a comparison that `_is_plain`. It needs no pass, and no part of its own.

        `new` has those of its integers that may not have been met.
        """
        for integer in new:
            self._preparer.name(integer)
        self._definer = self._definer or self.writer()
        self._definer.rule(comparison, guard, 0)

    def add_encoded(self, clauses: list[int], rows: list[Row]) -> None:
        """Asserts zero-terminated clauses, and rows, over the variables of atoms."""
        self._output += clauses
        self._rows += rows

    def variable(self, name: str) -> int:
        """That of an atom."""
        if (variable := self.variables.get(name)) is None:
            find = self._variable_for
            variable = self.variables[name] = self._fresh() if find is None else find(name)
        return variable

    def meet(self, f: Formula) -> None:
        """Gives its atoms their variables."""
        self._prepare(f)

    def literal(self, f: Formula) -> int:
        """A literal that implies the formula, and can be true whenever the formula is.

        Use `literal(~f)` for the negation: `-literal(f)` will do only for atoms or if `two_sided`.
        """
        return self._signed_literal(self._prepare(f), True)

    def take(self) -> array[int]:
        """The clauses made since the last call, as 32-bit literals with a 0 after each clause."""
        clauses, self._output = array("i", self._output), []
        return clauses

    def take_constraints(self) -> list[Row]:
        """The constraints made since the last call, for `_core.Constraints`."""
        rows, self._rows = self._rows, []
        return rows

    def take_arithmetic(self) -> list[Arithmetic]:
        """The rules about integers that were made since the last call."""
        if self._preparer.new_integers or self._definer is not None:
            self._close_definitions()
        parts, self._arithmetic = self._arithmetic, []
        return parts

    def writer(self) -> Writer:
        """For a new part of arithmetic, over formulas that have both directions by then."""
        from satcore.encode._arithmetic import Writer

        literals, prepared = self._literals, self._preparer.results
        return Writer(self.integers, lambda formula: literals[prepared[formula]])

    def copy(
        self, fresh: Callable[[], int], variable_for: Callable[[str], int] | None = None
    ) -> Encoder:
        """An independent encoder in the same state."""
        self._close_definitions()
        twin = _copy_with_fields(self)
        twin._preparer = _copy_with_fields(self._preparer)
        twin._flattener = _copy_with_fields(self._flattener)
        twin._fresh, twin._variable_for = fresh, variable_for
        return twin

    def mark(self) -> tuple[int, ...]:
        """The present state, for `forget`."""
        return len(self._widened), *map(len, self._memories())

    def forget(self, mark: tuple[int, ...]) -> None:
        """Behaves from now on as if the definitions since `mark` had not been made. Atoms stay."""
        while len(self._widened) > mark[0]:
            node, self._directions[node] = self._widened[-1]
            self._widened.pop()
        for memory, size in zip(self._memories(), mark[1:], strict=True):
            while len(memory) > size:
                node = memory.popitem()[0]
                if memory is self._preparer.results:
                    self._preparer.collapsed.discard(node)

    def _memories(self) -> list[dict[Formula, Any]]:
        """In the order of forgetting: none relies on an earlier one, should that be interrupted."""
        prepared = self._preparer.results
        shapes = self._wide_operands, self._flattener.opened
        return [prepared, self._directions, self._literals, *shapes]

    def definitions(self) -> Iterator[tuple[int, Formula, list[int]]]:
        """Each auxiliary variable, its connective, and the literals that it is applied to."""
        for node, variable in self._literals.items():
            if node._is_numeric:
                yield variable, node, []
            elif type(node) is not Atom and type(node) is not Not:
                operands = self._wide_operands.get(node, node._parts)
                yield variable, node, [self._literals[operand] for operand in operands]

    def _prepare(self, f: Formula) -> Formula:
        return self._preparer.prepare(as_formula(f), self._declare, self.deadline)

    def _declare(self, atom: Atom) -> None:
        self._literals[atom] = self.variable(atom._name)
        self._directions[atom] = BOTH

    def _asserting(self, relations: list[Signed], guard: int) -> Arithmetic:
        from satcore.encode._arithmetic import ALWAYS, Batch

        writer, guard, integers = self.writer(), guard or ALWAYS, self.integers
        for relation, positive in in_time(relations, self.deadline):
            for part in relation._parts:
                if part not in integers:
                    self._define(self._preparer.results[part], BOTH)
            when, unless = (guard, 0) if positive else (0, guard)
            rules = (
                in_time(relation._data, self.deadline) if type(relation) is Batch else [relation]
            )
            for rule in rules:
                writer.rule(rule, when, unless)
        return writer.part

    def _define_relation(self, relation: Formula, needed: int) -> None:
        name = self._literals.get(relation) or self._literals.setdefault(relation, self._fresh())
        self._definer = self._definer or self.writer()
        self._definer.rule(
            relation, name * bool(needed & POSITIVE), -name * bool(needed & NEGATIVE)
        )

    def _close_definitions(self) -> None:
        """An integer that no rule has kept still needs its domain."""
        if new := self._preparer.new_integers:
            self._definer = self._definer or self.writer()
            self._definer.declare(new)
            new.clear()
        if self._definer is not None:
            self._arithmetic.append(self._definer.part)
            self._definer = None

    def _row(self, guard: int, node: Threshold, positive: bool) -> Row:
        sign = 1 if positive else -1
        inputs = [sign * self._signed_literal(part, positive) for part in node._parts]
        return node.row(guard, inputs, positive)

    def _top_clauses(
        self,
        root: Formula,
        asserted: set[Signed],
        thresholds: list[tuple[Threshold, bool]],
        relations: list[Signed],
        is_guarded: bool,
    ) -> Iterator[list[Signed]]:
        """Read the top of a formula as clauses, whose members are all that needs a name."""
        pending = [(root, True)]
        while pending:
            node, positive = signed = pending.pop()
            if signed in asserted or signed in self._asserted:
                continue
            asserted.add(signed)
            if type(node) is Atom:
                yield [signed]
            elif type(node) is Not:
                pending.append((node._parts[0], not positive))
            elif not node._is_connective:
                if type(node) is Threshold:
                    thresholds.append((node, positive))
                else:
                    relations.append(signed)
            elif is_disjunction(node, positive):
                yield self._flattener.disjuncts(node, positive)
            elif is_disjunction(node, not positive):
                pending += halves(node, positive)[::-1]
            elif is_guarded and type(node) is Xor and Xor in map(type, node._parts):
                # With the guard in them, the solver would not know the clauses for an XOR.
                self._define(node, BOTH)
                yield [signed]
            else:
                parts = node._parts
                for numbers in _clauses(node, range(1, len(parts) + 1), positive):
                    clause = [(parts[abs(number) - 1], number > 0) for number in numbers]
                    if len(clause) == 1:
                        pending += clause
                    else:
                        yield clause

    def _signed_literal(self, node: Formula, positive: bool) -> int:
        needed = BOTH if self._two_sided else POSITIVE if positive else NEGATIVE
        if needed & ~self._directions.get(node, 0):
            self._define(node, needed)
        return self._literals[node] if positive else -self._literals[node]

    def _define(self, root: Formula, needed: int) -> None:
        """Emit the missing directions of all definitions below `root`, bottom-up."""
        literals, directions = self._literals, self._directions
        pending: list[tuple[Formula, int, tuple[Formula, ...] | None]] = [(root, needed, None)]
        while pending:
            node, needed, operands = pending.pop()
            if operands is None:
                needed &= ~directions.get(node, 0)
                if needed:
                    operands = self._operands(node)
                    if node._is_numeric and len(operands) == 1 and not operands[0]._parts:
                        needed = BOTH  # so that the literal of x <= 3 can be the integer's own
                    pending.append((node, needed, operands))
                    for index in range(len(operands) - 1, -1, -1):
                        if directions.get(operands[index]) != BOTH:
                            below = (
                                BOTH
                                if needed == BOTH
                                else MASK_BELOW[arc_sign(node, index)][needed]
                            )
                            pending.append((operands[index], below, None))
                continue
            if self.deadline is not None:
                check_time(self.deadline)
            if type(node) is Not:
                literals[node] = -literals[operands[0]]
            elif node._is_numeric:
                if isinstance(node, Formula):
                    self._define_relation(node, needed)
            else:
                name = literals.get(node) or literals.setdefault(node, self._fresh())
                inputs = [literals[operand] for operand in operands]
                output = self._output
                if type(node) is Threshold:
                    sides = [
                        side for side in (1, -1) if needed & (POSITIVE if side > 0 else NEGATIVE)
                    ]
                    self._rows += [node.row(side * name, inputs, side > 0) for side in sides]
                else:
                    if needed & POSITIVE:
                        for clause in _clauses(node, inputs, True):
                            output += (-name, *clause, 0)
                    if needed & NEGATIVE:
                        for clause in _clauses(node, inputs, False):
                            output += (name, *clause, 0)
            if known := directions.get(node, 0):
                self._widened.append((node, known))
            directions[node] = known | needed

    def _operands(self, node: Formula) -> tuple[Formula, ...]:
        if node._is_numeric:
            return tuple(map(self._preparer.results.__getitem__, node._parts))
        if self._binary or not (isinstance(node, Chain) and node._extends):
            return node._parts
        if node not in self._wide_operands:
            self._wide_operands[node] = self._flattener.arguments(node)
        return self._wide_operands[node]


def _clauses(node: Formula, inputs: Sequence[int], positive: bool) -> Iterable[Sequence[int]]:
    """The clauses that make a connective true, or false, when applied to these literals."""
    kind = type(node)
    if kind is And:
        return zip(inputs) if positive else ([-literal for literal in inputs],)
    if kind is Or:
        return (inputs,) if positive else [(-literal,) for literal in inputs]
    if kind is Xor or kind is Iff:
        a, b = inputs
        return ((a, b), (-a, -b)) if positive == (kind is Xor) else ((-a, b), (a, -b))
    if kind is Implies:
        a, b = inputs
        return ((-a, b),) if positive else ((a,), (-b,))
    if kind is Ite:
        condition, a, b = inputs
        return (
            ((-condition, a), (condition, b)) if positive else ((-condition, -a), (condition, -b))
        )
    if isinstance(node, Gate):
        return node.cnf(inputs) if positive else node.dnf([-literal for literal in inputs])
    return () if node is (TRUE if positive else FALSE) else ((),)


def _copy_with_fields(original: _State) -> _State:
    twin = copy(original)
    for name, value in vars(original).items():
        if isinstance(value, dict | set | list):
            setattr(twin, name, value.copy())
    return twin
