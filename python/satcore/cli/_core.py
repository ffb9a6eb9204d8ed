"""`satcore core`."""

import json
from collections.abc import Sequence
from typing import Any

from satcore import CNF, Formula, SatcoreError, _core
from satcore._errors import OptionError
from satcore._problems.groups import as_constraints, grouped
from satcore._problems.reading import Content
from satcore.cli._options import Options
from satcore.cli._question import ask, conclude, up_to_limit
from satcore.cli._report import printable
from satcore.cli._session import Session
from satcore.cli._streams import print_whole


def main(options: Options) -> int:
    if options.reasons in ("all", "corrections"):
        summary: dict[str, object] = {
            "cores" if options.reasons == "all" else "corrections": 0,
            "complete": False,
        }
        return ask(options, lambda session, content: _list(session, content, summary), summary)
    if options.limit is not None:
        raise OptionError("--limit goes with --all or --corrections")
    return ask(options, _explain, {"core": None})


def _constraints(session: Session, content: Content) -> CNF | Sequence[Formula]:
    parts = session.parts(content)
    if not isinstance(parts, CNF):
        return as_constraints(parts[0]) if len(parts) == 1 else parts
    if parts._clauses.num_visible < parts.num_vars:
        raise SatcoreError("a core is made of clauses, and this file has XOR lines (x)")
    return parts


def _explain(session: Session, content: Content) -> int:
    items = _constraints(session, content)
    _, clauses, bounds, _ = grouped(items, (), session.time_left)
    smallest, progress = session.options.reasons == "smallest", session.progress("shrinking")
    core = _core.minimal_core(clauses, bounds, smallest, (session.time_left, progress))
    if core is None:
        return conclude(session, "SAT", {"core": None})
    fields, texts = _described(items, core, "core")
    status = conclude(session, "UNSAT", fields)
    _print(session, core, texts)
    return status


def _list(session: Session, content: Content, summary: dict[str, object]) -> int:
    options, items = session.options, _constraints(session, content)
    _, clauses, bounds, _ = grouped(items, (), session.time_left)
    kind = "core" if options.reasons == "all" else "correction"
    reasons = _core.Listing.reasons(clauses, bounds, kind == "correction", session.time_left)
    has_model, progress = True, session.progress("listing")
    for found in up_to_limit(
        session, lambda: reasons.find_next((session.time_left, progress)), summary, f"{kind}s"
    ):
        session.clear_progress()
        fields, texts = _described(items, found, kind)
        if options.json:
            print_whole(json.dumps(fields, ensure_ascii=False))
        _print(session, found, texts)
        print(end="", flush=True)
        has_model = not found
    return conclude(session, "SAT" if has_model else "UNSAT", summary)


def _described(
    items: Sequence[Any], indices: list[int], kind: str
) -> tuple[dict[str, object], list[str]]:
    """The fields for JSON, and the text of each constraint."""
    fields: dict[str, object] = {kind: [index + 1 for index in indices]}
    if not isinstance(items, CNF):
        fields["formulas"] = texts = [str(items[index]) for index in indices]
        return fields, texts
    fields["clauses"] = clauses = [items[index] for index in indices]
    used = {abs(literal) for clause in clauses for literal in clause}
    if names := {number: name for number, name in items.names.items() if number in used}:
        fields["names"] = names
    return fields, [" ".join(_spelled(literal, names) for literal in clause) for clause in clauses]


def _print(session: Session, indices: list[int], texts: list[str]) -> None:
    if not session.options.json:
        print_whole(" ".join(["v", *(str(index + 1) for index in indices), "0"]))
    for index, text in zip(indices, texts, strict=True):
        session.comment(f"{index + 1}: {text or 'the empty clause'}")


def _spelled(literal: int, names: dict[int, str]) -> str:
    return f"{'-' if literal < 0 else ''}{printable(names.get(abs(literal), str(abs(literal))))}"
