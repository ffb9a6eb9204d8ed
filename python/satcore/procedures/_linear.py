"""Linear resolution, in which each step resolves the clause derived just before."""

from collections import defaultdict
from collections.abc import Generator
from typing import TypeAlias

from satcore.clauses._resolvents import Clause, is_tautology, resolve
from satcore.procedures._budget import Budget, Meter
from satcore.procedures._derivation import Inference

MAX_LITERALS = 2_000_000

# Yields each literal that it needs removed, and is told whether that worked.
_Attempt: TypeAlias = Generator[int, bool, bool]


class LinearSearch:
    """Model elimination with autarky pruning, after Van Gelder's Modoc.

    To remove a literal from the centre clause, resolve it with an input clause and remove the
    literals that this brings in. One that negates a literal on the `path` is removed by resolving
    with the earlier centre clause. If no input clause works, the literal joins an `autarky` of
    the clauses that the path leaves open. No clause that it satisfies can help, and when every
    start has failed it is a model.
    """

    def __init__(self, clauses: list[Clause], budget: Budget) -> None:
        self.work = Meter(budget, "linear resolution", MAX_LITERALS, "visits to literals")
        self.inferences = [Inference(clause) for clause in budget.watch(clauses)]
        self.inputs = {i: c for i, c in enumerate(budget.watch(clauses)) if not is_tautology(c)}
        self.occurrences: defaultdict[int, list[int]] = defaultdict(list)
        for index, clause in budget.watch(self.inputs.items()):
            for literal in clause:
                self.occurrences[literal].append(index)
        self.centre = 0
        self.path: dict[int, int] = {}  # the literals being removed, each with its centre clause
        self.autarky: dict[int, None] = {}

    def run(self) -> int | None:
        """The position of □ among the inferences, if it is derived."""
        # As in logic programming, goals go first.
        starts = sorted(self.inputs.items(), key=lambda x: (max(x[1], default=0) > 0, len(x[1])))
        for index, clause in starts:
            if self.autarky.keys().isdisjoint(clause):
                self.centre, size = index, len(self.inferences)
                if all(map(self._remove, sorted(clause, key=abs))):
                    return self.centre
                del self.inferences[size:]
        return None

    def _remove(self, literal: int) -> bool:
        attempts = [self._attempt(literal)]
        outcome: bool | None = None
        while attempts:
            try:
                wanted = next(attempts[-1]) if outcome is None else attempts[-1].send(outcome)
            except StopIteration as end:
                attempts.pop()
                outcome = end.value
            else:
                attempts.append(self._attempt(wanted))
                outcome = None
        return bool(outcome)

    def _attempt(self, literal: int) -> _Attempt:
        if -literal in self.path:
            self._resolve(literal, self.path[-literal])
            return True
        centre, size, assigned = self.centre, len(self.inferences), len(self.autarky)
        pending = self.inferences[centre].clause
        self.path[literal] = centre
        for _, side, brought in self._sides(literal, pending):
            if not self.autarky.keys().isdisjoint(self.inputs[side]):
                continue
            self._resolve(literal, side)
            for other in brought:
                if not (yield other):
                    break
            else:
                del self.path[literal]
                while len(self.autarky) > assigned:
                    self.autarky.popitem()
                return True
            self.centre = centre
            del self.inferences[size:]
        del self.path[literal]
        self.autarky[literal] = None
        return False

    def _sides(self, literal: int, pending: Clause) -> list[tuple[int, int, list[int]]]:
        """The input clauses to try, with what each brings in; the least left to do comes first."""
        sides = []
        for index in self.occurrences[-literal]:
            clause = self.inputs[index]
            self.work.spend(len(clause))
            if self.path.keys().isdisjoint(clause):
                brought = sorted(clause - pending - {-literal}, key=abs)
                sides.append((sum(-each not in self.path for each in brought), index, brought))
        return sorted(sides)

    def _resolve(self, literal: int, side: int) -> None:
        clause = resolve(self.inferences[self.centre].clause, self.inferences[side].clause, literal)
        self.work.spend(1 + len(clause))
        self.inferences.append(Inference(clause, (self.centre, side), abs(literal)))
        self.centre = len(self.inferences) - 1
