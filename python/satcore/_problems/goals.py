"""Sums as the core's objectives, which are soft clauses, and its costs as the user's values."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain, compress
from operator import mul
from typing import TYPE_CHECKING, Any, NamedTuple

from satcore._arguments import expression_kinds
from satcore._core import Arithmetic, Objective
from satcore._errors import LimitError
from satcore._exact import Exact, quotient, scaling_advice
from satcore._inputs.items import Item, expressions_among
from satcore._limits import Deadline, in_time
from satcore._operators import Operators
from satcore._problems.sums import Sum, Terms

if TYPE_CHECKING:
    from satcore.encode._arithmetic import Writer
    from satcore.encode._encoder import Encoder
    from satcore.formula import Formula


class Goal(NamedTuple):
    """Soft clause number i stands for item number i, unless the sum has integers."""

    total: Sum
    objective: Objective
    # The cost is the sum times this, which is negative for maximising.
    factor: int

    def value(self, cost: int) -> Exact:
        return quotient(cost, self.factor)


class Target(NamedTuple):
    """Where definitions go. `literals` gives for each formula a literal that implies it.

    `variable` gives the name and the bounds of an integer that equals an expression.
    """

    literals: Callable[[list[Formula]], list[int]]
    fresh: Callable[[], int]
    add: Callable[[list[int]], object]
    variable: Callable[[Any], tuple[int, int, int]] | None = None


class Pricing:
    """The arithmetic that gives the expressions of objectives their variables."""

    def __init__(self, encoder: Callable[[], Encoder]) -> None:
        self._encoder = encoder
        self._writer: Writer | None = None

    def variable(self, expression: Any) -> tuple[int, int, int]:
        self._writer = self._writer or self._encoder().writer()
        return self._writer.variable_for(expression)

    def parts(self) -> list[Arithmetic]:
        return [] if self._writer is None else [self._writer.part]


def checked_sums(objectives: Sequence[Any], verb: str) -> list[Sum]:
    # Python's sum of no terms is 0. Another number after an objective may be meant as a timeout.
    objectives = [
        Sum() + each if type(each) is int and (not each or len(objectives) == 1) else each
        for each in objectives
    ]
    for objective in objectives:
        if not isinstance(objective, Operators):
            raise TypeError(
                f"an objective is a Sum(items, weights), an integer expression or a formula, "
                f"not {type(objective).__name__}; "
                f"several are given one by one, as in {verb}(problem, first, second)"
            )
    if not objectives:
        raise TypeError(
            f"{verb} needs an objective, such as Sum(items, weights). To make the clauses of a "
            "CNF soft, and satisfy as many as possible: maximize([], Sum(cnf))"
        )
    return [each if isinstance(each, Sum) else each * 1 for each in objectives]


def items_of(sums: Sequence[Sum]) -> list[Item]:
    """Of a sum that is with the core already, only its last variable.

    One formula stands for all integer expressions.
    """
    items = [
        item
        for each in sums
        for item in (
            each._terms().items if each._cost is None else filter(None, [each._cost.num_vars])
        )
    ]
    if not (expressions := expressions_among(items)):
        return items
    from satcore.formula._relations import mention

    return [*(item for item in items if type(item) not in expression_kinds), mention(expressions)]


def _split(total: Sum) -> tuple[Terms, Terms]:
    """The terms that are true or false, with the constant, and those of integers."""
    terms = total._terms()
    if not total._has_integers():
        return terms, Terms((), ())

    def among(are_numbers: bool) -> tuple[list[Item], list[Exact]]:
        chosen = [(type(item) in expression_kinds) == are_numbers for item in terms.items]
        return [*compress(terms.items, chosen)], [*compress(terms.weights, chosen)]

    return Terms(*among(False), terms.constant), Terms(*among(True))


def ideal(total: Sum, sign: int) -> Exact:
    """The value if every wish came true. `sign` is 1 for minimising and -1 for maximising."""
    (_, weights, constant), numbers = _split(total)
    if numbers.items:
        from satcore.encode._arithmetic import spans

        for weight, span in zip(numbers.weights, spans(numbers.items), strict=True):
            constant += weight * span[sign * weight < 0]
    return quotient(sum((weight for weight in weights if sign * weight < 0), constant), 1)


def goals_for(sums: Sequence[Sum], sign: int, target: Target, deadline: Deadline) -> list[Goal]:
    """An item that is wanted true is a soft clause, and so is the negation of any other.

    Each clause holds exactly if its wish does, so that every model's cost is its true value.
    """
    terms = {
        index: _split(total) for index, total in enumerate(sums) if total._cost is None or sign < 0
    }
    wishes = {index: _wishes(each[0], sign, deadline) for index, each in terms.items()}
    members = dict.fromkeys(chain.from_iterable(each.members for each in wishes.values()))
    named = [x for x in members if type(x) is not int]
    if any(numbers.items for _, numbers in terms.values()):
        named.append(items_of(sums)[-1])
    literals = _two_sided(named, target, deadline)
    goals = []
    for index, total in enumerate(sums):
        if total._cost is not None and index not in wishes:
            goals.append(Goal(total, total._cost, 1))
            continue
        truths, numbers = terms[index]
        whole = Terms((), [*truths.weights, *numbers.weights], truths.constant).whole(deadline)
        (weights, constant, scale), prices = whole, []
        for item, weight in zip(numbers.items, weights[len(truths.items) :], strict=True):
            assert target.variable is not None
            prices += [sign * weight, *target.variable(item)]
        del weights[len(truths.items) :]
        constant = sign * sum((weight for weight in weights if sign * weight < 0), constant)
        parts, signs = wishes[index]
        flat = [*map(mul, map(literals.get, parts, parts), signs)]
        try:
            objective = Objective(constant, [*map(abs, weights)], flat, prices)
        except LimitError as error:
            raise LimitError(f"{error}{scaling_advice(scale)}") from None
        goals.append(Goal(total, objective, sign * scale))
    return goals


class _Wishes(NamedTuple):
    """Clauses, each ended by 0. A member is a literal, a formula or a clause, with a sign."""

    members: list[Any]
    signs: list[int]


def _wishes(terms: Terms, sign: int, deadline: Deadline) -> _Wishes:
    items, weights, _ = terms
    members, signs = wishes = _Wishes([], [])
    flattener = None
    for item, weight in in_time(zip(items, weights, strict=True), deadline):
        wanted = sign * weight < 0
        if type(item) is tuple and (wanted or len(item) == 1):
            members += (*item, 0)
            signs += [1 if wanted else -1] * (len(item) + 1)
        elif isinstance(item, (int, tuple)) or type(item).__name__ == "Atom":
            members += (item, 0)
            signs += (1 if wanted else -1, 1)
        else:
            if flattener is None:
                from satcore.encode._flatten import Flattener

                flattener = Flattener()
            for part, is_positive in [*flattener.disjuncts(item, wanted), (0, True)]:
                members.append(part)
                signs.append(1 if is_positive else -1)
    return wishes


def _two_sided(parts: list[Any], target: Target, deadline: Deadline) -> dict[Any, int]:
    """A literal for each formula or clause that is true exactly if that is."""
    formulas = [part for part in parts if type(part) is not tuple]
    compound = [part for part in formulas if not hasattr(part, "_name")]
    encoded = (
        target.literals([*formulas, *(~part for part in in_time(compound, deadline))])
        if formulas
        else []
    )
    literals = dict(zip(formulas, encoded, strict=False))
    flat: list[int] = []
    for part, denial in zip(compound, encoded[len(formulas) :], strict=True):
        if denial != -literals[part]:
            flat += (literals[part], denial, 0)
    for clause in in_time([part for part in parts if type(part) is tuple], deadline):
        literals[clause] = name = target.fresh()
        flat += (*clause, -name, 0, *(x for literal in clause for x in (-literal, name, 0)))
    if flat:
        target.add(flat)
    return literals
