"""How names, numbers and atoms meet.

A name means one variable: an atom is the variable that a `CNF` gives its name, and two `CNF`s agree
on a name whatever their numbers. A variable without a name is known by its number alone. Only the
definitions of an encoding belong to it alone, whatever they are called.
"""

from __future__ import annotations

import sys
from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from copy import copy
from itertools import chain, count
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, TypeGuard

from satcore._arguments import living_integers, numbered_atoms, refuse_number
from satcore._core import Clauses, with_assumptions
from satcore.clauses._cnf import CNF, wrap

if TYPE_CHECKING:
    from satcore._exact import Exact
    from satcore.formula import Formula
    from satcore.formula._numbers import Int

_NO_INTEGERS: Mapping[str, Int] = {}


def is_formula(value: object) -> TypeGuard[Formula]:
    # No formula can exist before its package is loaded, and clause users need not load it.
    return isinstance(value, getattr(sys.modules.get("satcore.formula"), "_KINDS", ()))


def has_formulas(items: Collection[Any]) -> bool:
    return not {*map(type, items)} <= {int, tuple} and any(map(is_formula, items))


def are_formulas(items: Iterable[Any]) -> bool:
    """Whether all are, which is far quicker to ask than of each."""
    kinds = getattr(sys.modules.get("satcore.formula"), "_KINDS", ())
    return all(issubclass(kind, kinds) for kind in {*map(type, items)})


def atom_names(formulas: Iterable[Formula]) -> Iterator[str]:
    """Each once, with those of integers, and without those that stand for numbers."""
    return (name for name, number in _atoms(formulas) if not number)


def integers_in(formulas: Iterable[Formula]) -> list[Int]:
    return [each for each in variables_in(formulas) if each._is_numeric] if living_integers else []


def by_name(
    integers: Iterable[Int], *atoms: Container[str], known: Mapping[str, Int] = _NO_INTEGERS
) -> dict[str, Int]:
    """Those that are not `known`. No name may have two domains, or be among the `atoms`."""
    named: dict[str, Int] = {}
    for integer in integers:
        name = integer.name
        if (known[name] if name in known else named.setdefault(name, integer)) is not integer:
            raise ValueError(f"the integer {name!r} has two domains: give each a name of its own")
    for taken in atoms:
        check_no_integers(filter(taken.__contains__, named), named)
    return named


def check_no_integers(atoms: Iterable[str], integers: Container[str]) -> None:
    for name in filter(integers.__contains__, atoms):
        raise ValueError(f"{name!r} is both an atom and an integer: rename one of them")


def check_not_encoded(names: Iterable[str], encoded: frozenset[str]) -> None:
    """Beside the clauses that were made of an integer, its name would be a new variable."""
    for name in filter(encoded.__contains__, names) if encoded else ():
        raise ValueError(
            f"tseitin has turned the integer {name!r} into clauses, which no longer know it: "
            "encode all its constraints in one call, or use the formula in place of the clauses"
        )


def largest_number(items: Sequence[Any]) -> int:
    """The last numbered variable of these literals, clauses as tuples, and formulas."""
    if are_formulas(items):
        return max(_numbers_in(items), default=0)
    formulas: list[Formula] = []
    literals: list[Any] = []
    for item in items:
        if type(item) is tuple:
            literals += item
        elif type(item) is not int and is_formula(item):
            formulas.append(item)
        else:
            literals.append(item)
    refuse_numbers(literals)
    literals += _numbers_in(formulas)
    return with_assumptions(Clauses(()), literals)[0].num_vars


def refuse_numbers(items: Iterable[Any]) -> None:
    """Among literals and formulas."""
    for item in items if living_integers else ():
        refuse_number(item)


def used_numbers(sets: Iterable[CNF], formulas: Sequence[Formula]) -> set[int]:
    """The numbered variables that occur."""
    numbers = set(_numbers_in(formulas))
    for cnf in sets:
        numbers.update(map(abs, chain.from_iterable(cnf)))
    return numbers


def _numbers_in(formulas: Sequence[Formula]) -> Iterable[int]:
    return (number for _, number in _atoms(formulas) if number) if numbered_atoms else ()


