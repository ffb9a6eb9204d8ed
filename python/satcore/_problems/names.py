"""How names, numbers and atoms meet.

A name means one variable: an atom is the variable that a `CNF` gives its name, and two `CNF`s agree
on a name whatever their numbers. A variable without a name is known by its number alone.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from typing import TYPE_CHECKING

from satcore._core import Clauses, Constraints
from satcore._limits import numbering
from satcore.clauses._cnf import CNF

if TYPE_CHECKING:
    from satcore.encode._encoder import Encoder


def has_unnamed(cnf: CNF) -> bool:
    """Whether a clause has a variable of the user's that has no name."""
    names, last = cnf.names, cnf._clauses.num_visible
    return len(names) < last and any(
        abs(literal) <= last and abs(literal) not in names for clause in cnf for literal in clause
    )


def aligned(cnf: CNF, known: Mapping[str, int], num_vars: int) -> tuple[Clauses, dict[str, int]]:
    """The clauses in a numbering that has these names and variables, and the names that they add.

    If the two agree, nothing is renumbered. Otherwise the new names get new variables.
    """
    new = {name: number for number, name in cnf.names.items() if name not in known}
    taken: Collection[int] = set(known.values()) if new else ()
    clashes = (
        name
        for number, name in cnf.names.items()
        if (number in taken if name in new else number != known[name])
    )
    if (clash := next(clashes, None)) is None:
        return cnf._clauses, new
    if has_unnamed(cnf):
        raise ValueError(
            f"these clauses number {clash!r} unlike the others, so they can only be matched by "
            "names, and some of their variables have none"
        )
    new = {name: number for number, name in enumerate(new, num_vars + 1)}
    moves = {number: new.get(name) or known[name] for number, name in cnf.names.items()}
    return cnf._clauses.renumbered(moves, num_vars + len(new)), new


def all_aligned(sets: Iterable[CNF], num_vars: int) -> tuple[list[Clauses], dict[str, int]]:
    """The clauses of each in one numbering, and its names. None has over `num_vars` variables."""
    parts, names = [], dict[str, int]()
    for cnf in sets:
        clauses, new = aligned(cnf, names, num_vars) if cnf.names else (cnf._clauses, {})
        parts.append(clauses)
        names |= new
        num_vars = max(num_vars, clauses.num_visible)
    return parts, names


class Extender:
    """Encodes formulas beside clauses with these variables and names. New ones come after."""

    def __init__(
        self,
        num_vars: int,
        names: Mapping[str, int],
        timeout: float | None,
        **options: bool,
    ) -> None:
        from satcore.encode._encoder import Encoder

        fresh = self.fresh = numbering(num_vars + 1, timeout)
        find = (lambda name: names.get(name) or fresh()) if names else None
        self.encoder: Encoder = Encoder(fresh, variable_for=find, **options)

    def finish(self) -> Clauses:
        """The clauses that were not taken yet, over all variables."""
        return Clauses.from_flat(self.encoder.take(), self.fresh() - 1)

    def constraints(self) -> Constraints:
        """The constraints that were left whole."""
        return Constraints(self.encoder.take_constraints())
