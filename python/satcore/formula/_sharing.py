"""Weak tables that make equal formulas one object, and keep none of them alive."""

from __future__ import annotations

from collections.abc import Hashable
from threading import RLock
from typing import Any, TypeVar
from weakref import ref

_Node = TypeVar("_Node")


class _Entry(ref[Any]):
    __slots__ = ("key",)
    key: Hashable


class SharingTable:
    """The living nodes of one kind, by their contents.

    Adding is one atomic `setdefault`, so racing threads agree on a node without a lock. Only
    removal takes one, since it must not delete an entry that has replaced the dead one.
    """

    __slots__ = ("_entries", "_on_death", "_removal")

    def __init__(self) -> None:
        self._entries: dict[Hashable, _Entry] = {}
        self._removal = RLock()
        self._on_death = self._remove

    def share(self, key: Hashable, candidate: _Node) -> _Node:
        """Return the living node with this key, which is `candidate` if there was none."""
        entry = _Entry(candidate, self._on_death)
        entry.key = key
        while True:
            found = self._entries.setdefault(key, entry)
            node: _Node | None = found()
            if node is not None:
                return node
            self._remove(found)

    def _remove(self, entry: _Entry) -> None:
        with self._removal:
            if self._entries.get(entry.key) is entry:
                self._entries.pop(entry.key, None)
