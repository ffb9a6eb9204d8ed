"""The conjunction and the disjunction of clause lists, within a budget of work."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import reduce
from itertools import chain, groupby, product
from operator import and_, or_

from satcore._limits import Deadline, check_time

Clause = frozenset[int]
# A unit of work is a literal copied, or an operation on this many bits of a mask.
_BITS_PER_UNIT = 4096
_MAX_INDEX_BITS = 1 << 28


class TooLarge(Exception):
    """A list has too many clauses, or the work is spent."""


class ClauseAlgebra:
    """Its clause lists hold no tautology, and no clause that another subsumes."""

    def __init__(self, max_clauses: int, work: int, deadline: Deadline) -> None:
        self._max_clauses, self._deadline = max_clauses, deadline
        self._work_left = work

    def conjoin(self, operands: list[list[Clause]]) -> list[Clause]:
        self.spend(sum(map(len, operands)))
        return self._without_subsumed(dict.fromkeys(chain.from_iterable(operands)))

    def disjoin(self, operands: list[list[Clause]]) -> list[Clause]:
        if not all(operands):
            return []
        # Operands of one clause are joined at once, or a wide clause would take quadratic time.
        common = frozenset(chain.from_iterable(each[0] for each in operands if len(each) == 1))
        self.spend(len(common))
        if not common.isdisjoint(-literal for literal in common):
            return []
        clauses, variables = [common], set(map(abs, common))
        for operand in operands:
            if len(operand) > 1:
                new_variables = set(map(abs, chain.from_iterable(operand)))
                if variables.isdisjoint(new_variables):  # nothing can cancel
                    self._check_count(len(clauses) * len(operand))
                    self.spend(len(operand) * _length(clauses) + len(clauses) * _length(operand))
                    clauses = [a | b for a, b in product(clauses, operand)]
                else:
                    clauses = self._without_subsumed(dict.fromkeys(self._unions(clauses, operand)))
                variables |= new_variables
        return clauses

    def _unions(self, left: list[Clause], right: list[Clause]) -> Iterator[Clause]:
        """The union of each pair, without visiting the pairs that give a tautology."""
        holders = self._index(right)
        everyone, longest = (1 << len(right)) - 1, max(map(len, right))
        step = 1 + len(right) // _BITS_PER_UNIT
        for a in left:
            clashing = reduce(or_, [holders.get(-literal, 0) for literal in a], 0)
            partners = [right[index] for index in _bits(everyone ^ clashing)]
            self.spend(len(a) * step + 2 * len(partners))
            if any(map(a.issuperset, partners)):  # then it subsumes all its other unions
                yield a
            else:
                self.spend(len(partners) * (len(a) + longest))
                yield from map(a.union, partners)

    def _index(self, clauses: Sequence[Clause]) -> dict[int, int]:
        """For each literal, a mask of the clauses that hold it."""
        self.spend(2 * _length(clauses))
        size = (len(clauses) + 7) // 8
        if len(set(chain.from_iterable(clauses))) * len(clauses) > 8 * _MAX_INDEX_BITS:
            raise TooLarge
        masks: defaultdict[int, bytearray] = defaultdict(lambda: bytearray(size))
        for index, clause in enumerate(clauses):
            byte, bit = index >> 3, 1 << (index & 7)
            for literal in clause:
                masks[literal][byte] |= bit
        return {literal: int.from_bytes(mask, "little") for literal, mask in masks.items()}

    def _without_subsumed(self, clauses: dict[Clause, None]) -> list[Clause]:
        if len(set(map(len, clauses))) > 1:
            self.spend(_length(clauses))
            frequency = Counter(chain.from_iterable(clauses))
            is_dense = len(frequency) ** 2 < 8 * frequency.total()
            if is_dense and len(frequency) * len(clauses) <= _MAX_INDEX_BITS:
                subsumed = self._subsumed_by_masks(clauses)
            else:
                subsumed = self._subsumed_by_files(clauses, frequency)
            for clause in subsumed:
                del clauses[clause]
        self._check_count(len(clauses))
        return list(clauses)

    def _subsumed_by_masks(self, clauses: Collection[Clause]) -> list[Clause]:
        """A clause's supersets hold all its literals. This suits many clauses of few atoms."""
        ordered = sorted(clauses, key=len, reverse=True)
        holders = self._index(ordered)
        subsumed, start = 0, 0
        for length, same_length in groupby(ordered, key=len):
            group, longer = list(same_length), (1 << start) - 1
            if longer:
                self.spend(len(group) * length * (1 + start // _BITS_PER_UNIT))
                for clause in group:
                    subsumed |= reduce(and_, map(holders.__getitem__, clause), longer)
            start += len(group)
        return [ordered[index] for index in _bits(subsumed)]

    def _subsumed_by_files(
        self, clauses: Collection[Clause], frequency: Counter[int]
    ) -> list[Clause]:
        """Each clause is filed under its rarest literal, where all its supersets will look."""
        self.spend(4 * frequency.total())
        if frozenset() in clauses:
            return [clause for clause in clauses if clause]
        subsumed: list[Clause] = []
        shorter: defaultdict[int, list[Clause]] = defaultdict(list)
        for _, same_length in groupby(sorted(clauses, key=len), key=len):
            kept: list[Clause] = []
            for clause in same_length:
                files = [shorter[literal] for literal in clause if literal in shorter]
                self.spend(sum(map(len, files)))
                is_subsumed = any(map(clause.issuperset, chain.from_iterable(files)))
                (subsumed if is_subsumed else kept).append(clause)
            for clause in kept:
                shorter[min(clause, key=frequency.__getitem__)].append(clause)
        return subsumed

    def _check_count(self, count: int) -> None:
        if count > self._max_clauses:
            raise TooLarge

    def spend(self, work: int) -> None:
        check_time(self._deadline)
        self._work_left -= work
        if self._work_left < 0:
            raise TooLarge


def _length(clauses: Iterable[Clause]) -> int:
    return sum(map(len, clauses))


def _bits(mask: int) -> Iterator[int]:
    """The places of the ones, lowest first."""
    if mask.bit_count() < 32:
        while mask:
            lowest = mask & -mask
            yield lowest.bit_length() - 1
            mask ^= lowest
    else:
        digits, place = bin(mask)[:1:-1], -1
        while (place := digits.find("1", place + 1)) >= 0:
            yield place