def _atoms(formulas: Iterable[Formula]) -> Iterator[tuple[str, int]]:
    """Each name once, with the number that it stands for or 0. The walk waits for a reader."""
    if variables := variables_in(formulas):
        from satcore.formula._numbered import number_of

        yield from ((each.name, number_of(each.name)) for each in variables)


def variables_in(formulas: Iterable[Formula]) -> list[Any]:
    """The atoms and the integers."""
    if not (listed := list(formulas)):
        return []
    from satcore.formula import AtLeast
    from satcore.formula._walk import variables_of

    return variables_of(AtLeast(0, listed))


def check_numbers(largest: int, num_vars: int, names: Iterable[str]) -> None:
    """Beside atoms of these `names`, a number that is no variable was meant as something else."""
    if largest > num_vars and (name := next(iter(names), None)) is not None:
        raise TypeError(
            f"the problem has no variable {largest}, and beside names such as {name!r} a number "
            "does not make one: use formulas, not numbered literals, and True or + 1 for a constant"
        )


def check_question(
    assumptions: Sequence[Any], items: Sequence[Any], num_vars: int, names: Iterable[str]
) -> None:
    """Beside atoms, the `items` of objectives bring in no new number.

    Nor do assumptions, if the problem has no numbers. `names` are those of the problem's atoms.
    """
    if suspects := items if num_vars else [*assumptions, *items]:
        asked = atom_names(filter(is_formula, chain(assumptions, items)))
        check_numbers(largest_number(suspects), num_vars, chain(names, asked))


def check_atoms(cnf: CNF, names: Iterable[str]) -> None:
    """Atoms of these `names` could not mean any variable of clauses that have no names."""
    if cnf.num_vars and not cnf.names and (name := next(iter(names), None)) is not None:
        raise TypeError(
            f"clauses without names go with numbered literals, not formulas over names such as "
            f"{name!r}: give the CNF names, or use a Solver, which keeps the two apart"
        )


def has_unnamed(cnf: CNF) -> bool:
    """Whether a clause has a variable of the user's that has no name."""
    names, last = cnf.names, cnf._clauses.num_visible
    return len(names) < last and any(
        abs(literal) <= last and abs(literal) not in names for clause in cnf for literal in clause
    )


