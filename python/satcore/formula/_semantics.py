"""Formulas under assignments."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from operator import is_
from typing import Any

from satcore import _arguments
from satcore._arguments import scalar
from satcore.formula._comparison import Comparison
from satcore.formula._constraints import AtLeast
from satcore.formula._nodes import FALSE, TRUE, Atom, Formula, as_formula
from satcore.formula._numbered import number_of
from satcore.formula._simplify import Simplifier
from satcore.formula._walk import postorder


def truth_value(value: object, role: str) -> bool:
    """Accept `bool`, 0, 1, the same from an array, and the constants."""
    if isinstance(value, bool):
        return value
    content = scalar(value)
    if content is TRUE or content is FALSE:
        return content is TRUE
    return _arguments.truth_value(value, role)


def _look_up(assignment: Mapping[Any, object], atom: Atom) -> object:
    """The atom's value under its name or under itself; the atom if it has none."""
    if not hasattr(assignment, "get"):
        raise TypeError(f"an assignment maps names to values; got {type(assignment).__name__}")
    value = assignment.get(atom.name, atom)
    if value is atom and (number := number_of(atom.name)):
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
        else:
            simplifier.results[node] = simplifier.fold(node)
    return simplifier.results


def evaluate_all(formulas: Sequence[Formula], assignment: Mapping[Any, bool]) -> Iterator[bool]:
    """`evaluate` for each, visiting shared parts once."""
    results = _assigned(AtLeast(0, formulas), assignment)
    return (
        results[f] is TRUE or (results[f] is not FALSE and evaluate(f, assignment))
        for f in formulas
    )


def evaluate(f: Formula, assignment: Mapping[Any, bool]) -> bool:
    """The truth value under an assignment, whose keys are names or atoms.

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
    missing = rest.atoms()
    names = ", ".join(map(str, missing[:5])) + (", …" if len(missing) > 5 else "")
    raise ValueError(
        f"the assignment gives no value to {names}; "
        "simplify(substitute(f, assignment)) is the formula that remains"
    )


def substitute(f: Formula, assignment: Mapping[Any, Formula | bool]) -> Formula:
    """Put truth values or formulas for atoms, all at once, and keep the shape.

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
        else:
            parts = tuple(map(results.__getitem__, node._parts))
            is_same = all(map(is_, parts, node._parts))
            results[node] = node if is_same else node._with_parts(parts)
    return results[f]
