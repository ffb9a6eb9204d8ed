"""A problem together with its objective, as WCNF, OPB and WBO files hold it."""

from __future__ import annotations

import os
import re
from typing import Any, Literal

from satcore import _core
from satcore._inputs.problem import Problem, Whole, as_problem
from satcore._operators import sum_from
from satcore._problems.encoding import Encoded
from satcore._problems.goals import Goal, checked_sums
from satcore._problems.sums import Sum, Terms
from satcore._problems.task import task_for
from satcore._stored import stored
from satcore.clauses._cnf import CNF


class WeightedProblem:
    """What must hold, and a `Sum` to minimise, or to maximise if `sense` is `"max"`.

    `read` gives one for a file with an objective. That of WCNF and WBO is the weight of the
    violated soft clauses or constraints.

    >>> import satcore as sc
    >>> problem = WeightedProblem([[1, 2]], sc.Sum([1, 2], [5, 3]))
    >>> sc.minimize(problem).value
    3
    """

    __module__ = "satcore"
    # An OPB file stays in `_document`, and becomes formulas only if they are asked for.
    __slots__ = ("_document", "_hard", "_objective", "_sense")

    def __init__(self, hard: Problem, objective: Sum, sense: Literal["min", "max"] = "min") -> None:
        if sense not in ("min", "max"):
            raise ValueError(f'sense must be "min" or "max", not {sense!r}')
        self._hard: Whole | None = as_problem(hard)
        self._objective = checked_sums([objective], "minimize")[0]
        self._sense = sense
        self._document: _core.WeightedDocument | None = None

    @property
    def hard(self) -> Any:
        """What must hold: a `CNF` for WCNF, and for OPB a formula over `x1`, `x2` and so on."""
        if self._hard is None:
            from satcore._problems.opb import Reading

            assert self._document is not None
            self._hard = Reading(self._document).hard()
        return self._hard

    @property
    def objective(self) -> Sum:
        """The sum whose value is to be least, or greatest."""
        return self._objective

    @property
    def sense(self) -> Literal["min", "max"]:
        """`"min"` or `"max"`; of files, only OPB with `max:` has the latter."""
        return self._sense

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes OPB if the name ends in `.opb`, and otherwise WCNF; compressed as the suffix says.

        Formulas are encoded, with their atoms' names in comments. The optimum stays the same, so
        what the format cannot say is an error: fractions, and in WCNF a maximum or a negative cost.

        >>> import satcore as sc
        >>> WeightedProblem([[1, 2]], sc.Sum([1, 2], [5, 3])).write("example.wcnf.xz")
        >>> sc.minimize(sc.read("example.wcnf.xz")).value
        3
        """
        name = os.fsdecode(path)
        suffix = re.search(r"\.(opb|wbo)(\.(gz|bz2|xz|lzma))?$", name.lower())
        if suffix and suffix[1] == "wbo":
            raise ValueError("WBO is read but not written: use the suffix .opb or .wcnf")
        is_opb, sign = suffix is not None, 1 if self._sense == "min" else -1
        native = self._native_task() if is_opb else None
        task = native or task_for(self.hard, [self._objective], sign, native=is_opb, two_sided=True)
        if task.constraints.has_arithmetic:
            raise TypeError(
                "WCNF and OPB files cannot take integers: pickle the problem, or write the clauses "
                "that tseitin() makes of its formula"
            )
        _, objective, factor = task.goals[0]
        if factor != sign:
            raise ValueError(f"files hold whole weights: multiply the objective by {abs(factor)}")
        if not is_opb and (sign < 0 or objective.constant < 0):
            raise ValueError(
                "WCNF holds a cost to minimise that is never negative: write this as .opb, or "
                f"minimise {-objective.constant} {'+' if sign > 0 else '-'} objective"
            )
        if native and self._document:
            names = self._document.names
        else:
            names = {number: name for name, number in {**task.names, **task.atoms}.items()}
        if is_opb and all(each == f"x{number}" for number, each in names.items()):
            names = {}
        parts = task.clauses, task.constraints, objective
        _core.write_weighted(name, is_opb, *parts, sign < 0, names)

    def __repr__(self) -> str:
        return f"<WeightedProblem to {self._sense}imize>"

    def __reduce__(self) -> tuple[object, ...]:
        return stored(WeightedProblem, self.hard, self._objective, self._sense)

    def _native_task(self) -> Encoded | None:
        """An OPB file as the core has read it."""
        if (document := self._document) is None or document.objective is None:
            return None
        from satcore._problems.opb import Variables

        goal = Goal(self._objective, document.objective, -1 if document.maximize else 1)
        return Encoded(
            document.clauses, document.constraints, (), 0, {}, Variables(document), [goal]
        )


def wcnf_problem(document: _core.WeightedDocument, hard: CNF) -> WeightedProblem:
    assert document.objective is not None
    cost = violations(document.objective)
    return WeightedProblem(hard, cost if document.scale == 1 else cost / document.scale)


def opb_problem(document: _core.WeightedDocument) -> WeightedProblem:
    from satcore._problems.opb import Reading

    total = sum_from(lambda: Reading(document).terms())
    problem = WeightedProblem((), total, "max" if document.maximize else "min")
    problem._hard, problem._document = None, document
    return problem


def violations(objective: _core.Objective) -> Sum:
    """The weight of the false clauses, which become Python objects only if they are needed."""

    def terms() -> Terms:
        soft = objective.soft()
        weights = [-weight for weight, _ in soft]
        return Terms(
            [tuple(clause) for _, clause in soft], weights, objective.constant - sum(weights)
        )

    return sum_from(terms, objective)
