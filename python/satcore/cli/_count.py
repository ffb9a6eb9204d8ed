"""`satcore count`, with the lines of the model counting competition."""

import sys
from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction

from satcore import Formula, count_models, marginals
from satcore._errors import NoModelError
from satcore._exact import rounded
from satcore._problems.reading import Content
from satcore.cli._options import Options
from satcore.cli._question import ask, conclude, has_weightless_model
from satcore.cli._report import printable
from satcore.cli._session import Session
from satcore.cli._variables import chosen_variables


def main(options: Options) -> int:
    if options.marginals:
        return ask(options, _shares, {"marginals": None})
    return ask(options, _count, {"count": None})


def _count(session: Session, content: Content) -> int:
    options, problem = session.options, session.interpret(content)
    over = chosen_variables(options, problem)
    progress = session.progress("counting")
    count: int | Fraction = count_models(
        problem, over, timeout=session.time_left, progress=progress
    )
    sys.set_int_max_str_digits(0)
    is_weighted = not isinstance(count, int)
    verdict = "SAT" if count or has_weightless_model(session, problem) else "UNSAT"
    status = conclude(session, verdict, {"count": str(count) if is_weighted else count})
    if not options.json and (is_weighted or not options.quiet):
        is_projected = over is not None or getattr(problem, "projection", None) is not None
        stated = getattr(content, "count_type", None) if over is None else None
        print("c s type", stated or f"{'p' * is_projected}{'w' * is_weighted}mc")
        print(f"c s {'neg' * (count < 0)}log10-estimate {_log10(count):.15g}")
        print(
            "c s exact arb",
            f"frac {count.numerator}/{count.denominator}" if is_weighted else f"int {count}",
        )
    if not options.json and not is_weighted:
        print(f"s mc {count}")
    return status


def _log10(count: int | Fraction) -> float:
    """Of its size. In floats, those of the numerator and the denominator would cancel digits."""
    context = Context(prec=60, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return float(context.log10(context.divide(abs(count.numerator), count.denominator)))


def _shares(session: Session, content: Content) -> int:
    problem = session.interpret(content)
    over, progress = chosen_variables(session.options, problem), session.progress("counting")
    try:
        shares = marginals(problem, over, timeout=session.time_left, progress=progress)
    except NoModelError:
        if has_weightless_model(session, problem):
            raise
        return conclude(session, "UNSAT", {"marginals": None})
    sys.set_int_max_str_digits(0)
    names = {} if isinstance(problem, Formula) else dict(problem.names)
    if session.options.json:
        fields: dict[str, object] = {
            "marginals": {key: str(share) for key, share in shares.items()}
        }
        return conclude(session, "SAT", fields | ({"names": names} if names else {}))
    status = conclude(session, "SAT", {})
    for key, share in shares.items():
        name = [printable(names[key])] if key in names else []
        print("m", printable(str(key)), rounded(share, 12), *name)
    return status
