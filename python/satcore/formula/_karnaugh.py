"""Karnaugh maps."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from satcore._errors import LimitError
from satcore.formula._atom_lists import distinct_atoms
from satcore.formula._cover import clauses, cover_by_table, terms
from satcore.formula._nodes import FALSE, And, Atom, Formula, Not, Or, as_formula
from satcore.formula._tables import truth_table
from satcore.show._drawing import Drawing
from satcore.show._karnaugh import Group, Map
from satcore.show._table import Table
from satcore.show._view import View

_MAX_ATOMS = 6


@dataclass(frozen=True, repr=False)
class KarnaughMap(View):
    """`values` has the rows of the truth table, with `None` where the value does not matter.

    `groups` are the terms, or the clauses, of the minimal `formula`.
    """

    atoms: tuple[Atom, ...]
    values: tuple[bool | None, ...]
    groups: tuple[Formula, ...]
    form: Literal["dnf", "cnf"]

    @property
    def formula(self) -> Formula:
        return Or(self.groups) if self.form == "dnf" else And(self.groups)

    def _layout(self) -> Table:
        return self._map().table()

    def _picture(self) -> Drawing:
        return self._map().drawing()

    def _map(self) -> Map:
        def pattern(group: Formula) -> str:
            literals = group.args if isinstance(group, And | Or) else (group,)
            yes, no = "10" if self.form == "dnf" else "01"
            return "".join(
                yes if x in literals else no if Not(x) in literals else "-" for x in self.atoms
            )

        cells = "".join("X" if value is None else "01"[value] for value in self.values)
        title = f"Minimal {self.form.upper()}:" + f" {self.formula}" * (not self.groups)
        groups = [Group(pattern(group), str(group)) for group in self.groups]
        return Map(list(map(str, self.atoms)), cells, groups, title)


def karnaugh_map(
    f: Formula,
    atoms: str | Iterable[Atom | str] | None = None,
    *,
    dont_care: Formula | None = None,
    form: Literal["dnf", "cnf"] = "dnf",
) -> KarnaughMap:
    """The map of a formula of at most six atoms, with a minimal cover marked.

    `atoms` orders them, by default as they first occur. The cells where `dont_care` holds show X.
    With `form="cnf"` the groups are of zeros. Its `formula` is the minimal form. It saves as text,
    SVG, HTML and LaTeX with no further package.

    >>> from satcore.formula import parse
    >>> print(karnaugh_map(parse("p ∧ q ∨ ¬p ∧ r ∨ q ∧ r")))
    p \\ q, r │ 00  01     11     10
    ─────────┼────────────────────────
           0 │ 0   1 (β)  1 (β)  0
           1 │ 0   0      1 (α)  1 (α)
    Minimal DNF:
    (α) p ∧ q
    (β) ¬p ∧ r
    """
    if form not in ("dnf", "cnf"):
        raise ValueError(f"form is 'dnf' or 'cnf', not {form!r}")
    f, free = as_formula(f), FALSE if dont_care is None else as_formula(dont_care)
    inputs = (f & free).atoms() if atoms is None else distinct_atoms(atoms)
    if len(inputs) > _MAX_ATOMS:
        raise LimitError(
            f"a Karnaugh map of {len(inputs)} atoms is past the limit of {_MAX_ATOMS}; "
            f"use to_{form}(f, minimal=True) instead"
        )
    rows = zip(truth_table(f, inputs).values, truth_table(free, inputs).values, strict=True)
    values = tuple(None if is_free else value for value, is_free in rows)
    cover = cover_by_table(f if form == "dnf" else ~f, free, inputs)
    return KarnaughMap(
        inputs, values, tuple((terms if form == "dnf" else clauses)(cover, inputs)), form
    )
