"""The optimisers. Each loads a problem, and returns the function that solves it.

`limit` is set only where the best model so far is wanted. A status is OPTIMUM, SAT, UNSAT or
UNKNOWN, and comes with the true variables, and with the cost if the solver is to be held to one.
"""

import io
import re
from collections import Counter
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial
from typing import Any, NamedTuple

from .problems import COMPARISONS, Problem, Terms


class Answer(NamedTuple):
    status: str
    true: list[int] | None = None
    cost: int | None = None


class Job(NamedTuple):
    problem: Problem
    arguments: list[str]
    """Those of `satcore solve` for the file of the problem, if it has one."""
    limit: float | None


# The second step, which reads the answer, is not timed.
Solve = Callable[[], Callable[[], Answer]]


def satcore(job: Job) -> Solve:
    """The command, within this process. Its time includes reading the file."""
    from satcore.cli import main

    limit = [] if job.limit is None else ["--timeout", str(job.limit)]

    def solve() -> Callable[[], Answer]:
        with redirect_stdout(io.StringIO()) as output:
            if main(["solve", "-q", *job.arguments, *limit]) not in (0, 10, 20, 30):
                raise SystemExit(1)
        return partial(_printed_answer, output)

    return solve


def _printed_answer(output: io.StringIO) -> Answer:
    lines = output.getvalue()
    status = re.findall(r"(?m)^s (\w+)", lines)[0].removesuffix("ISFIABLE")
    values, costs = " ".join(re.findall(r"(?m)^v ?(.*)", lines)), re.findall(r"(?m)^o (.*)", lines)
    true = [int(word[1:]) for word in values.split() if word[0] == "x"]
    if "x" not in values:
        true = [number for number, digit in enumerate(values, 1) if digit == "1"]
    return Answer(status, true, int(costs[-1]) if costs else None)


def satcore_formulas(job: Job) -> Solve:
    """The library, with the problem written as formulas."""
    import satcore as sc

    problem = job.problem
    atoms = [sc.Atom("x", number) for number in range(problem.num_vars + 1)]
    literal = [*atoms, *(~atom for atom in reversed(atoms[1:]))].__getitem__
    kinds = {">=": sc.AtLeast, "<=": sc.AtMost, "=": sc.Exactly}
    rules = [sc.Or(map(literal, clause)) for clause in problem.hard]
    for terms, comparison, bound in problem.constraints:
        weights, literals = zip(*terms, strict=True)
        rules.append(kinds[comparison](bound, [*map(literal, literals)], weights))
    broken = [~sc.Or(map(literal, clause)) for _, clause in problem.soft]
    cost = sc.Sum(broken, [weight for weight, _ in problem.soft]) + problem.offset

    def answer(result: Any) -> Answer:
        if not result:
            return Answer("UNSAT")
        true = [number for number, atom in enumerate(atoms) if result.model.get(atom)]
        return Answer("OPTIMUM", true, getattr(result, "value", None))

    return lambda: partial(answer, sc.minimize(rules, cost) if problem.soft else sc.solve(rules))


def _as_wcnf(problem: Problem) -> Any:
    from pysat.card import CardEnc
    from pysat.formula import WCNF

    formula = WCNF()
    formula.nv = problem.num_vars
    formula.extend(problem.hard)
    encoders = {">=": CardEnc.atleast, "<=": CardEnc.atmost, "=": CardEnc.equals}
    for terms, comparison, bound in problem.constraints:
        if any(weight != 1 for weight, _ in terms):
            raise NotImplementedError
        literals = [literal for _, literal in terms]
        formula.extend(encoders[comparison](literals, bound, top_id=formula.nv).clauses)
    for weight, clause in problem.soft:
        formula.append(clause, weight)
    return formula


def _from_literals(model: list[int] | None, status: str = "OPTIMUM") -> Answer:
    return Answer("UNSAT") if model is None else Answer(status, [x for x in model if x > 0])


def rc2(job: Job) -> Solve:
    """Stratified where the weights differ, as its own command chooses."""
    from pysat.examples.rc2 import RC2, RC2Stratified

    formula = _as_wcnf(job.problem)
    kind = RC2Stratified if len(set(formula.wght)) > 1 else RC2
    solver = kind(formula, adapt=True, exhaust=True, minz=True)
    return lambda: partial(_from_literals, solver.compute())


def _in_hermax(name: str, job: Job) -> Solve:
    """Repeated soft units are merged, since hermax would keep only the last weight."""
    from hermax import incremental

    problem, merged = job.problem, Counter[tuple[int, ...]]()
    for weight, clause in problem.soft:
        merged[*clause,] += weight
    soft = [(weight, [*clause]) for clause, weight in merged.items()]
    formula = _as_wcnf(Problem(problem.num_vars, problem.hard, problem.constraints, soft))
    solver = getattr(incremental, name)(formula)

    def answer() -> Answer:
        status = solver.get_status().name
        if status in ("OPTIMUM", "INTERRUPTED_SAT"):
            return _from_literals(solver.get_model(), status.removeprefix("INTERRUPTED_"))
        return Answer("UNSAT" if status == "UNSAT" else "UNKNOWN")

    return lambda: (solver.solve(time_limit=job.limit), answer)[1]


