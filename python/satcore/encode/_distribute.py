"""CNF and DNF by distribution. The names here are those of CNF; DNF swaps ∧ and ∨."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from satcore._errors import LimitError
from satcore._limits import Deadline
from satcore.encode._clause_algebra import Clause, ClauseAlgebra, TooLarge
from satcore.formula import And, Atom, Formula, Or
from satcore.formula._nodes import Chain
from satcore.formula._semantics import assign
from satcore.formula._walk import postorder

# A small limit is one on the result: the way there may be this wide.
_LEAST_ROOM = 10_000
# Few clauses can still be long, or slow to compare: the limit also bounds the literals handled.
_WORK_PER_CLAUSE = 250
_SPLITTING_WORK_PER_CLAUSE, _WORK_PER_SPLIT_NODE = 12, 20


def distribute(
    root: Formula, atoms: Sequence[Atom], outer: type[Chain], limit: int, deadline: Deadline
) -> Formula:
    """Distribute a formula in NNF. Literals in a clause follow the order of `atoms`."""
    if not root._parts:
        return root
    inner = Or if outer is And else And
    literals: dict[int, Formula] = dict(enumerate(atoms, 1))
    literals |= {-number: ~atom for number, atom in literals.items()}
    numbers = {literal: number for number, literal in literals.items()}
    room = max(limit, _LEAST_ROOM)
    for method, work in (_multiply_out, _WORK_PER_CLAUSE), (_split, _SPLITTING_WORK_PER_CLAUSE):
        with suppress(TooLarge):
            clauses = method(root, numbers, outer, ClauseAlgebra(room, room * work, deadline))
            if len(clauses) > limit:
                break
            return outer(
                inner(literals[number] for number in sorted(clause, key=abs)) for clause in clauses
            )
    raise past_limit(outer, limit)


def past_limit(outer: type[Chain], limit: int) -> LimitError:
    return LimitError(
        f"converting to {'CNF' if outer is And else 'DNF'} takes more than limit={limit:,} allows; "
        "tseitin() gives equisatisfiable clauses of linear size, and solve() takes any formula"
    )


def _multiply_out(
    root: Formula, numbers: Mapping[Formula, int], outer: type[Chain], algebra: ClauseAlgebra
) -> list[Clause]:
    results = {literal: [frozenset([number])] for literal, number in numbers.items()}
    pending = [root]
    while pending:
        node = pending.pop()
        if node in results:
            continue
        operands = list(_conjuncts(node, results, algebra) if type(node) is outer else node.args)
        if missing := [operand for operand in operands if operand not in results]:
            pending += [node, *missing]
        else:
            combine = algebra.conjoin if type(node) is outer else algebra.disjoin
            results[node] = combine([results[operand] for operand in operands])
    return results[root]


def _conjuncts(
    root: Formula, known: Mapping[Formula, object], algebra: ClauseAlgebra
) -> Iterator[Formula]:
    """Look through nested conjunctions, or each level would copy the clauses of the next."""
    seen = set()
    pending = [root]
    while pending:
        node = pending.pop()
        if node not in seen:
            seen.add(node)
            if type(node) is type(root) and node not in known:
                pending += node._parts[::-1]
            else:
                yield node
    algebra.spend(len(seen))


def _split(
    root: Formula, numbers: Mapping[Formula, int], outer: type[Chain], algebra: ClauseAlgebra
) -> list[Clause]:
    """Split on atoms, for a formula whose parts have a large CNF although the whole has not.

    An entry of `pending` stands for the disjunction of a clause and a formula.
    """
    literals = {number: literal for literal, number in numbers.items()}

    def falsify(f: Formula, false: Sequence[int]) -> Formula:
        # In a DNF, it is a true literal that drops out of its term.
        return assign(f, {literals[abs(each)]: (each < 0) == (outer is And) for each in false})

    clauses = []
    pending: list[tuple[Clause, Formula]] = [(frozenset(), root)]
    while pending:
        clause, f = pending.pop()
        nodes = list(postorder(f))
        algebra.spend(_WORK_PER_SPLIT_NODE * len(nodes) + len(clause))
        units = {numbers[arg] for arg in (f.args if isinstance(f, Chain) else ()) if arg in numbers}
        if f in numbers:
            clauses.append(clause | {numbers[f]})
        elif not f._parts:
            clauses += [clause] * (f is not outer._neutral)
        elif any(-unit in units for unit in units):
            clauses += [clause] * (type(f) is outer)
        elif units and type(f) is outer:
            clauses += [clause | {unit} for unit in sorted(units, key=abs)]
            pending.append((clause, falsify(f, [-unit for unit in units])))
        elif units:
            pending.append((clause | units, falsify(f, list(units))))
        else:
            first = numbers[nodes[0]]
            pending += [(clause | {each}, falsify(f, [each])) for each in (-first, first)]
    return algebra.conjoin([clauses])
