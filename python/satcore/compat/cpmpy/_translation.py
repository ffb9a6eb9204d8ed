"""CPMpy's expressions as satcore's, with their nesting."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import partial
from itertools import groupby
from typing import Any

import numpy
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import BoolVal, Expression
from cpmpy.expressions.globalconstraints import DirectConstraint
from cpmpy.expressions.variables import _NumVarImpl
from cpmpy.transformations.decompose_global import decompose_in_tree
from cpmpy.transformations.normalize import toplevel_list
from cpmpy.transformations.safening import no_partial_functions

import satcore as sc
from satcore.formula._numbers import truncated

_PARTIAL_FUNCTIONS = frozenset({"div", "mod", "element", "nd_element"})
# An operand may be a plain number or a formula. Added to this, it has all the arithmetic.
_ZERO = sc.Sum()


def _compared(test: Callable[[Any, Any], Any], left: Any, right: Any) -> Any:
    if test in (operator.eq, operator.ne) and all(isinstance(x, sc.Formula) for x in (left, right)):
        return sc.Iff(left, right) if test is operator.eq else sc.Xor(left, right)
    return test(_ZERO + left, right)


def _in_domain(item: Any, values: list[int]) -> sc.Formula:
    """By runs of values, so that a wide domain with a few holes stays small."""
    number, cases = _ZERO + item, []
    for _, run in groupby(enumerate(sorted({*values})), lambda pair: pair[1] - pair[0]):
        low, *rest = (value for _, value in run)
        cases.append((number >= low) & (number <= rest[-1]) if rest else number == low)
    return sc.Or(cases)


def _schedule(kind: Callable[..., sc.Formula], is_optional: bool, *given: Any) -> sc.Formula:
    """CPMpy may put the ends of the tasks after their durations."""
    present = given[-1] if is_optional else None
    starts, durations, *rest = given[:-1] if is_optional else given
    links = []
    if len(rest) % 2:  # otherwise it is nothing, or the demands and the capacity
        tasks = zip(starts, durations, rest.pop(0), strict=True)
        links = [_ZERO + start + duration == end for start, duration, end in tasks]
        if present is not None:
            links = [*map(sc.Implies, present, links)]
    return sc.And(kind(starts, durations, *rest, present), *links)


_OPERATORS: dict[str, Callable[..., Any]] = {
    "and": sc.And,
    "or": sc.Or,
    "not": sc.Not,
    "->": sc.Implies,
    "sum": lambda *items: sum(items, _ZERO),
    "wsum": lambda weights, items: sum(map(operator.mul, items, weights), _ZERO),
    "sub": lambda left, right: _ZERO + left - right,
    "-": lambda item: _ZERO - item,
    "==": partial(_compared, operator.eq),
    "!=": partial(_compared, operator.ne),
    "<=": partial(_compared, operator.le),
    "<": partial(_compared, operator.lt),
    ">=": partial(_compared, operator.ge),
    ">": partial(_compared, operator.gt),
}
_GLOBALS: dict[str, Callable[..., Any]] = {
    "alldifferent": sc.AllDifferent,
    "table": sc.Table,
    "negative_table": lambda items, rows: ~sc.Table(items, rows),
    "indomain": _in_domain,
    "circuit": lambda *successors: sc.Circuit(successors),
    "cumulative": partial(_schedule, sc.Cumulative, False),
    "cumulative_optional": partial(_schedule, sc.Cumulative, True),
    "no_overlap": partial(_schedule, sc.NoOverlap, False),
    "no_overlap_optional": partial(_schedule, sc.NoOverlap, True),
    "ite": sc.Ite,
    "xor": sc.Xor,
    "min": sc.Min,
    "max": sc.Max,
    "abs": lambda item: abs(_ZERO + item),
    "element": sc.Element,
    "mul": operator.mul,
    "pow": operator.pow,
    "div": lambda dividend, divisor: truncated(dividend, divisor)[0],
    "mod": lambda dividend, divisor: truncated(dividend, divisor)[1],
}
_BUILDERS = _OPERATORS | _GLOBALS
KEPT_WHOLE = frozenset(_GLOBALS)


def prepared(constraints: Any) -> list[Any]:
    """The same as a list, with total functions only, and no globals but those that are kept whole.

    satcore has partial functions too, but a decomposition may drop or move the operand that is
    undefined, and CPMpy's `Element` is undefined even if that is an item which it does not select.
    """
    total = no_partial_functions(toplevel_list(constraints), safen_toplevel=_PARTIAL_FUNCTIONS)
    # No table of common parts: CPMpy's goes by their text, and satcore shares them anyway.
    return decompose_in_tree(total, KEPT_WHOLE, KEPT_WHOLE)  # type: ignore[no-any-return]


def translated(root: Any, solver: Any) -> Any:
    """A prepared expression, a constant, or a list of those. `solver` gives the variables."""
    built: dict[int, Any] = {}

    def translate(node: Any) -> Any:
        if isinstance(node, _NumVarImpl):
            return solver.solver_var(node)
        if isinstance(node, (BoolVal, bool, numpy.bool_)):
            return sc.TRUE if node else sc.FALSE
        if isinstance(node, Expression):
            if id(node) not in built:
                built[id(node)] = build(node)
            return built[id(node)]
        if isinstance(node, numpy.ndarray):
            return node.tolist() if node.dtype.kind in "iu" else translate(node.tolist())
        if isinstance(node, (list, tuple, range)):
            return [*map(translate, node)]
        return node.item() if isinstance(node, numpy.generic) else node

    def build(node: Any) -> Any:
        if isinstance(node, DirectConstraint):
            return node.callSolver(solver, sc)
        if node.name not in _BUILDERS:
            raise NotSupportedError(f"satcore has nothing for {node.name!r}, in {node}")
        return _BUILDERS[node.name](*map(translate, node.args))

    return translate(root)
