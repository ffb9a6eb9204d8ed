"""Resolution and its strategies."""

from typing import Literal

from satcore._inputs.problem import Problem
from satcore._problems.result import Result, Status
from satcore.clauses._classes import classify
from satcore.clauses._cnf import CNF
from satcore.clauses._propagation import unit_propagate
from satcore.clauses._resolvents import Clause, is_tautology, resolve
from satcore.procedures._budget import Budget, Meter, unknown_on_timeout
from satcore.procedures._clausal import Clausal
from satcore.procedures._derivation import Derivation, Inference, trimmed
from satcore.procedures._linear import MAX_LITERALS, LinearSearch
from satcore.procedures._saturation import Saturation


@unknown_on_timeout
def resolution(
    problem: Problem,
    *,
    strategy: Literal["saturation", "linear", "linear-input"] = "saturation",
    drop_redundant: bool = True,
    timeout: float | None = None,
    explain: bool = False,
) -> Result:
    """Searches for a derivation of the empty clause □.

    - `"saturation"` adds resolvents until □ appears or nothing is new. Unless `drop_redundant` is
      false, it drops tautologies and subsumed clauses. Its limits are 200,000 resolvents and ten
      million subsumption tests.
    - `"linear"` always resolves the latest resolvent, with an input or an earlier clause. Its
      limit is two million visits to literals.
    - `"linear-input"` resolves it with inputs only. That is complete for Horn clauses; on others,
      finding no refutation is UNKNOWN. It has the same limit.

    The explanation has `steps`, each with `clause`, `parents` (counted from 1) and `variable`.
    They are trimmed to what □ needs, or else derive the `saturated` set.

    >>> from satcore import CNF
    >>> print(resolution(CNF.parse("{{¬rain, wet}, {rain}, {¬wet}}"), explain=True).explanation)
    #  clause        from
    ─────────────────────────────
    1  {¬rain, wet}  input
    2  {rain}        input
    3  {¬wet}        input
    4  {¬rain}       1, 3 on wet
    5  □             2, 4 on rain
    Unsatisfiable: □ is derived.
    """
    if strategy not in (strategies := ("saturation", "linear", "linear-input")):
        raise ValueError(f"unknown strategy {strategy!r}: choose from {', '.join(strategies)}")
    if strategy != "saturation" and not drop_redundant:
        raise ValueError('drop_redundant is an option of strategy="saturation" only')
    budget = Budget(timeout)
    clausal = Clausal(problem, budget)
    clauses = list(dict.fromkeys(map(frozenset, budget.watch(clausal.cnf))))
    wanted = list(range(len(clauses)))
    saturated = None
    true: set[int] | None
    verdict = f"Satisfiable: there is no {strategy.replace('-', ' ')} refutation."
    if strategy == "saturation":
        saturation = Saturation(clauses, drop_redundant, budget)
        empty, inferences = saturation.run(), saturation.inferences
        true = saturation.model() if empty is None else None
        wanted, saturated = sorted(saturation.active), saturation.active.values()
        verdict = "Satisfiable: the set is saturated, and □ is not in it."
    elif strategy == "linear":
        search = LinearSearch(clauses, budget)
        empty, inferences, true = search.run(), search.inferences, set(search.autarky)
    else:
        empty, inferences, true = _refute_by_inputs(clauses, budget)
        if empty is None and not classify(c for c in clauses if not is_tautology(c)).horn:
            true = None
            verdict = "Unknown: there is no linear input refutation, but the clauses are not Horn."
    if empty is not None:
        true, wanted, saturated, verdict = None, [empty], None, "Unsatisfiable: □ is derived."
    explanation = None
    if explain:
        steps = trimmed(inferences, wanted)
        final = None
        if saturated is not None:
            kept = set(saturated)
            final = tuple(step.clause for step in steps if frozenset(step.clause) in kept)
        explanation = Derivation(clausal.cnf, clausal.definitions, steps, final, verdict)
    stats = {"resolvents": len(inferences) - len(clauses)}
    if empty is None and true is None:
        return Result(Status.UNKNOWN, stats=stats, explanation=explanation)
    return clausal.result(true, explanation, **stats)


def _refute_by_inputs(
    clauses: list[Clause], budget: Budget
) -> tuple[int | None, list[Inference], set[int]]:
    """The position of □, the inferences, and the literals that propagation makes true.

    By Chang's theorem an input refutation exists exactly when unit propagation finds a conflict,
    and resolving the false clause with the reasons, latest first, is one.
    """
    inferences = [Inference(clause) for clause in budget.watch(clauses)]
    propagation = unit_propagate(CNF(budget.watch(clauses)))
    centre = propagation.conflict_clause
    if centre is not None:
        work = Meter(budget, "linear input resolution", MAX_LITERALS, "visits to literals")
        for literal, side in reversed(propagation.reasons.items()):
            if -literal in (clause := inferences[centre].clause):
                work.spend(len(clause))
                resolvent = resolve(clauses[side], clause, literal)
                inferences.append(Inference(resolvent, (centre, side), abs(literal)))
                centre = len(inferences) - 1
    return centre, inferences, set(propagation.literals)
