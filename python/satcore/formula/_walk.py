"""The traversal that all algorithms on formulas share."""

from __future__ import annotations

from collections.abc import Container, Iterator
from typing import Any, Protocol, TypeVar

_Part = TypeVar("_Part", covariant=True)


class _Node(Protocol[_Part]):
    @property
    def _parts(self) -> tuple[_Part, ...]: ...


def postorder(root: _Node[_Part], known: Container[object] = ()) -> Iterator[_Part]:
    """Yield each distinct node once, after its `_parts`, left to right and without recursion.

    The starts of chains count as nodes. Nodes in `known` are not entered.
    """
    seen: set[object] = set()
    open_nodes: list[_Part] = []
    pending: list[Any] = [root]  # None closes the innermost open node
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
