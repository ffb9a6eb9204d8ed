"""What counts as a problem."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeAlias

from satcore._arguments import (
    check_collection,
    elements,
    is_truth_value,
    members,
    numbered_atoms,
    refuse_number,
    shape,
)
from satcore._core import Clauses
from satcore._inputs.names import (
    Vocabulary,
    are_formulas,
    atom_names,
    check_atoms,
    check_not_encoded,
    check_numbers,
    check_question,
    has_formulas,
    is_formula,
    largest_number,
)
from satcore._stored import stored
from satcore.clauses._cnf import CNF, wrap

if TYPE_CHECKING:
    from satcore.formula import Formula

_NO_CLAUSES = CNF()


class Solver(Protocol):
    def _stated_parts(self) -> list[Part]: ...


class Mixture(NamedTuple):
    """Clauses and a formula that must both hold. `cnf` has all the numbered variables."""

    cnf: CNF
    formula: Formula

    def __reduce__(self) -> tuple[object, ...]:
        return stored(Mixture, *self)


Part: TypeAlias = "Formula | CNF"
Whole: TypeAlias = "Formula | CNF | Mixture"
Problem: TypeAlias = "Part | Iterable[Part | Iterable[int]] | Solver"


def as_problem(problem: Problem, apart: bool = False) -> Whole:
    """One formula for formulas, one `CNF` for clauses or for nothing, and a `Mixture` for both.

    With `apart`, it counts as one that `keeps_apart`.
    """
    if type(problem) is CNF or type(problem) is Mixture:
        return problem
    parts = parts_of(problem)
    if not parts:
        return CNF()
    if len(parts) == 1 and isinstance(parts[0], CNF):
        return parts[0]
    sets, formulas = by_kind(parts)
    if not sets and not numbered_atoms:
        return conjunction(formulas)
    aligned, variables = gathered(parts, apart or keeps_apart(problem))
    if not sets and not variables.num_vars:
        return conjunction(formulas)
    variables._clauses = joined(*aligned, variables._clauses)
    return Mixture(variables, conjunction(formulas)) if formulas else variables


def parts_of(problem: Any, *, may_be_nothing: bool = False) -> list[Part]:
    """The formulas and clause sets that must all hold. Loose clauses make one set.

    An iterator without members may be used up, so that is refused unless it `may_be_nothing`.
    """
    if type(problem) is not list and type(problem) is not tuple:
        if is_part(problem):
            return [as_part(problem)]
        if isinstance(problem, Mixture):
            return [problem.cnf, by_names(problem.formula, problem.cnf)]
        if hasattr(problem, "_stated_parts"):
            parts: list[Part] = problem._stated_parts()
            return parts
        problem = as_collection(problem, may_be_nothing)
    loose, others = clauses_and_parts(problem)
    parts = [wrap(loose)] if loose else []
    return [*map(as_part, others), *parts] if others else parts


def clauses_and_parts(given: Any) -> tuple[Clauses, list[Any]]:
    try:
        return Clauses.among(given, is_part)
    except TypeError:
        for member in given if isinstance(given, (list, tuple)) else ():
            is_collection = isinstance(member, (list, tuple, set)) or shape(member)
            if is_collection and has_formulas([*elements(member)]):
                raise TypeError(
                    "a list inside a problem is a clause of numbered literals: unpack formulas "
                    "with *, or join them with And(...) or Or(...)"
                ) from None
        raise


def by_kind(parts: Sequence[Any]) -> tuple[list[CNF], list[Formula]]:
    # Asking an abstract class about each of many formulas would be slow.
    kinds = {kind for kind in {*map(type, parts)} if kind is CNF or issubclass(kind, CNF)}
    if not kinds:
        return [], [*parts]
    return [x for x in parts if type(x) in kinds], [x for x in parts if type(x) not in kinds]


def keeps_apart(problem: object) -> bool:
    """Whether it may have atoms beside numbered variables that have no names."""
    return isinstance(problem, Mixture) or hasattr(problem, "_stated_parts")


def gathered(parts: Sequence[Part], apart: bool) -> tuple[list[Clauses], CNF]:
    """The clauses of each `CNF` in one numbering, and all numbered variables as an empty `CNF`."""
    sets, formulas = by_kind(parts)
    vocabulary = Vocabulary()
    aligned = vocabulary.absorb_all(sets, 0)
    num_vars = max((clauses.num_visible for clauses in aligned), default=0)
    largest = largest_number(formulas)
    variables = vocabulary.onto(Clauses((), max(num_vars, largest)))
    vocabulary.check_names(atom_names(formulas))
    check_numbers(largest, num_vars, atom_names(formulas))
    if not apart:
        check_atoms(variables, atom_names(formulas))
    return aligned, variables


def joined(*parts: Clauses) -> Clauses:
    """One after another, without a copy if only one has clauses."""
    num_vars = max(part.num_visible for part in parts)
    filled = [part for part in parts if len(part)] or parts[-1:]
    return Clauses(filled[0], num_vars) if len(filled) == 1 else Clauses.joined(filled, num_vars)


def sides(problem: Whole) -> tuple[CNF, Formula | None]:
    if isinstance(problem, Mixture):
        return problem
    return (problem, None) if isinstance(problem, CNF) else (_NO_CLAUSES, problem)


def beside(problem: Whole, assumptions: Sequence[Any], items: Sequence[Any] = ()) -> int:
    """Checks that a question speaks of the problem's variables. Returns the last numbered one."""
    cnf, formula = sides(problem)
    num_vars, asked = cnf._clauses.num_visible, [*assumptions, *items]
    if not asked or (formula is None and {*map(type, asked)} == {int}):
        return max([num_vars, *map(abs, asked)])
    formulas = asked if are_formulas(asked) else [*filter(is_formula, asked)]
    largest = largest_number(asked)
    check_not_encoded(atom_names(formulas), cnf._encoded_integers)
    if formulas and num_vars and (formula is None or not any(atom_names([formula]))):
        check_atoms(cnf, atom_names(formulas))
    if largest > num_vars:
        check_question(
            assumptions, items, num_vars, atom_names([] if formula is None else [formula])
        )
    return max(num_vars, largest)


