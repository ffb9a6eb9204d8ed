"""What travels between the client and the workers."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

Cube: TypeAlias = tuple[int, ...]
# The literals below some cube, and a core if that part is refuted.
Leaf: TypeAlias = tuple[Cube, list[int] | None]
# Search the undivided problem; work through cubes; or estimate how long all cubes would take.
Mode: TypeAlias = Literal["whole", "divide", "probe"]


@dataclass(frozen=True)
class Job:
    name: str
    method: str
    seed: int
    has_proof: bool
    assumptions: Cube
    kind: str
    """`random`, `combinatorial` or `other`."""


@dataclass(frozen=True)
class Payload:
    """What each process needs once."""

    clauses: bytes = field(repr=False)
    num_vars: int
    learned: bytes = field(repr=False)


@dataclass(frozen=True)
class Task:
    job: Job
    # Never repeated, since Dask would answer an equal task from its cache.
    ticket: int
    mode: Mode
    cubes: tuple[Cube, ...]
    seconds: float
    cube_seconds: float
    """A cube that takes longer is split."""
    time_left: float | None
    news: tuple[int, bytes] = field(repr=False)
    """The latest learned clauses, after their place among all that were shared."""
    quota: int
    """How many literals of learned clauses the reply may have."""
    leaders: tuple[str, ...]
    """The first two seats, or fewer; see `Turn.role`."""
    spoiled: frozenset[str]
    """Seats whose proof has a gap, and which must start again."""
    payload: Payload | None = None

    def __dask_tokenize__(self) -> tuple[str, int]:
        """Spares Dask a hash of all the clauses."""
        return self.job.name, self.ticket


@dataclass
class Reply:
    """Without a `seat`, it asks for the payload."""

    process: str
    thread: int
    seat: str | None = None
    model: list[int] | None = None
    core: list[int] | None = None
    """Of the undivided problem."""
    leaves: list[list[Leaf]] = field(default_factory=list)
    """For each cube that was begun."""
    estimates: list[float] = field(default_factory=list)
    learned: bytes = field(default=b"", repr=False)
    seen: int = 0
    stats: dict[str, int] = field(default_factory=dict)
    seconds: float = 0.0
    # The proof since this seat's last reply, the negated cores that follow from it, and how many
    # replies came before.
    steps: bytes = field(default=b"", repr=False)
    conclusions: list[list[int]] = field(default_factory=list, repr=False)
    position: int = 0
