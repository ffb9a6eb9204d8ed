"""Formulas under assignments."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from operator import is_
from typing import TYPE_CHECKING, Any

from satcore import _arguments
from satcore._arguments import scalar
from satcore.formula._comparison import Comparison
from satcore.formula._constraints import AtLeast
from satcore.formula._nodes import FALSE, TRUE, Atom, Formula, as_formula
from satcore.formula._numbered import number_of
from satcore.formula._simplify import Simplifier
from satcore.formula._walk import postorder, variables_of

if TYPE_CHECKING:
    from satcore._exact import Exact


def truth_value(value: object, role: str) -> bool:
    """Accept `bool`, 0, 1, the same from an array, and the constants."""
    if isinstance(value, bool):
        return value
    content = scalar(value)
    if content is TRUE or content is FALSE:
        return content is TRUE
    return _arguments.truth_value(value, role)


def _look_up(assignment: Mapping[Any, object], atom: Any) -> object:
    """The atom's value under its name or under itself; the atom if it has none."""
    if not hasattr(assignment, "get"):
        raise TypeError(f"an assignment maps names to values; got {type(assignment).__name__}")
    value = assignment.get(name := atom.name, atom)
    if value is atom and (number := number_of(name)):
        value = assignment.get(number, atom)
    return assignment.get(atom, atom) if value is atom else value


def _constant(value: object, atom: Atom) -> Formula:
    return TRUE if truth_value(value, f"the value of {atom.name!r}") else FALSE


def assign(f: Formula, assignment: Mapping[Any, object]) -> Formula:
    """`simplify(substitute(f, assignment))` for truth values, in one pass."""
    return _assigned(f, assignment)[f]


def _assigned(f: Formula, assignment: Mapping[Any, object]) -> Mapping[Formula, Formula]:
    """What becomes of each subformula."""
    simplifier = Simplifier()
    for node in postorder(f):
        if type(node) is Atom:
            value = _look_up(assignment, node)
            simplifier.results[node] = node if value is node else _constant(value, node)
        elif node._parts or not hasattr(node, "name"):
            simplifier.results[node] = simplifier.fold(node)
        else:
            simplifier.results[node] = _for_integer(node, assignment)
    return simplifier.results


def _for_integer(integer: Any, assignment: Mapping[Any, object]) -> Any:
    value = _look_up(assignment, integer)
    return integer if value is integer else integer._given(value)


def number_value(expression: Any, assignment: Mapping[Any, object]) -> Exact:
    from satcore.formula._numbers import UNDEFINED, constant_value

    if (rest := assign(expression, assignment)) is UNDEFINED:
        raise ValueError(
            f"{expression!r} is undefined here: it has a zero divisor, a bad index or no items"
        )
    if (value := constant_value(rest)) is None:
        raise ValueError(_no_value(rest))
    return value


def _no_value(rest: Formula) -> str:
    missing = variables_of(rest)
    names = ", ".join(map(str, missing[:5])) + (", …" if len(missing) > 5 else "")
    return f"the assignment gives no value to {names}"


def evaluate_all(formulas: Sequence[Formula], assignment: Mapping[Any, int]) -> Iterator[bool]:
    """`evaluate` for each, visiting shared parts once."""
    results = _assigned(AtLeast(0, formulas), assignment)
    return (
        results[f] is TRUE or (results[f] is not FALSE and evaluate(f, assignment))
        for f in formulas
    )


def evaluate(f: Formula, assignment: Mapping[Any, int]) -> bool:
    """The truth value under an assignment, whose keys are names, atoms or integers.

    A partial assignment will do if simplifying leaves a constant. Otherwise this raises
    `ValueError`; `simplify(substitute(f, assignment))` is the formula that remains.

    >>> from satcore.formula import parse
    >>> evaluate(parse("p → q"), {"p": True, "q": False})
    False
    >>> evaluate(parse("p → q"), {"p": False})
    True
    """
    rest = assign(as_formula(f), assignment)
    if rest is TRUE or rest is FALSE:
        return rest is TRUE
    raise ValueError(
        f"{_no_value(rest)}; simplify(substitute(f, assignment)) is the formula that remains"
    )


def substitute(f: Formula, assignment: Mapping[Any, Any]) -> Formula:
    """Put truth values or formulas for atoms, all at once, and keep the shape.

    An integer takes one of its values, or an expression.

    >>> from satcore.formula import parse
    >>> substitute(parse("p ∧ q → r"), {"p": True, "r": parse("p ∨ s")})
    ⊤ ∧ q → p ∨ s
    """
    f = as_formula(f)
    results: dict[Formula, Formula] = {}
    for node in postorder(f):
        if type(node) is Atom:
            value = scalar(_look_up(assignment, node))
            is_formula = isinstance(value, (Formula, Comparison))
            results[node] = as_formula(value) if is_formula else _constant(value, node)
        elif not node._parts and hasattr(node, "name"):
            results[node] = _for_integer(node, assignment)
        else:
            parts = tuple(map(results.__getitem__, node._parts))
            is_same = all(map(is_, parts, node._parts))
            results[node] = node if is_same else node._with_parts(parts)
    return results[f]
