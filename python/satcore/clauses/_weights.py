"""The weights of literals in a count."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from satcore._exact import Exact, exact, spelled
from satcore._limits import Deadline, in_time


def checked_weights(
    weights: Mapping[Any, Any], literal_of: Callable[[Any], int], deadline: Deadline = None
) -> dict[int, Exact]:
    """Exact weights for both literals of each variable that has one."""
    if not hasattr(weights, "items"):
        raise TypeError(f"weights must map literals to numbers, not be a {type(weights).__name__}")
    given: dict[int, tuple[Any, Exact]] = {}
    for key, value in in_time(weights.items(), deadline):
        if isinstance(value, bool):
            raise TypeError(f"the weight of {key!r} must be a number, not a truth value")
        weight = exact(value, f"the weight of {key!r}")
        if given.setdefault(literal_of(key), (key, weight))[1] != weight:
            raise ValueError(f"{key!r} has two different weights")
    both: dict[int, Exact] = {}
    for literal, (key, weight) in in_time(given.items(), deadline):
        both[literal] = weight
        if -literal not in given:
            if not 0 < weight < 1:
                raise ValueError(
                    f"the opposite of {key!r} needs a weight too, "
                    f"since {spelled(weight)} is not a chance strictly between 0 and 1"
                )
            both[-literal] = 1 - weight
    return both
