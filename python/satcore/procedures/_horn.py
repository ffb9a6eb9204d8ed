"""Forward chaining on Horn clauses."""

from array import array
from dataclasses import dataclass
from typing import NamedTuple

from satcore._inputs.problem import Problem
from satcore._problems.result import Result
from satcore.clauses._cnf import CNF
from satcore.procedures._budget import Budget, unknown_on_timeout
from satcore.procedures._clausal import Clausal, ClauseView, literal_table, misfit
from satcore.show._graph import Arc, Graph, Node
from satcore.show._table import Table

_NONE = -1


class Fact(NamedTuple):
    """A variable, and the index of the clause that derives it from earlier facts."""

    variable: int
    clause: int


@dataclass(frozen=True, repr=False)
class HornChain(ClauseView):
    """The `facts` in the order of their derivation.

    `goal` is the index of the clause that they violate, and then only the facts that it needs
    are listed. If it is `None`, they are the least model.
    """

    facts: tuple[Fact, ...]
    goal: int | None

    def _body(self, clause: int) -> list[int]:
        return [-literal for literal in dict.fromkeys(self.cnf[clause]) if literal < 0]

    def _rule(self, head: str, clause: int) -> str:
        body = " ∧ ".join(map(self.name, self._body(clause)))
        return f"{body} → {head}" if body else head

    def _lines(self) -> list[tuple[str, int, list[int]]]:
        """What each line derives, by which clause, and from which earlier lines."""
        line_of = {fact.variable: line for line, fact in enumerate(self.facts)}
        heads = [(self.name(variable), clause) for variable, clause in self.facts]
        heads += [] if self.goal is None else [("⊥", self.goal)]
        return [(head, by, [line_of[each] for each in self._body(by)]) for head, by in heads]

    def _conclusion(self) -> str:
        if self.goal is not None:
            return f"Unsatisfiable: the goal {self._clause(self.cnf[self.goal])} is violated."
        return f"The least model is {{{self._list(fact.variable for fact in self.facts)}}}."

    def _layout(self) -> Table:
        rows = [
            [str(number), head, self._rule(head, clause), ", ".join(str(n + 1) for n in used)]
            for number, (head, clause, used) in enumerate(self._lines(), 1)
        ]
        marked = [] if self.goal is None else [len(self.facts)]
        return Table(["#", "fact", "by the clause", "from"], rows, "rlll", self._caption(), marked)

    def _picture(self) -> Graph:
        nodes, arcs = [], []
        for line, (head, clause, used) in enumerate(self._lines()):
            node = Node(head, self._rule(head, clause)) if used else Node(head, "fact", "given")
            nodes.append(node._replace(look="bad") if clause == self.goal else node)
            arcs += [Arc(premise, line) for premise in used]
        return Graph(nodes, arcs, caption=self._caption(), sideways=True)


@unknown_on_timeout
def horn(problem: Problem, *, timeout: float | None = None, explain: bool = False) -> Result:
    """Decides Horn clauses in linear time. The model is the least one.

    A clause with two positive literals raises `ValueError`. The explanation has `facts`, each a
    `variable` and the index of its `clause` in `cnf`, and the index of the violated `goal`.

    >>> import satcore as sc
    >>> print(horn(sc.parse("a ∧ (a → b) ∧ (c → d)"), explain=True).explanation)
    #  fact  by the clause  from
    ────────────────────────────
    1  a     a
    2  b     a → b          1
    The least model is {a, b}.
    """
    budget = Budget(timeout)
    clausal = Clausal(problem, budget, equivalent=True)
    reasons, goal = _chain_forward(clausal.cnf, budget)
    explanation = None
    if explain:
        facts = list(map(Fact._make, budget.watch(reasons.items())))
        if goal is not None:
            facts = _needed(clausal.cnf, facts, goal, budget)
        explanation = HornChain(clausal.cnf, clausal.definitions, tuple(facts), goal)
    return clausal.result(list(reasons) if goal is None else None, explanation, facts=len(reasons))


def _chain_forward(cnf: CNF, budget: Budget) -> tuple[dict[int, int], int | None]:
    """Dowling and Gallier's algorithm: each clause counts its premises that are not yet facts."""
    heads, missing, ready, next_use, user = (array("i") for _ in range(5))
    # The clauses that wait for a variable form a linked list. Flat arrays keep the garbage
    # collector out of it, and more of the data in the cache.
    first_use = literal_table(cnf, _NONE)
    for index, clause in enumerate(budget.watch(cnf)):
        head = premises = 0
        for literal in clause:
            if literal < 0:
                next_use.append(first_use[-literal])
                first_use[-literal] = len(user)
                user.append(index)
                premises += 1
            elif head and head != literal:
                raise misfit(cnf, index, "Horn: it has more than one positive literal")
            else:
                head = literal
        heads.append(head)
        missing.append(premises)
        if not premises:
            ready.append(index)

    reasons: dict[int, int] = {}
    for index in budget.watch(ready):
        head = heads[index]
        if not head:
            return reasons, index
        if head not in reasons:
            reasons[head] = index
            use = first_use[head]
            while use != _NONE:
                waiting = user[use]
                missing[waiting] -= 1
                if not missing[waiting]:
                    ready.append(waiting)
                use = next_use[use]
    return reasons, None


def _needed(cnf: CNF, facts: list[Fact], goal: int, budget: Budget) -> list[Fact]:
    wanted = set(cnf[goal])
    for variable, clause in budget.watch(reversed(facts)):
        if -variable in wanted:
            wanted.update(cnf[clause])
    return [fact for fact in facts if -fact.variable in wanted]
