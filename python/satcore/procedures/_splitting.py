"""Splitting on the atoms of an arbitrary formula."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from satcore._inputs.problem import Problem, as_problem
from satcore._problems.result import Result
from satcore.clauses._cnf import CNF
from satcore.formula import FALSE, TRUE, Atom, Formula, pure_atoms as find_pure_atoms
from satcore.formula._semantics import truth_value
from satcore.formula._simplify import Simplifier
from satcore.formula._syntax.printer import abbreviate
from satcore.formula._walk import postorder
from satcore.procedures._budget import Budget, Meter, too_long, unknown_on_timeout
from satcore.procedures._conversion import Formulaic
from satcore.show._graph import NodeLook
from satcore.show._tree import Branch, Tree
from satcore.show._view import View

MAX_SUBFORMULAS = 500_000
MAX_SHOWN_NODES = 10_000
_LABEL_LENGTH = 400

Select: TypeAlias = Callable[[Formula], tuple[Atom | str, bool]]
Rule = Literal["start", "simplify", "split", "pure"]


class Split(NamedTuple):
    """A node: the formula that remains of its parent's under `assignment`."""

    depth: int
    rule: Rule
    assignment: dict[str, bool]
    formula: Formula


@dataclass(frozen=True, repr=False)
class SplittingTree(View):
    """The `nodes` in pre-order. The search ends at the first ⊤."""

    nodes: tuple[Split, ...]

    def _layout(self) -> Tree:
        looks: dict[Formula, NodeLook] = {TRUE: "good", FALSE: "bad"}
        branches = []
        for depth, rule, assignment, formula in self.nodes:
            arc = "simplified" if rule == "simplify" else _values(assignment)
            branches.append(
                Branch(
                    depth,
                    abbreviate(formula, _LABEL_LENGTH),
                    look=looks.get(formula, "plain" if depth else "given"),
                    arc=arc + " (pure)" * (rule == "pure"),
                    arc_look="dashed" if [*assignment.values()] == [False] else "plain",
                )
            )
        if self.nodes[-1].formula is not TRUE:
            return Tree(branches, ["Unsatisfiable: every branch ends in ⊥."])
        values = _values(_last_branch(self.nodes)) or "any assignment"
        return Tree(branches, [f"Satisfiable, by {values}."])


def _values(assignment: dict[str, bool]) -> str:
    return ", ".join(f"{Atom(name)} = {value:d}" for name, value in assignment.items())


def _last_branch(nodes: tuple[Split, ...]) -> dict[str, bool]:
    path: list[Split] = []
    for node in nodes:
        path[node.depth :] = [node]
    return {name: value for node in path for name, value in node.assignment.items()}


@unknown_on_timeout
def splitting(
    problem: Problem,
    *,
    select: Select | None = None,
    pure_atoms: bool = False,
    timeout: float | None = None,
    explain: bool = False,
) -> Result:
    """Gives an atom a value, simplifies and goes on; if that ends in ⊥, tries the other value.

    `select(formula)` returns the atom and the value to try first; by default, the leftmost atom
    and true. With `pure_atoms`, those are set before each choice. The limit is half a million
    subformulas simplified, and 10,000 nodes in an explanation. That has `nodes` in pre-order, each
    with `depth`, `rule`, `assignment` and `formula`.

    >>> import satcore as sc
    >>> print(splitting(sc.parse("(p → q) ∧ ¬q"), explain=True).explanation)
    (p → q) ∧ ¬q
    ├─ p = 1: q ∧ ¬q
    │  ├─ q = 1: ⊥
    │  └─ q = 0: ⊥
    └─ p = 0: ¬q
       ├─ q = 1: ⊥
       └─ q = 0: ⊤
    Satisfiable, by p = 0, q = 0.
    """
    budget = Budget(timeout)
    work = Meter(budget, "splitting", MAX_SUBFORMULAS, "subformulas simplified")
    problem = as_problem(problem)
    if isinstance(problem, CNF):
        work.spend(problem._clauses.num_literals)  # before they become a formula
    source = Formulaic(problem, budget)
    nodes: list[Split] = []
    branches = 0
    for node in _search(source.formula, select or _leftmost, pure_atoms, work):
        branches += node.rule == "split"
        if not explain:
            del nodes[node.depth :]
        elif len(nodes) == MAX_SHOWN_NODES:
            raise too_long(f"the splitting tree has more than {MAX_SHOWN_NODES:,} nodes")
        nodes.append(node)
    true = None
    if nodes[-1].formula is TRUE:
        true = [name for name, value in _last_branch(tuple(nodes)).items() if value]
    return source.result(true, SplittingTree(tuple(nodes)) if explain else None, branches=branches)


def _search(f: Formula, select: Select, pure_atoms: bool, work: Meter) -> Iterator[Split]:
    def reduced(formula: Formula, assignment: dict[str, bool]) -> Formula:
        simplifier = Simplifier()
        results = simplifier.results
        results.update((Atom(name), TRUE if value else FALSE) for name, value in assignment.items())
        size = 1
        for node in work.budget.watch(postorder(formula, results)):
            results[node] = simplifier.fold(node)
            size += max(1, len(node._parts) // 2)
        work.spend(size)
        return results[formula]

    yield Split(0, "start", {}, f)
    # A waiting node holds its parent's formula, so that a branch never taken costs nothing.
    waiting = [Split(1, "simplify", {}, f)]
    while waiting:
        depth, rule, assignment, parent = waiting.pop()
        formula = reduced(parent, assignment)
        if formula is parent:
            depth -= 1
        else:
            yield Split(depth, rule, assignment, formula)
        if formula is TRUE:
            return
        if pure_atoms and (pure := find_pure_atoms(formula)):
            waiting.append(Split(depth + 1, "pure", pure, formula))
        elif formula is not FALSE:
            name, first = _checked(select, formula)
            waiting += [Split(depth + 1, "split", {name: x}, formula) for x in (not first, first)]


def _leftmost(formula: Formula) -> tuple[Atom, bool]:
    while not isinstance(formula, Atom):
        formula = formula._parts[0]
    return formula, True


def _checked(select: Select, formula: Formula) -> tuple[str, bool]:
    match select(formula):
        case (Atom(name=name) | str(name), value):
            if select is not _leftmost and Atom(name) not in set(formula.atoms()):
                raise ValueError(f"select chose {name!r}, which is not in {formula!r}")
            return name, truth_value(value, "the value that select returns")
        case other:
            raise TypeError(f"select must return an atom and a truth value, not {other!r}")
