"""Truth tables, in both directions."""

from collections.abc import Iterable, Mapping, Set
from itertools import product
from typing import Literal

from satcore._arguments import elements, shape
from satcore._errors import LimitError
from satcore.formula._atom_lists import distinct_atoms
from satcore.formula._columns import columns
from satcore.formula._nodes import And, Atom, Formula, Or, as_formula
from satcore.formula._positions import tree_size
from satcore.formula._semantics import truth_value
from satcore.formula._views import TruthTable
from satcore.formula._walk import refuse_integers

MAX_ATOMS = 20
_MAX_STEP_CELLS = 1 << 22


def truth_table(
    f: Formula, atoms: str | Iterable[Atom | str] | None = None, *, steps: bool = False
) -> TruthTable:
    """The value under every assignment, for at most 20 atoms.

    `atoms` orders the columns, by default as the atoms first occur. With `steps`, the printed
    table has a column for each subformula.

    >>> from satcore.formula import parse
    >>> table = truth_table(parse("p → q"))
    >>> table.values
    (True, True, False, True)
    >>> print(table)
    p  q │ p → q
    ─────┼──────
    0  0 │   1
    0  1 │   1
    1  0 │   0
    1  1 │   1
    """
    refuse_integers(f := as_formula(f), "a truth table")
    inputs = f.atoms() if atoms is None else distinct_atoms(atoms)
    if len(inputs) > MAX_ATOMS:
        raise LimitError(
            f"a truth table of {len(inputs)} atoms is past the limit of {MAX_ATOMS}; "
            "use solve(), models() or count_models() instead"
        )
    for atom in f.atoms():
        if atom not in inputs:
            raise ValueError(f"the formula's atom {atom} is missing from atoms")
    rows = 1 << len(inputs)
    if steps and tree_size(f) * rows > _MAX_STEP_CELLS:
        raise LimitError("a column for each subformula is too large a table; leave out steps")
    shown = [*_inner_subformulas(f), f] if steps else [f]
    values = [
        tuple(digit == "1" for digit in reversed(f"{column:0{rows}b}"))
        for column in columns(shown, inputs)
    ]
    return TruthTable(inputs, dict(zip(shown, values, strict=True)))


def _inner_subformulas(root: Formula) -> list[Formula]:
    backwards = []
    pending = list(root.args)
    while pending:
        backwards.append(pending.pop())
        pending += backwards[-1].args
    return list(dict.fromkeys(node for node in reversed(backwards) if node.args))


def from_truth_table(
    table: TruthTable | Iterable[object],
    atoms: str | Iterable[Atom | str] | None = None,
    *,
    form: Literal["dnf", "cnf"] = "dnf",
) -> Formula:
    """A DNF with a term for each true row, or a CNF with a clause for each false row.

    `table` comes from `truth_table`, or lists the values of the rows from all-false to all-true
    (as `bool`, or as a string of 0 and 1), in which case `atoms` names the columns.

    >>> from_truth_table("0110", "p q")
    ¬p ∧ q ∨ p ∧ ¬q
    >>> from_truth_table([False, True, True, False], "p q", form="cnf")
    (p ∨ q) ∧ (¬p ∨ ¬q)
    """
    if form not in ("dnf", "cnf"):
        raise ValueError(f"form is 'dnf' or 'cnf', not {form!r}")
    if isinstance(table, TruthTable):
        atoms = table.atoms if atoms is None else atoms
        table = table.values
    elif isinstance(table, str):
        table = [{"0": False, "1": True}.get(digit, digit) for digit in "".join(table.split())]
    elif isinstance(table, Mapping | Set):
        raise TypeError(f"list the values of the rows in order, not in a {type(table).__name__}")
    elif len(sizes := [size for size in shape(table) if size != 1]) > 1 and set(sizes) != {2}:
        raise ValueError(f"give only the column of values, not a table of shape {shape(table)}")
    if atoms is None:
        raise TypeError("name the table's columns: from_truth_table(values, 'p q r')")
    inputs = distinct_atoms(atoms)
    values = [truth_value(value, f"row {row}") for row, value in enumerate(elements(table))]
    if len(values) != 1 << len(inputs):
        raise ValueError(f"{len(inputs)} atoms need {1 << len(inputs)} rows, not {len(values)}")
    if form == "dnf":
        terms = product(*((~atom, atom) for atom in inputs))
        return Or(And(term) for term, value in zip(terms, values, strict=True) if value)
    clauses = product(*((atom, ~atom) for atom in inputs))
    return And(Or(clause) for clause, value in zip(clauses, values, strict=True) if not value)
