"""Answers that are found one after another."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from satcore._limits import Progress, Watch

_Answer = TypeVar("_Answer")


class Answers(Iterator[_Answer]):
    """True if there is any answer. After a stop it raises again, since an end would mean "no more".

    `find` gives some further answers, and none at the end.
    """

    def __init__(self, find: Callable[[], Iterable[_Answer]], progress: Progress) -> None:
        self._find: Callable[[], Iterable[_Answer]] = find
        self._progress, self._has_any = progress, False
        self._ready: deque[_Answer] = deque()
        self._stop: BaseException | None = None

    def __next__(self) -> _Answer:
        if self._ready or self._find_more():
            return self._ready.popleft()
        raise StopIteration

    def __bool__(self) -> bool:
        return self._has_any or self._find_more()

    def close(self) -> None:
        """Ends the list and frees its search, as for a generator."""
        self._find, self._stop, self._progress = tuple, None, None
        self._ready.clear()

    def _find_more(self) -> bool:
        if self._stop is not None:
            raise self._stop
        try:
            if isinstance(self._progress, Watch):
                self._progress.check()
            self._ready += self._find()
        except BaseException as stop:
            self._stop = stop
            raise
        if not self._ready:
            self.close()
        self._has_any |= bool(self._ready)
        return bool(self._ready)
