"""Validity, entailment and equivalence: each is a search for a counterexample."""

from __future__ import annotations

from collections.abc import Iterable
from time import monotonic
from typing import TYPE_CHECKING, Any

from satcore._limits import time_left
from satcore._problems.model import Model, clause_model
from satcore._problems.names import has_unnamed
from satcore._problems.problem import Problem, as_problem
from satcore._problems.result import UNKNOWN, UNSAT, Verdict
from satcore._solving.solve import solve
from satcore.clauses._cnf import CNF, numbers_by_name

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
    start = monotonic()
    one, other = (
        solve(problem, method=method, timeout=time_left(timeout, start))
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
    start = monotonic()
    left, right = as_problem(first), as_problem(second)
    shared, stand_ins = None, dict[int, str]()
    question: Formula | CNF
    if isinstance(left, CNF) and isinstance(right, CNF) and _share_numbers(left, right):
        _refuse_auxiliaries(*([left, right] if both_ways else [right]))
        num_vars = max(left._clauses.num_visible, right.num_vars)
        shared = CNF((), num_vars, names={**left.names, **right.names})
        question = _clause_question(CNF(left, num_vars, names=shared.names), right, both_ways)
    else:
        if isinstance(left, CNF) != isinstance(right, CNF):
            stand_ins = _stand_ins(left, right)
        question = _formula_question(left, right, stand_ins, both_ways)
    result = solve(question, method=method, timeout=time_left(timeout, start), explain=explain)
    model: Model | None = result.model
    if model is not None and shared is not None:
        model = clause_model(shared, model._assignment)
    elif model is not None and stand_ins:
        model = _without_stand_ins(model, left if isinstance(left, CNF) else right, stand_ins)
    holds = None if result.status is UNKNOWN else result.status is UNSAT
    return Verdict(holds, model, result.explanation)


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


def _formula_question(
    left: Formula | CNF, right: Formula | CNF, stand_ins: dict[int, str], both_ways: bool
) -> Formula:
    from satcore.formula import And, Iff

    first, second = _as_formula(left, stand_ins), _as_formula(right, stand_ins)
    if both_ways:
        return ~Iff(first, second)
    if isinstance(left, CNF) and not len(left) and not left.num_vars:
        return ~second
    return And(first, ~second)


def _stand_ins(left: Any, right: Any) -> dict[int, str]:
    """Unused names for the unnamed variables of a `CNF` that meets a formula."""
    cnf, formula = (left, right) if isinstance(left, CNF) else (right, left)
    if not cnf.names or not has_unnamed(cnf):
        return {}
    taken = [*cnf.names.values(), *(atom.name for atom in formula.atoms())]
    prefix = "x"
    while any(name.startswith(prefix) for name in taken):
        prefix += "_"
    unnamed = {abs(literal) for clause in cnf for literal in clause} - cnf.names.keys()
    return {number: f"{prefix}{number}" for number in unnamed}


def _without_stand_ins(model: Model, cnf: Any, stand_ins: dict[int, str]) -> Model:
    values: dict[Any, bool] = dict(model)
    for number in range(1, cnf.num_vars + 1):
        values[number] = values.pop(cnf.names.get(number, stand_ins.get(number)), False)
    numbered = Model(values)
    numbered._aliases = numbers_by_name(cnf)
    return numbered


def _as_formula(problem: Formula | CNF, stand_ins: dict[int, str]) -> Formula:
    from satcore.formula import And, Atom, Or

    if not isinstance(problem, CNF):
        return problem
    _refuse_auxiliaries(problem)
    if not stand_ins and has_unnamed(problem):
        raise TypeError("to be compared by names, clauses need a name for each of their variables")
    atoms = {number: Atom(name) for number, name in {**stand_ins, **problem.names}.items()}
    return And(Or(atoms[x] if x > 0 else ~atoms[-x] for x in clause) for clause in problem)
