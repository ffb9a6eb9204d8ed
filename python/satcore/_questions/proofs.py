"""Checking proofs."""

from __future__ import annotations

import os
from time import monotonic

from satcore import _core
from satcore._inputs.assumptions import Assumptions, as_sequence, names_of
from satcore._inputs.problem import Problem, as_problem
from satcore._limits import deadline_after, time_left
from satcore._problems.encoding import encode
from satcore._problems.proof_target import proof_argument
from satcore._problems.result import Verdict


def check_proof(
    cnf: Problem,
    proof: str | os.PathLike[str],
    *,
    assumptions: Assumptions = (),
    lrat: str | os.PathLike[str] | None = None,
    binary_proof: bool = False,
    timeout: float | None = None,
) -> Verdict:
    """Whether the file `proof` holds for the problem. The verdict's `explanation` says why.

    The file is a DRAT or LRAT refutation, text or binary, or a model in a solver's `s` and `v`
    lines. Such lines may also surround a proof; if they state a model, that is what is checked.
    The checker shares no solving code. A formula stands for the clauses that `solve` makes of it,
    and `assumptions` for unit clauses after them. With `lrat`, a verified DRAT proof is written to
    that path as trimmed LRAT; in text, unless `binary_proof`.

    >>> import satcore as sc
    >>> clauses = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
    >>> sc.solve(clauses, proof="example.drat")
    Result(UNSAT)
    >>> check_proof(clauses, "example.drat")
    Verdict(True, explanation='the DRAT proof refutes the problem')
    >>> bool(check_proof(clauses[1:], "example.drat"))
    False
    """
    start, problem = monotonic(), as_problem(cnf)
    items = as_sequence(assumptions, lambda: names_of(problem))
    path, target = os.fsdecode(proof), proof_argument(lrat, binary_proof)
    if lrat is not None and os.path.isfile(lrat) and os.path.samefile(lrat, path):
        raise FileExistsError(f"{path} is the proof to check, and would be lost; name another lrat")
    try:
        clauses, _, literals, *_ = encode(problem, items, deadline_after(time_left(timeout, start)))
    except TimeoutError:
        return Verdict(None, explanation="the time ran out")
    holds, reason = _core.check(clauses, literals, path, target, (time_left(timeout, start), None))
    return Verdict(holds, explanation=reason)
