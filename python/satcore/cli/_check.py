"""`satcore check`."""

from satcore import _core
from satcore._errors import OptionError
from satcore._limits import deadline_after
from satcore.cli._options import UNCHECKED, Options
from satcore.cli._session import Session

_VERDICTS = {True: ("s VERIFIED", 0), False: ("s NOT VERIFIED", 1), None: ("s UNKNOWN", UNCHECKED)}


def main(options: Options) -> int:
    if options.file == options.proof == "-":
        raise OptionError("only one of FILE and PROOF can be standard input")
    if options.binary_proof and options.lrat is None:
        raise OptionError("--binary-proof needs --lrat PATH")
    session = Session(options)
    try:
        verified, reason = _check(session)
    except TimeoutError:
        verified, reason = None, "the time ran out"
    except KeyboardInterrupt:
        _conclude(session, None, "the check was stopped")
        raise
    finally:
        session.clear_progress()
    return _conclude(session, verified, reason)


def _conclude(session: Session, verified: bool | None, reason: str) -> int:
    session.clear_progress()
    line, status = _VERDICTS[verified]
    if session.options.json:
        session.print_json({"verified": verified, "reason": reason})
    else:
        session.comment(reason)
        print(line)
    return status


def _check(session: Session) -> tuple[bool | None, str]:
    options, content = session.options, session.read()
    if isinstance(content, _core.Document) and not content.queries:
        clauses = content.clauses
    else:
        from satcore._problems.encoding import encode

        clauses = encode(session.interpret(content), (), deadline_after(session.time_left)).clauses
    proof = None if options.proof == "-" else options.proof
    lrat = None if options.lrat is None else (options.lrat, options.binary_proof)
    return _core.check(clauses, (), proof, lrat, (session.time_left, session.progress("checking")))
