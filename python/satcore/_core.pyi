from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal, Self, TypeAlias, final

__all__ = [
    "Answer",
    "Assignment",
    "Clauses",
    "Document",
    "Engine",
    "Listing",
    "__version__",
    "backbone",
    "check",
    "count_models",
    "minimal_core",
    "propagate",
    "read",
    "solve",
    "trace_cdcl",
    "trace_dpll",
    "write",
]

__version__: str

_Progress: TypeAlias = Callable[[dict[str, Any]], object] | None
# A path, and whether the proof is binary.
_ProofTarget: TypeAlias = tuple[str, bool] | None
# The kind (assumption, decision, flip, propagation, pure, failed or conflict), the literal and the
# index of the clause. A conflict has a false clause and the literal 0, or else a refused literal.
_DpllStep: TypeAlias = tuple[str, int, int | None]
_CdclStep: TypeAlias = (
    tuple[Literal["assign"], int, int, list[int] | None]  # literal, level, reason
    | tuple[Literal["conflict"], list[int], list[int], int]  # false clause, learned, backjump
    | tuple[Literal["restart"], int]  # the level that stays
)

@final
class Clauses:
    def __new__(
        cls, source: Clauses | Iterable[Iterable[int]], num_vars: int | None = None
    ) -> Self: ...
    @staticmethod
    def from_flat(source: Iterable[int], num_vars: int | None) -> Clauses: ...
    @staticmethod
    def from_bytes(bytes: bytes, num_vars: int, num_visible: int) -> Clauses: ...
    @staticmethod
    def joined(parts: Sequence[Clauses], num_vars: int) -> Clauses: ...
    def to_bytes(self) -> bytes: ...
    @property
    def num_vars(self) -> int: ...
    @property
    def num_visible(self) -> int: ...
    @property
    def num_literals(self) -> int: ...
    def clause(self, index: int) -> list[int]: ...
    def slice(self, start: int, end: int) -> Clauses: ...
    def __len__(self) -> int: ...

@final
class Assignment:
    def __new__(cls, literals: Iterable[int], num_vars: int) -> Self: ...
    def holds(self, literal: int) -> bool: ...
    def satisfies(self, clauses: Clauses, count: int) -> bool: ...
    def value_lines(self, start: int, end: int) -> str: ...
    def select(self, variables: Sequence[int]) -> list[int]: ...
    def literals(self, count: int) -> list[int]: ...

@final
class Answer:
    @property
    def assignment(self) -> Assignment | None: ...
    @property
    def core(self) -> list[int] | None: ...
    @property
    def num_vars(self) -> int: ...
    def stats(self) -> dict[str, int]: ...

@final
class Document:
    @property
    def clauses(self) -> Clauses: ...
    @property
    def names(self) -> dict[int, str]: ...
    @property
    def projection(self) -> list[int] | None: ...
    @property
    def weighted(self) -> bool: ...
    @property
    def queries(self) -> list[tuple[int, list[int]]]: ...
    @property
    def warnings(self) -> list[tuple[int, int, str]]: ...

@final
class Engine:
    def __new__(cls, seed: int, proof: _ProofTarget) -> Self: ...
    @property
    def num_vars(self) -> int: ...
    def new_var(self) -> int: ...
    def new_private_var(self) -> int: ...
    def add_clause(self, clause: Iterable[int]) -> None: ...
    def add_clauses(self, clauses: Clauses | Iterable[Iterable[int]]) -> None: ...
    def add_encoded(self, literals: Sequence[int]) -> None: ...
    def solve(
        self,
        encoded: list[int],
        assumptions: Iterable[int],
        timeout: float | None,
        conflicts: int | None,
        progress: _Progress,
        propagations: int | None = None,
    ) -> Answer: ...
    def propagate(
        self, encoded: list[int], assumptions: Iterable[int]
    ) -> tuple[bool, list[int], list[int]]: ...
    def set_phases(self, encoded: list[int], literals: Iterable[int]) -> None: ...
    def push(self) -> int: ...
    def pop(self) -> None: ...
    def interrupt(self) -> None: ...
    def fork(self) -> Engine: ...
    def records(self) -> list[list[Clauses]]: ...
    def close(self) -> None: ...

@final
class Listing:
    def __new__(
        cls, clauses: Clauses, over: Sequence[int] | None, by_dpll: bool, timeout: float | None
    ) -> Self: ...
    def next_batch(self, timeout: float | None, progress: _Progress) -> list[Assignment]: ...

def count_models(
    clauses: Clauses, over: Sequence[int] | None, timeout: float | None, progress: _Progress
) -> int: ...
def backbone(clauses: Clauses, timeout: float | None) -> list[int] | None: ...
def minimal_core(
    clauses: Clauses, bounds: Sequence[int], timeout: float | None, progress: _Progress
) -> list[int] | None: ...
def read(
    path: str | None, strict: bool, timeout: float | None = None, progress: _Progress = None
) -> Document | str | None: ...
def write(
    path: str | None, clauses: Clauses, names: dict[int, str], projection: Sequence[int] | None
) -> bytes: ...
def solve(
    clauses: Clauses,
    assumptions: Iterable[int],
    method: str,
    seed: int,
    proof: _ProofTarget,
    timeout: float | None,
    progress: _Progress,
    *,
    branching: str = "look-ahead",
    pure_literals: bool = False,
) -> Answer: ...
def check(
    clauses: Clauses,
    assumptions: Iterable[int],
    proof: str | None,
    lrat: _ProofTarget,
    timeout: float | None,
    progress: _Progress,
) -> tuple[bool | None, str]: ...
def propagate(
    clauses: Clauses, literals: Iterable[int]
) -> tuple[list[tuple[int, int]], _DpllStep | None]: ...
def trace_dpll(
    clauses: Clauses,
    assumptions: Iterable[int],
    *,
    branching: str = "look-ahead",  # or "first" or "jeroslow-wang"
    pure_literals: bool = False,
    choose: Callable[[list[int]], int | None] | None = None,  # gets the true literals
    max_steps: int | None = None,  # the steps are None without it, and once it is passed
    timeout: float | None = None,
) -> tuple[Answer, list[_DpllStep] | None, list[int] | None]: ...
def trace_cdcl(
    clauses: Clauses,
    assumptions: Iterable[int],
    *,
    seed: int,
    max_literals: int,
    timeout: float | None = None,
) -> tuple[Answer, list[_CdclStep]] | None: ...
