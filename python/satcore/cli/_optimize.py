"""`satcore solve` with an objective."""

import sys

from satcore import _core
from satcore.cli._best import BestReport
from satcore.cli._session import Session
from satcore.cli._signals import is_time_up

TYPE_CHECKING = False
if TYPE_CHECKING:
    from satcore._problems.reading import Content


def optimize(session: Session, content: "Content", threads: int) -> int:
    """Returns the exit status. If Ctrl-C or a signal ends the search, the best is printed first."""
    options = session.options
    if not options.is_plain:
        _check_options(session, content)
    report = BestReport(session)
    sys.set_int_max_str_digits(0)
    try:
        has_fractions = isinstance(content, _core.WeightedDocument) and content.scale > 1
        if options.objectives or options.explain or has_fractions or isinstance(content, str):
            from satcore.cli._objectives import optimize_problem

            optimize_problem(report, content)
        else:
            _optimize_file(report, content, threads)
    except KeyboardInterrupt:
        if not (report.values and is_time_up()):
            report.show(session)
            raise
    finally:
        session.clear_progress()
    return report.show(session)


def _check_options(session: Session, content: "Content") -> None:
    from satcore._errors import OptionError

    options = session.options
    if options.checkpoint is not None:
        raise OptionError("optimising takes no --checkpoint; --hard ignores the objective")
    if options.method != "auto" or options.proof is not None or options.cluster is not None:
        raise OptionError(
            "optimising takes no --method, --proof or --cluster; --hard ignores the objective"
        )
    if options.soft and isinstance(content, _core.WeightedDocument):
        raise OptionError("--soft is for plain clauses and formulas; this file says what is hard")
    is_unusual = isinstance(content, _core.Document) and (
        content.queries or content.clauses.num_visible < content.clauses.num_vars
    )
    if options.soft and is_unusual:
        raise OptionError("--soft is for plain clauses, and this file has `a` or `x` lines")


def _optimize_file(
    report: BestReport, document: _core.Document | _core.WeightedDocument, threads: int
) -> None:
    """All stays in the core, and nothing more is imported."""
    session, clauses = report.session, document.clauses
    if isinstance(document, _core.Document):
        objective = _core.Objective.violations(clauses)
        clauses, constraints, sign = _core.Clauses((), clauses.num_vars), _core.Constraints(()), 1
    else:
        assert document.objective is not None
        objective, constraints = document.objective, document.constraints
        sign = -1 if document.maximize else 1

    def take(better: _core.Assignment | None, costs: list[int], bounds: list[int]) -> None:
        report.bounds = [sign * bounds[0]]
        if better is not None:
            report.improve([sign * costs[0]])

    def conclude(best: _core.Best) -> None:
        answer = best.answer
        report.stats, report.is_optimal = answer.stats(), best.is_optimal
        report.bounds = [sign * bound for bound in best.bounds]
        if answer.assignment is not None:
            report.status, report.values = "SAT", [sign * best.values[0]]
            report.set_file_model(answer.assignment, document)
        elif answer.core is not None:
            report.status = "UNSAT"

    watchers, gap = (report.progress, take, conclude), session.options.gap or 0
    quest = _core.Quest([objective], False, session.time_left, *watchers, gap=gap)
    conclude(_core.minimize(clauses, constraints, quest, (), session.options.seed, threads))
