"""The native DPLL search, with its options and its observer."""

import os
from collections.abc import Callable, Iterable
from typing import Any, Literal

from satcore import _core
from satcore._errors import OptionError
from satcore._inputs.problem import Problem, as_problem
from satcore._limits import Progress
from satcore._problems.encoding import encode
from satcore._problems.proof_target import proof_argument
from satcore._problems.result import Result
from satcore.clauses._autarky import restrict
from satcore.clauses._cnf import CNF, numbers_by_name, wrap
from satcore.clauses._literals import as_literal, literal_text
from satcore.clauses._propagation import unit_propagate
from satcore.formula import Formula
from satcore.procedures._budget import Budget, too_long, unknown_on_timeout
from satcore.procedures._clausal import Clausal, literal_name
from satcore.procedures._search_tree import BRANCHINGS, SearchStep, SearchTree

MAX_SHOWN_STEPS = 20_000

_Event = tuple[str, int, int | None]


@unknown_on_timeout
def dpll(
    problem: Problem,
    *,
    branching: Literal["look-ahead", "jeroslow-wang", "first"] = "look-ahead",
    select: Callable[[CNF], int | str | Formula | None] | None = None,
    pure_literals: bool = False,
    assumptions: Iterable[int | Formula] = (),
    timeout: float | None = None,
    proof: str | os.PathLike[str] | None = None,
    binary_proof: bool = False,
    progress: Progress = None,
    explain: bool = False,
) -> Result:
    """Propagates units, chooses a literal, tries it, and after a conflict tries its negation.

    `branching` chooses by look-ahead, by Jeroslow and Wang's occurrence score, or the first open
    variable. `select(clauses)` overrides it: it gets the clauses that remain, and returns the
    literal to try (a number, a name such as `"¬A"`, or a formula) or `None` to leave the choice.
    With `pure_literals`, those are set before each choice. The other options are as for `solve`.

    The search has no limit, and an explanation has one of 20,000 `steps`. Each has `kind`,
    `literal`, `clause` and `depth`; `assignment` is the partial one that the search ends on.

    >>> cnf = CNF.parse("{{¬A, B, C}, {¬B, C}, {¬B, ¬C}, {A, ¬B, ¬C}}")
    >>> print(dpll(cnf, branching="first", explain=True).explanation)
    start
    └─ A                decision
       ├─ B             decision
       │  ├─ C          by {¬B, C}
       │  └─ conflict   {¬B, ¬C}
       └─ ¬B            other value
          ├─ C          by {¬A, B, C}
          └─ satisfied
    Satisfiable, by A, ¬B, C.
    """
    budget, target = Budget(timeout), proof_argument(proof, binary_proof)
    source = as_problem(problem)
    # A proof is about the clauses that `check_proof` expects.
    encoded = (
        None if proof is None or isinstance(source, CNF) else encode(source, (), budget.deadline)
    )
    clausal = Clausal(source if encoded is None else wrap(encoded.clauses), budget, assumptions)
    if encoded is not None:
        clausal.restate = lambda model: encoded.model(model._assignment)
    cnf = clausal.cnf
    if proof is not None and clausal.assumptions:
        raise OptionError("a proof refutes the problem alone: add the assumptions to the problem")
    if not explain and select is None:
        answer = _core.solve(
            cnf._clauses,
            clausal.assumptions,
            "dpll",
            0,
            target,
            budget.remaining(),
            progress,
            branching=branching,
            pure_literals=pure_literals,
        )
        return clausal.native_result(answer)
    if proof is not None or progress is not None:
        raise OptionError("proof and progress cannot be combined with explain or select")
    answer, events, ending = _core.trace_dpll(
        cnf._clauses,
        clausal.assumptions,
        branching=branching,
        pure_literals=pure_literals,
        choose=None if select is None else _chooser(select, cnf),
        max_steps=MAX_SHOWN_STEPS if explain else None,
        timeout=budget.remaining(),
    )
    if explain and events is None:
        raise _too_many_steps()
    if events is None or (answer.assignment is None and answer.core is None):
        return clausal.native_result(answer)
    assignment = None if ending is None else tuple(ending)
    tree = SearchTree(cnf, clausal.definitions, _steps(cnf, events, budget), assignment)
    return clausal.native_result(answer, tree)


def _too_many_steps() -> Exception:
    return too_long(f"the search tree has more than {MAX_SHOWN_STEPS:,} steps")


def _chooser(select: Callable[[CNF], Any], cnf: CNF) -> Callable[[list[int]], int | None]:
    numbers = numbers_by_name(cnf)

    def choose(true: list[int]) -> int | None:
        if (choice := select(restrict(cnf, true))) is None:
            return None
        literal = as_literal(literal_name(choice), numbers)
        if literal in true or -literal in true:
            raise ValueError(f"select chose {literal_text(cnf, literal)}, which has a value")
        return literal

    return choose


def _steps(cnf: CNF, events: list[_Event], budget: Budget) -> tuple[SearchStep, ...]:
    steps = []
    true: list[int] = []
    branchings: list[tuple[int, bool]] = []  # where each starts in `true`, and if it is a flip
    for event in events:
        budget.check()
        for kind, literal, clause in (
            _failure(cnf, true, event[1]) if event[0] == "failed" else [event]
        ):
            if kind == "flip":
                while branchings[-1][1]:
                    branchings.pop()
                del true[branchings.pop()[0] :]
            if kind in BRANCHINGS:
                branchings.append((len(true), kind == "flip"))
            if kind != "conflict":
                true.append(literal)
            steps.append(SearchStep(kind, literal or None, clause, len(branchings)))
        if len(steps) > MAX_SHOWN_STEPS:
            raise _too_many_steps()
    return tuple(steps)


def _failure(cnf: CNF, true: list[int], literal: int) -> list[_Event]:
    """The search only says that a literal fails. This is the branch that shows why."""
    propagation = unit_propagate(cnf, [*true, literal])
    conflict = propagation.conflict_clause
    assert conflict is not None, "a failed literal propagates to a conflict"
    needed = set(cnf[conflict])
    backwards: list[_Event] = [("flip", -literal, None), ("conflict", 0, conflict)]
    for implied, reason in reversed(propagation.reasons.items()):
        if -implied in needed:
            needed.update(cnf[reason])
            backwards.append(("propagation", implied, reason))
    return [("probe", literal, None), *reversed(backwards)]
