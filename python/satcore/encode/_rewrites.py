"""A conversion to a normal form, one rule at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from satcore._errors import LimitError
from satcore.encode._nnf import eliminate, nnf
from satcore.formula import And, Formula, Iff, Implies, Ite, Not, Or, Xor, replace, simplify
from satcore.formula._constraints import Constraint
from satcore.formula._nodes import Chain
from satcore.formula._positions import Position, position_text, tree_size
from satcore.show._table import Table
from satcore.show._view import View

_MAX_STEPS, _MAX_POSITIONS = 500, 2000
_ELIMINATED = (Implies, Iff, Xor, Ite)
_Rule = Callable[[Formula], tuple[str, Formula] | None]


class Rewrite(NamedTuple):
    """The `rule`, applied at `position` of the previous formula, gives `formula`."""

    rule: str
    position: Position
    formula: Formula


@dataclass(frozen=True, repr=False)
class Rewrites(View):
    """The steps from `start` to `result`. Iterating gives the steps."""

    start: Formula
    steps: tuple[Rewrite, ...]

    @property
    def result(self) -> Formula:
        return self.steps[-1].formula if self.steps else self.start

    def __iter__(self) -> Iterator[Rewrite]:
        return iter(self.steps)

    def __len__(self) -> int:
        return len(self.steps)

    def _layout(self) -> Table:
        rows = [(rule, position_text(at), str(formula)) for rule, at, formula in self.steps]
        return Table(("Rule", "At", "Formula"), [("given", "", str(self.start)), *rows])


def explain_conversion(start: Formula, result: Formula, outer: type[Chain] | None) -> Rewrites:
    """Rewrite to NNF and, given the `outer` connective, distribute. `result` is the tidied end."""
    log = _Log(start)
    log.record("simplification", (), simplify(start))
    log.exhaust(_spell_constraint)
    log.record("simplification", (), simplify(log.formula))
    log.exhaust(_eliminate)
    log.exhaust(_push_negation)
    log.record("flattening", (), nnf(log.formula) if outer else result)
    if outer:
        log.exhaust(lambda node: _distribute(node, outer))
        log.record("flattening", (), nnf(log.formula))
        log.record("removal of redundancy", (), result)
    return Rewrites(start, tuple(log.steps))


class _Log:
    def __init__(self, start: Formula) -> None:
        self.formula = start
        self.steps: list[Rewrite] = []
        self._check_size()

    def record(self, rule: str, position: Position, formula: Formula) -> None:
        if formula is not self.formula:
            self.formula = formula
            self.steps.append(Rewrite(rule, position, formula))
            self._check_size()

    def exhaust(self, rule: _Rule) -> None:
        """Apply a rule at the outermost, leftmost position for as long as there is one."""
        pending: list[tuple[Position, Formula]] = [((), self.formula)]
        while pending:
            position, node = pending.pop()
            if rewrite := rule(node):
                self.record(rewrite[0], position, replace(self.formula, position, rewrite[1]))
                pending = [((), self.formula)]
            else:
                pending += reversed([((*position, i), arg) for i, arg in enumerate(node.args, 1)])

    def _check_size(self) -> None:
        if len(self.steps) > _MAX_STEPS or tree_size(self.formula) > _MAX_POSITIONS:
            raise LimitError(
                f"a list of rewrites is limited to {_MAX_STEPS} steps on formulas of "
                f"{_MAX_POSITIONS:,} positions; convert without explain, or use tseitin()"
            )


def _spell_constraint(node: Formula) -> tuple[str, Formula] | None:
    return ("elimination", nnf(node)) if isinstance(node, Constraint) else None


def _eliminate(node: Formula) -> tuple[str, Formula] | None:
    if type(node) in _ELIMINATED:
        return "elimination", eliminate(node, True)
    if type(node) is Not and type(node.args[0]) in (Iff, Xor, Ite):
        return "elimination", eliminate(node.args[0], False)
    return None


def _push_negation(node: Formula) -> tuple[str, Formula] | None:
    if type(node) is not Not or not node.args[0].args:
        return None
    operand = node.args[0]
    if type(operand) is Not:
        return "double negation", operand.args[0]
    return "De Morgan", (Or if type(operand) is And else And)(~arg for arg in operand.args)


def _distribute(node: Formula, outer: type[Chain]) -> tuple[str, Formula] | None:
    if isinstance(node, Chain) and type(node) is not outer:
        for index, argument in enumerate(node.args):
            if type(argument) is outer:
                before, after = node.args[:index], node.args[index + 1 :]
                return "distribution", outer(
                    node._with_args((*before, *_operands(factor, type(node)), *after))
                    for factor in argument.args
                )
    return None


def _operands(f: Formula, kind: type[Formula]) -> tuple[Formula, ...]:
    return f.args if type(f) is kind else (f,)
