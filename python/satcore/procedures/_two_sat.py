"""2-SAT by the strongly connected components of the implication graph."""

from array import array
from collections.abc import Iterator

from satcore._inputs.problem import Problem
from satcore._problems.result import Result
from satcore.clauses._cnf import CNF
from satcore.procedures._budget import Budget, unknown_on_timeout
from satcore.procedures._clausal import Clausal, literal_table, misfit
from satcore.procedures._implication_graph import ImplicationGraph

_NONE = -1
_STEPS_PER_CHECK = 1024


@unknown_on_timeout
def two_sat(problem: Problem, *, timeout: float | None = None, explain: bool = False) -> Result:
    """Decides clauses of at most two literals in linear time; a longer one raises `ValueError`.

    The explanation has the `arcs`, the `components` in topological order, and, if some x implies
    ¬x and ¬x implies x, the two `paths`.

    >>> two_sat([[1, -2], [-1, 2], [-1, -2], [1, 2]], explain=True).explanation.paths
    ((1, 2, -1), (-1, -2, 1))
    """
    budget = Budget(timeout)
    clausal = Clausal(problem, budget, equivalent=True)
    graph = _Implications(clausal.cnf, budget)
    component = graph.component
    clash = next((x for x in budget.watch(graph.variables) if component[x] == component[-x]), None)
    true = None
    if clash is None and not graph.has_empty_clause:
        true = [x for x in budget.watch(graph.variables) if component[x] < component[-x]]
    explanation = None
    if explain:
        members: list[list[int]] = [[] for _ in range(graph.num_components)]
        for literal in graph.literals():
            members[~component[literal]].append(literal)
        explanation = ImplicationGraph(
            clausal.cnf,
            clausal.definitions,
            tuple(dict.fromkeys((a, b) for a in graph.literals() for b in graph.successors(a))),
            tuple(map(tuple, members)),
            (graph.path(clash, -clash), graph.path(-clash, clash)) if clash else None,
        )
    return clausal.result(true, explanation, components=graph.num_components)


class _Implications:
    """The arcs, as one linked list per literal. An arc never leads to a higher `component`."""

    def __init__(self, cnf: CNF, budget: Budget) -> None:
        self.budget = budget
        self.has_empty_clause = False
        self.first_arc = first_arc = literal_table(cnf, _NONE)
        self.next_arc = next_arc = array("i")
        self.target = target = array("i")
        for index, clause in enumerate(budget.watch(cnf)):
            if len(clause) > 2 and len(clause := list(dict.fromkeys(clause))) > 2:
                raise misfit(cnf, index, "in 2-CNF: it has more than two literals")
            if not clause:
                self.has_empty_clause = True
                continue
            a, b = clause[0], clause[-1]
            next_arc.append(first_arc[-a])
            next_arc.append(first_arc[-b])
            first_arc[-b] = len(target) + 1
            first_arc[-a] = len(target)
            target.append(b)
            target.append(a)
        self.variables = sorted(set(map(abs, budget.watch(target))))
        self.component = literal_table(cnf, _NONE)
        self.num_components = self._find_components(cnf)

    def literals(self) -> Iterator[int]:
        for variable in self.budget.watch(self.variables):
            yield variable
            yield -variable

    def successors(self, literal: int) -> list[int]:
        found = []
        arc = self.first_arc[literal]
        while arc != _NONE:
            found.append(self.target[arc])
            arc = self.next_arc[arc]
        return found[::-1]

    def _find_components(self, cnf: CNF) -> int:
        """Gabow's path-based search, with the path on a list instead of the call stack."""
        first_arc, next_arc, target = self.first_arc, self.next_arc, self.target
        component = self.component
        place = literal_table(cnf, _NONE)  # in `unplaced`, once visited
        unplaced: list[int] = []
        boundaries: list[int] = []  # where in `unplaced` a component may start
        path: list[int] = []  # each literal, then the arc to go on with
        count = steps = 0
        for literal in self.literals():
            if place[literal] != _NONE:
                continue
            while True:
                steps += 1
                if not steps % _STEPS_PER_CHECK:
                    self.budget.check()
                if place[literal] == _NONE:
                    place[literal] = len(unplaced)
                    boundaries.append(len(unplaced))
                    unplaced.append(literal)
                    arc = first_arc[literal]
                if arc != _NONE:
                    successor, arc = target[arc], next_arc[arc]
                    if place[successor] == _NONE:
                        path += literal, arc
                        literal = successor
                    elif component[successor] == _NONE:
                        while boundaries[-1] > place[successor]:
                            boundaries.pop()
                    continue
                if boundaries[-1] == place[literal]:
                    start = boundaries.pop()
                    while len(unplaced) > start:
                        component[unplaced.pop()] = count
                    count += 1
                if not path:
                    break
                arc, literal = path.pop(), path.pop()
        return count

    def path(self, start: int, end: int) -> tuple[int, ...]:
        """A shortest path, which must exist."""
        previous = {start: start}
        queue = [start]
        for literal in self.budget.watch(queue):
            for successor in self.successors(literal):
                if successor not in previous:
                    previous[successor] = literal
                    queue.append(successor)
        backwards = [end]
        while backwards[-1] != start:
            backwards.append(previous[backwards[-1]])
        return tuple(reversed(backwards))
