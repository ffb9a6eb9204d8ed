"""Answers."""

from __future__ import annotations

from collections.abc import Mapping
from enum import Enum
from typing import Any

from satcore._core import Answer
from satcore._errors import SatcoreError
from satcore._model import Model


class UndecidedError(SatcoreError, ValueError):
    """An unknown answer was used as a yes or a no."""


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


SAT, UNSAT, UNKNOWN = Status.SAT, Status.UNSAT, Status.UNKNOWN


class Result:
    """The answer to one call: true for SAT, false for UNSAT. Testing an UNKNOWN one raises.

    `model` is set for SAT, and `core` for UNSAT: the assumptions that cannot hold together, none
    if the problem is unsatisfiable by itself. `explanation` is set on request.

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

    def __repr__(self) -> str:
        model = "" if self.model is None else f", model={self.model!r}"
        core = f", core={self.core!r}" if self.core else ""
        return f"Result({self.status.name}{model}{core})"

    def __reduce__(self) -> tuple[object, ...]:
        return Result, (self.status, self.model, self.core, self.stats, self.explanation)


class Verdict:
    """A yes or a no. A no comes with a `counterexample`; `explanation` is set on request.

    >>> import satcore as sc
    >>> verdict = sc.entails([[1, 2], [-2]], [[2]])
    >>> bool(verdict), verdict.counterexample
    (False, Model({1: True, 2: False}))
    """

    __module__ = "satcore"
    __slots__ = ("_search",)

    def __init__(self, search: Result) -> None:
        """Takes the result of the search for a counterexample."""
        self._search = search

    @property
    def counterexample(self) -> Model | None:
        return self._search.model

    @property
    def explanation(self) -> Any:
        return self._search.explanation

    def __bool__(self) -> bool:
        if self._search.status is UNKNOWN:
            raise UndecidedError("the search for a counterexample stopped without an answer")
        return self._search.status is UNSAT

    def __repr__(self) -> str:
        if self._search.status is SAT:
            return f"Verdict(False, counterexample={self.counterexample!r})"
        return "Verdict(True)" if self._search.status is UNSAT else "Verdict(UNKNOWN)"

    def __reduce__(self) -> tuple[object, ...]:
        return Verdict, (self._search,)
