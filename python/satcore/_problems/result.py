"""Answers."""

from __future__ import annotations

from collections.abc import Mapping
from enum import Enum
from typing import Any

from satcore._arguments import is_truth_value
from satcore._core import Answer
from satcore._errors import SatcoreError
from satcore._problems.model import Model
from satcore._stored import stored


class UndecidedError(SatcoreError, ValueError):
    """An UNKNOWN answer was used as a yes or a no.

    >>> bool(Status.UNKNOWN)
    Traceback (most recent call last):
    satcore.UndecidedError: the answer is UNKNOWN, ...
    """

    __module__ = "satcore"


class Status(Enum):
    """Whether a problem has a model. `UNKNOWN` means that a limit or an interruption came first.

    >>> import satcore as sc
    >>> sc.solve([[1], [-1]]).status
    <Status.UNSAT: 'UNSAT'>
    """

    __module__ = "satcore"

    SAT = "SAT"
    UNSAT = "UNSAT"
    UNKNOWN = "UNKNOWN"

    def __bool__(self) -> bool:
        if self is UNKNOWN:
            raise UndecidedError(
                "the answer is UNKNOWN, which is neither true nor false; compare result.status"
            )
        return self is SAT

    def __eq__(self, other: object) -> bool:
        """Whatever else says the same is equal: a truth value, or the name in any case."""
        if isinstance(other, Status):
            return self is other
        if is_truth_value(other):
            return bool(self) == bool(other)
        if isinstance(other, str) and other.upper() in Status.__members__:
            return self.name == other.upper()
        if isinstance(other, (str, int, float)):
            raise TypeError(
                f"an answer is SAT, UNSAT or UNKNOWN, and does not compare with {other!r}: "
                "compare its status, model or value"
            )
        return NotImplemented

    __hash__ = Enum.__hash__


SAT, UNSAT, UNKNOWN = Status.SAT, Status.UNSAT, Status.UNKNOWN


class Result:
    """The answer to one call: true for SAT, false for UNSAT. Testing an UNKNOWN one raises.

    `model` is set for SAT, and `core` for UNSAT: the assumptions that cannot hold together, none
    if the problem is unsatisfiable by itself. `explanation` is set on request. A result equals
    its `status`.

    >>> import satcore as sc
    >>> result = sc.solve([[1, 2]], assumptions=[-1, -2, 3])
    >>> bool(result), result.core
    (False, [-1, -2])
    """

    __module__ = "satcore"
    __slots__ = ("_stats", "core", "explanation", "model", "status")

    def __init__(
        self,
        status: Status,
        model: Model | None = None,
        core: list[Any] | None = None,
        stats: Mapping[str, int] | Answer | None = None,
        explanation: Any = None,
    ) -> None:
        self.status = status
        self.model = model
        self.core = [] if core is None and status is UNSAT else core
        self._stats = stats
        self.explanation = explanation

    @property
    def stats(self) -> dict[str, int]:
        """Counters of the work done; for a `Solver`, in all its calls so far.

        >>> import satcore as sc
        >>> sc.solve([[1], [-1, 2]]).stats["conflicts"]
        0
        """
        return self._stats.stats() if isinstance(self._stats, Answer) else dict(self._stats or {})

    def __bool__(self) -> bool:
        return self.status is SAT or (self.status is not UNSAT and bool(self.status))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Result):
            return self.status.__eq__(other)
        if self is other or self.status is not other.status:
            return self is other
        if self.status is UNKNOWN or (self.model, self.core) != (other.model, other.core):
            raise TypeError("these results agree in part: compare their status, or their models")
        return getattr(self, "value", None) == getattr(other, "value", None)

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        model = "" if self.model is None else f", model={self.model!r}"
        core = f", core={self.core!r}" if self.core else ""
        return f"Result({self.status.name}{model}{core})"

    def __reduce__(self) -> tuple[object, ...]:
        return stored(Result, self.status, self.model, self.core, self.stats, self.explanation)


class Propagated(tuple[bool, list[Any]]):
    """What `Solver.propagate` returns. A plain pair would be true after a conflict too."""

    __slots__ = ()

    def __bool__(self) -> bool:
        return self[0]

    def __reduce__(self) -> tuple[object, ...]:
        return stored(Propagated, tuple(self))


class Verdict:
    """A yes or a no. Testing one whose time ran out raises.

    A logical question answers no with a `counterexample`, and sets `explanation` on request.

    >>> import satcore as sc
    >>> verdict = sc.entails([[1, 2], [-2]], [[2]])
    >>> bool(verdict), verdict.counterexample
    (False, Model({1: True, 2: False}))
    """

    __module__ = "satcore"
    __slots__ = ("_holds", "counterexample", "explanation")

    def __init__(
        self, holds: bool | None, counterexample: Model | None = None, explanation: Any = None
    ) -> None:
        self._holds = holds
        self.counterexample = counterexample
        self.explanation = explanation

    def __bool__(self) -> bool:
        if self._holds is None:
            raise UndecidedError("the work stopped without an answer: neither true nor false")
        return self._holds

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Verdict) or is_truth_value(other):
            return self is other or bool(self) == bool(other)
        if isinstance(other, (Status, Result, str)):
            raise TypeError(
                "a verdict is a yes or a no, and has no status: test it, as in `if verdict`"
            )
        return NotImplemented

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        parts = ["UNKNOWN" if self._holds is None else str(self._holds)]
        if self.counterexample is not None:
            parts.append(f"counterexample={self.counterexample!r}")
        if isinstance(self.explanation, str):
            parts.append(f"explanation={self.explanation!r}")
        return f"Verdict({', '.join(parts)})"

    def __reduce__(self) -> tuple[object, ...]:
        return stored(Verdict, self._holds, self.counterexample, self.explanation)
