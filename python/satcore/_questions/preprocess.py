"""Simplified clauses for another tool, and the way back from its models."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from time import monotonic
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from satcore import _core
from satcore._inputs.problem import Problem
from satcore._limits import Progress, time_left, watching
from satcore._problems.model import Model, atom_model
from satcore._questions.projection import Projection, Variables
from satcore._stored import stored
from satcore.clauses._cnf import CNF, wrap
from satcore.encode._tseitin import Encoding, true_variables

if TYPE_CHECKING:
    from satcore.formula import Formula


class Simplified(Encoding):
    """What `preprocess` returns. A pickle holds the rules, so it opens without simplifying."""

    def __init__(
        self, cnf: CNF, rules: CNF, num_vars: int, atoms: dict[str, int], aliases: dict[str, int]
    ) -> None:
        self._cnf, self._rules, self._keys = cnf, rules, (num_vars, atoms, aliases)

    @property
    def definitions(self) -> Mapping[str, Formula]:
        return MappingProxyType({})

    def decode(self, model: Mapping[int, bool] | Iterable[int]) -> Model:  # type: ignore[override]
        clauses = self._cnf._clauses
        found = _core.Assignment(true_variables(model), clauses.num_vars)
        if not found.satisfies(clauses, len(clauses)):
            raise ValueError("decode() takes a model of `cnf`, and this leaves a clause false")
        num_vars, atoms, aliases = self._keys
        return atom_model(found.completed(self._rules._clauses), atoms, num_vars, aliases)

    def __repr__(self) -> str:
        return f"<Encoding: {len(self._cnf)} simplified clauses>"

    def __reduce__(self) -> tuple[Any, ...]:
        return stored(Simplified, self._cnf, self._rules, *self._keys)


def preprocess(
    problem: Problem,
    keep: Variables = (),
    *,
    timeout: float | None = None,
    progress: Progress = None,
) -> Encoding:
    """Simplified clauses in `cnf`, and `decode` to turn any model of those into one of `problem`.

    The variables in `keep` stay, under their numbers and names, and can take the same values
    together as before. So they may be assumed, constrained or counted `over`. Any other variable
    may go, and only `decode` gives it a value again. After `timeout` seconds it raises
    `TimeoutError`.

    >>> simplified = preprocess([[1, 2], [-2, 3], [3, 4, 5]], keep=[1, 3])
    >>> simplified.cnf[0], simplified.decode([-1, 3])[2]
    ([1, 3], True)
    """
    start, progress = monotonic(), watching(progress, problem)
    projection = Projection(problem, keep, time_left(timeout, start))
    if projection.integers is not None:
        raise TypeError(
            "preprocess cannot take integers: give it the clauses that tseitin() makes, whose "
            "decode() then finds their values"
        )
    kept = sorted(set(projection.numbers.values()))
    clauses, rules = _core.preprocess(
        projection.clauses, kept, (time_left(timeout, start), progress)
    )
    aliases = dict(projection.aliases)
    names = {number: name for name, number in (aliases | projection.atoms).items()}
    cnf = wrap(clauses, {number: names[number] for number in kept if number in names})
    return Simplified(cnf, wrap(rules), projection.num_vars, projection.atoms, aliases)
