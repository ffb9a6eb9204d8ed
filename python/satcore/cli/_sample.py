"""`satcore sample`."""

from satcore import CNF, sample
from satcore._errors import LimitError, NoModelError
from satcore._problems.reading import Content
from satcore.cli._models import print_model
from satcore.cli._options import Options
from satcore.cli._question import ask, chosen_variables, conclude, has_weightless_model, in_flags
from satcore.cli._session import Session


def main(options: Options) -> int:
    return ask(options, _draw, {"models": 0})


def _draw(session: Session, content: Content) -> int:
    options, problem = session.options, session.interpret(content)
    try:
        drawn = sample(
            problem,
            options.samples,
            chosen_variables(options, problem),
            seed=options.sample_seed,
            exact=options.exact,
            timeout=session.time_left,
            progress=session.progress("sampling"),
        )
    except NoModelError:
        if has_weightless_model(session, problem):
            raise
        return conclude(session, "UNSAT", {"models": 0})
    except LimitError as error:
        raise in_flags(error) from None
    session.clear_progress()
    for model in drawn:
        print_model(session, model, problem.names if isinstance(problem, CNF) else None)
    return conclude(session, "SAT", {"models": len(drawn)})
