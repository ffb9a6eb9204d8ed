"""Binary AIGER circuits, and the problems that are made of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .dimacs import Clauses


@dataclass
class Circuit:
    """A literal is twice its node, plus one if negated. Node 0 is false, and inputs follow."""

    num_inputs: int
    latches: list[tuple[int, int]]
    """The next value, and the first: 0, 1, or anything else for unknown."""
    properties: list[int]
    constraints: list[int]
    gates: list[tuple[int, int]]

    @classmethod
    def read(cls, path: Path) -> "Circuit":
        with path.open("rb") as file:
            magic, _, *sizes = file.readline().split()
            if magic != b"aig" or any(map(int, sizes[6:])):
                raise SystemExit(f"{path}: expected binary AIGER without liveness properties")
            inputs, latches, outputs, _, bad, constraints = map(int, [*sizes, b"0", b"0"][:6])
            lines = [file.readline().split() for _ in range(latches + outputs + bad + constraints)]
            steps = _numbers(file.read())
        gates = []
        for node in range(first := 1 + inputs + latches, first + int(sizes[3])):
            larger = 2 * node - next(steps)
            gates.append((larger, larger - next(steps)))
        ends = [int(line[0]) for line in lines[latches:]]
        state = [(int(line[0]), int(line[1]) if line[1:] else 0) for line in lines[:latches]]
        return cls(inputs, state, ends[: outputs + bad], ends[outputs + bad :], gates)


def _numbers(data: bytes) -> Iterator[int]:
    number, scale = 0, 1
    for byte in data:
        number, scale = number + scale * (byte % 128), scale * 128
        if byte < 128:
            yield number
            number, scale = 0, 1


class _Encoder:
    """Tseitin's clauses for each gate, with constants folded. Variable 1 is true."""

    def __init__(self) -> None:
        self.flat, self.top = [1, 0], 1

    def fresh(self) -> int:
        self.top += 1
        return self.top

    def both(self, a: int, b: int) -> int:
        if 1 in (abs(a), abs(b)):
            return -1 if -1 in (a, b) else a * b
        out = self.fresh()
        self.flat += -out, a, 0, -out, b, 0, out, -a, -b, 0
        return out

    def copy(self, circuit: Circuit, sources: Sequence[int], wanted: Sequence[int]) -> list[int]:
        nodes = [-1, *sources]
        for a, b in circuit.gates:
            nodes.append(self.both(nodes[a // 2] * (-1) ** a, nodes[b // 2] * (-1) ** b))
        return [nodes[literal // 2] * (-1) ** literal for literal in wanted]

    def require_any(self, literals: Sequence[int]) -> Clauses:
        return Clauses(np.array([*self.flat, *literals, 0]))


def miter(first: Circuit, second: Circuit) -> Clauses:
    """Whether some property or next value differs, for the same inputs and latches."""
    encoder, differences = _Encoder(), []
    sources = [encoder.fresh() for _ in range(first.num_inputs + len(first.latches))]
    ends = (
        encoder.copy(each, sources, [*each.properties, *(latch[0] for latch in each.latches)])
        for each in (first, second)
    )
    for a, b in zip(*ends, strict=True):
        differences.append(out := encoder.fresh())
        encoder.flat += -out, a, b, 0, -out, -a, -b, 0, out, -a, b, 0, out, a, -b, 0
    return encoder.require_any(differences)


def unrolling(circuit: Circuit, steps: int) -> Clauses:
    """Whether the first property can fail within so many steps."""
    encoder, is_legal, failures = _Encoder(), 1, []
    state = [2 * first - 1 if first < 2 else encoder.fresh() for _, first in circuit.latches]
    wanted = [circuit.properties[0], *(latch[0] for latch in circuit.latches), *circuit.constraints]
    for _ in range(steps):
        inputs = [encoder.fresh() for _ in range(circuit.num_inputs)]
        fails, *rest = encoder.copy(circuit, inputs + state, wanted)
        state = rest[: len(state)]
        for constraint in rest[len(state) :]:
            is_legal = encoder.both(is_legal, constraint)
        failures.append(encoder.both(is_legal, fails))
    return encoder.require_any(failures)
