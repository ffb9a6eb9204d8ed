"""The procedure of Davis and Putnam: eliminating one variable after another."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import Literal, NamedTuple

from satcore._inputs.problem import Problem
from satcore._problems.result import Result
from satcore.clauses._literals import in_order
from satcore.clauses._resolvents import Clause, is_tautology, resolve_all
from satcore.procedures._budget import Budget, Meter, too_long, unknown_on_timeout
from satcore.procedures._clausal import Clausal, ClauseView, Variables, variable_order
from satcore.show._table import Table

MAX_PAIRS = 3_000_000
MAX_LITERALS = 1_000_000
MAX_SHOWN_CLAUSES = 100_000

Rule = Literal["unit", "pure", "eliminate"]
_RULES: tuple[Rule, ...] = ("unit", "pure", "eliminate")
_UNIT, _PURE, _ELIMINATE = range(3)


class Elimination(NamedTuple):
    """A rule, the literal or variable that it was applied to, and the clauses that remain."""

    rule: Rule
    literal: int
    clauses: tuple[tuple[int, ...], ...]


@dataclass(frozen=True, repr=False)
class Eliminations(ClauseView):
    """The `steps`. They start from the clauses of `cnf` that are no tautologies."""

    start: tuple[tuple[int, ...], ...]
    steps: tuple[Elimination, ...]

    def _conclusion(self) -> str:
        if self.steps[-1].clauses if self.steps else self.start:
            return "Unsatisfiable: □ is among the clauses."
        return "Satisfiable: no clause is left."

    def _layout(self) -> Table:
        lines = [("start", self.start)]
        lines += [(f"{rule} {self.name(literal)}", left) for rule, literal, left in self.steps]
        rows = [[step, f"{{{', '.join(map(self._clause, left))}}}"] for step, left in lines]
        return Table(["step", "clauses"], rows, "l|l", self._caption())


@unknown_on_timeout
def davis_putnam(
    problem: Problem,
    *,
    order: Variables = (),
    timeout: float | None = None,
    explain: bool = False,
) -> Result:
    """Applies units and pure literals, and otherwise replaces a variable's clauses by resolvents.

    The variables in `order` are eliminated first; after them, the one that adds the fewest clauses.
    The limits are three million pairs of clauses resolved, a million literals in their resolvents,
    and 100,000 clauses in an explanation. That has `steps`, each with `rule`, `literal` and the
    `clauses` that remain.

    >>> from satcore import CNF
    >>> cnf = CNF.parse("{{A, B}, {¬A, B}, {A, ¬B}, {¬A, ¬B}}")
    >>> print(davis_putnam(cnf, order=["B"], explain=True).explanation)
    step        │ clauses
    ────────────┼─────────────────────────────────────
    start       │ {{A, B}, {¬A, B}, {A, ¬B}, {¬A, ¬B}}
    eliminate B │ {{A}, {¬A}}
    unit A      │ {□}
    Unsatisfiable: □ is among the clauses.
    """
    budget = Budget(timeout)
    clausal = Clausal(problem, budget)
    search = _Search(map(frozenset, clausal.cnf), variable_order(order, clausal.cnf), budget)
    start = tuple(map(in_order, budget.watch(search.clauses))) if explain else ()
    steps = []
    shown = len(start)
    for rule, literal in search.run():
        if explain:
            shown += len(search.clauses)
            if shown > MAX_SHOWN_CLAUSES:
                raise too_long(f"the steps list more than {MAX_SHOWN_CLAUSES:,} clauses")
            steps.append(Elimination(rule, literal, tuple(map(in_order, search.clauses))))
    return clausal.result(
        None if search.clauses else search.model(),
        Eliminations(clausal.cnf, clausal.definitions, start, tuple(steps)) if explain else None,
        steps=len(search.removed),
    )


class _Search:
    """A heap holds the next steps, best first. An entry counts only while it is still true."""

    def __init__(self, clauses: Iterable[Clause], order: list[int], budget: Budget) -> None:
        self.budget = budget
        self.pairs = Meter(budget, "Davis-Putnam", MAX_PAIRS, "pairs of clauses resolved")
        self.literals = Meter(budget, "Davis-Putnam", MAX_LITERALS, "literals in new clauses")
        self.rank = {variable: rank for rank, variable in enumerate(order)}
        self.clauses: dict[Clause, None] = {}
        self.occurrences: defaultdict[int, dict[Clause, None]] = defaultdict(dict)
        self.touched: set[int] = set()
        self.removed: list[tuple[int, list[Clause]]] = []  # each literal with its clauses
        for clause in budget.watch(clauses):
            if not is_tautology(clause):
                self._add(clause)

    def run(self) -> Iterator[tuple[Rule, int]]:
        heap: list[tuple[int, int, int, int, int]] = []
        while self.clauses and frozenset() not in self.clauses:
            self.budget.check()
            for variable in self.budget.watch(self.touched):
                if self.occurrences[variable] or self.occurrences[-variable]:
                    heappush(heap, self._best_step(variable))
            self.touched.clear()
            rule, _, _, variable, literal = step = heappop(heap)
            if step != self._best_step(variable):
                continue
            true, false = list(self.occurrences[literal]), list(self.occurrences[-literal])
            if rule == _ELIMINATE:
                self.pairs.spend(len(true) * len(false))
            for clause in self.budget.watch(true + false):
                self._remove(clause)
            parents = true if rule == _ELIMINATE else [frozenset([literal])]
            for clause in self.budget.watch(resolve_all(parents, false, literal)):
                if clause not in self.clauses:
                    self.literals.spend(len(clause) if rule == _ELIMINATE else 0)
                    self._add(clause)
            self.removed.append((literal, parents))
            yield _RULES[rule], literal

    def _best_step(self, variable: int) -> tuple[int, int, int, int, int]:
        positive, negative = len(self.occurrences[variable]), len(self.occurrences[-variable])
        for literal in (variable, -variable):
            if frozenset([literal]) in self.clauses:
                return _UNIT, 0, 0, variable, literal
        if not positive or not negative:
            return _PURE, 0, 0, variable, variable if positive else -variable if negative else 0
        growth = positive * negative - positive - negative
        return _ELIMINATE, self.rank.get(variable, len(self.rank)), growth, variable, variable

    def _add(self, clause: Clause) -> None:
        self.clauses[clause] = None
        self.touched.update(map(abs, clause))
        for literal in clause:
            self.occurrences[literal][clause] = None

    def _remove(self, clause: Clause) -> None:
        del self.clauses[clause]
        self.touched.update(map(abs, clause))
        for literal in clause:
            del self.occurrences[literal][clause]

    def model(self) -> set[int]:
        """The true variables. Going backwards, a literal is true if one of its clauses needs it."""
        true: set[int] = set()
        for literal, clauses in self.budget.watch(reversed(self.removed)):
            needed = any(
                all((x < 0) == (abs(x) in true) for x in clause if x != literal)
                for clause in clauses
            )
            if needed == (literal > 0):
                true.add(abs(literal))
        return true
