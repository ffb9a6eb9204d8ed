"""`satcore sample`."""

from satcore import CNF, sample
from satcore._errors import NoModelError
from satcore._problems.reading import Content
from satcore.cli._models import print_model
from satcore.cli._options import Options
from satcore.cli._question import ask, conclude, has_weightless_model
from satcore.cli._session import Session
from satcore.cli._variables import chosen_variables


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
    session.clear_progress()
    for model in drawn:
        print_model(session, model, problem.names if isinstance(problem, CNF) else None)
    return conclude(session, "SAT", {"models": len(drawn)})