def wmaxcdcl(job: Job) -> Solve:
    """The engine itself: through hermax's wrapper, long soft clauses give wrong optima."""
    from hermax.core.wmaxcdcl import WMaxCDCL

    formula, engine = _as_wcnf(job.problem), WMaxCDCL()
    for _ in range(formula.nv):
        engine.newVar()
    engine.setNInputVars(formula.nv)
    for clause in formula.hard:
        engine.addClause(clause, None)
    for clause, weight in zip(formula.soft, formula.wght, strict=True):
        engine.addClause(clause, weight)
    return lambda: partial(_from_literals, engine.getModel() if engine.solve(None) else None)


def _on_variables(terms: Terms) -> tuple[Terms, int]:
    """The same sum without negations, and its constant."""
    positive = [(weight if literal > 0 else -weight, abs(literal)) for weight, literal in terms]
    return positive, sum(weight for weight, literal in terms if literal < 0)


def _linear(problem: Problem) -> tuple[int, list[list[int]], Terms]:
    """The variables, the clauses, and the cost as terms, once each long soft clause is relaxed."""
    relaxed, costs = Problem(problem.num_vars, problem.hard.copy()), []
    for weight, clause in problem.soft:
        costs.append((weight, -clause[0] if len(clause) == 1 else relaxed.new_var()))
        if len(clause) > 1:
            relaxed.hard.append([*clause, relaxed.num_vars])
    return relaxed.num_vars, relaxed.hard, costs


def cpsat(job: Job) -> Solve:
    from ortools.sat.python import cp_model

    num_vars, clauses, costs = _linear(job.problem)
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    variables = [model.new_bool_var("") for _ in range(num_vars + 1)]

    def total(terms: Terms) -> Any:
        positive, constant = _on_variables(terms)
        weights = [weight for weight, _ in positive]
        if sum(map(abs, weights)) >= 2**62:
            raise NotImplementedError
        return (
            cp_model.LinearExpr.weighted_sum([variables[x] for _, x in positive], weights)
            + constant
        )

    for clause in clauses:
        model.add_bool_or([variables[x] if x > 0 else ~variables[-x] for x in clause])
    for terms, comparison, bound in job.problem.constraints:
        model.add(COMPARISONS[comparison](total(terms), bound))
    if costs:
        model.minimize(total(costs))
    solver.parameters.num_workers = 1
    if job.limit is not None:
        solver.parameters.max_time_in_seconds = job.limit

    def answer(status: Any) -> Answer:
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return Answer("UNSAT" if status == cp_model.INFEASIBLE else "UNKNOWN")
        true = [number for number, variable in enumerate(variables) if solver.value(variable)]
        return Answer("OPTIMUM" if status == cp_model.OPTIMAL else "SAT", true)

    return lambda: partial(answer, solver.solve(model))


def exact(job: Job) -> Solve:
    from exact import Exact

    num_vars, clauses, costs = _linear(job.problem)
    solver, names = Exact([("verbosity", "0")]), [*map(str, range(1, num_vars + 1))]
    for name in names:
        solver.addVariable(name)
    as_constraints = [([(1, literal) for literal in clause], ">=", 1) for clause in clauses]
    for terms, comparison, bound in [*as_constraints, *job.problem.constraints]:
        positive, constant = _on_variables(terms)
        limits = comparison != "<=", bound - constant, comparison != ">=", bound - constant
        solver.addConstraint([(weight, str(x)) for weight, x in positive], *limits)
    if costs:
        solver.setObjective([(weight, str(x)) for weight, x in _on_variables(costs)[0]])

    def answer(state: str) -> Answer:
        is_done = state != "TIMEOUT"
        if not solver.hasSolution():
            return Answer("UNSAT" if is_done else "UNKNOWN")
        values = enumerate(solver.getLastSolutionFor(names), 1)
        return Answer("OPTIMUM" if is_done else "SAT", [number for number, true in values if true])

    return lambda: partial(answer, solver.runFull(bool(costs), job.limit or 0))


def z3(job: Job) -> Solve:
    import z3

    problem = job.problem
    atoms = [z3.Bool(f"x{number}") for number in range(problem.num_vars + 1)]
    literal = [*atoms, *(z3.Not(atom) for atom in reversed(atoms[1:]))].__getitem__
    solver = z3.Optimize() if problem.soft else z3.SolverFor("QF_FD")
    solver.add([z3.Or([*map(literal, clause)]) for clause in problem.hard])
    kinds = {">=": z3.PbGe, "<=": z3.PbLe, "=": z3.PbEq}
    for terms, comparison, bound in problem.constraints:
        solver.add(kinds[comparison]([(literal(x), weight) for weight, x in terms], bound))
    for weight, clause in problem.soft:
        solver.add_soft(z3.Or([*map(literal, clause)]), weight)

    def answer(status: Any) -> Answer:
        if status != z3.sat:
            return Answer("UNSAT" if status == z3.unsat else "UNKNOWN")
        model = solver.model()
        return Answer("OPTIMUM", [n for n, atom in enumerate(atoms) if z3.is_true(model[atom])])

    return lambda: partial(answer, solver.check())


SOLVERS: dict[str, Callable[[Job], Solve]] = {
    "satcore": satcore,
    "satcore-formulas": satcore_formulas,
    "uwrmaxsat": partial(_in_hermax, "UWrMaxSAT"),
    # The other anytime solvers of hermax 1.2 give neither model nor cost when they are stopped.
    "coretrail": partial(_in_hermax, "CoreTrail"),
    **{each.__name__: each for each in (wmaxcdcl, rc2, cpsat, exact, z3)},
}
