from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Final, Generic, Literal, Self, TypeAlias, TypeVar, final

__version__: str
TECHNIQUES: list[str]

_Found = TypeVar("_Found")
_Ratio: TypeAlias = tuple[int, int]
_Weights: TypeAlias = Sequence[tuple[int, int, int]]  # a variable, if true, if false
_Timeouts: TypeAlias = tuple[float, float | None]  # for the work, and for loading
_Progress: TypeAlias = Callable[[dict[str, Any]], object] | None
_Job: TypeAlias = tuple[float | None, _Progress]  # its timeout, and who is told of its progress
# A condition or 0, literals, their weights, and the least weight of the true ones.
_Row: TypeAlias = tuple[int, Sequence[int], Sequence[int], int]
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
    def among(
        members: Iterable[Any], is_other: Callable[[Any], bool]
    ) -> tuple[Clauses, list[Any]]: ...
    @staticmethod
    def from_flat(source: Iterable[int], num_vars: int | None) -> Clauses: ...
    @staticmethod
    def from_bytes(bytes: bytes, num_vars: int, num_visible: int) -> Clauses: ...
    @staticmethod
    def joined(parts: Sequence[Clauses], num_vars: int) -> Clauses: ...
    def renumbered(self, moves: dict[int, int], num_visible: int) -> Clauses: ...
    def to_bytes(self) -> bytes: ...
    num_vars: Final[int]
    num_visible: Final[int]
    num_literals: Final[int]
    def clause(self, index: int) -> list[int]: ...
    def lists(self) -> tuple[list[list[int]], int]: ...
    def slice(self, start: int, end: int) -> Clauses: ...
    def __len__(self) -> int: ...

@final
class Constraints:
    def __new__(cls, rows: Iterable[_Row], arithmetic: Sequence[Arithmetic] = ...) -> Self: ...
    has_arithmetic: Final[bool]
    def __len__(self) -> int: ...

@final
class Arithmetic:
    def __new__(cls) -> Self: ...
    def variable(self, name: int, ends: Sequence[int]) -> int: ...
    def define(self, kind: str, operands: Sequence[int], numbers: Sequence[int]) -> int: ...
    def span(self, term: int) -> tuple[int, int]: ...
    def compare(
        self,
        operator: str,
        operands: Sequence[int],
        weights: Sequence[int],
        bound: int,
        when: int,
        unless: int,
    ) -> None: ...
    def constrain(
        self, kind: str, operands: Sequence[int], numbers: Sequence[int], when: int, unless: int
    ) -> None: ...

@final
class Lowering:
    def __new__(
        cls,
        clauses: Clauses,
        constraints: Constraints,
        job: _Job,
        switches: dict[str, int] | None = None,
    ) -> Self: ...
    clauses: Final[Clauses]
    def digits(self, name: int) -> list[int]: ...
    def decoded(self, assignment: Assignment, is_whole: bool) -> Assignment: ...

@final
class Assignment:
    def __new__(cls, literals: Iterable[int], num_vars: int) -> Self: ...
    def holds(self, literal: int) -> bool: ...
    def numbers(self, names: Sequence[int]) -> list[int]: ...
    def satisfies(self, clauses: Clauses, count: int) -> bool: ...
    def completed(self, rules: Clauses) -> Assignment: ...
    def value_lines(self, start: int, end: int) -> str: ...
    def digits(self, start: int, end: int) -> str: ...
    def select(self, variables: Sequence[int]) -> list[int]: ...
    def literals(self, count: int) -> list[int]: ...

@final
class Answer:
    assignment: Final[Assignment | None]
    core: Final[list[int] | None]
    num_vars: Final[int]
    num_shown: Final[int]
    def stats(self) -> dict[str, int]: ...

@final
class Objective:
    def __new__(
        cls,
        constant: int,
        weights: Sequence[int],
        literals: Sequence[int],
        prices: Sequence[int] = ...,
    ) -> Self: ...
    @staticmethod
    def violations(clauses: Clauses) -> Objective: ...
    num_vars: Final[int]
    constant: Final[int]
    def soft(self) -> list[tuple[int, list[int]]]: ...

@final
class Quest:
    def __new__(
        cls,
        objectives: Sequence[Objective],
        explain: bool,
        timeout: float | None,
        progress: _Progress,
        on_improvement: Callable[[Assignment | None, list[int], list[int]], object] | None,
        on_exception: Callable[[Best], object] | None = None,
        *,
        hint: Sequence[int] = ...,
        gap: float = 0.0,
    ) -> Self: ...

@final
class Best:
    answer: Final[Answer]
    values: Final[list[int]]
    bounds: Final[list[int]]
    is_optimal: Final[bool]
    clashes: Final[list[list[tuple[list[int], int]]]]

@final
class FlatZinc:
    objective: Final[Objective | None]
    maximize: Final[bool]
    def solution(self, assignment: Assignment) -> str | None: ...
    def satisfy(
        self,
        take: Callable[[Assignment], None],
        limit: int | None,
        seed: int,
        threads: int,
        job: _Job,
    ) -> Answer: ...
    def minimize(self, quest: Quest, seed: int, threads: int) -> Best: ...

