"""The workers' proofs, kept in a temporary file in the order of their arrival."""

from __future__ import annotations

import os
from pathlib import Path
from shutil import rmtree
from tempfile import mkdtemp
from weakref import finalize

from satcore import _core
from satcore._solving.cubes.messages import Reply


class ProofParts:
    def __init__(self, target: tuple[str, bool], timeout: float | None) -> None:
        """A `TimeoutError` says that `target` is a pipe, and that no reader came."""
        self.file = _core.JoinedProof(target, timeout)
        folder = mkdtemp(prefix="satcore-")
        self._remove_folder = finalize(self, _remove, folder, os.getpid())
        self._steps = Path(folder, "steps")
        self._steps.touch()
        # For each seat, its number and how many replies it has made.
        self._seats: dict[str | None, tuple[int, int]] = {}
        self._parts: list[tuple[int, int]] = []
        self.spoiled: frozenset[str] = frozenset()

    def accept(self, reply: Reply) -> bool:
        """Stores the reply's steps, unless an earlier reply that they may rest on was lost."""
        number, count = self._seats.get(reply.seat, (len(self._seats), 0))
        if reply.seat in self.spoiled or reply.position != count:
            self.spoiled |= {reply.seat or ""}
            return False
        with self._steps.open("ab") as file:
            file.write(reply.steps)
        self._seats[reply.seat] = number, count + 1
        self._parts += [(number, len(reply.steps))] if reply.steps else []
        return True

    def join(
        self,
        clauses: _core.Clauses,
        assumptions: list[int],
        lemmas: list[list[int]],
        timeout: float | None,
    ) -> bool:
        """Whether the proof was completed in time."""
        steps = str(self._steps), self._parts
        return self.file.finish(clauses, assumptions, steps, lemmas, timeout)

    def close(self) -> None:
        self.file.close()
        self._remove_folder()


def _remove(folder: str, owner: int) -> None:
    """The exit of a forked child must not take its parent's files."""
    if os.getpid() == owner:
        rmtree(folder, ignore_errors=True)
