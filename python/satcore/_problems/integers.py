"""The integers of a problem, and models that have their values."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

from satcore._core import Assignment, Lowering
from satcore._problems.model import Model
from satcore._stored import stored

if TYPE_CHECKING:
    from satcore.formula._numbers import Int


class IntegerModel(Model):
    """The keys of a model of the Boolean variables, and then the names of the integers."""

    __slots__ = ("_booleans", "_integers", "_values")

    def __init__(self, booleans: Model, integers: Mapping[str, Int], values: list[int]) -> None:
        self._booleans, self._integers = booleans, integers
        self._values = dict(zip(integers, values, strict=True))
        self._assignment, self._aliases = booleans._assignment, booleans._aliases
        self._num_vars = getattr(booleans, "_num_vars", 0)

    def literals(self) -> list[int]:
        if not any(isinstance(key, int) for key in self._booleans):
            raise TypeError("this model has names and no numbered variables; use dict(model)")
        return self._booleans.literals()

    def __getitem__(self, key: Any) -> Any:
        name = getattr(key, "name", key)
        if not isinstance(name, str) or name not in self._values:
            return self._booleans[key]
        if key is not name and key is not self._integers[name]:
            raise KeyError(key)
        return self._values[name]

    def __iter__(self) -> Iterator[Any]:
        return chain(self._booleans, self._values)

    def __len__(self) -> int:
        return len(self._booleans) + len(self._values)

    def __reduce__(self) -> tuple[object, ...]:
        return stored(IntegerModel, self._booleans, dict(self._integers), [*self._values.values()])


class Integers(NamedTuple):
    """Those that a model shows."""

    by_name: Mapping[str, Int]
    # What the core calls each.
    numbers: Mapping[Int, int]
    # If they have become clauses.
    lowering: Lowering | None = None

    def values(self, assignment: Assignment, is_whole: bool = True) -> list[int]:
        """An assignment to clauses that `is_whole` is checked against the expressions."""
        if self.lowering is not None:
            assignment = self.lowering.decoded(assignment, is_whole)
        return assignment.numbers([self.numbers[each] for each in self.by_name.values()])

    def beside(self, booleans: Model, is_whole: bool = True) -> Model:
        values = self.values(booleans._assignment, is_whole)
        return IntegerModel(booleans, self.by_name, values) if values else booleans

    def digits(self, name: str) -> list[int]:
        """The variables of the clauses that tell its value, and that it determines."""
        assert self.lowering is not None
        return self.lowering.digits(self.numbers[self.by_name[name]])
