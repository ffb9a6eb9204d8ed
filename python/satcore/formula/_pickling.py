"""Formulas pickle as a flat list of nodes, so that depth costs no recursion."""

from __future__ import annotations

from typing import Any

from satcore.formula._constraints import Constraint
from satcore.formula._nodes import FALSE, TRUE, Atom, Chain, Constant, Formula
from satcore.formula._walk import postorder

_VERSION = 1


def reduce_formula(root: Formula) -> tuple[Any, ...]:
    """Records are a name, a `bool`, or (kind, indices of the parts, further contents)."""
    numbers: dict[Formula, int] = {}
    records: list[object] = []
    for node in postorder(root):
        numbers[node] = len(records)
        kind, parts = type(node).__name__, [numbers[part] for part in node._parts]
        if isinstance(node, Atom):
            records.append(node.name)
        elif isinstance(node, Constant):
            records.append(node is TRUE)
        elif isinstance(node, Chain):
            records.append((kind, parts, node._extends))
        elif isinstance(node, Constraint):
            records.append((kind, parts, (node.k, node.weights)))
        else:
            records.append((kind, parts, None))
    return restore_formula, (_VERSION, records)


def restore_formula(version: int, records: list[Any]) -> Formula:
    if version != _VERSION:
        raise ValueError(f"this formula was pickled in format {version}; satcore reads {_VERSION}")
    from satcore import formula

    nodes: list[Formula] = []
    for record in records:
        if isinstance(record, str):
            nodes.append(Atom(record))
        elif isinstance(record, bool):
            nodes.append(TRUE if record else FALSE)
        else:
            name, numbers, contents = record
            kind, parts = getattr(formula, name), [nodes[number] for number in numbers]
            if issubclass(kind, Chain):
                nodes.append(kind._link(*parts, contents))
            elif issubclass(kind, Constraint):
                nodes.append(kind(contents[0], parts, contents[1]))
            else:
                nodes.append(kind(*parts))
    return nodes[-1]
