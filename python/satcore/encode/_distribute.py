"""CNF and DNF by distribution. The names here are those of CNF; DNF swaps ∧ and ∨."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, groupby, product

from satcore._errors import LimitError
from satcore.formula import And, Atom, Formula, Or
from satcore.formula._nodes import Chain

_Clause = frozenset[int]
# Few clauses can still be long, or slow to compare: the limit also bounds the literals handled.
_WORK_PER_CLAUSE, _LEAST_WORK = 100, 100_000
_SUBSUMPTION_WORK = 10  # for each literal, where copying one costs 1


def distribute(root: Formula, atoms: Sequence[Atom], outer: type[Chain], limit: int) -> Formula:
    """Distribute a formula in NNF. Literals in a clause follow the order of `atoms`."""
    if not root._parts:
        return root
    inner = Or if outer is And else And
    literals: dict[int, Formula] = dict(enumerate(atoms, 1))
    literals |= {-number: ~atom for number, atom in literals.items()}
    distributor = _Distributor(limit, "CNF" if outer is And else "DNF")
    results = {literal: [frozenset([number])] for number, literal in literals.items()}
    pending = [root]
    while pending:
        node = pending.pop()
        if node in results:
            continue
        if missing := [argument for argument in node.args if argument not in results]:
            pending += [node, *missing]
        else:
            combine = distributor.conjoin if type(node) is outer else distributor.disjoin
            results[node] = combine([results[argument] for argument in node.args])
    return outer(
        inner(literals[number] for number in sorted(clause, key=abs)) for clause in results[root]
    )


class _Distributor:
    """Its clause lists hold no tautology, and no clause that another subsumes."""

    def __init__(self, limit: int, form: str) -> None:
        self._limit = limit
        self._form = form
        self._work_left = _LEAST_WORK + _WORK_PER_CLAUSE * limit

    def conjoin(self, operands: list[list[_Clause]]) -> list[_Clause]:
        self._spend(sum(map(len, operands)))
        return self._without_subsumed(dict.fromkeys(chain.from_iterable(operands)))

    def disjoin(self, operands: list[list[_Clause]]) -> list[_Clause]:
        if not all(operands):
            return []
        # Operands of one clause are joined at once, or a wide clause would take quadratic time.
        common = frozenset(chain.from_iterable(each[0] for each in operands if len(each) == 1))
        self._spend(len(common))
        if not common.isdisjoint(-literal for literal in common):
            return []
        clauses, variables = [common], set(map(abs, common))
        for operand in operands:
            if len(operand) > 1:
                self._spend(len(operand) * _length(clauses) + len(clauses) * _length(operand))
                new_variables = {abs(literal) for clause in operand for literal in clause}
                clauses = self._multiply(clauses, operand, variables.isdisjoint(new_variables))
                variables |= new_variables
        return clauses

    def _multiply(self, left: list[_Clause], right: list[_Clause], apart: bool) -> list[_Clause]:
        if apart:  # with no atom in common, nothing can cancel
            self._check_count(len(left) * len(right))
            return [a | b for a, b in product(left, right)]
        negated = [(b, frozenset(-literal for literal in b)) for b in right]
        unions = (a | b for a in left for b, opposite in negated if a.isdisjoint(opposite))
        return self._without_subsumed(dict.fromkeys(unions))

    def _without_subsumed(self, clauses: dict[_Clause, None]) -> list[_Clause]:
        """Each clause is filed under its rarest literal, where all its supersets will look."""
        self._spend(_SUBSUMPTION_WORK * _length(clauses))
        frequency = Counter(chain.from_iterable(clauses))
        shorter: defaultdict[int, list[_Clause]] = defaultdict(list)
        for _, same_length in groupby(sorted(clauses, key=len), key=len):
            kept = []
            for clause in same_length:
                files = [shorter[literal] for literal in clause if literal in shorter]
                self._spend(sum(map(len, files)))
                if any(map(clause.issuperset, chain.from_iterable(files))):
                    del clauses[clause]
                else:
                    kept.append(clause)
            for clause in kept:
                shorter[min(clause, key=frequency.__getitem__)].append(clause)
        self._check_count(len(clauses))
        return list(clauses)

    def _check_count(self, count: int) -> None:
        if count > self._limit:
            raise self._too_large()

    def _spend(self, work: int) -> None:
        self._work_left -= work
        if self._work_left < 0:
            raise self._too_large()

    def _too_large(self) -> LimitError:
        return LimitError(
            f"converting to {self._form} takes more than limit={self._limit:,} allows; tseitin() "
            "gives equisatisfiable clauses of linear size, and solve() takes any formula"
        )


def _length(clauses: Iterable[_Clause]) -> int:
    return sum(map(len, clauses))
