"""`satcore solve`."""

from satcore import _core
from satcore.cli._options import Options
from satcore.cli._report import EXIT_CODES, Report, report_of, require_verified
from satcore.cli._session import Session, has_objective

TYPE_CHECKING = False
if TYPE_CHECKING:
    from satcore._problems.reading import Content


def main(options: Options) -> int:
    is_native, threads = (True, int(options.threads)) if options.is_plain else _checked(options)
    session = Session(options)
    try:
        content = session.read_any()
    except TimeoutError:
        return _show_unread(session)
    except KeyboardInterrupt:
        _show_unread(session)
        raise
    if isinstance(content, _core.FlatZinc):
        from satcore.cli._flatzinc import solve_flatzinc

        return solve_flatzinc(session, content, threads)
    if options.has_flatzinc_flags:
        from satcore._errors import OptionError

        raise OptionError("-a, -i, -n, -f and -s are for FlatZinc; `satcore models` lists models")
    if options.objectives or options.soft or (has_objective(content) and not options.hard):
        from satcore.cli._optimize import optimize

        return optimize(session, content, threads)
    session.refuse_gap()
    try:
        is_direct = is_native and options.cluster is None and options.checkpoint is None
        is_automatic = options.method == "auto" and options.proof is None
        if isinstance(content, _core.Document) and content.queries:
            return _run_trace(session, content, threads)
        if isinstance(content, _core.Document) and is_direct:
            report = _solve_dimacs(session, content, threads)
        elif isinstance(content, _core.WeightedDocument) and is_direct and is_automatic:
            report = _solve_linear(session, content, threads)
        else:
            report = _solve_problem(session, content, is_native)
    except KeyboardInterrupt:
        Report().show(session)
        raise
    finally:
        session.clear_progress()
    return report.show(session)


def _show_unread(session: Session) -> int:
    """The answer for a file that was not read to its end. Only its name tells the format."""
    if "fzn" not in (session.source or "").lower().split(".")[1:][-2:]:
        return Report().show(session)
    from satcore.cli._flatzinc import UNKNOWN

    print(UNKNOWN)
    return EXIT_CODES["UNKNOWN"]


def _checked(options: Options) -> tuple[bool, int]:
    """Whether the core does the search, and on how many threads."""
    from satcore._errors import OptionError
    from satcore._solving.methods import NATIVE_METHODS, check_options, thread_count

    has_proof, has_cluster = options.proof is not None, options.cluster is not None
    check_options(
        options.method,
        bool(options.explain),
        seed=options.seed != 0,
        proof=has_proof,
        threads=options.threads != 1,
        executor=has_cluster,
        checkpoint=options.checkpoint is not None,
    )
    if options.binary_proof and not has_proof:
        raise OptionError("--binary-proof needs --proof PATH")
    return options.method in NATIVE_METHODS and not options.explain, thread_count(options.threads)


def _solve_dimacs(session: Session, document: _core.Document, threads: int) -> Report:
    options, clauses = session.options, document.clauses
    proof = None if options.proof is None else (options.proof, options.binary_proof)
    limits = session.time_left, session.progress("solving")
    answer = _core.solve(clauses, (), options.method, options.seed, proof, *limits, threads=threads)
    report = report_of(answer, clauses, len(clauses))
    if options.json or not options.quiet:
        report.names = document.names
    return report


def _solve_linear(session: Session, document: _core.WeightedDocument, threads: int) -> Report:
    clauses, constraints = document.clauses, document.constraints
    limits = session.time_left, session.progress("solving")
    whole = constraints if len(constraints) else None
    answer = _core.solve(
        clauses, (), "auto", session.options.seed, None, *limits, threads=threads, constraints=whole
    )
    report = report_of(answer, clauses, len(clauses))
    if answer.assignment is not None:
        require_verified(document.holds(answer.assignment))
        report.set_file_model(answer.assignment, document)
    return report


def _solve_problem(session: Session, content: "Content", is_native: bool) -> Report:
    import warnings

    from satcore import solve
    from satcore.cli._cluster import executor_at

    options, problem = session.options, session.interpret(content)
    with warnings.catch_warnings(), executor_at(options.cluster) as executor:
        # That of a checkpoint which could not be saved.
        warnings.showwarning = session.warn  # type: ignore[assignment]
        result = solve(
            problem,
            method=options.method,
            timeout=session.time_left,
            threads=options.threads,
            seed=options.seed,
            proof=options.proof,
            binary_proof=options.binary_proof,
            explain=bool(options.explain),
            progress=session.progress("solving") if is_native else None,
            executor=executor,
            checkpoint=options.checkpoint,
        )
    report = Report(result.status.name, result.stats)
    if result.model is not None:
        report.set_model(result.model, problem, content)
    report.explanation, report.explains_bare = result.explanation, isinstance(content, str)
    if options.explain and result.explanation is None:
        session.warn("the search stopped before it had an explanation")
    return report


def _run_trace(session: Session, document: _core.Document, threads: int) -> int:
    """Answers each `a` line. The exit status is that of the last answer."""
    from satcore._errors import OptionError

    options, clauses, queries = session.options, document.clauses, document.queries
    if options.method not in ("auto", "cdcl") or options.explain or options.proof is not None:
        raise OptionError("incremental DIMACS takes no --proof, --explain or --method but cdcl")
    if options.cluster is not None or options.checkpoint is not None:
        raise OptionError("incremental DIMACS takes no --cluster or --checkpoint")
    if len(clauses) > queries[-1][0]:
        if not options.lenient:
            raise ValueError(
                f"{session.source}: clauses follow the last `a` line, so the file may be cut off; "
                "end it with the call `a 0`, or let --lenient add that"
            )
        queries.append((len(clauses), []))
    engine, names = _core.Engine(options.seed, None, threads), document.names
    loaded = status = 0
    for count, assumptions in queries:
        engine.add_clauses(clauses.slice(loaded, count))
        loaded = count
        answer = engine.solve([], assumptions, session.time_left, None, session.progress("solving"))
        if answer.assignment is not None:
            require_verified(all(map(answer.assignment.holds, assumptions)))
        report = report_of(answer, clauses, count)
        report.names = names
        status = report.show(session)
        print(end="", flush=True)
        if report.status == "UNKNOWN":
            break
    return status
