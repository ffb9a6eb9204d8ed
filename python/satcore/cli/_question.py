"""What `models`, `count`, `sample` and `core` share."""

from collections.abc import Callable, Iterator
from typing import TypeVar

from satcore import CNF, Status, solve
from satcore._problems.reading import Content
from satcore.cli._options import Options
from satcore.cli._report import EXIT_CODES, STATUS_LINES
from satcore.cli._session import Session

_Answer = TypeVar("_Answer")


def ask(
    options: Options,
    question: Callable[[Session, Content], int],
    unknown: dict[str, object],
) -> int:
    """Runs `question` on the input. If it is stopped, reports the fields in `unknown`."""
    session = Session(options)
    try:
        return question(session, session.read())
    except TimeoutError:
        return conclude(session, "UNKNOWN", unknown)
    except KeyboardInterrupt:
        conclude(session, "UNKNOWN", unknown)
        raise
    finally:
        session.clear_progress()


def up_to_limit(
    session: Session, find: Callable[[], _Answer | None], summary: dict[str, object], key: str
) -> Iterator[_Answer]:
    """The answers for the caller to print. `summary` counts those that it has, under `key`."""
    count = 0
    while count != session.options.limit and (answer := find()) is not None:
        yield answer
        summary[key] = count = count + 1
    summary["complete"] = count != session.options.limit
    session.clear_progress()
    session.comment(f"{count:,} listed{'' if summary['complete'] else ', which is the limit'}")


def conclude(session: Session, status: str, fields: dict[str, object]) -> int:
    """Prints the `s` line, or the JSON object, and returns the exit status."""
    session.clear_progress()
    if session.options.json:
        session.print_json({"status": status, **fields})
    else:
        print(STATUS_LINES[status])
    return EXIT_CODES[status]


def has_weightless_model(session: Session, problem: object) -> bool:
    """For a problem whose models weigh 0 in all, tells whether it has any."""
    if not isinstance(problem, CNF) or (problem.weights is None and problem._multiplier != 0):
        return False
    result = solve(problem, timeout=session.time_left, progress=session.progress("solving"))
    if result.status is Status.UNKNOWN:
        raise TimeoutError
    return bool(result)
