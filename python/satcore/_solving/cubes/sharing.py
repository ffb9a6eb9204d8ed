"""The learned clauses on their way from each seat to the others."""

from __future__ import annotations

from collections import deque

from satcore import _core

# A seat that has fallen further behind misses some.
_MAX_NEWS_BYTES = 600_000
_KEPT_LITERALS = 1_000_000


class Board:
    """A place is the number of bytes that were shared before."""

    def __init__(self, archive: bytes | None) -> None:
        """With an `archive` to begin with, it also keeps the best of all time."""
        self._recent, self._first = bytearray(), 0
        self._sizes: deque[int] = deque()
        self._archive = None if archive is None else bytearray(archive)

    def post(self, learned: bytes) -> None:
        if not learned:
            return
        self._recent += learned
        self._sizes.append(len(learned))
        while len(self._recent) > _MAX_NEWS_BYTES and len(self._sizes) > 1:
            self._first += (size := self._sizes.popleft())
            del self._recent[:size]
        if self._archive is not None:
            self._archive += learned

    def news(self, since: int) -> tuple[int, bytes]:
        first = max(since, self._first)
        return first, bytes(self._recent[first - self._first :])

    def best(self) -> bytes:
        best = _core.best_lemmas(bytes(self._archive or b""), _KEPT_LITERALS)
        self._archive = bytearray(best)
        return best
