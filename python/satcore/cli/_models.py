"""`satcore models`."""

import json
import sys
from collections.abc import Mapping

from satcore import CNF, Model, models
from satcore._problems.reading import Content
from satcore.cli._options import Options
from satcore.cli._question import ask, conclude, up_to_limit
from satcore.cli._report import printable
from satcore.cli._session import Session
from satcore.cli._streams import print_whole
from satcore.cli._variables import chosen_variables


def main(options: Options) -> int:
    summary: dict[str, object] = {"models": 0, "complete": False}
    return ask(options, lambda session, content: _list(session, content, summary), summary)


def _list(session: Session, content: Content, summary: dict[str, object]) -> int:
    options, problem = session.options, session.interpret(content)
    names = problem.names if isinstance(problem, CNF) else None
    report, shares_terminal = session.progress("listing"), sys.stdout.isatty()

    def while_waiting(counters: dict[str, float]) -> None:
        print(end="", flush=True)
        if report:
            report({**counters, "models": count})

    count = 0
    listing = models(
        problem,
        chosen_variables(options, problem),
        partial=options.partial,
        method=options.method,
        timeout=session.time_left,
        progress=while_waiting,
    )
    for model in up_to_limit(session, lambda: next(listing, None), summary, "models"):
        if shares_terminal:
            session.clear_progress()
        print_model(session, model, names)
        count += 1
        if report and count % 1024 == 0 and not shares_terminal:
            report({"models": count})
    return conclude(session, "SAT" if count else "UNSAT", summary)


def print_model(session: Session, model: Model, names: Mapping[int, str] | None) -> None:
    """`names` is None for a formula."""
    values = dict(model) if names is None else {}
    if names:
        values = {name: model[number] for number, name in names.items() if number in model}
    if session.options.json:
        line: dict[str, object] = {"model": values if names is None else model.literals()}
        if names and values:
            line["names"] = values
        print_whole(json.dumps(line, ensure_ascii=False))
        return
    words = [f"{'' if value else '-'}{printable(name)}" for name, value in values.items()]
    print_whole(" ".join(["v", *(words if names is None else [*map(str, model.literals()), "0"])]))
    if names and words:
        session.comment(" ".join(words))