@final
class WeightedDocument:
    clauses: Final[Clauses]
    constraints: Final[Constraints]
    objective: Final[Objective | None]
    is_opb: Final[bool]
    scale: Final[int]
    weight_fault: Final[tuple[int, int, str] | None]
    maximize: Final[bool]
    names: Final[dict[int, str]]
    spells_names: Final[bool]
    warnings: Final[list[tuple[int, int, str]]]
    def holds(self, assignment: Assignment) -> bool: ...
    def used_variables(self) -> list[int]: ...
    def value_lines(self, assignment: Assignment, start: int, end: int) -> str: ...
    def definitions(self) -> list[tuple[list[int], list[int], int]]: ...
    def stated(self) -> tuple[int, list[tuple[list[int], list[int], int]]]: ...

@final
class Document:
    clauses: Final[Clauses]
    names: Final[dict[int, str]]
    definitions: Final[list[tuple[int, int]]]
    count_type: Final[str | None]
    projection: Final[list[int] | None]
    weights: Final[dict[int, _Ratio] | None]
    factor: Final[_Ratio | None]
    weight_fault: Final[tuple[int, int, str] | None]
    queries: Final[list[tuple[int, list[int]]]]
    warnings: Final[list[tuple[int, int, str]]]

@final
class Engine:
    def __new__(cls, seed: int, proof: _ProofTarget, threads: int = 1) -> Self: ...
    num_vars: Final[int]
    num_stated: Final[int]
    def declare_vars(self, count: int) -> None: ...
    def new_var(self) -> int: ...
    def new_private_var(self) -> int: ...
    def next_private_var(self) -> int: ...
    def new_auxiliary(self) -> int: ...
    def equate(self, first: int, second: int, depth: int) -> None: ...
    def mark(self) -> tuple[int, int, int, int]: ...
    def forget(self, mark: tuple[int, int, int, int]) -> None: ...
    def add_constraint(self, row: _Row, timeout: float | None = None) -> None: ...
    def add_arithmetic(self, part: Arithmetic) -> None: ...
    def collect(self) -> None: ...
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
        methods: object = None,
    ) -> Answer: ...
    def propagate(
        self, encoded: list[int], assumptions: Iterable[int]
    ) -> tuple[bool, list[int], list[int]]: ...
    def consequences(
        self, assumptions: Iterable[int], methods: object = None
    ) -> tuple[bool, list[int]]: ...
    def connect_propagator(self) -> Connection: ...
    def update_propagator(self, methods: object) -> None: ...
    def disconnect_propagator(self) -> None: ...
    def set_phases(self, encoded: list[int], literals: Iterable[int]) -> None: ...
    def push(self) -> int: ...
    def pop(self) -> None: ...
    def minimize(
        self,
        quest: Quest,
        assumptions: Sequence[int],
        definitions: Sequence[int] = ...,
        arithmetic: Arithmetic | None = None,
    ) -> Best: ...
    @property
    def conflicts(self) -> int: ...
    def keep_trail(self, is_on: bool) -> None: ...
    def interrupt(self) -> None: ...
    def fork(self) -> Engine: ...
    def records(self) -> list[list[Clauses]]: ...
    def close(self) -> None: ...

@final
class Connection:
    num_vars: Final[int | None]
    def observe(self, literal: int) -> bool: ...
    def ignore(self, literal: int) -> None: ...
    def ignore_all(self) -> None: ...
    def is_decision(self, literal: int) -> bool: ...
    def set_enabled(self, is_enabled: bool) -> None: ...
    def is_enabled(self) -> bool: ...

@final
class Listing(Generic[_Found]):
    @staticmethod
    def models(
        clauses: Clauses, over: Sequence[int] | None, by_dpll: bool, timeout: float | None
    ) -> Listing[list[Assignment]]: ...
    @staticmethod
    def partial_models(
        clauses: Clauses, over: Sequence[int] | None, timeout: float | None
    ) -> Listing[list[list[int]]]: ...
    @staticmethod
    def reasons(
        clauses: Clauses, bounds: Sequence[int], corrections: bool, timeout: float | None
    ) -> Listing[list[int] | None]: ...
    def find_next(self, job: _Job) -> _Found: ...

@final
class Totalizer:
    def __new__(cls, literals: Iterable[int]) -> Self: ...
    def absorb(self, other: Totalizer) -> None: ...
    def outputs(self, most: int, top: int) -> tuple[list[int], tuple[list[list[int]], int]]: ...

