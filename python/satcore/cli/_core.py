"""`satcore core`."""

from collections.abc import Sequence
from typing import Any

from satcore import CNF, SatcoreError, _core
from satcore._problems.reading import Content, interpret_parts
from satcore._questions.minimal_core import as_constraints, minimal_core
from satcore.cli._options import Options
from satcore.cli._question import ask, conclude
from satcore.cli._report import printable
from satcore.cli._session import Session
from satcore.cli._streams import show_python_warnings


def main(options: Options) -> int:
    return ask(options, _explain, {"core": None})


def _explain(session: Session, content: Content) -> int:
    show_python_warnings()
    parts = interpret_parts(content, session.source, session.options.notation)
    progress = session.progress("shrinking")
    items: Sequence[Any] = parts
    if isinstance(parts, CNF):
        if parts._clauses.num_visible < parts.num_vars:
            raise SatcoreError("a core is made of clauses, and this file has XOR lines (x)")
        bounds = range(len(parts) + 1)
        core = _core.minimal_core(parts._clauses, bounds, session.time_left, progress)
    else:
        items = as_constraints(parts[0]) if len(parts) == 1 else parts
        core = minimal_core(dict(enumerate(items)), timeout=session.time_left, progress=progress)
    if core is None:
        return conclude(session, "SAT", {"core": None})

    numbers = [index + 1 for index in core]
    fields: dict[str, object] = {"core": numbers}
    if isinstance(parts, CNF):
        fields["clauses"] = clauses = [parts[index] for index in core]
        used = {abs(literal) for clause in clauses for literal in clause}
        if names := {number: name for number, name in parts.names.items() if number in used}:
            fields["names"] = names
        texts = [" ".join(_spelled(literal, names) for literal in clause) for clause in clauses]
    else:
        fields["formulas"] = texts = [str(items[index]) for index in core]
    status = conclude(session, "UNSAT", fields)
    if not session.options.json:
        print("v", *numbers, 0)
    for number, text in zip(numbers, texts, strict=True):
        session.comment(f"{number}: {text or 'the empty clause'}")
    return status


def _spelled(literal: int, names: dict[int, str]) -> str:
    return f"{'-' if literal < 0 else ''}{printable(names.get(abs(literal), str(abs(literal))))}"
