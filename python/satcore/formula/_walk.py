"""The traversal that all algorithms on formulas share."""

from __future__ import annotations

from collections.abc import Container, Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from satcore.formula._nodes import Formula


def postorder(root: Formula, known: Container[Formula] = ()) -> Iterator[Formula]:
    """Yield each distinct node once, after its `_parts`, left to right and without recursion.

    The starts of chains count as nodes. Nodes in `known` are not entered.
    """
    seen: set[Formula] = set()
    open_nodes: list[Formula] = []
    pending: list[Formula | None] = [root]  # None closes the innermost open node
    while pending:
        node = pending.pop()
        if node is None:
            yield open_nodes.pop()
        elif node not in seen and node not in known:
            seen.add(node)
            if node._parts:
                open_nodes.append(node)
                pending.append(None)
                pending += node._parts[::-1]
            else:
                yield node
