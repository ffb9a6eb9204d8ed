"""The file from which a run resumes: a ZIP archive, whose sums show any damage.

It holds the simplified clauses themselves, since the cubes are about those, and a later release
would simplify differently.
"""

from __future__ import annotations

import json
import os
from dataclasses import asdict, dataclass, field
from hashlib import sha256
from io import BytesIO
from time import monotonic
from warnings import warn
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

_locks: dict[Checkpoint, _core.Lock] = {}
# A forked child would keep them after its parent was killed.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_locks.clear)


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
    """From its creation to `close`, no other run can have the file."""

    def __init__(self, path: str, clauses: _core.Clauses, assumptions: list[int]) -> None:
        digest = sha256(json.dumps([clauses.num_vars, assumptions]).encode())
        digest.update(clauses.to_bytes())
        self._name, self._problem, self._assumptions = path, digest.hexdigest(), assumptions
        # The working directory may change, and a link is the same checkpoint.
        self._path, self._next_save = os.path.realpath(path), 0.0
        self._has_warned = False
        if os.path.exists(self._path) and not os.path.isfile(self._path):
            raise SatcoreError(f"{path} is not a file, so it cannot be a checkpoint")
        # A lock on the file itself would end with its first replacement.
        folder, name = os.path.split(self._path)
        if (lock := _core.Lock.take(os.path.join(folder, f".{name}.satcore-lock"), path)) is None:
            raise SatcoreError(f"another run is using {path}; wait for it, or name another file")
        _locks[self] = lock

    def close(self) -> None:
        _locks.pop(self, None)

    @property
    def is_due(self) -> bool:
        return monotonic() >= self._next_save

    def load(self) -> State | None:
        """`None` if there is no work yet. Fails if work remains and could not be saved."""
        state = None
        if os.path.exists(self._path) and os.path.getsize(self._path):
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
            root = state.tree(self._assumptions, False).root
            if state.model is not None or root.core is not None:
                return state
        _core.check_output(self._path, is_proof=False)
        return state

    def save(self, state: State, must_succeed: bool) -> None:
        """Replaces the file completely or not at all. Unless it `must_succeed`, a failure warns."""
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
        with ZipFile(content := BytesIO(), "w") as archive:
            archive.writestr("state.json", json.dumps(facts))
            archive.writestr("clauses", state.clauses.to_bytes())
            archive.writestr("rules", state.rules.to_bytes())
            archive.writestr("learned", state.learned)
        try:
            _core.write_bytes(self._path, content.getvalue(), compress=False)
        except OSError as error:
            if must_succeed:
                raise
            if not self._has_warned:
                self._has_warned = True
                warn(f"{self._name}: the checkpoint was not saved: {error.strerror}", stacklevel=2)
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
