"""The nodes of formulas.

Equal formulas are one object, so algorithms compare them by `is`. They walk `_parts`,
the stored children. These equal `args` except in a chain of ∧ or ∨, which is stored as the chain
without its last argument, and that argument: `f & g` then takes constant time whatever the width
of `f`, and a walk that ignores the difference still sees the right meaning.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from operator import and_, or_, xor
from typing import Any, ClassVar, NoReturn, Self, TypeVar, cast, final

from satcore._arguments import (
    is_pandas_comparison,
    is_truth_value,
    members,
    refuse_number,
    refuse_pandas_comparison,
    scalar,
    shape,
)
from satcore._operators import Number, Truth
from satcore.formula._arrays import apply_ufunc, map_cells, refuse_mask
from satcore.formula._comparison import Comparison
from satcore.formula._indices import Named
from satcore.formula._pickling import KINDS, reduce_formula
from satcore.formula._sharing import SharingTable
from satcore.formula._walk import postorder

_Kind = TypeVar("_Kind", bound="Formula")
_allocate = object.__new__


class Formula(Truth):
    """An immutable, hashable formula, combined with `~ & | ^ >>`, `implies` and `iff`.

    `str` gives Unicode; `format` also takes "ascii", "latex" and "algebra". All parse back,
    unless the formula has integers.
    `p == q` is p ↔ q and `p != q` is p ⊕ q, but in `if`, `assert` and `in` they compare shapes.
    In arithmetic it is 0 or 1, so `2 * p + q` is a `Sum`.

    >>> from satcore import atoms
    >>> p, q, r = atoms("p q r")
    >>> f = (p | q) & ~r
    >>> f
    (p ∨ q) ∧ ¬r
    >>> f"{f:ascii}"
    '(p | q) & ~r'
    """

    __slots__ = ("__weakref__", "_parts")
    _parts: tuple[Formula, ...]
    _table: ClassVar[SharingTable]
    _is_connective: ClassVar[bool] = True  # or an atom or a constant, unlike a constraint
    _is_numeric: ClassVar[bool] = False  # whether its parts may be integer expressions

    def __init_subclass__(cls) -> None:
        cls._table = SharingTable()
        KINDS.setdefault(cls.__name__, cls)

    def __new__(cls, *_: object) -> Self:
        raise TypeError("build a formula with parse(), atoms() or a connective such as And")

    @property
    def args(self) -> tuple[Formula, ...]:
        """The direct subformulas.

        >>> from satcore import atoms
        >>> p, q, r = atoms("p q r")
        >>> (p & q & ~r).args
        (p, q, ¬r)
        """
        return self._parts

    def atoms(self) -> tuple[Atom, ...]:
        """The atoms, in the order in which they first occur.

        >>> from satcore import atoms
        >>> p, q = atoms("p q")
        >>> (q & (p | q)).atoms()
        (q, p)
        """
        return tuple(node for node in postorder(self) if type(node) is Atom)

    def implies(self, conclusion: Formula | bool) -> Formula:
        """The implication from this formula to another.

        >>> Atom("p").implies(Atom("q"))
        p → q
        """
        return Implies(self, conclusion)

    def iff(self, other: Formula | bool) -> Formula:
        """The equivalence of this formula and another.

        >>> Atom("p").iff(Atom("q"))
        p ↔ q
        """
        return Iff(self, other)

    def __eq__(self, other: object) -> Formula:  # type: ignore[override]
        return compared(self, other, Iff)

    def __ne__(self, other: object) -> Formula:  # type: ignore[override]
        return compared(self, other, Xor)

    __hash__ = object.__hash__

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        """NumPy asks here before it goes through the cells of an array beside a formula."""
        connective = {"equal": Iff, "not_equal": Xor}.get(ufunc.__name__)
        if connective is not None and not any(map(shape, inputs)):
            return compared(self, inputs[0], connective)
        return apply_ufunc(ufunc, method, inputs, options, (Formula, Comparison))

    def __invert__(self) -> Formula:
        return _connect(Not, (self,))

    def __and__(self, other: Formula | bool) -> Formula:
        if not isinstance(other, Formula):
            return _with_value(and_, self, other)
        return And._link(self, other, type(self) is And)

    def __or__(self, other: Formula | bool) -> Formula:
        if not isinstance(other, Formula):
            return _with_value(or_, self, other)
        return Or._link(self, other, type(self) is Or)

    def __xor__(self, other: Formula | bool) -> Formula:
        if not isinstance(other, Formula):
            return _with_value(xor, self, other)
        return _connect(Xor, (self, other))

    def __rshift__(self, other: Formula | bool) -> Formula:
        return _with_value(Implies, self, other)

    def __rand__(self, other: bool) -> Formula:
        return as_formula(other) & self

    def __ror__(self, other: bool) -> Formula:
        return as_formula(other) | self

    def __rxor__(self, other: bool) -> Formula:
        return as_formula(other) ^ self

    def __rrshift__(self, other: bool) -> Formula:
        return Implies(other, self)

    def __bool__(self) -> NoReturn:
        refuse_pandas_comparison(sys._getframe(1))
        raise TypeError(
            "a formula has no truth value: write & for 'and', | for 'or' and ~ for 'not', "
            "and ask solve(), valid() or evaluate() whether it holds"
        )

    def __format__(self, style: str) -> str:
        from satcore.formula._syntax.printer import format_formula

        return format_formula(self, style)

    def __str__(self) -> str:
        return format(self)

    def __repr__(self) -> str:
        from satcore.formula._syntax.printer import abbreviate

        return abbreviate(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return reduce_formula(self)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def _with_parts(self, parts: tuple[Formula, ...]) -> Formula:
        """The same connective over other stored children."""
        return _connect(type(self), parts)

    def _with_args(self, args: Iterable[Formula]) -> Formula:
        """The same connective over other arguments."""
        return self._with_parts(tuple(args))

    def _record(self, parts: list[int]) -> object:
        """What a pickle stores of it, given where the parts are stored."""
        return type(self).__name__, parts, None

    @classmethod
    def _restored(cls, parts: list[Formula], contents: Any) -> Formula:
        return cls(*parts)


def _with_value(
    connect: Callable[[Formula, Formula], Formula], left: Formula, right: Any
) -> Formula:
    """Apply an operator to a truth value, or to each cell of an array, a series or a data frame."""
    if not shape(right):
        return connect(left, as_formula(right))
    return cast("Formula", map_cells(right, lambda cell: connect(left, as_formula(cell))))


def compared(left: Any, right: Any, connective: Callable[..., Formula]) -> Formula:
    """What `==` or `!=` gives. A plain `False` would pass for ⊥, so even a misfit gets none."""
    caller = sys._getframe(2)
    # Only a search for one formula or label, as in `table[table.atom == p]`, wants truth values.
    if is_pandas_comparison(caller) and (
        caller.f_locals.get("y") is not right
        or isinstance(right, Number)
        or hasattr(right, "__float__")
    ):
        refuse_pandas_comparison(caller)
    equal, right = connective is Iff, scalar(right)
    if isinstance(right, Comparison):
        same = left is right._meaning()
    elif isinstance(right, Formula) or is_truth_value(right):
        same = left is as_formula(right)
    else:
        reflected = getattr(type(right), "__eq__" if equal else "__ne__")
        if (answer := reflected(right, left)) is not NotImplemented:
            return cast("Formula", answer)
        same = False
        if hasattr(right, "__float__") and right in (0, 1):
            right = bool(right)
    comparison = Comparison(same == equal, lambda: connective(left, right), caller)
    return cast("Formula", comparison)


def _connect(kind: type[_Kind], parts: tuple[Formula, ...]) -> _Kind:
    node = _allocate(kind)
    node._parts = parts
    return kind._table.share(parts, node)


@final
class Constant(Formula):
    """The type of `TRUE` and `FALSE`."""

    __slots__ = ()

    def __new__(cls, value: bool) -> Self:
        return cast("Self", TRUE if value else FALSE)

    def _record(self, parts: list[int]) -> object:
        return self is TRUE


TRUE: Formula = _allocate(Constant)
FALSE: Formula = _allocate(Constant)
TRUE._parts = FALSE._parts = ()


def as_formula(value: object) -> Formula:
    """Accept a formula or a truth value, and explain what to do with anything else."""
    if isinstance(value, Formula):
        return value
    if isinstance(value, Comparison):
        return cast("Formula", value.formula())
    if is_truth_value(value):
        return TRUE if value else FALSE
    if isinstance(content := scalar(value), Formula):
        return content
    refuse_number(value)
    if isinstance(value, str):
        raise TypeError(f"expected a formula, not the text {value[:40]!r}: use parse() or Atom()")
    raise TypeError(f"expected a formula, not {type(value).__name__}")


def as_formulas(values: Iterable[object]) -> tuple[Formula, ...]:
    """Accept a collection of formulas and truth values."""
    listed = members(values, "formulas")
    formulas = tuple([x if isinstance(x, Formula) else as_formula(x) for x in listed])
    if len(listed) > 1 and type(formulas[0]) is Constant:
        refuse_mask(listed)
    return formulas


def _spread(args: tuple[object, ...]) -> tuple[Formula, ...]:
    if (
        len(args) == 1
        and hasattr(only := scalar(args[0]), "__iter__")
        and not isinstance(only, str)
    ):
        return as_formulas(only)
    return as_formulas(args)


@final
class Atom(Named, Formula):
    """A propositional variable. Indices become part of its name.

    Equal indices give one atom. Different ones that print alike are a `ValueError`.

    >>> Atom("x", 2, 3.0).name
    'x[2,3]'
    """

    __slots__ = ("_indices", "_name")

    @property
    def name(self) -> str:
        """The name, which is the atom's key in a model.

        >>> Atom("rain").name
        'rain'
        """
        return self._name

    def _record(self, parts: list[int]) -> object:
        return self._name


@final
class Not(Formula):
    """Negation, also written `~f`. A double negation stays as written.

    >>> Not(~Atom("p"))
    ¬¬p
    """

    __slots__ = ()

    def __new__(cls, operand: Formula | bool) -> Self:
        return _connect(cls, (as_formula(operand),))


class Chain(Formula):
    """What `And` and `Or` have in common."""

    __slots__ = ("_args", "_extends")
    _args: tuple[Formula, ...]
    _extends: bool  # whether the first part is the start of this chain, and not an argument
    _neutral: ClassVar[Formula]
    _extensions: ClassVar[SharingTable]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls._extensions = SharingTable()

    def __new__(cls, *args: Formula | bool | Iterable[Formula | bool]) -> Self:
        if len(args) == 2 and isinstance(args[0], Formula):  # the inner loop of every conversion
            return cast("Self", cls._link(args[0], as_formula(args[1]), False))
        operands = _spread(args)
        chain = operands[0] if operands else cls._neutral
        for index in range(1, len(operands)):
            chain = cls._link(chain, operands[index], index > 1)
        return cast("Self", chain)

    @classmethod
    def _link(cls, first: Formula, last: Formula, extends: bool) -> Formula:
        node = _allocate(cls)
        node._parts = parts = (first, last)
        node._extends = extends
        return (cls._extensions if extends else cls._table).share(parts, node)

    @property
    def args(self) -> tuple[Formula, ...]:
        if not self._extends:
            return self._parts
        if not hasattr(self, "_args"):
            backwards = []
            link = self
            while link._extends:
                backwards.append(link._parts[1])
                link = cast("Self", link._parts[0])
            self._args = (*link._parts, *reversed(backwards))
        return self._args

    def _with_parts(self, parts: tuple[Formula, ...]) -> Formula:
        return self._link(parts[0], parts[1], self._extends and type(parts[0]) is type(self))

    def _with_args(self, args: Iterable[Formula]) -> Formula:
        return type(self)(args)

    def _record(self, parts: list[int]) -> object:
        return type(self).__name__, parts, self._extends

    @classmethod
    def _restored(cls, parts: list[Formula], contents: Any) -> Formula:
        return cls._link(parts[0], parts[1], contents)


@final
class And(Chain):
    """Conjunction of the arguments, or of one iterable. `And()` is `TRUE`, and `And(p)` is `p`.

    >>> from satcore import atoms
    >>> p, q, r = atoms("p q r")
    >>> And(p, q, r) is (p & q & r)
    True
    >>> And(And(p, q), r)
    (p ∧ q) ∧ r
    """

    __slots__ = ()
    _neutral = TRUE


@final
class Or(Chain):
    """Disjunction of the arguments, or of one iterable. `Or()` is `FALSE`, and `Or(p)` is `p`.

    >>> Or(Atom("x", i) for i in range(3))
    x[0] ∨ x[1] ∨ x[2]
    """

    __slots__ = ()
    _neutral = FALSE


@final
class Xor(Formula):
    """Exclusive or. More than two arguments nest from the left, which gives their parity.

    >>> from satcore import atoms
    >>> p, q, r = atoms("p q r")
    >>> Xor(p, q, r).args
    (p ⊕ q, r)
    """

    __slots__ = ()

    def __new__(cls, *args: Formula | bool | Iterable[Formula | bool]) -> Self:
        parity, *rest = _spread(args) or (FALSE,)
        for operand in rest:
            parity ^= operand
        return cast("Self", parity)


@final
class Implies(Formula):
    """Implication, also written `p >> q` or `p.implies(q)`.

    >>> from satcore import atoms
    >>> Implies(*atoms("rain wet"))
    rain → wet
    """

    __slots__ = ()

    def __new__(cls, premise: Formula | bool, conclusion: Formula | bool) -> Self:
        return _connect(cls, (as_formula(premise), as_formula(conclusion)))


@final
class Iff(Formula):
    """Equivalence, also written `p.iff(q)` or `p == q`.

    >>> from satcore import atoms
    >>> Iff(*atoms("p q"))
    p ↔ q
    """

    __slots__ = ()

    def __new__(cls, left: Formula | bool, right: Formula | bool) -> Self:
        return _connect(cls, (as_formula(left), as_formula(right)))


@final
class Ite(Formula):
    """If-then-else. If a branch is a number it is one too, and needs only the branch it takes.

    >>> from satcore import atoms
    >>> Ite(*atoms("c p q"))
    Ite(c, p, q)
    >>> Ite(Atom("c"), 5, 2) <= 3
    Ite(c, 5, 2) ≤ 3
    """

    __slots__ = ()

    def __new__(cls, condition: Formula | bool, then: Any, otherwise: Any) -> Any:
        if not (isinstance(then, Formula) and isinstance(otherwise, Formula)) and (
            _is_number(then) or _is_number(otherwise)
        ):
            from satcore.formula._numbers import Choice, as_operand

            return Choice._of((as_formula(condition), as_operand(then), as_operand(otherwise)))
        return _connect(cls, (as_formula(condition), as_formula(then), as_formula(otherwise)))


def _is_number(value: object) -> bool:
    return isinstance(value, Number) or (hasattr(value, "__float__") and not is_truth_value(value))