class Vocabulary:
    """What clause sets say about their variables, gathered in one numbering.

    Projections and weights add up, and factors multiply, as the lines of one file do.
    """

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}
        self.definitions: set[int] = set()
        self.digits: set[int] = set()
        self.encoded_integers: frozenset[str] = frozenset()
        # All that was listed, which counts once a projection hides more than definitions.
        self.projection: dict[int, None] = {}
        self.is_projected = False
        self.weights: dict[int, Exact] = {}
        self.weight_fault: str | None = None
        self.multiplier: Exact | None = None

    def copy(self) -> Vocabulary:
        twin = Vocabulary()
        vars(twin).update((field, copy(value)) for field, value in vars(self).items())
        return twin

    def absorb_all(
        self, sets: Sequence[CNF], num_vars: int, atoms: Container[str] = ()
    ) -> list[Clauses]:
        """The clauses of each in the common numbering, beside so many variables and these atoms.

        If the names agree, nothing is renumbered. Otherwise the new ones get new variables.
        """
        earlier, aligned = num_vars, []
        num_vars = max([num_vars, *(cnf._clauses.num_visible for cnf in sets if not cnf.names)])
        for cnf in sets:
            # An encoding has chosen its numbers itself, so they do not mean earlier variables.
            bounds = 0 if cnf._definitions is None else earlier, num_vars
            aligned.append(self._absorb(cnf, *bounds, atoms) if cnf._has_notes() else cnf._clauses)
            num_vars = max(num_vars, aligned[-1].num_visible)
        return aligned

    def _absorb(self, cnf: CNF, last_taken: int, num_vars: int, atoms: Container[str]) -> Clauses:
        definitions = cnf._definitions or frozenset()
        check_not_encoded(cnf._encoded_integers, self.encoded_integers)
        self.encoded_integers |= cnf._encoded_integers
        names = self._names_apart(cnf, definitions, atoms)
        clauses, moves = self._aligned(cnf, names, last_taken, num_vars)
        self.definitions.update(moves.get(number, number) for number in definitions)
        self.digits.update(moves.get(number, number) for number in cnf._digits())
        if cnf.projection is not None or cnf._definitions is not None:
            shown = names if cnf.projection is None else cnf.projection
            self.projection |= dict.fromkeys(moves.get(number, number) for number in shown)
        self.is_projected |= cnf.projection is not None and not cnf._hides_only_definitions()
        for literal, weight in (cnf._weights or {}).items():
            moved = moves.get(abs(literal), abs(literal)) * (1 if literal > 0 else -1)
            if self.weights.setdefault(moved, weight) != weight:
                self.weight_fault = f"two CNFs give the literal {moved} different weights"
        self.weight_fault = self.weight_fault or cnf._weight_fault
        if cnf._multiplier is not None:
            self.multiplier = cnf._multiplier * (1 if self.multiplier is None else self.multiplier)
        return clauses

    def check_names(self, names: Iterable[str]) -> None:
        """What must hold cannot use a definition's name, which may as well be the user's own."""
        for name in names if self.definitions or self.encoded_integers else ():
            check_not_encoded([name], self.encoded_integers)
            if self.numbers.get(name) in self.definitions:
                raise ValueError(
                    f"{name!r} is also what an encoding calls one of its definitions: rename the "
                    f"atom, or if that one is meant, use its number {self.numbers[name]}"
                )

    def onto(self, clauses: Clauses, unused: Iterable[int] = ()) -> CNF:
        """The clauses with all this. The numbers in `unused` are no variables, and do not count."""
        hidden = frozenset(unused).difference(self.numbers.values(), self.projection)
        hidden = hidden.difference(self.weights).union(self.definitions)
        projection: Iterable[int] | None = self.projection if self.is_projected else None
        if projection is None and hidden:
            unseen = hidden - self.digits
            projection = (n for n in range(1, clauses.num_visible + 1) if n not in unseen)
        cnf = wrap(clauses, {number: name for name, number in self.numbers.items()}, projection)
        cnf._definitions, cnf._encoded_integers = hidden or None, self.encoded_integers
        cnf._weights = MappingProxyType(self.weights.copy()) if self.weights else None
        cnf._weight_fault, cnf._multiplier = self.weight_fault, self.multiplier
        return cnf

    def _names_apart(
        self, cnf: CNF, definitions: frozenset[int], atoms: Container[str]
    ) -> dict[int, str]:
        """Its names, with new ones for definitions whose names are in use."""
        names, own = dict(cnf.names), set(cnf.names.values() if definitions else ())
        self.check_names(name for number, name in names.items() if number not in definitions)

        def is_in_use(name: str) -> bool:
            return name in self.numbers or name in atoms

        candidates = (f"d{index}" for index in count(len(self.definitions)))
        for number in sorted(definitions.intersection(names)):
            if is_in_use(names[number]):
                names[number] = next(x for x in candidates if not is_in_use(x) and x not in own)
        return names

    def _aligned(
        self, cnf: CNF, names: dict[int, str], last_taken: int, num_vars: int
    ) -> tuple[Clauses, dict[int, int]]:
        known = self.numbers
        new = {name: number for number, name in names.items() if name not in known}
        taken: Container[int] = set(known.values()) if new else ()
        clashes = (
            name
            for number, name in names.items()
            if (number in taken or number <= last_taken if name in new else number != known[name])
        )
        if (clash := next(clashes, None)) is None:
            known |= new
            return cnf._clauses, {}
        if len(names) < cnf._clauses.num_visible:
            raise ValueError(
                f"these clauses number {clash!r} unlike the others, so they can only be matched by "
                "names, and some of their variables have none"
            )
        known |= zip(new, count(num_vars + 1))
        moves = {number: known[name] for number, name in names.items()}
        return cnf._clauses.renumbered(moves, num_vars + len(new)), moves
