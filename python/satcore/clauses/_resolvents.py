"""Resolution, subsumption and variable elimination."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from itertools import chain

from satcore._errors import LimitError
from satcore.clauses._cnf import CNF
from satcore.clauses._literals import Clauses, as_cnf, as_literals, in_order, with_clauses

Clause = frozenset[int]

_MAX_PAIRS = 1_000_000


def is_tautology(clause: Clause) -> bool:
    return len(set(map(abs, clause))) < len(clause)


def resolve(with_pivot: Clause, with_negation: Clause, pivot: int) -> Clause:
    return (with_pivot - {pivot}) | (with_negation - {-pivot})


def resolve_all(
    positive: Iterable[Clause], negative: Collection[Clause], variable: int
) -> Iterator[Clause]:
    """The resolvents on `variable` that are no tautologies, given parents that are none."""
    rests = [clause - {-variable} for clause in negative]
    for clause in positive:
        rest = clause - {variable}
        clashing = {-literal for literal in rest}
        yield from (rest | other for other in rests if clashing.isdisjoint(other))


def resolvents(first: Iterable[int], second: Iterable[int]) -> list[list[int]]:
    """The resolvents of two clauses: one for each literal of the first that the second negates.

    >>> resolvents([1, 2], [-1, 3])
    [[2, 3]]
    >>> resolvents([1, 2], [-1, -2])
    [[2, -2], [1, -1]]
    """
    left, right = frozenset(as_literals(first)), frozenset(as_literals(second))
    found = (resolve(left, right, pivot) for pivot in in_order(left) if -pivot in right)
    return [list(in_order(clause)) for clause in dict.fromkeys(found)]


def subsumes(first: Iterable[int], second: Iterable[int]) -> bool:
    """Whether every literal of the first clause is in the second.

    >>> subsumes([1, -2], [3, -2, 1])
    True
    """
    return set(as_literals(first)).issubset(as_literals(second))


def remove_redundant(cnf: Clauses) -> CNF:
    """Drops tautologies, subsumed clauses and repetitions. The rest keeps its order.

    >>> remove_redundant([[1, 2, 3], [2, -2], [2, 1, 1], [1, 2], [-3]])
    CNF([[2, 1], [-3]])
    """
    cnf = as_cnf(cnf)
    written: dict[Clause, list[int]] = {}
    for literals in cnf:
        if not is_tautology(clause := frozenset(literals)):
            written.setdefault(clause, literals)
    if frozenset() in written:
        return with_clauses(cnf, [[]])
    occurrences = Counter(chain.from_iterable(written))
    # A kept clause is filed once, under its rarest literal; only a shorter one can subsume.
    filed: dict[int, list[Clause]] = {literal: [] for literal in occurrences}
    by_length: dict[int, list[Clause]] = {}
    for clause in written:
        by_length.setdefault(len(clause), []).append(clause)
    for length in sorted(by_length):
        for clause in by_length[length]:
            if any(map(clause.issuperset, chain.from_iterable(map(filed.__getitem__, clause)))):
                del written[clause]
        for clause in filter(written.__contains__, by_length[length]):
            filed[min(clause, key=occurrences.__getitem__)].append(clause)
    return with_clauses(cnf, (list(dict.fromkeys(each)) for each in written.values()))


def eliminate(cnf: Clauses, variable: int | str) -> CNF:
    """Replaces the clauses of a variable by their resolvents on it, without the tautologies.

    The models are those of `cnf`, with the variable left open. More than a million pairs of
    clauses to resolve raise `LimitError`.

    >>> print(eliminate(CNF.parse("{{A, B}, {¬A, C}, {¬A, ¬B}, {¬C, D}}"), "A"))
    {{¬C, D}, {B, C}}
    """
    cnf = as_cnf(cnf)
    pivot = abs(as_literals([variable], cnf)[0])
    kept: dict[Clause, Iterable[int]] = {}
    sides: dict[bool, list[Clause]] = {True: [], False: []}
    for literals in cnf:
        clause = frozenset(literals)
        if pivot not in clause and -pivot not in clause:
            kept.setdefault(clause, literals)
        elif not is_tautology(clause):
            sides[pivot in clause].append(clause)
    if (pairs := len(sides[True]) * len(sides[False])) > _MAX_PAIRS:
        raise LimitError(
            f"eliminating {variable} resolves {pairs:,} pairs of clauses, past the limit of "
            f"{_MAX_PAIRS:,}; choose a rarer variable, or use models(cnf, over=...)"
        )
    for clause in resolve_all(sides[True], sides[False], pivot):
        kept.setdefault(clause, in_order(clause))
    return with_clauses(cnf, kept.values())
