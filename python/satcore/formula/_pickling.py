"""Formulas pickle as a flat list of nodes, so that depth costs no recursion."""

from typing import Any

from satcore.formula._walk import postorder

_VERSION = 1
# Each kind of node enters itself here, by its name.
KINDS: dict[str, Any] = {}


def reduce_formula(root: Any) -> tuple[Any, ...]:
    """Records are a name, a `bool`, or (kind or its name, indices of parts, further contents)."""
    numbers = {node: number for number, node in enumerate(postorder(root))}
    records = [node._record([numbers[part] for part in node._parts]) for node in numbers]
    return restore_formula, (_VERSION, records)


def restore_formula(version: int, records: list[Any]) -> Any:
    if version != _VERSION:
        raise ValueError(f"this formula was pickled in format {version}; satcore reads {_VERSION}")
    nodes: list[Any] = []
    for record in records:
        if isinstance(record, (str, bool)):
            nodes.append(KINDS["Atom" if isinstance(record, str) else "Constant"](record))
        else:
            name, numbers, contents = record
            kind = KINDS.get(name, name)
            nodes.append(kind._restored([nodes[number] for number in numbers], contents))
    return nodes[-1]
