"""Formulas from and to SymPy, which is imported only when one of these is called."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any

from satcore.encode._nnf import nnf
from satcore.formula import FALSE, TRUE, And, Atom, Formula, Iff, Implies, Ite, Not, Or, Xor
from satcore.formula._constraints import Constraint
from satcore.formula._nodes import as_formula
from satcore.formula._syntax.connectives import FUNCTIONS
from satcore.formula._walk import refuse_integers

__all__ = ["from_sympy", "to_sympy"]

# SymPy's classes: for each kind of node, and those that have none. The parser knows their names.
_CLASSES = {
    Not: "Not",
    And: "And",
    Or: "Or",
    Xor: "Xor",
    Implies: "Implies",
    Iff: "Equivalent",
    Ite: "ITE",
}
_OTHER_CLASSES = "Nand", "Nor", "Xnor", "Exclusive"


def from_sympy(expression: Any) -> Formula:
    """The same formula, with an atom for each symbol. It may be nested to any depth.

    Anything but Boolean connectives on symbols, such as `x > 1`, is a `TypeError`.

    >>> import sympy
    >>> p, q = sympy.symbols("p q")
    >>> from_sympy(sympy.Implies(p, ~q))
    p → ¬q
    """
    sympy, builders = _sympy(), _builders()
    symbols: dict[str, Any] = {}

    def operands(node: Any) -> Any:
        if type(node) in builders:
            return node.args
        if not isinstance(node, (bool, sympy.Symbol)):
            shown = node.func if isinstance(node, sympy.Basic) else type(node)
            raise TypeError(
                f"{shown.__name__} is neither a connective nor a symbol; put a symbol in its place"
            )
        return ()

    def build(node: Any, parts: list[Formula]) -> Formula:
        if type(node) in builders:
            return as_formula(builders[type(node)](*parts))
        if isinstance(node, bool):
            return as_formula(node)
        if symbols.setdefault(node.name, node) != node:
            raise ValueError(f"two different symbols are named {node.name!r}")
        return Atom(node.name)

    result: Formula = _fold(expression, operands, build)
    return result


def to_sympy(f: Formula | bool) -> Any:
    """The same formula, with a plain symbol for each atom. SymPy may order and flatten operands.

    It has no constraints, so those become circuits. Its own printing and comparing are recursive.

    >>> from satcore import parse
    >>> to_sympy(parse("p ∧ (q → r)"))
    p & (Implies(q, r))
    """
    sympy = _sympy()

    def operands(node: Formula) -> Any:
        return [nnf(node)] if isinstance(node, Constraint) else node.args

    def build(node: Any, parts: list[Any]) -> Any:
        if isinstance(node, Atom):
            return sympy.Symbol(node.name)
        if node is TRUE or node is FALSE:
            return sympy.true if node is TRUE else sympy.false
        if isinstance(node, Constraint):
            return parts[0]
        return getattr(sympy, _CLASSES[type(node)])(*parts)

    refuse_integers(f := as_formula(f), "to_sympy")
    return _fold(f, operands, build)


def _fold(root: Any, operands: Callable[[Any], Any], build: Callable[[Any, list[Any]], Any]) -> Any:
    """Builds each node once, after its operands. Nodes go by identity: SymPy's hash recurses."""
    built: dict[int, tuple[Any, Any]] = {}
    pending: list[tuple[Any, Any]] = [(root, None)]
    while pending:
        node, parts = pending.pop()
        if parts is not None:
            built[id(node)] = node, build(node, [built[id(part)][1] for part in parts])
        elif id(node) not in built:
            pending.append((node, parts := operands(node)))
            pending += ((part, None) for part in reversed(parts))
    return built[id(root)][1]


def _sympy() -> Any:
    try:
        return import_module("sympy")
    except ImportError as error:
        raise ImportError("this needs SymPy: pip install sympy") from error


@cache
def _builders() -> dict[Any, Callable[..., Any]]:
    logic, functions = _sympy().logic.boolalg, {**FUNCTIONS, "not": Not}
    names = *_CLASSES.values(), *_OTHER_CLASSES
    constants = {logic.BooleanTrue: lambda: TRUE, logic.BooleanFalse: lambda: FALSE}
    return constants | {getattr(logic, name): functions[name.lower()] for name in names}
