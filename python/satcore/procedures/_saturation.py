"""Adding resolvents until □ appears or nothing is new."""

from collections import defaultdict
from collections.abc import Iterable
from heapq import heapify, heappop, heappush

from satcore.clauses._resolvents import Clause, is_tautology, resolve
from satcore.procedures._budget import Budget, Meter
from satcore.procedures._derivation import Inference

MAX_RESOLVENTS = 200_000
MAX_COMPARISONS = 10_000_000


class Saturation:
    """The given-clause loop, shortest clause first, which finds short refutations early.

    Every two `active` clauses have been resolved; the others wait in a queue.
    """

    def __init__(self, clauses: Iterable[Clause], drop_redundant: bool, budget: Budget) -> None:
        self.drop_redundant = drop_redundant
        self.resolvents = Meter(budget, "resolution", MAX_RESOLVENTS, "resolvents")
        self.comparisons = Meter(budget, "resolution", MAX_COMPARISONS, "subsumption tests")
        self.inferences = [Inference(clause) for clause in budget.watch(clauses)]
        self.known = {inference.clause for inference in self.inferences}
        self.queue = [(len(each.clause), index) for index, each in enumerate(self.inferences)]
        heapify(self.queue)
        self.active: dict[int, Clause] = {}
        self.occurrences: defaultdict[int, dict[int, Clause]] = defaultdict(dict)
        # Each active clause under one literal only, so that it is tried once as a subset.
        self.filed: defaultdict[int, dict[int, Clause]] = defaultdict(dict)

    def run(self) -> int | None:
        """The position of □ among the inferences, if it is derived."""
        while self.queue:
            _, index = heappop(self.queue)
            clause = self.inferences[index].clause
            if not clause:
                return index
            if self.drop_redundant:
                if is_tautology(clause) or self._is_subsumed(clause):
                    continue
                self._drop_supersets(clause)
            self.active[index] = clause
            self.filed[min(clause, key=lambda literal: len(self.filed[literal]))][index] = clause
            for literal in clause:
                self.occurrences[literal][index] = clause
            self._resolve(index, clause)
        return None

    def _resolve(self, index: int, clause: Clause) -> None:
        for pivot in clause:
            partners = self.occurrences[-pivot]
            self.resolvents.spend(len(partners))
            for other, partner in partners.items():
                resolvent = resolve(clause, partner, pivot)
                if resolvent in self.known or (self.drop_redundant and is_tautology(resolvent)):
                    continue
                self.known.add(resolvent)
                heappush(self.queue, (len(resolvent), len(self.inferences)))
                parents = min(index, other), max(index, other)
                self.inferences.append(Inference(resolvent, parents, abs(pivot)))

    def _is_subsumed(self, clause: Clause) -> bool:
        for literal in clause:
            candidates = self.filed[literal]
            self.comparisons.spend(len(candidates))
            if any(map(clause.issuperset, candidates.values())):
                return True
        return False

    def _drop_supersets(self, clause: Clause) -> None:
        candidates = min(map(self.occurrences.__getitem__, clause), key=len)
        self.comparisons.spend(len(candidates))
        for index in [index for index, other in candidates.items() if clause <= other]:
            for literal in self.active.pop(index):
                del self.occurrences[literal][index]
                self.filed[literal].pop(index, None)

    def model(self) -> set[int]:
        """The true variables of a model of a saturated set without □.

        Going up through the variables, each is true only if a clause that ends in it needs that.
        Two clauses that needed opposite values would have a resolvent that is false already.
        """
        true: set[int] = set()
        for variable in sorted(literal for literal in self.occurrences if literal > 0):
            if any(
                all(abs(x) < variable and (x < 0) == (abs(x) in true) for x in clause - {variable})
                for clause in self.occurrences[variable].values()
            ):
                true.add(variable)
        return true
