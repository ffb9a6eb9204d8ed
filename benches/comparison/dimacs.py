"""Reading, shuffling and checking formulas with no help from the solvers under test."""

import bz2
import gzip
import lzma
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]

DECOMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    ".xz": lzma.decompress,
    ".lzma": lzma.decompress,
    ".gz": gzip.decompress,
    ".bz2": bz2.decompress,
}


def read_plain(path: Path) -> bytes:
    """The file's text, without the `%` trailer that Kissat refuses."""
    return DECOMPRESSORS.get(path.suffix, bytes)(path.read_bytes()).partition(b"\n%")[0] + b"\n"


def parse_integers(text: bytes) -> Integers:
    return np.fromstring(text.strip(), dtype=np.int64, sep=" ")


@dataclass(frozen=True)
class Clauses:
    literals: Integers
    """All clauses in a row, each followed by 0."""

    @classmethod
    def parse(cls, text: bytes) -> Self:
        return cls(parse_integers(re.sub(rb"\n[ \t]*[cp][^\n]*", b"", b"\n" + text)))

    @property
    def num_vars(self) -> int:
        return int(np.abs(self.literals).max(initial=0))

    def __len__(self) -> int:
        return int(np.count_nonzero(self.literals == 0))

    def _clause_of_each_literal(self) -> Integers:
        is_end = self.literals == 0
        ends_before: Integers = np.cumsum(is_end, dtype=np.int64) - is_end
        return ends_before

    def satisfied_by(self, model: Integers) -> bool:
        """Whether the literals of `model` are consistent and meet every clause."""
        offset = max(self.num_vars, int(np.abs(model).max(initial=0)))
        is_true = np.zeros(2 * offset + 1, dtype=bool)
        is_true[model + offset] = True
        is_true[offset] = False
        satisfied = np.zeros(len(self), dtype=bool)
        satisfied[self._clause_of_each_literal()[is_true[self.literals + offset]]] = True
        return bool(satisfied.all() and not (is_true & is_true[::-1]).any())

    def shuffled(self, seed: int) -> Self:
        """The same problem with variables, signs, clauses and literals permuted."""
        rng = np.random.default_rng(seed)
        images = (rng.permutation(self.num_vars) + 1) * rng.choice([-1, 1], self.num_vars)
        renamed = np.sign(self.literals) * np.append(0, images)[np.abs(self.literals)]
        clause_places = rng.permutation(len(self))[self._clause_of_each_literal()]
        literal_places = np.where(renamed == 0, 1 << 30, rng.integers(1 << 30, size=len(renamed)))
        return type(self)(renamed[np.argsort(clause_places << 31 | literal_places, kind="stable")])

    def to_dimacs(self) -> bytes:
        body = "".join(f"{literal} " if literal else "0\n" for literal in self.literals.tolist())
        return f"p cnf {self.num_vars} {len(self)}\n{body}".encode()
