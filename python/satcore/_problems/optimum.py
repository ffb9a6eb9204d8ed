"""The answer of an optimisation."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from satcore._core import Answer
from satcore._exact import spelled
from satcore._problems.model import Model
from satcore._problems.result import UNSAT, Result, Status
from satcore._stored import stored


class Optimum(Result):
    """A `Result` that is true once it has a model, which is the best that was found.

    `value` is the model's, and `None` without one. No model is better than `bound`, which is `None`
    only for UNSAT. `is_optimal` says that the two have met; where it is false, the model may still
    be the best. With several objectives `value` and `bound` are tuples, and compare as tuples do.

    >>> import satcore as sc
    >>> best = sc.minimize([[1, 2]], sc.Sum([1, 2], [5, 3]))
    >>> best.model[2], best.value, best.bound, best.is_optimal
    (True, 3, 3, True)
    """

    __module__ = "satcore"
    __slots__ = ("bound", "is_optimal", "value")

    def __init__(
        self,
        status: Status,
        model: Model | None = None,
        core: list[Any] | None = None,
        stats: Mapping[str, int] | Answer | None = None,
        explanation: Any = None,
        value: Any = None,
        bound: Any = None,
        is_optimal: bool = False,
    ) -> None:
        super().__init__(status, model, core, stats, explanation)
        self.value, self.bound, self.is_optimal = value, bound, is_optimal

    def __repr__(self) -> str:
        if self.status is UNSAT:
            return f"Optimum(UNSAT{f', core={self.core!r}' if self.core else ''})"
        if self.model is None:
            return f"Optimum(UNKNOWN, bound={_shown(self.bound)})"
        state = "optimal" if self.is_optimal else f"bound={_shown(self.bound)}"
        return f"Optimum(value={_shown(self.value)}, {state}, model={self.model!r})"

    def __reduce__(self) -> tuple[object, ...]:
        result = self.status, self.model, self.core, self.stats, self.explanation
        return stored(Optimum, *result, self.value, self.bound, self.is_optimal)


def _shown(value: Any) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(spelled, value))})"
    return "None" if value is None else spelled(value)


def one_or_all(values: list[Any]) -> Any:
    """With several objectives, a tuple."""
    return values[0] if len(values) == 1 else tuple(values)
