"""The file from which a run resumes: a ZIP archive, whose sums show any damage.

It holds the simplified clauses themselves, since the cubes are about those, and a later release
would simplify differently.
"""

from __future__ import annotations

import json
import os
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from hashlib import sha256
from time import monotonic
from zipfile import BadZipFile, ZipFile

from satcore import _core
from satcore._errors import SatcoreError
from satcore._solving.cubes.messages import Leaf
from satcore._solving.cubes.plan import PATIENCE, Effort
from satcore._solving.cubes.tree import Tree

_FORMAT, _VERSION = "satcore checkpoint", 1
SAVE_SECONDS = 1.0
# Saving takes at most one part in this many of the client's time.
_THRIFT = 30


@dataclass
class State:
    """A problem as it was prepared, and how far its search has come."""

    clauses: _core.Clauses
    rules: _core.Clauses
    learned: bytes
    kind: str
    leaves: list[Leaf] = field(default_factory=lambda: [((), None)])
    effort: Effort = field(default_factory=Effort)
    model: list[int] | None = None

    def tree(self, assumptions: list[int], keeps_lemmas: bool) -> Tree:
        tree = Tree(assumptions, keeps_lemmas)
        tree.graft(tree.waiting.pop(), self.leaves)
        return tree


class Checkpoint:
    def __init__(self, path: str, clauses: _core.Clauses, assumptions: list[int]) -> None:
        digest = sha256(json.dumps([clauses.num_vars, assumptions]).encode())
        digest.update(clauses.to_bytes())
        self._name, self._problem, self._assumptions = path, digest.hexdigest(), assumptions
        # The working directory may change, and a link is to stay one.
        self._path, self._next_save = os.path.realpath(path), 0.0
        # One name, so that killed runs leave no more than one.
        self._draft = f"{self._path}.draft"

    @property
    def is_due(self) -> bool:
        return monotonic() >= self._next_save

    def load(self) -> State | None:
        """`None` if there is no file yet. Fails if none could be written."""
        state = None
        if os.path.exists(self._path):
            if not os.path.isfile(self._path):
                raise SatcoreError(f"{self._name} is not a file, so it cannot be a checkpoint")
            with open(self._path, "rb") as file:
                try:
                    state = self._read(ZipFile(file))
                except SatcoreError:
                    raise
                except (
                    BadZipFile,
                    EOFError,
                    LookupError,
                    OSError,
                    RuntimeError,
                    TypeError,
                    ValueError,
                ) as error:
                    fault = "is damaged, or is no checkpoint of satcore"
                    raise SatcoreError(f"{self._name} {fault}; name another file") from error
        try:
            open(self._draft, "wb").close()
        except OSError as error:
            raise OSError(error.errno, error.strerror, self._name) from None
        os.remove(self._draft)
        return state

    def save(self, state: State) -> None:
        """Replaces the file completely or not at all."""
        start = monotonic()
        facts = {
            "format": _FORMAT,
            "version": _VERSION,
            "problem": self._problem,
            "variables": state.clauses.num_vars,
            "kind": state.kind,
            "leaves": state.leaves,
            "effort": asdict(state.effort),
            "model": state.model,
        }
        try:
            with open(self._draft, "wb") as file:
                with ZipFile(file, "w") as archive:
                    archive.writestr("state.json", json.dumps(facts))
                    archive.writestr("clauses", state.clauses.to_bytes())
                    archive.writestr("rules", state.rules.to_bytes())
                    archive.writestr("learned", state.learned)
                file.flush()
                os.fsync(file.fileno())
            os.replace(self._draft, self._path)
        finally:
            with suppress(OSError):
                os.remove(self._draft)
        self._next_save = monotonic() + max(SAVE_SECONDS, _THRIFT * (monotonic() - start))

    def _read(self, archive: ZipFile) -> State:
        facts = json.loads(archive.read("state.json"))
        if facts["format"] != _FORMAT:
            raise ValueError("another format")
        if facts["version"] != _VERSION:
            raise SatcoreError(
                f"{self._name} is a checkpoint of version {facts['version']}, "
                f"and this satcore reads version {_VERSION}"
            )
        if facts["problem"] != self._problem:
            raise SatcoreError(
                f"{self._name} is the checkpoint of another problem, or of other assumptions"
            )
        size = facts["variables"]
        clauses, rules = (
            _core.Clauses.from_bytes(archive.read(name), size, size)
            for name in ("clauses", "rules")
        )
        learned = _core.best_lemmas(archive.read("learned"), 2**31)
        leaves: list[Leaf] = [(tuple(path), core) for path, core in facts["leaves"]]
        effort = Effort(**facts["effort"])
        state = State(clauses, rules, learned, facts["kind"], leaves, effort, facts["model"])
        if state.kind not in PATIENCE or effort.seconds.keys() != Effort().seconds.keys():
            raise ValueError("unknown names")
        state.tree(self._assumptions, False)  # fails unless the cubes form one
        return state
