"""The workers' proofs, kept in temporary files until they are joined."""

from __future__ import annotations

from pathlib import Path
from tempfile import TemporaryDirectory

from satcore import _core
from satcore._solving.cubes.worker import Reply


class ProofParts:
    def __init__(self, target: tuple[str, bool]) -> None:
        self._file = _core.JoinedProof(target)
        self._folder = TemporaryDirectory(prefix="satcore-")
        # For each solver, its file and the number of replies in it.
        self._parts: dict[str, tuple[Path, int]] = {}
        self.spoiled: frozenset[str] = frozenset()

    def accept(self, solver: str, reply: Reply) -> bool:
        """Stores the reply's steps, unless an earlier reply that they may rest on was lost."""
        path, count = self._parts.get(solver, (Path(self._folder.name, str(len(self._parts))), 0))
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
        self._folder.cleanup()
