"""How likely each variable is, and random models."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import chain, islice
from operator import index
from time import monotonic
from typing import Any, TypeAlias

from satcore import _core
from satcore._errors import NoModelError
from satcore._exact import rounded
from satcore._inputs.names import integers_in
from satcore._inputs.problem import Problem, as_problem, sides
from satcore._limits import Progress, deadline_after, in_time, time_left, time_until, watching
from satcore._problems.model import Model
from satcore._questions.projection import Projection, Variables
from satcore._questions.weighting import Weighting, Weights
from satcore._stored import stored

_SHOWN_ENTRIES = 50
_MAX_COUNTED_VALUES = 1000
_Places: TypeAlias = dict[int | str, tuple[int, int]]


class Marginals(Mapping[Any, Any]):
    """Has the keys of a model. Long fractions are slow to cancel, so each waits to be read."""

    def __init__(
        self,
        numbers: list[int],
        places: _Places,
        aliases: Mapping[str, int],
        integers: dict[str, Mapping[int, Fraction]] | None = None,
    ) -> None:
        """`places` tells where `numbers` has the numerator and the denominator for each key."""
        if isinstance(numbers, int):  # a pickle with one denominator, and each key's numerator
            numbers, places = _with_places(numbers, places)
        self._numbers, self._places, self._aliases = numbers, places, aliases
        self._fractions: dict[tuple[int, int], Fraction] = {}
        self._integers = integers or {}

    def __getitem__(self, key: Any) -> Any:
        is_number = hasattr(key, "__index__") and not hasattr(key, "name")
        name = key.__index__() if is_number else getattr(key, "name", key)
        if name in self._integers:
            return self._integers[name]
        places = self._places.get(name) or self._places.get(self._aliases.get(name, 0))
        if places is None or isinstance(key, bool):
            raise KeyError(key)
        share = self._fractions.get(places)
        if share is None:
            share = self._fractions[places] = Fraction(*(self._numbers[at] for at in places))
        return share

    def __iter__(self) -> Iterator[Any]:
        return chain(self._places, self._integers)

    def __len__(self) -> int:
        return len(self._places) + len(self._integers)

    def __repr__(self) -> str:
        entries = [f"{key!r}: {self._spelled(self[key])}" for key in islice(self, _SHOWN_ENTRIES)]
        if len(self) > _SHOWN_ENTRIES:
            entries.append(f"... {len(self) - _SHOWN_ENTRIES} more")
        return f"Marginals({{{', '.join(entries)}}})"

    @classmethod
    def _spelled(cls, share: Any) -> str:
        if isinstance(share, dict):
            entries = [f"{x}: {cls._spelled(share[x])}" for x in islice(share, _SHOWN_ENTRIES)]
            return f"{{{', '.join(entries)}{', ...' * (len(share) > _SHOWN_ENTRIES)}}}"
        if not isinstance(share, Fraction):
            return repr(share)
        if max(abs(share.numerator), share.denominator) < 10**9:
            return str(share)
        return f"about {rounded(share, 6)}"

    def __reduce__(self) -> tuple[object, ...]:
        return stored(Marginals, self._numbers, self._places, dict(self._aliases), self._integers)


def _with_places(total: int, if_true: dict[int | str, int]) -> tuple[list[int], _Places]:
    return [total, *if_true.values()], {key: (at, 0) for at, key in enumerate(if_true, 1)}


def marginals(
    problem: Problem,
    over: Variables | None = None,
    *,
    weights: Weights = None,
    timeout: float | None = None,
    progress: Progress = None,
) -> Mapping[Any, Any]:
    """For each variable, the exact share of the models in which it is true.

    It has the keys of a model, and costs about one count. The arguments are those of
    `count_models`: with `weights` the shares are by weight. It raises `ValueError` if there is no
    model, and `LimitError` if the record of the count passes 2 GiB.

    An integer has a mapping from each of its values to a share. If it has over 1,000, reading one
    takes a count of its own, which has no time limit.

    >>> import satcore as sc
    >>> marginals(sc.Int("x", 0, 2) + sc.Atom("p") >= 2)
    Marginals({'p': 2/3, 'x': {0: 0, 1: 1/3, 2: 2/3}})
    >>> marginals(sc.parse("p | q & r"))
    Marginals({'p': 4/5, 'q': 3/5, 'r': 3/5})
    >>> marginals([[1, 2]], weights={1: 0.1, 2: 0.5})[1]
    Fraction(2, 11)
    """
    start, progress = monotonic(), watching(progress, problem)
    projection = Projection(problem, over, time_left(timeout, start), _MAX_COUNTED_VALUES)
    weighting = Weighting(weights, projection, time_left(timeout, start))
    numbers, deadline = projection.numbers, deadline_after(time_left(timeout, start))
    wanted = [*numbers.values()]
    wanted += (each for values in projection.value_variables.values() for each in values.values())
    question = projection.clauses, projection.over, weighting.whole, wanted
    found = _core.marginals(*question, (time_left(timeout, start), progress))
    if found is None:
        cause = "the models weigh 0 in all" if weighting.whole else "there is no model"
        raise NoModelError(f"{cause}, so there are no shares")
    flat = memoryview(found[1]).cast("P")
    counts, pairs = [*in_time(found[0], deadline)], zip(flat[::2], flat[1::2], strict=True)
    places = dict(in_time(zip(numbers, pairs, strict=False), deadline))
    integers = {} if projection.integers is None else projection.integers.by_name
    shares: dict[str, Mapping[int, Fraction]] = {}
    for name, integer in integers.items():
        if (values := projection.value_variables.get(name)) is not None:
            parts = zip(in_time(values, deadline), pairs, strict=False)
            shares[name] = {value: Fraction(counts[a], counts[b]) for value, (a, b) in parts}
        else:
            from satcore._questions.distributions import Distribution

            shown = None if over is None else [*map(_variable, numbers), *integers.values()]
            shares[name] = Distribution(integer, projection.whole, shown, weights and {**weights})
    return Marginals(counts, places, projection.aliases, shares)


def _variable(key: int | str) -> Any:
    from satcore.formula import Atom

    return Atom(key) if isinstance(key, str) else key


def sample(
    problem: Problem,
    n: int,
    over: Variables | None = None,
    *,
    weights: Weights = None,
    seed: int | None = None,
    exact: bool = True,
    timeout: float | None = None,
    progress: Progress = None,
) -> list[Model]:
    """`n` independent random models, each exactly as likely as any other, or as its weight says.

    seed: one seed gives the same models each time. By default each call gives new ones.
    exact: this takes a count, and raises `LimitError` if its record passes 2 GiB. `exact=False`
        gives varied models at the speed of solving, with no promise of uniformity: the weights
        then only tilt the search, though a literal of weight 0 is never true.

    The other arguments are those of `count_models`. It raises `ValueError` if there is no model.

    >>> drawn = sample([[1, 2], [-1, -2]], 1000, seed=1)
    >>> 450 < sum(model[1] for model in drawn) < 550
    True
    """
    start, progress = monotonic(), watching(progress, problem)
    if isinstance(n, bool) or not hasattr(n, "__index__"):
        raise TypeError(f"n must be a number of models, not {type(n).__name__}")
    if not 0 <= index(n) < 2**32:
        raise ValueError(f"n must be from 0 to 2**32 - 1, not {n}")
    draws = index(n), int.from_bytes(os.urandom(8)) if seed is None else _core.checked_seed(seed)
    if not exact and over is None and weights is None:
        cnf, formula = sides(problem := as_problem(problem))
        if formula is not None and not cnf.num_vars and (integers := integers_in([formula])):
            from satcore._questions.varied_integers import varied_models

            return varied_models(formula, integers, *draws, time_left(timeout, start), progress)
    projection = Projection(problem, over, time_left(timeout, start))
    whole = Weighting(weights, projection, time_left(timeout, start)).whole
    if any(min(both) < 0 for _, *both in whole):
        raise ValueError("a weight is negative, and so it is not a chance to sample by")
    if not n:
        return []
    wanted, timeout = projection.wanted, time_left(timeout, start)
    deadline = deadline_after(timeout)
    if exact:
        drawn = _core.sample(
            projection.clauses, projection.over, wanted, whole, draws, (timeout, progress)
        )
    else:
        chances = list(in_time(_chances(wanted, whole), deadline))
        drawn = _core.varied_models(
            projection.clauses, chances, draws, (time_until(deadline), progress)
        )
    if not drawn:
        raise NoModelError(f"there is no model{' of positive weight' * bool(whole)} to sample")
    return list(map(projection.model, in_time(drawn, deadline)))


def _chances(wanted: list[int], whole: list[tuple[int, int, int]]) -> Iterator[tuple[int, float]]:
    """A chance of 0 or 1 is binding, so rounding must not lead to one."""
    weighted = {variable for variable, _, _ in whole}
    yield from ((variable, 0.5) for variable in wanted if variable not in weighted)
    for variable, yes, no in whole:
        if yes and no:
            yield variable, min(max(yes / (yes + no), 1e-15), 1 - 1e-15)
        if not yes:
            yield variable, 0.0
        if not no:
            yield variable, 1.0
