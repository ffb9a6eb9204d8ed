"""The check of a resolution derivation that a user wrote."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from satcore._errors import ParseError
from satcore._inputs.problem import Problem
from satcore.clauses._cnf import CNF, numbers_by_name
from satcore.clauses._literals import as_literal, clause_text, in_order
from satcore.clauses._resolvents import Clause, resolve, resolvents
from satcore.procedures._budget import Budget
from satcore.procedures._clausal import Clausal


@dataclass(frozen=True)
class DerivationCheck:
    """True if every step is right. `refutes` also needs □ among them."""

    wrong_step: int | None
    refutes: bool
    message: str

    def __bool__(self) -> bool:
        return self.wrong_step is None

    def __str__(self) -> str:
        return self.message


def check_derivation(problem: Problem, steps: str | Iterable[Any]) -> DerivationCheck:
    """Checks that each step is a clause of the problem or a resolvent of two earlier steps.

    A step is a clause (of integers or names), or a clause followed by the numbers of its two
    parents, which count from 1. Text has a step on each line: its number if you like, the clause
    in set notation, and its parents if you like. Parents that are not given are searched for.

    The outcome is true if every step is right. It has `refutes`, for a right derivation of □,
    and the number of the first `wrong_step`.

    >>> from satcore import CNF
    >>> print(check_derivation(CNF.parse("{{A, B}, {¬A, ¬B}}"), '''
    ...     1. {A, B}
    ...     2. {¬A, ¬B}
    ...     3. □  from 1, 2'''))
    step 3 is wrong: □ is not a resolvent of 1 and 2, which give {B, ¬B} or {A, ¬A}
    """
    cnf = Clausal(problem, Budget(None)).cnf
    numbers = numbers_by_name(cnf)
    inputs = set(map(frozenset, cnf))
    derived: list[Clause] = []
    for number, (literals, parents) in enumerate(_read_steps(steps), 1):
        try:
            clause = frozenset(as_literal(literal, numbers) for literal in literals)
        except ValueError as error:
            fault = str(error)
        except TypeError as error:
            raise TypeError(f"step {number} is not a clause, with or without parents") from error
        else:
            fault = _fault(cnf, inputs, derived, clause, parents)
        if fault:
            return DerivationCheck(number, False, f"step {number} is wrong: {fault}")
        derived.append(clause)
    if frozenset() in derived:
        return DerivationCheck(None, True, "every step is right, and they refute the problem")
    return DerivationCheck(None, False, "every step is right, but □ is not derived")


def _fault(
    cnf: CNF, inputs: set[Clause], derived: list[Clause], clause: Clause, parents: Sequence[int]
) -> str:
    text = clause_text(cnf, in_order(clause))
    if not parents:
        if clause in inputs or _has_parents(clause, derived):
            return ""
        return f"{text} is neither an input clause nor a resolvent of two earlier steps"
    if len(parents) != 2:
        return f"a resolvent has two parents, not {len(parents)}"
    for parent in parents:
        if not 1 <= parent <= len(derived):
            return f"{parent} is not an earlier step"
    first, second = (derived[parent - 1] for parent in parents)
    possible = resolvents(first, second)
    if clause in map(frozenset, possible):
        return ""
    given = " or ".join(clause_text(cnf, each) for each in possible) or "none"
    return f"{text} is not a resolvent of {parents[0]} and {parents[1]}, which give {given}"


def _has_parents(clause: Clause, derived: list[Clause]) -> bool:
    candidates: dict[int, list[Clause]] = {}
    for parent in derived:
        if len(extra := parent - clause) <= 1:
            for pivot in extra or parent:
                candidates.setdefault(pivot, []).append(parent)
    return any(
        resolve(first, second, pivot) == clause
        for pivot, firsts in candidates.items()
        for first in firsts
        for second in candidates.get(-pivot, ())
    )


def _read_steps(steps: str | Iterable[Any]) -> Iterator[tuple[Iterable[Any], Sequence[int]]]:
    if isinstance(steps, str):
        yield from _read_text(steps)
    elif isinstance(steps, CNF):
        yield from ((_by_name(steps, clause), ()) for clause in steps)
    else:
        for number, step in enumerate(steps, 1):
            if isinstance(step, str) or not isinstance(step, Iterable):
                raise TypeError(f"step {number} is of type {type(step).__name__}, not a clause")
            items: list[Any] = list(step)
            match items:
                case [[*_] | set() | frozenset() as clause, [*parents], *_]:
                    yield clause, parents
                case [[*_] | set() | frozenset() as clause, int(), int()]:
                    yield clause, items[1:]
                case _:
                    yield items, ()


def _by_name(cnf: CNF, clause: Iterable[int]) -> list[int | str]:
    """Another `CNF` numbers the same names differently."""
    return ["¬" * (x < 0) + cnf.names[abs(x)] if abs(x) in cnf.names else x for x in clause]


_LINE = re.compile(
    r"""\s*(?:\(?(?P<number>[0-9]{1,9})[.:)]?\s*)?
    (?P<clause>\{(?:"(?:[^"\\]|\\.)*"|_\{\w+\}|[^}"])*+\}|\[[^\]]*\]|[□☐◻∅⊥])
    (?P<origin>.*)""",
    re.VERBOSE,
)
# The heading, the rule and the conclusion of a printed derivation are skipped like comments.
_NO_STEP = re.compile(r"\s*(#|─|$|Unsatisfiable:|Satisfiable:)")


def _read_text(text: str) -> Iterator[tuple[list[int | str], list[int]]]:
    lines = [(n, line) for n, line in enumerate(text.splitlines(), 1) if not _NO_STEP.match(line)]
    for step, (row, line) in enumerate(lines, 1):
        match = _LINE.match(line)
        if not match or int(match["number"] or step) != step or "{" in match["origin"]:
            message = f"expected step {step} alone on its line, such as '{step}. {{A, ¬B}} 1, 2'"
            raise ParseError(
                message, line=row, column=len(line) - len(line.lstrip()) + 1, text=line
            )
        try:
            cnf = CNF.parse(f"{{{match['clause']}}}")
        except ParseError as error:
            column = match.start("clause") + error.column - 1
            raise ParseError(error.message, line=row, column=column, text=line) from None
        origin = re.split(r"\bon\b|#", match["origin"])[0]
        yield _by_name(cnf, cnf[0]), [int(each) for each in re.findall(r"\b[0-9]{1,9}\b", origin)]
