"""Questions about all the models of a problem."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import repeat
from time import monotonic
from typing import TYPE_CHECKING, Any, overload

from satcore import _core
from satcore._errors import OptionError
from satcore._exact import Exact
from satcore._inputs.problem import Problem
from satcore._limits import Progress, time_left, watching
from satcore._problems.answers import Answers
from satcore._problems.model import Lazy, Model, ProjectedModel
from satcore._questions.projection import Projection, Variables
from satcore._questions.weighting import Weighting, Weights
from satcore._solving.methods import NATIVE_METHODS

if TYPE_CHECKING:
    from fractions import Fraction


def models(
    problem: Problem,
    over: Variables | None = None,
    *,
    partial: bool = False,
    method: str = "auto",
    timeout: float | None = None,
    progress: Progress = None,
    lazy: Lazy = None,
) -> Iterator[Model]:
    """Lists each model once, lazily. A `Solver` is read as it is now, and is left as it was.

    The iterator is true if there is a model.

    over: variable numbers, atoms, integers or names. The models then have these keys only, and
        those that agree on them are one. The default is the `projection` of a `CNF`, or else all.
    partial: leave out variables that may have either value. Each model then agrees with exactly
        one partial model, and so few of these may stand for very many.
    method: `auto`, `cdcl`, or `dpll`, which takes no projection and is never partial.
    timeout: seconds from this call, after which the iterator raises `TimeoutError`.
    progress: called with the counters so far while the next model is long in coming.
    lazy: as for `solve`. It sees whole models, also under a projection. They are never partial.

    >>> sorted(model.literals() for model in models([[1, 2], [-1, -2]]))
    [[-1, 2], [1, -2]]
    >>> list(models([[1, 2], [3]], over=[3]))
    [Model({3: True})]
    >>> from satcore import CNF
    >>> list(models(CNF([[1, 2]], num_vars=40), partial=True))
    [Model({2: True}), Model({1: True, 2: False})]
    """
    start, progress = monotonic(), watching(progress, problem)
    if method not in NATIVE_METHODS:
        raise OptionError(f"models are listed by {', '.join(NATIVE_METHODS)}, not by {method!r}")
    projection = Projection(problem, over, time_left(timeout, start))
    if lazy is not None:
        if partial or method == "dpll":
            raise OptionError("lazy needs whole models, and the method 'auto' or 'cdcl'")
        from satcore._questions.lazy_models import lazy_models
        from satcore._solving.lazy import as_check

        find = lazy_models(projection, as_check(lazy, problem), timeout, start, progress)
        return Answers(find, progress)
    if method == "dpll" and projection.over is not None:
        raise OptionError("the method 'dpll' takes no projection; 'cdcl' does")
    if partial:
        if method == "dpll":
            raise OptionError("the method 'dpll' lists no partial models; 'cdcl' does")
        if projection.integers is not None and projection.integers.by_name:
            raise OptionError("a partial model cannot have integers: name only atoms in over")
        return _partial_models(projection, timeout, start, progress)
    listing = _core.Listing.models(
        projection.clauses, projection.over, method == "dpll", time_left(timeout, start)
    )
    are_whole = repeat(projection.over is None)

    def listed() -> Iterator[Model]:
        found = listing.find_next((time_left(timeout, start), progress))
        return map(projection.model, found, are_whole)

    return Answers(listed, progress)


def _partial_models(
    projection: Projection, timeout: float | None, start: float, progress: Progress
) -> Iterator[Model]:
    keys = {number: key for key, number in projection.numbers.items()}
    listing = _core.Listing.partial_models(
        projection.clauses, list(keys), time_left(timeout, start)
    )

    def find() -> Iterator[Model]:
        for literals in listing.find_next((time_left(timeout, start), progress)):
            shown = {keys[number]: number for number in map(abs, literals)}
            yield ProjectedModel(_core.Assignment(literals, 0), shown, projection.aliases)

    return Answers(find, progress)


@overload
def count_models(
    problem: Problem,
    over: Variables | None = None,
    *,
    weights: None = None,
    timeout: float | None = None,
    progress: Progress = None,
) -> int: ...
@overload
def count_models(
    problem: Problem,
    over: Variables | None = None,
    *,
    weights: Mapping[Any, Any],
    timeout: float | None = None,
    progress: Progress = None,
) -> Fraction: ...
def count_models(
    problem: Problem,
    over: Variables | None = None,
    *,
    weights: Weights = None,
    timeout: float | None = None,
    progress: Progress = None,
) -> int | Fraction:
    """The exact number of models that `models` would list, without listing them.

    weights: maps literals (numbers, atoms, their names or their negations) to numbers; by default
        the `weights` of a `CNF`. The answer is then a `Fraction`: the sum over the models of the
        product of their literals' weights. A variable that is left out weighs 1 both ways. A lone
        weight must be a chance between 0 and 1, and the opposite literal has the rest.

    If a preprocessor's file says `c MUST MULTIPLY BY n`, it is that many times as large. After
    `timeout` seconds it raises `TimeoutError`. `progress` is as for `solve`.

    >>> from satcore import CNF
    >>> count_models(CNF([[3]], num_vars=5))
    16
    >>> count_models([[1, 2], [3]], over=[1, 3])
    2
    >>> count_models([[1, 2]], weights={1: 0.3, 2: 0.5})
    Fraction(13, 20)
    """
    start, progress = monotonic(), watching(progress, problem)
    projection = Projection(problem, over, time_left(timeout, start))
    weighting = Weighting(weights, projection, time_left(timeout, start))
    timeout = time_left(timeout, start)
    count: Exact = _core.count_models(
        projection.clauses, projection.over, weighting.whole, (timeout, progress)
    )
    if projection.cnf._multiplier is not None:
        count *= projection.cnf._multiplier
    return count if weighting.given is None else weighting.applied(count)


def backbone(
    problem: Problem, *, timeout: float | None = None, progress: Progress = None
) -> list[Any] | None:
    """The literals that are true in every model, or `None` if there is no model.

    Numbered literals come first, in the order of their variables, then atoms and negated atoms,
    and then `x == 3` for each `Int` that has only one value. After `timeout` seconds it raises
    `TimeoutError`. `progress` is as for `solve`.

    >>> import satcore as sc
    >>> backbone([[1, 2], [1, -2], [-1, -3]])
    [1, -3]
    >>> backbone(sc.parse("(p | q) & (p -> r) & (q -> r) & ~s"))
    [r, ¬s]
    """
    start, progress = monotonic(), watching(progress, problem)
    projection = Projection(problem, None, time_left(timeout, start))
    wanted = projection.num_vars, [*projection.atoms.values(), *projection.digits]
    literals = _core.backbone(projection.clauses, *wanted, (time_left(timeout, start), progress))
    if literals is None:
        return None
    found: list[Any] = [literal for literal in literals if abs(literal) <= projection.num_vars]
    if projection.atoms:
        from satcore.formula import Atom

        true = set(literals)
        for name, number in projection.atoms.items():
            if number in true or -number in true:
                found.append(Atom(name) if number in true else ~Atom(name))
    if (integers := projection.integers) is not None:
        fixed = {*map(abs, literals)}
        values = integers.values(_core.Assignment(literals, projection.clauses.num_vars), False)
        for (name, integer), value in zip(integers.by_name.items(), values, strict=True):
            if fixed.issuperset(integers.digits(name)):
                found.append(integer == value)
    return found
