"""Partial assignments, and those that satisfy every clause they touch."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain

from satcore._core import Engine, solve
from satcore.clauses._cnf import CNF
from satcore.clauses._literals import (
    Clauses,
    Literals,
    as_assignment,
    as_cnf,
    in_order,
    with_clauses,
)

_QUICK_CONFLICTS = 2000


def restrict(cnf: Clauses, literals: Literals) -> CNF:
    """Makes `literals` true: drops the satisfied clauses, and false literals from the others.

    >>> restrict([[1, 2, 3], [-1, 2], [2, -3]], [1])
    CNF([[2], [2, -3]])
    """
    cnf = as_cnf(cnf)
    true = set(as_assignment(literals, cnf))
    unsatisfied = filter(true.isdisjoint, cnf)
    return with_clauses(cnf, ([x for x in clause if -x not in true] for clause in unsatisfied))


def pure_literals(cnf: Clauses) -> list[int]:
    """The literals that occur while their negation does not, by variable.

    >>> pure_literals([[1, -2], [2, -3], [-2, 3]])
    [1]
    """
    present = set(chain.from_iterable(as_cnf(cnf)))
    return list(in_order(literal for literal in present if -literal not in present))


def is_autarky(cnf: Clauses, literals: Literals) -> bool:
    """Whether making `literals` true satisfies every clause that has one of their variables.

    >>> is_autarky([[-1, 2], [1, -2], [3]], [1, 2]), is_autarky([[-1, 2], [1, -2], [3]], [1])
    (True, False)
    """
    cnf = as_cnf(cnf)
    true = set(as_assignment(literals, cnf))
    false = {-literal for literal in true}
    return all(map(false.isdisjoint, filter(true.isdisjoint, cnf)))


def find_autarky(cnf: Clauses) -> list[int]:
    """An autarky that touches the most clauses, by variable. It is empty if there is no other.

    Restricting by it leaves the lean kernel. This is at least as hard as solving `cnf`.

    >>> find_autarky([[1], [-1], [1, 2, 3], [-2, 3], [2, -3]])
    [2, 3]
    """
    cnf = as_cnf(cnf)
    clauses = [clause for clause in cnf if clause]
    occurrences = defaultdict(list)
    for clause in clauses:
        for literal in clause:
            occurrences[literal].append(clause)
    # An autarky of what another one leaves extends it, so each stage builds on the last.
    true = _pure_closure(occurrences)
    rest = list(filter(true.isdisjoint, clauses))
    while (model := _model(rest)) is None:
        found, is_largest = _grow_autarky(rest, _QUICK_CONFLICTS)
        true.update(found)
        if is_largest:
            return list(in_order(true))
        rest = _without_lean_part(list(filter(true.isdisjoint, rest)))
    return list(in_order(true.union(model)))


def _pure_closure(occurrences: defaultdict[int, list[list[int]]]) -> set[int]:
    """The pure literals, those that are pure without their clauses, and so on."""
    counts = {literal: len(clauses) for literal, clauses in occurrences.items()}
    pure = [literal for literal in counts if -literal not in counts]
    satisfied = set()
    for literal in pure:
        for clause in occurrences[literal]:
            if id(clause) not in satisfied:
                satisfied.add(id(clause))
                for other in clause:
                    counts[other] -= 1
                    if not counts[other] and counts.get(-other):
                        pure.append(-other)
    return set(pure)


def _variables(clauses: Iterable[list[int]]) -> set[int]:
    return set(map(abs, chain.from_iterable(clauses)))


def _model(clauses: list[list[int]]) -> list[int] | None:
    model = solve(CNF(clauses)._clauses, (), "auto", 0, None, None, None).assignment
    return None if model is None else [x if model.holds(x) else -x for x in _variables(clauses)]


def _without_lean_part(unsatisfiable: list[list[int]]) -> list[list[int]]:
    """Crosses out some variables that no autarky assigns: those of the lean kernel of a core.

    Models are much easier to find than autarkies, and this brings the rest closer to having one.
    """
    numbers = {variable: n for n, variable in enumerate(_variables(unsatisfiable), 1)}
    by_switch = dict(enumerate(unsatisfiable, len(numbers) + 1))
    engine = Engine(0, None)
    engine.add_clauses(
        [-switch, *(numbers[x] if x > 0 else -numbers[-x] for x in clause)]
        for switch, clause in by_switch.items()
    )
    core = [by_switch[x] for x in engine.solve([], list(by_switch), None, None, None).core or ()]
    autarky, _ = _grow_autarky(core, None)
    lean = _variables(filter(set(autarky).isdisjoint, core))
    return list(filter(None, ([x for x in each if abs(x) not in lean] for each in unsatisfiable)))


def _grow_autarky(clauses: list[list[int]], conflicts: int | None) -> tuple[list[int], bool]:
    """Has a solver extend an autarky again and again; also tells whether it is then the largest."""
    variables = sorted(_variables(clauses))
    literals = [literal for variable in variables for literal in (variable, -variable)]
    chosen = {literal: number for number, literal in enumerate(literals, 1)}

    def conditions() -> Iterator[list[int]]:
        yield from ([-chosen[variable], -chosen[-variable]] for variable in variables)
        for touched, clause in enumerate(clauses, len(chosen) + 1):
            yield [-touched, *(chosen[literal] for literal in clause)]
            yield from ([-chosen[-literal], touched] for literal in clause)

    engine = Engine(0, None)
    engine.add_clauses(conditions())
    autarky: list[int] = []
    while literals:
        wanted = [chosen[literal] for literal in literals]
        engine.add_clause(wanted)
        engine.set_phases([], wanted)  # so that a round assigns all that it easily can
        answer = engine.solve([], (), None, conflicts, None)
        if (model := answer.assignment) is None:
            return autarky, answer.core is not None
        found = [literal for literal in literals if model.holds(chosen[literal])]
        engine.add_clauses([chosen[literal]] for literal in found)
        autarky += found
        assigned = set(map(abs, found))
        literals = [literal for literal in literals if abs(literal) not in assigned]
    return autarky, True
