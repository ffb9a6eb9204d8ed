"""The workers' proofs, kept in temporary files until they are joined."""

from __future__ import annotations

import os
from pathlib import Path
from shutil import rmtree
from tempfile import mkdtemp
from weakref import finalize

from satcore import _core
from satcore._solving.cubes.worker import Reply


class ProofParts:
    def __init__(self, target: tuple[str, bool], timeout: float | None) -> None:
        """A `TimeoutError` says that `target` is a pipe, and that no reader came."""
        self._file = _core.JoinedProof(target, timeout)
        self._folder = mkdtemp(prefix="satcore-")
        self._remove_folder = finalize(self, _remove, self._folder, os.getpid())
        # For each solver, its file and the number of replies in it.
        self._parts: dict[str, tuple[Path, int]] = {}
        self.spoiled: frozenset[str] = frozenset()

    def accept(self, solver: str, reply: Reply) -> bool:
        """Stores the reply's steps, unless an earlier reply that they may rest on was lost."""
        path, count = self._parts.get(solver, (Path(self._folder, str(len(self._parts))), 0))
        if solver in self.spoiled or reply.position != count:
            self.spoiled |= {solver}
            return False
        with path.open("ab") as file:
            file.write(reply.steps)
        self._parts[solver] = path, count + 1
        return True

    def join(
        self,
        clauses: _core.Clauses,
        assumptions: list[int],
        lemmas: list[list[int]],
        timeout: float | None,
    ) -> bool:
        """Whether the proof was completed in time."""
        paths = [str(path) for path, _ in self._parts.values()]
        return self._file.finish(clauses, assumptions, paths, lemmas, timeout)

    def close(self) -> None:
        self._file.close()
        self._remove_folder()


def _remove(folder: str, owner: int) -> None:
    """The exit of a forked child must not take its parent's files."""
    if os.getpid() == owner:
        rmtree(folder, ignore_errors=True)
