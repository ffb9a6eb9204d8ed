"""`satcore check`."""

from satcore import _core
from satcore._errors import OptionError
from satcore.cli._options import Options
from satcore.cli._session import Session


def main(options: Options) -> int:
    if options.file == options.proof == "-":
        raise OptionError("only one of FILE and PROOF can be standard input")
    if options.binary_proof and options.lrat is None:
        raise OptionError("--binary-proof needs --lrat PATH")
    session = Session(options)
    try:
        verified, reason = _check(session)
    finally:
        session.clear_progress()
    if options.json:
        session.print_json({"verified": verified, "reason": reason})
    else:
        session.comment(reason)
        print("s VERIFIED" if verified else "s NOT VERIFIED")
    return 0 if verified else 1


def _check(session: Session) -> tuple[bool | None, str]:
    options, content = session.options, session.read()
    if content is None:
        return None, "the time ran out"
    if isinstance(content, _core.Document) and not content.queries:
        clauses = content.clauses
    else:
        from satcore._problems.encoding import encode

        clauses, _, _ = encode(session.interpret(content))
    proof = None if options.proof == "-" else options.proof
    lrat = None if options.lrat is None else (options.lrat, options.binary_proof)
    return _core.check(clauses, (), proof, lrat, session.time_left, session.progress("checking"))
