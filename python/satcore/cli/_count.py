"""`satcore count`."""

import sys

from satcore import count_models
from satcore._problems.reading import Content
from satcore.cli._options import Options
from satcore.cli._question import ask, chosen_variables, conclude
from satcore.cli._session import Session


def main(options: Options) -> int:
    return ask(options, _count, {"count": None})


def _count(session: Session, content: Content) -> int:
    problem = session.interpret(content)
    over = chosen_variables(session.options, problem)
    progress = session.progress("counting")
    count = count_models(problem, over, timeout=session.time_left, progress=progress)
    digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        status = conclude(session, "SAT" if count else "UNSAT", {"count": count})
        if not session.options.json:
            print(f"s mc {count}")
    finally:
        sys.set_int_max_str_digits(digits)
    return status
