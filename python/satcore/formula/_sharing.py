"""Weak tables that make equal formulas one object, and keep none of them alive."""

from __future__ import annotations

from _weakref import _remove_dead_weakref  # type: ignore[attr-defined]
from collections.abc import Hashable
from functools import partial
from operator import attrgetter
from typing import Any, TypeVar
from weakref import ref

_Node = TypeVar("_Node")


class _Entry(ref[Any]):
    """A weak reference that a dictionary takes for its `key`, with no Python code run."""

    __slots__ = ("key",)
    key: Hashable
    __hash__: Any = property(attrgetter("key.__hash__"))
    __eq__: Any = property(attrgetter("key.__eq__"))


class SharingTable:
    """The living nodes of one kind, by their contents.

    Adding and removing are each one atomic call, so racing threads agree on a node without a
    lock. `WeakValueDictionary` removes with the same call, but its `setdefault` is not atomic,
    and its callback is Python code, in which a Ctrl-C is lost.
    """

    __slots__ = ("_entries", "_remove_if_dead")

    def __init__(self, entries: dict[Hashable, _Entry] | None = None) -> None:
        self._entries = {} if entries is None else entries
        self._remove_if_dead = partial(_remove_dead_weakref, self._entries)

    def find(self, key: Hashable) -> Any:
        """The living node with this key, or `None`."""
        entry = self._entries.get(key)
        return None if entry is None else entry()

    def share(self, key: Hashable, candidate: _Node) -> _Node:
        """Return the living node with this key, which is `candidate` if there was none."""
        entry = _Entry(candidate, self._remove_if_dead)
        entry.key = key
        while True:
            node: _Node | None = self._entries.setdefault(key, entry)()
            if node is not None:
                return node
            self._remove_if_dead(key)
