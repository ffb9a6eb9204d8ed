"""Where a search starts."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from satcore._inputs.assumptions import Assumptions, Names, as_sequence
from satcore._inputs.names import is_formula, largest_number, variables_in
from satcore._inputs.problem import Whole, beside, sides
from satcore._problems.integers import IntegerModel
from satcore._problems.model import Model
from satcore._problems.result import SAT, Result
from satcore._problems.sums import Sum
from satcore.clauses._cnf import numbers_by_name

_CONFLICTS = 10_000


def hinted(hint: Assumptions, names: Names, num_vars: int) -> list[Any]:
    """As literals and formulas, less those about variables that the problem does not have."""
    (numbers, atoms, integers), given = names, []
    if isinstance(hint, IntegerModel):  # whose integers may have had other domains
        given = [integers[name] == hint[name] for name in hint._integers if name in integers]
        hint = hint._booleans
    given += as_sequence(hint, lambda: names)
    largest_number(given)  # which refuses what is neither a literal nor a formula

    def is_known(variable: Any) -> bool:
        if variable._is_numeric or variable.name in integers:
            return variable is integers.get(variable.name)
        key = _key(variable)
        return key <= num_vars if type(key) is int else key in atoms or key in numbers

    new = {x for x in variables_in(filter(is_formula, given)) if not is_known(x)}

    def fits(item: Any) -> bool:
        if is_formula(item):
            return not new or new.isdisjoint(variables_in([item]))
        return bool(abs(item) <= num_vars)

    return [item if is_formula(item) else int(item) for item in given if fits(item)]


def _key(variable: Any) -> int | str:
    from satcore.formula._numbered import number_of

    return number_of(variable.name) or str(variable.name)


def assignments(hint: Iterable[Any]) -> Iterator[tuple[int | str, int, Any]]:
    """For each literal, and each equation such as `x == 3`: the variable, its value, and itself."""
    for item in hint:
        if not is_formula(item):
            yield abs(int(item)), bool(item > 0), item
            continue
        from satcore.formula import Atom, Not
        from satcore.formula._relations import Compare

        node: Any = item._parts[0] if type(item) is Not else item
        if type(node) is Atom:
            yield _key(node), node is item, item
        elif type(item) is Compare and item._is_plain() and item._data[:4] == ("==", (1,), 1, 0):
            yield _key(item._parts[0]), item._data[4], item


def as_model(
    hint: Sequence[Any], problem: Whole, assumptions: Sequence[Any], items: Sequence[Any]
) -> Model | None:
    """The hint, if it is a model under the assumptions, with all the variables of `items` too."""
    cnf, formula = sides(problem)
    aliases = numbers_by_name(cnf)
    rules = [*assumptions, *filter(is_formula, [formula])]
    variables = variables_in(filter(is_formula, [*rules, *items]))
    integers = {each.name: each for each in variables if each._is_numeric}
    given: dict[Any, Any] = {aliases.get(str(x), x): value for x, value, _ in assignments(hint)}
    keys: list[Any] = [*range(1, beside(problem, assumptions, items) + 1)]
    keys += (_key(each) for each in variables if each.name not in aliases)
    if cnf._clauses.num_visible < cnf.num_vars or not all(map(given.__contains__, keys)):
        return None
    model = Model({key: given[key] for key in keys if key not in integers})
    model._aliases = aliases
    if integers:
        if not all(each._has(given[name]) for name, each in integers.items()):
            return None
        model = IntegerModel(model, integers, [given[name] for name in integers])
    rules += map(tuple, cnf)
    return model if Sum(rules).value(model) == len(rules) else None


def solve_near(
    solver: Any,
    hint: list[Any],
    assumptions: Sequence[Any],
    solve: Callable[..., Result],
) -> Result | None:
    """A model that has all of the hint or lies near it, if a short call of `solve` finds one."""
    solver.set_phases(hint)
    for assumed in [*assumptions, *hint], [*assumptions]:
        if (result := solve(assumed, _CONFLICTS)).status is SAT:
            return result
    return None
