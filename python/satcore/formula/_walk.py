"""The traversal that all algorithms on formulas share."""

from __future__ import annotations

from collections.abc import Container, Iterator
from typing import Any, Protocol, TypeVar

from satcore._arguments import expression_kinds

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


def variables_of(root: Any) -> list[Any]:
    """The atoms and the integers, in the order in which they first occur."""
    return [node for node in postorder(root) if not node._parts and hasattr(node, "name")]


def first_relation(root: Any) -> Any:
    """The first of its formulas about integers, or `None`."""
    nodes = postorder(root) if expression_kinds else ()
    return next((x for x in nodes if x._is_numeric and type(x) not in expression_kinds), None)


def refuse_integers(root: Any, what: str) -> None:
    if (relation := first_relation(root)) is not None:
        raise TypeError(
            f"{what} cannot take a constraint on integers, such as {relation!r}: solve() and the "
            "other questions can, and tseitin() turns it into clauses"
        )
