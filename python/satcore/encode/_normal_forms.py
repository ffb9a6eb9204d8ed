"""Equivalent formulas in negation, conjunctive and disjunctive normal form."""

from __future__ import annotations

from collections import Counter
from operator import index
from typing import TYPE_CHECKING, Any, Literal, overload

from satcore._errors import LimitError, OptionError
from satcore._limits import Deadline, Progress
from satcore.encode._distribute import distribute, past_limit
from satcore.encode._nnf import nnf
from satcore.formula import And, Atom, Formula, Iff, Not, Or, Xor
from satcore.formula._nodes import Chain, as_formula
from satcore.formula._walk import postorder

if TYPE_CHECKING:
    from satcore.encode._rewrites import Rewrites

_DEFAULT_LIMIT = 100_000


def _checked(limit: int | None) -> int | None:
    if limit is not None and (limit := index(limit)) < 1:
        raise ValueError(f"limit must be at least 1, not {limit}")
    return limit


def _two_level(
    f: Any, outer: type[Chain], limit: int | None, explain: bool, minimal: bool, **options: Any
) -> Formula | Rewrites:
    if not minimal:
        if given := [name for name, value in options.items() if value is not None]:
            raise OptionError(f"{given[0]} goes with minimal=True")
        return _convert(f, outer, limit, explain)
    if explain:
        raise OptionError(
            "a minimal form is not found by rewriting; formula.karnaugh_map() shows one"
        )
    from satcore.encode._minimal import minimal_form

    return minimal_form(f, conjunctive=outer is And, limit=_checked(limit), **options)


def _convert(
    f: Formula, outer: type[Chain] | None, limit: int | None, explain: bool
) -> Formula | Rewrites:
    f = as_formula(f)
    result = normal_form(f, outer, _checked(limit))
    if not explain:
        return result
    from satcore.encode._rewrites import explain_conversion

    return explain_conversion(f, result, outer)


def normal_form(
    f: Formula, outer: type[Chain] | None, limit: int | None, deadline: Deadline = None
) -> Formula:
    result = nnf(f, disjunctive=outer is Or, deadline=deadline)
    if outer:
        limit = limit or max(_DEFAULT_LIMIT, sum(1 for _ in postorder(f)))
        if 1 << _parity_width(f) > 2 * limit:
            raise past_limit(outer, limit)
        result = distribute(result, f.atoms(), outer, limit, deadline)
    elif limit and _count_nodes(result) > limit:
        raise LimitError(f"the NNF has more than limit={limit:,} nodes; tseitin() needs no NNF")
    return result


def _parity_width(f: Formula) -> int:
    """How many atoms flip `f` whatever the others are. With n, it takes 2ⁿ⁻¹ clauses or terms."""
    parities = Xor, Iff, Not
    if type(f) not in parities:
        return 0
    uses = Counter(part for node in postorder(f) for part in node._parts)
    width, pending = 0, [f]
    while pending:
        node = pending.pop()
        width += type(node) is Atom
        if type(node) in parities:
            pending += [part for part in node._parts if uses[part] == 1]
    return width


def _count_nodes(f: Formula) -> int:
    """The distinct subformulas, without the starts of chains that are only stored."""
    nodes = list(postorder(f))
    parts = {part for node in nodes for part in node._parts[getattr(node, "_extends", 0) :]}
    return len(parts) + 1


@overload
def to_nnf(f: Formula, *, limit: int | None = None, explain: Literal[False] = False) -> Formula: ...
@overload
def to_nnf(f: Formula, *, limit: int | None = None, explain: Literal[True]) -> Rewrites: ...
def to_nnf(f: Formula, *, limit: int | None = None, explain: bool = False) -> Formula | Rewrites:
    """An equivalent formula of ∧, ∨ and literals, or a constant.

    The result shares its equal parts and so has linear size; `limit` caps its distinct nodes.
    With `explain`, this returns the list of rewrites, whose `result` is the formula.

    >>> from satcore.formula import parse
    >>> print(to_nnf(parse("¬(p → q)"), explain=True))
    Rule             At  Formula
    ──────────────────────────────
    given                ¬(p → q)
    elimination      1   ¬(¬p ∨ q)
    De Morgan        ε   ¬¬p ∧ ¬q
    double negation  1   p ∧ ¬q
    """
    return _convert(f, None, limit, explain)


@overload
def to_cnf(f: Formula, *, limit: int | None = None, explain: Literal[False] = False) -> Formula: ...
@overload
def to_cnf(f: Formula, *, limit: int | None = None, explain: Literal[True]) -> Rewrites: ...
@overload
def to_cnf(
    f: Any,
    *,
    limit: int | None = None,
    minimal: bool,
    dont_care: Any = None,
    timeout: float | None = None,
    progress: Progress = None,
) -> Formula: ...
def to_cnf(
    f: Any,
    *,
    limit: int | None = None,
    explain: bool = False,
    minimal: bool = False,
    dont_care: Any = None,
    timeout: float | None = None,
    progress: Progress = None,
) -> Formula | Rewrites:
    """An equivalent conjunction of clauses, none repeated, subsumed or a tautology.

    This can be exponential. It raises `LimitError` past `limit` clauses, or past the work that so
    many take; the default is 100,000, or the size of `f` if that is more. `explain` is as for
    `to_nnf`.

    With `minimal`, it has the fewest clauses, and then the fewest literals, and may have either
    value where `dont_care` holds. `f` may then be clauses or a `Solver` too, and `limit` counts the
    prime clauses to choose from. After `timeout` seconds it raises `TimeoutError`.

    >>> from satcore.formula import parse
    >>> to_cnf(parse("¬((A → B) ∧ (B ↔ C))"))
    (A ∨ B ∨ C) ∧ (¬B ∨ ¬C)
    """
    return _two_level(
        f, And, limit, explain, minimal, dont_care=dont_care, timeout=timeout, progress=progress
    )


@overload
def to_dnf(f: Formula, *, limit: int | None = None, explain: Literal[False] = False) -> Formula: ...
@overload
def to_dnf(f: Formula, *, limit: int | None = None, explain: Literal[True]) -> Rewrites: ...
@overload
def to_dnf(
    f: Any,
    *,
    limit: int | None = None,
    minimal: bool,
    dont_care: Any = None,
    timeout: float | None = None,
    progress: Progress = None,
) -> Formula: ...
def to_dnf(
    f: Any,
    *,
    limit: int | None = None,
    explain: bool = False,
    minimal: bool = False,
    dont_care: Any = None,
    timeout: float | None = None,
    progress: Progress = None,
) -> Formula | Rewrites:
    """An equivalent disjunction of terms, none repeated, subsumed or contradictory.

    `limit` counts terms; it and the other options are as for `to_cnf`.

    >>> from satcore.formula import parse
    >>> to_dnf(parse("(p ∨ q) ∧ (¬p ∨ r)"))
    p ∧ r ∨ ¬p ∧ q ∨ q ∧ r
    >>> to_dnf(parse("p ∧ q ∨ p ∧ ¬q"), minimal=True)
    p
    >>> to_dnf(parse("p ⊕ q"), minimal=True, dont_care=parse("p ∧ q"))
    p ∨ q
    """
    return _two_level(
        f, Or, limit, explain, minimal, dont_care=dont_care, timeout=timeout, progress=progress
    )
