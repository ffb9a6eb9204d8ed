"""Optimising with `--minimize`, `--maximize` or `--explain`, which need the problem in Python."""

from __future__ import annotations

from typing import Any

from satcore import _core
from satcore._arguments import unknown_name
from satcore._errors import OptionError
from satcore._problems.optimum import Optimum
from satcore._problems.reading import Content, weighted_problem
from satcore._problems.sums import Sum
from satcore._problems.weighted import violations
from satcore._questions.optima import optimize
from satcore._solving.optimizing import Query
from satcore.clauses._cnf import CNF
from satcore.cli._best import BestReport
from satcore.cli._session import Session, has_objective
from satcore.cli._sums import parse_sum
from satcore.cli._variables import variable_number
from satcore.formula import And, Formula


def optimize_problem(report: BestReport, content: Content) -> None:
    session, options = report.session, report.session.options
    hard, known, goals = _own_parts(session, content)
    given = [(sign, parse_sum(text, options.notation)) for sign, text in options.objectives]
    problem = _naming(hard, known, [total for _, total in given])
    goals += given
    first = goals[0][0]
    # The others are negated where they point the other way.
    signs = [sign * first for sign, _ in goals]
    sums = [total if sign == first else -total for sign, total in goals]

    def numbers(found: Any) -> list[Any]:
        listed = () if found is None else found if isinstance(found, tuple) else (found,)
        return [sign * number for sign, number in zip(signs, listed, strict=False)]

    def watch(state: dict[str, Any]) -> None:
        report.bounds = numbers(state.get("bound"))
        if "value" in state:
            report.improve(numbers(state["value"]))
        if report.progress:
            report.progress(state)

    def conclude(best: Optimum) -> None:
        if (model := best.model) is not None:
            report.set_model(model, hard, content)
            if options.soft and not isinstance(content, str):
                report.set_file_model(model._assignment, content)
        report.status, report.stats = best.status.name, best.stats
        report.values, report.bounds = numbers(best.value), numbers(best.bound)
        report.is_optimal = best.is_optimal
        report.explanation = best.explanation

    query = Query(first, (), session.time_left, watch, bool(options.explain), gap=options.gap)
    conclude(optimize(problem, sums, query, options.threads, options.seed, conclude))


def _own_parts(
    session: Session, content: Content
) -> tuple[CNF | Formula, set[str], list[tuple[int, Sum]]]:
    """What is hard, the input's names, and the objective that it brings, with its sign."""
    goals = []
    if has_objective(content) and not session.options.hard:
        assert isinstance(content, _core.WeightedDocument)
        problem = weighted_problem(content, None)
        parts = problem.hard if isinstance(problem.hard, CNF) else [problem.hard]
        goals.append((1 if problem.sense == "min" else -1, problem.objective))
    else:
        parts = session.parts(content)
    if isinstance(parts, CNF):
        if session.options.soft:
            goals.append((1, violations(_core.Objective.violations(parts._clauses))))
            parts = CNF((), parts.num_vars, names=parts.names)
        return parts, set(parts.names.values()), goals
    whole = And(parts)
    names = {atom.name for atom in whole.atoms()}
    if session.options.soft:
        return And(), names, [(1, Sum([~formula for formula in parts]))]
    return whole, names, goals


def _naming(hard: CNF | Formula, known: set[str], sums: list[Sum]) -> CNF | Formula:
    """The problem, in which `x3` names variable 3 of clauses. Any other new atom is a slip."""
    items: list[Any] = [item for total in sums for item in total._terms().items]
    names = dict(hard.names) if isinstance(hard, CNF) else {}
    for atom in And(items).atoms():
        if atom.name in known:
            continue
        number = variable_number(atom.name)
        if not isinstance(hard, CNF) or (known and not number):
            raise OptionError(f"in the objective: {unknown_name(atom.name, known)}")
        if number in names:
            raise OptionError(f"variable {number} has a name: write {names[number]!r} for {atom}")
        if not 0 < number <= hard._clauses.num_visible:
            raise OptionError(f"the clauses have no variable {atom}; variable 3 is written x3")
        names[number] = atom.name
    return CNF(hard, names=names) if isinstance(hard, CNF) else hard