@final
class Conqueror:
    def __new__(
        cls, clauses: Clauses, assumptions: Iterable[int], seed: int, number: int, has_proof: bool
    ) -> Self: ...
    is_interrupted: Final[bool]
    def solve(
        self, cube: Sequence[int], role: tuple[bool | None, bool], timeouts: _Timeouts
    ) -> Answer: ...
    def solve_by_dpll(self, cube: Sequence[int], timeout: float) -> Answer: ...
    def seek_model(self, timeouts: _Timeouts) -> tuple[Answer, bool]: ...
    def examine(self, cube: Sequence[int], timeouts: _Timeouts) -> tuple[int, int] | None: ...
    def add_lemmas(self, bytes: bytes) -> None: ...
    def take_lemmas(self, most: int) -> bytes: ...
    def take_proof(self) -> bytes: ...
    def interrupt(self) -> None: ...

@final
class Lock:
    @staticmethod
    def take(path: str, guards: str) -> Lock | None: ...

@final
class JoinedProof:
    def __new__(cls, target: tuple[str, bool], timeout: float | None) -> Self: ...
    def finish(
        self,
        clauses: Clauses,
        assumptions: Sequence[int],
        steps: tuple[str, Sequence[tuple[int, int]]],
        conclusions: Sequence[Sequence[int]],
        timeout: float | None,
    ) -> bool: ...
    def close(self) -> None: ...

@final
class Outlet:  # only on Unix
    def __new__(cls, is_error: bool) -> Self: ...
    def limit(self, seconds: float) -> None: ...
    is_stalled: Final[bool]
    def write(self, bytes: bytes) -> int: ...
    def flush(self) -> None: ...

def checked_seed(seed: int) -> int: ...
def with_assumptions(clauses: Clauses, assumptions: Iterable[int]) -> tuple[Clauses, list[int]]: ...
def count_models(
    clauses: Clauses, over: Sequence[int] | None, weights: _Weights, job: _Job
) -> int: ...
def marginals(
    clauses: Clauses,
    over: Sequence[int] | None,
    weights: _Weights,
    wanted: Sequence[int],
    job: _Job,
) -> tuple[Iterator[int], bytes] | None: ...
def lowest_terms(
    numerators: Sequence[int], denominators: Sequence[int], timeout: float | None
) -> tuple[int, int]: ...
def sample(
    clauses: Clauses,
    over: Sequence[int] | None,
    wanted: Sequence[int],
    weights: _Weights,
    draws: tuple[int, int],
    job: _Job,
) -> list[Assignment]: ...
def varied_models(
    clauses: Clauses, chances: Sequence[tuple[int, float]], draws: tuple[int, int], job: _Job
) -> list[Assignment]: ...
def cover_of_table(
    required: str, allowed: str, limit: int, job: _Job
) -> list[list[int]] | None: ...
def cover_of_clauses(
    definitions: Clauses, num_inputs: int, functions: Sequence[int], limit: int, job: _Job
) -> list[list[int]] | None: ...
def backbone(
    clauses: Clauses, num_vars: int, others: Sequence[int], job: _Job
) -> list[int] | None: ...
def minimal_core(
    clauses: Clauses, bounds: Sequence[int], smallest: bool, job: _Job
) -> list[int] | None: ...
def read(
    path: str | None, strict: bool, lenient: bool, job: _Job
) -> Document | WeightedDocument | FlatZinc | str | None: ...
def write(
    path: str | None,
    clauses: Clauses,
    names: dict[int, str],
    projection: Sequence[int] | None,
    weights: dict[int, _Ratio],
    factor: _Ratio | None,
    definitions: frozenset[int],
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
    threads: int = 1,
    constraints: Constraints | None = None,
    switches: dict[str, int] | None = None,
    branching: str = "look-ahead",
    pure_literals: bool = False,
) -> Answer: ...
def check(
    clauses: Clauses, assumptions: Iterable[int], proof: str | None, lrat: _ProofTarget, job: _Job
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
def minimize(
    clauses: Clauses,
    constraints: Constraints,
    quest: Quest,
    assumptions: Iterable[int],
    seed: int,
    threads: int,
    lazy: Callable[[Assignment], tuple[Clauses, Constraints] | None] | None = None,
) -> Best: ...
def write_weighted(
    path: str,
    is_opb: bool,
    clauses: Clauses,
    constraints: Constraints,
    objective: Objective,
    maximize: bool,
    names: dict[int, str],
) -> None: ...
def at_most(
    literals: Iterable[int], bound: int, top: int, is_modulo: bool
) -> tuple[list[list[int]], int]: ...
def preprocess(clauses: Clauses, keep: Sequence[int], job: _Job) -> tuple[Clauses, Clauses]: ...
def split_comments(
    source: bytes | str, leads: Sequence[str], name: str
) -> tuple[bytes, list[str]]: ...
def parse(text: bytes, is_wcnf: bool, name: str) -> Document | WeightedDocument: ...
def write_bytes(path: str, bytes: bytes, compress: bool = True) -> None: ...
def check_output(path: str, is_proof: bool) -> None: ...
def best_lemmas(bytes: bytes, most: int) -> bytes: ...
def prepare(
    problem: tuple[Clauses, Sequence[int]],
    is_auto: bool,
    seed: int,
    proof: JoinedProof | None,
    ticks: int,
    job: _Job,
) -> tuple[Answer, tuple[Clauses, Clauses, bytes, str] | None]: ...