def conjunction(formulas: Sequence[Formula]) -> Formula:
    from satcore.formula import And

    return And(formulas)


def as_one_formula(problem: Whole) -> Formula:
    """Named variables become atoms, and the others atoms that stand for their numbers."""
    from satcore.formula import And

    cnf, formula = sides(problem)
    if cnf._clauses.num_visible < cnf.num_vars:
        raise ValueError(
            "clauses read from XOR lines (x) can only be the premises of other clauses"
        )
    clauses = [clause_formula(clause, cnf) for clause in cnf]
    return And(clauses if formula is None else [*clauses, by_names(formula, cnf)])


def clause_formula(clause: Iterable[int], cnf: CNF = _NO_CLAUSES) -> Formula:
    from satcore.formula import Or

    return Or(literal_formula(literal, cnf) for literal in clause)


def literal_formula(literal: int, cnf: CNF = _NO_CLAUSES) -> Formula:
    from satcore.formula import Atom
    from satcore.formula._numbered import name_of

    atom = Atom(cnf.names.get(abs(literal)) or name_of(abs(literal)))
    return atom if literal > 0 else ~atom


def by_names(formula: Formula, cnf: CNF) -> Formula:
    """The formula with one atom for each variable, also where it has both a number and a name."""
    if not cnf.names or not numbered_atoms:
        return formula
    from satcore.formula import substitute
    from satcore.formula._numbered import number_of

    numbers = {atom: number_of(atom.name) for atom in formula.atoms()}
    return substitute(formula, {x: literal_formula(n, cnf) for x, n in numbers.items() if n})


def is_part(member: object) -> bool:
    if is_formula(member) or isinstance(member, CNF):
        return True
    refuse_number(member)
    if is_truth_value(member):
        raise TypeError(
            f"a plain {member} is no constraint: Python has worked it out by itself. For a sum "
            "of no items write Sum(items), for 'x in values' write Or(x == v for v in values), "
            "and for a constant TRUE or FALSE"
        )
    return False


def as_part(part: Any) -> Any:
    """A comparison becomes its formula."""
    return part.formula() if hasattr(part, "formula") else part


def as_collection(problem: Any, may_be_nothing: bool = False) -> Iterable[Any]:
    """The members of a problem that is not all of a piece."""
    if isinstance(problem, (str, bytes, os.PathLike)):
        raise TypeError(
            "text is not a problem: use satcore.parse(text) for a formula, "
            "satcore.CNF.parse(text) for a clause set, or satcore.read(path) for a file"
        )
    if isinstance(problem, Mapping):
        raise TypeError(
            "a mapping is not a problem: pass its values(), or give truth values as assumptions"
        )
    if hasattr(problem, "objective") and hasattr(problem, "sense"):
        raise TypeError(
            f"this problem has an objective: use {problem.sense}imize(problem), or ask about "
            "problem.hard, which is what must hold"
        )
    check_collection(problem, expected := "a formula, formulas, a CNF or clauses")
    if len(shape(problem)) == 1 or (
        isinstance(problem, (set, frozenset)) and has_formulas(problem)
    ):
        return members(problem, expected)
    collection: Iterable[Any] = problem
    if may_be_nothing or not isinstance(problem, Iterator) or hasattr(problem, "gi_frame"):
        return collection
    for first in problem:
        return chain([first], problem)
    raise ValueError(f"expected {expected}, but this iterator is empty or used up: pass a list")
