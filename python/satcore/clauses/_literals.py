"""Literals as users give them and read them."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from satcore._arguments import members, unknown_name
from satcore.clauses._cnf import CNF, numbers_by_name
from satcore.clauses._set_notation import _spell

Clauses: TypeAlias = CNF | Iterable[Iterable[int]]
Literals: TypeAlias = Iterable[int | str]


def as_cnf(clauses: Clauses) -> CNF:
    return clauses if isinstance(clauses, CNF) else CNF(clauses)


def with_clauses(cnf: CNF, clauses: Iterable[Iterable[int]]) -> CNF:
    """Other clauses over the same variables, with the same names."""
    changed = CNF(clauses, cnf.num_vars, names=cnf.names, projection=cnf.projection)
    changed._weights, changed._weight_fault = cnf._weights, cnf._weight_fault
    changed._multiplier, changed._definitions = cnf._multiplier, cnf._definitions
    changed._encoded_integers = cnf._encoded_integers
    return changed


def in_order(literals: Iterable[int]) -> tuple[int, ...]:
    """Sorted by variable, the positive literal first."""
    return tuple(sorted(sorted(literals, reverse=True), key=abs))


def as_literal(literal: int | str, numbers: Mapping[str, int]) -> int:
    """Checks an integer, or looks up a name that may start with a negation sign."""
    if not isinstance(literal, str):
        return CNF([[literal]])[0][0]
    if literal in numbers:
        return numbers[literal]
    if literal.startswith(tuple("¬~!-")) and (name := literal[1:].strip()) in numbers:
        return -numbers[name]
    raise unknown_name(literal, numbers)


def as_literals(literals: Literals, cnf: CNF | None = None) -> list[int]:
    """The distinct literals, in the order given."""
    literals = members(literals, "literals such as [1, -2]")
    numbers = {} if cnf is None else numbers_by_name(cnf)
    given = [as_literal(each, numbers) if isinstance(each, str) else each for each in literals]
    return list(dict.fromkeys(CNF([given])[0]))


def as_assignment(literals: Literals, cnf: CNF) -> list[int]:
    assignment = as_literals(literals, cnf)
    true = set(assignment)
    for literal in assignment:
        if -literal in true:
            both = f"{literal_text(cnf, literal)} and {literal_text(cnf, -literal)}"
            raise ValueError(f"an assignment cannot make both {both} true")
    return assignment


def literal_text(cnf: CNF, literal: int) -> str:
    name = cnf.names.get(abs(literal))
    return str(literal) if name is None else "¬" * (literal < 0) + _spell(name)


def literals_text(cnf: CNF, literals: Iterable[int]) -> str:
    return ", ".join(literal_text(cnf, literal) for literal in literals)


def clause_text(cnf: CNF, clause: Iterable[int]) -> str:
    text = literals_text(cnf, clause)
    return f"{{{text}}}" if text else "□"
