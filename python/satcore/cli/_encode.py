"""`satcore encode`."""

import sys
from collections.abc import Sequence

from satcore._arguments import unknown_name
from satcore._errors import OptionError
from satcore.clauses._cnf import CNF
from satcore.cli._options import Options
from satcore.cli._session import Session
from satcore.encode import to_cnf, to_dnf, to_nnf, tseitin
from satcore.formula import FALSE, TRUE, And, Atom, Formula, Not, Or, parse

_NORMAL_FORMS = {"nnf": to_nnf, "cnf": to_cnf, "dnf": to_dnf}


def main(options: Options) -> int:
    if options.form != "tseitin" and (options.one_sided or options.binary or options.name_all):
        raise OptionError("--one-sided, --binary and --name-all go with --to tseitin")
    if options.form in _NORMAL_FORMS and options.output is not None:
        raise OptionError("-o writes DIMACS: it goes with --to tseitin or --to dimacs")
    if options.form not in _NORMAL_FORMS and options.style != Options.style:
        raise OptionError("--style goes with --to nnf, cnf or dnf")
    if options.minimal and options.form not in ("cnf", "dnf", "dimacs"):
        raise OptionError("--minimal goes with --to cnf, dnf or dimacs")
    if not options.minimal and (options.dont_care or options.timeout is not None):
        raise OptionError("--dont-care and --timeout go with --minimal")
    session = Session(options)
    problem = session.interpret(session.read())
    if options.minimal and options.form in _NORMAL_FORMS:
        print(format(_minimal(session, problem), options.style))
        return 0
    if options.form in _NORMAL_FORMS:
        if isinstance(problem, CNF):
            raise ValueError(f"--to {options.form} takes a formula, and this is a clause set")
        print(format(_NORMAL_FORMS[options.form](problem), options.style))
        return 0
    if isinstance(problem, CNF):
        if options.minimal:
            raise ValueError("--minimal --to dimacs takes a formula, and this is a clause set")
        cnf = problem
    elif options.form == "dimacs":
        clauses = _minimal(session, problem) if options.minimal else to_cnf(problem)
        cnf = _numbered(clauses, (problem & clauses).atoms())
    else:
        sides, binary, name_all = options.one_sided, options.binary, options.name_all
        cnf = tseitin(problem, one_sided=sides, binary=binary, name_all=name_all).cnf
    path = None if options.output == "-" else options.output
    sys.stdout.buffer.write(cnf._write(path))
    return 0


def _minimal(session: Session, problem: Formula | CNF) -> Formula:
    options, progress = session.options, session.progress("minimising")
    free = _dont_care(options, problem) if options.dont_care else None
    convert = to_dnf if options.form == "dnf" else to_cnf
    try:
        return convert(
            problem, minimal=True, dont_care=free, timeout=session.time_left, progress=progress
        )
    finally:
        session.clear_progress()


def _dont_care(options: Options, problem: Formula | CNF) -> Formula:
    free = Or([parse(text, notation=options.notation) for text in options.dont_care])
    if isinstance(problem, CNF):
        numbers = range(1, problem._clauses.num_visible + 1)
        known = [problem.names.get(number, f"x{number}") for number in numbers]
    else:
        known = [atom.name for atom in problem.atoms()]
    if unknown := sorted({atom.name for atom in free.atoms()}.difference(known)):
        raise OptionError(f"--dont-care: {unknown_name(unknown[0], known)}")
    return free


def _numbered(formula: Formula, atoms: Sequence[Atom]) -> CNF:
    numbers: dict[Formula, int] = {atom: n for n, atom in enumerate(atoms, 1)}

    def members(node: Formula, kind: type[Formula], empty: Formula) -> tuple[Formula, ...]:
        return () if node is empty else node.args if isinstance(node, kind) else (node,)

    clauses = [
        [-numbers[x.args[0]] if isinstance(x, Not) else numbers[x] for x in members(c, Or, FALSE)]
        for c in members(formula, And, TRUE)
    ]
    return CNF(clauses, names={numbers[atom]: atom.name for atom in atoms})
