"""Validity, entailment and equivalence: each is a search for a counterexample."""

from __future__ import annotations

from collections.abc import Iterable
from time import monotonic
from typing import TYPE_CHECKING

from satcore._core import Clauses
from satcore._inputs.names import Vocabulary, atom_names, check_atoms, has_unnamed, largest_number
from satcore._inputs.problem import (
    Mixture,
    Problem,
    Whole,
    as_one_formula,
    as_problem,
    by_names,
    keeps_apart,
    sides,
)
from satcore._limits import Progress, time_left, watching
from satcore._problems.model import Model, clause_model
from satcore._problems.result import UNKNOWN, UNSAT, Verdict
from satcore._solving.methods import NATIVE_METHODS
from satcore._solving.solve import solve
from satcore.clauses._cnf import CNF, wrap

if TYPE_CHECKING:
    from satcore.formula import Formula


def valid(
    problem: Problem, *, method: str = "auto", timeout: float | None = None, explain: bool = False
) -> Verdict:
    """Whether every assignment satisfies the problem. The options are those of `solve`.

    >>> import satcore as sc
    >>> sc.valid(sc.parse("p | ~p")), sc.valid(sc.parse("p -> q"))
    (Verdict(True), Verdict(False, counterexample=Model({'p': True, 'q': False})))
    """
    return entails((), problem, method=method, timeout=timeout, explain=explain)


def entails(
    premises: Problem,
    conclusion: Problem,
    *,
    method: str = "auto",
    timeout: float | None = None,
    explain: bool = False,
) -> Verdict:
    """Whether every model of the premises satisfies the conclusion.

    A name means the same variable on both sides. Variables without one are matched by number.

    >>> import satcore as sc
    >>> p, q = sc.atoms("p q")
    >>> bool(sc.entails([p, p >> q], q)), sc.entails([q, p >> q], p).counterexample
    (True, Model({'q': True, 'p': False}))
    """
    return _refute(premises, conclusion, False, method, timeout, explain)


def equivalent(
    first: Problem,
    second: Problem,
    *,
    method: str = "auto",
    timeout: float | None = None,
    explain: bool = False,
) -> Verdict:
    """Whether no assignment satisfies one problem and not the other.

    >>> import satcore as sc
    >>> sc.equivalent(sc.parse("p -> q"), sc.parse("~q -> ~p"))
    Verdict(True)
    """
    return _refute(first, second, True, method, timeout, explain)


def equisatisfiable(
    first: Problem, second: Problem, *, method: str = "auto", timeout: float | None = None
) -> Verdict:
    """Whether both problems have a model or neither has. A counterexample is the one's model.

    >>> import satcore as sc
    >>> f = sc.parse("p | q & r")
    >>> sc.equisatisfiable(f, sc.tseitin(f).cnf)
    Verdict(True)
    """
    start, watch = monotonic(), _watch(method, False, first, second)
    one, other = (
        solve(problem, method=method, timeout=time_left(timeout, start), progress=watch)
        for problem in (as_problem(first), as_problem(second))
    )
    if UNKNOWN in (one.status, other.status):
        return Verdict(None)
    if one.status is other.status:
        return Verdict(True)
    return Verdict(False, one.model if one else other.model)


def _refute(
    first: Problem,
    second: Problem,
    both_ways: bool,
    method: str,
    timeout: float | None,
    explain: bool,
) -> Verdict:
    """Looks for a model of `first` and not `second`, or also the other way round."""
    start, watch = monotonic(), _watch(method, explain, first, second)
    left, right = as_problem(first), as_problem(second)
    shared = None
    question: Whole
    if isinstance(left, CNF) and isinstance(right, CNF) and _share_numbers(left, right):
        _refuse_auxiliaries(*([left, right] if both_ways else [right]))
        num_vars = max(left._clauses.num_visible, right.num_vars)
        shared = CNF((), num_vars, names={**left.names, **right.names})
        question = _clause_question(CNF(left, num_vars, names=shared.names), right, both_ways)
    else:
        apart = keeps_apart(first) or keeps_apart(second)
        question = _formula_question(left, right, both_ways, apart)
    timeout = time_left(timeout, start)
    result = solve(question, method=method, timeout=timeout, explain=explain, progress=watch)
    model: Model | None = result.model
    if model is not None and shared is not None:
        model = clause_model(shared, model._assignment)
    holds = None if result.status is UNKNOWN else result.status is UNSAT
    return Verdict(holds, model, result.explanation)


def _watch(method: str, explain: bool, *problems: Problem) -> Progress:
    return watching(None, *problems) if method in NATIVE_METHODS and not explain else None


def _share_numbers(left: CNF, right: CNF) -> bool:
    if not left.names or not right.names or left.names == right.names:
        return True
    both = {**left.names, **right.names}
    agree = left.names.items() <= both.items() and len(set(both.values())) == len(both)
    return agree and (has_unnamed(left) or has_unnamed(right))


def _refuse_auxiliaries(*clause_sets: CNF) -> None:
    if any(cnf._clauses.num_visible < cnf.num_vars for cnf in clause_sets):
        raise ValueError("clauses read from XOR lines can only be the premises of other clauses")


def _clause_question(left: CNF, right: CNF, both_ways: bool) -> CNF:
    if not both_ways:
        return CNF([*left, *_negation(right, left.num_vars)], left.num_vars, names=left.names)
    side = left.num_vars + 1  # which of the two holds; the other then fails
    clauses = [[*clause, -side] for clause in left] + [[*clause, side] for clause in right]
    return CNF(clauses + _negation([*left, *right], side), side, names=left.names)


def _negation(clauses: Iterable[list[int]], num_vars: int) -> list[list[int]]:
    """Clauses that make one of `clauses` false, with new variables after `num_vars`."""
    given = list(clauses)
    if len(given) == 1:
        return [[-literal] for literal in given[0]]
    negation, some_is_false = [], []
    for clause in given:
        if len(clause) == 1:
            some_is_false.append(-clause[0])
        else:
            num_vars += 1
            some_is_false.append(num_vars)
            negation += [[-num_vars, -literal] for literal in clause]
    return [*negation, some_is_false]


def _formula_question(left: Whole, right: Whole, both_ways: bool, apart: bool) -> Whole:
    from satcore.formula import And, Iff

    first, second = as_one_formula(left), as_one_formula(right)
    sets = [sides(left)[0], sides(right)[0]]
    variables = _variables(sets, first & second)
    for cnf in () if apart or variables.names else sets:
        check_atoms(cnf, atom_names([first, second]))
    first, second = by_names(first, variables), by_names(second, variables)
    if both_ways:
        question = ~Iff(first, second)
    elif isinstance(left, CNF) and not len(left) and not left.num_vars:
        question = ~second
    else:
        question = And(first, ~second)
    return Mixture(variables, question) if variables.num_vars else question


def _variables(sets: list[CNF], formula: Formula) -> CNF:
    """The numbered variables of both sides, or none if all that occur go by their names."""
    if not largest_number([formula]):
        return CNF()
    vocabulary = Vocabulary()
    # Unnamed variables are known by their numbers, so the side that has some sets the numbering.
    ordered = sorted(sets, key=lambda cnf: len(cnf.names) == cnf.num_vars)
    aligned = vocabulary.absorb_all([wrap(cnf._clauses, dict(cnf.names)) for cnf in ordered], 0)
    return vocabulary.onto(Clauses((), max(clauses.num_visible for clauses in aligned)))
