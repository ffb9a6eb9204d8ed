"""Clause sets."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from operator import index as as_integer
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, overload

from satcore import _core
from satcore._arguments import members
from satcore._core import Clauses

if TYPE_CHECKING:
    from satcore._exact import Exact

_PICKLE_VERSION = 4
_SHOWN_LITERALS = 60
_NO_INTEGERS: frozenset[str] = frozenset()
_NO_NAMES: Mapping[int, str] = MappingProxyType({})


class CNF(Sequence[list[int]]):
    """An immutable list of clauses, kept as written in one native buffer.

    A clause is any iterable of nonzero integers, or a row of a 2-D integer array. `num_vars` adds
    variables that no clause mentions. `names` maps variables to names, and `projection` lists
    the variables that matter when models are counted. `weights` maps literals to their weights
    in a count, as for `count_models`. `CNF(cnf, ...)` keeps what is not given anew, and
    `weights={}` drops the weights.

    >>> cnf = CNF([[1, -2], (2, 3)], num_vars=4)
    >>> len(cnf), cnf.num_vars, list(cnf)
    (2, 4, [[1, -2], [2, 3]])
    """

    __module__ = "satcore"
    __slots__ = (
        "_clauses", "_definitions", "_encoded_integers", "_multiplier", "_names", "_projection",
        "_weight_fault", "_weights",
    )  # fmt: skip

    def __init__(
        self,
        clauses: Iterable[Iterable[int]] = (),
        num_vars: int | None = None,
        *,
        names: Mapping[int, str] | None = None,
        projection: Iterable[int] | None = None,
        weights: Mapping[int, Any] | None = None,
    ) -> None:
        self._names: Mapping[int, str] = _NO_NAMES
        self._projection: tuple[int, ...] | None = None
        self._weights: Mapping[int, Exact] | None = None
        self._weight_fault: str | None = None  # why its file's weights cannot be used
        self._multiplier: Exact | None = None  # its file's factor for a count
        self._definitions: frozenset[int] | None = None  # its own variables, if it is an encoding
        self._encoded_integers = _NO_INTEGERS  # their names, which are not stored
        source: Any = clauses
        if isinstance(clauses, CNF):
            source, self._names, self._projection = clauses._parts()[:3]
            if weights is None:
                self._weights, self._weight_fault = clauses._weights, clauses._weight_fault
            # A factor that is no integer is a weight.
            if weights is None or len(weights) or isinstance(clauses._multiplier, int):
                self._multiplier = clauses._multiplier
            self._definitions = clauses._definitions if names is None else None
            self._encoded_integers = clauses._encoded_integers
        mentioned: list[int] = []
        if names is not None:
            self._names = _checked_names(names)
            mentioned += self._names
        if projection is not None:
            shown = map(checked_variable, members(projection, "a list of variables"))
            self._projection = tuple(dict.fromkeys(shown))
            mentioned += self._projection
        if weights is not None:
            from satcore.clauses._weights import checked_weights

            checked = checked_weights(weights, lambda literal: Clauses([[literal]]).clause(0)[0])
            self._weights = MappingProxyType(checked) if checked else None
            mentioned += checked
        if mentioned:
            num_vars = max(num_vars or 0, *mentioned)
        self._clauses = Clauses(source, num_vars)

    @classmethod
    def from_flat(cls, literals: Iterable[int], num_vars: int | None = None) -> CNF:
        """Takes a buffer or an iterable of integers in which a 0 ends each clause.

        >>> from array import array
        >>> CNF.from_flat(array("i", [1, -2, 0, 2, 0]))
        CNF([[1, -2], [2]])
        """
        return wrap(Clauses.from_flat(literals, num_vars))

    @classmethod
    def parse(cls, text: str) -> CNF:
        """Reads set notation. Names are numbered in the order of their first appearance.

        >>> cnf = CNF.parse("{{A, ¬B}, {B}}")
        >>> list(cnf), dict(cnf.names)
        ([[1, -2], [2]], {1: 'A', 2: 'B'})
        """
        from satcore.clauses._set_notation import parse_sets

        clauses, names = parse_sets(text)
        return cls(clauses, names=names)

    @property
    def num_vars(self) -> int:
        """The variables are 1 to this number."""
        return self._clauses.num_vars

    @property
    def names(self) -> Mapping[int, str]:
        """The name of each variable that has one."""
        return self._names

    @property
    def projection(self) -> tuple[int, ...] | None:
        """The variables that matter when models are counted, or `None` for all."""
        return self._projection

    @property
    def weights(self) -> Mapping[int, Exact] | None:
        """The weights of both literals of each variable that has any, or `None` if none has.

        >>> dict(CNF([[1, 2]], weights={1: 0.25}).weights)
        {1: Fraction(1, 4), -1: Fraction(3, 4)}
        """
        if self._weight_fault:
            from satcore._errors import SatcoreError

            raise SatcoreError(
                f"plain or weighted model counting cannot go by this file: {self._weight_fault}; "
                "in Python, CNF(cnf, weights={}) is the clauses without the weights"
            )
        return self._weights

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes DIMACS, compressed as the suffix says. Names, projection and weights are comments.

        >>> import satcore as sc
        >>> CNF([[1, -2]]).write("example.cnf.gz")
        >>> sc.read("example.cnf.gz")
        CNF([[1, -2]])
        """
        self._write(os.fsdecode(path))

    def _write(self, path: str | None) -> bytes:
        weights = {literal: w.as_integer_ratio() for literal, w in (self.weights or {}).items()}
        factor = None if self._multiplier is None else self._multiplier.as_integer_ratio()
        definitions = self._definitions or frozenset()
        return _core.write(
            path, self._clauses, dict(self._names), self._projection, weights, factor, definitions
        )

    def __len__(self) -> int:
        return len(self._clauses)

    def __iter__(self) -> Iterator[list[int]]:
        return map(self._clauses.clause, range(len(self)))

    @overload
    def __getitem__(self, index: int) -> list[int]: ...
    @overload
    def __getitem__(self, index: slice) -> list[list[int]]: ...
    def __getitem__(self, index: int | slice) -> list[int] | list[list[int]]:
        if isinstance(index, slice):
            return [self._clauses.clause(each) for each in range(len(self))[index]]
        if not -len(self) <= index < len(self):
            raise IndexError(f"there is no clause {index} among {len(self)}")
        return self._clauses.clause(index % len(self))

    def __eq__(self, other: object) -> bool:
        return self._parts() == other._parts() if isinstance(other, CNF) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._clauses)

    def __repr__(self) -> str:
        notes = len(self._names) + len(self._weights or ())
        if len(self) + self._clauses.num_literals + notes > _SHOWN_LITERALS:
            return f"<CNF of {len(self)} clauses over {self.num_vars} variables>"
        parts = [repr(list(self))]
        if self.num_vars > max((abs(literal) for clause in self for literal in clause), default=0):
            parts.append(f"num_vars={self.num_vars}")
        if self._names:
            parts.append(f"names={dict(self._names)}")
        if self._projection is not None:
            parts.append(f"projection={list(self._projection)}")
        if self._weights:
            parts.append(f"weights={dict(self._weights)}")
        return f"CNF({', '.join(parts)})"

    def __str__(self) -> str:
        from satcore.clauses._set_notation import format_sets

        return format_sets(self, self._names)

    def __getstate__(self) -> tuple[Any, ...]:
        sizes = self.num_vars, self._clauses.num_visible
        notes = dict(self._names), self._projection, self._weight_fault, self._multiplier
        rest = dict(self._weights or {}), self._definitions
        return _PICKLE_VERSION, self._clauses.to_bytes(), sizes, *notes, *rest

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if state[0] in (1, 2):  # they only noted that there were weights, and 1 had no multiplier
            fault = "this CNF was pickled without its file's weights" if state[5] else None
            state = (3, *state[1:5], fault, state[6] if state[0] == 2 else None, {})
        if state[0] == 3:  # it did not know definitions
            state = (*state, None)
        elif state[0] != _PICKLE_VERSION:
            raise ValueError(f"this satcore cannot read a pickled CNF of version {state[0]}")
        _, literals, sizes, names, self._projection, *weighting, self._definitions = state
        self._encoded_integers = _NO_INTEGERS
        self._weight_fault, self._multiplier, weights = weighting
        self._clauses = Clauses.from_bytes(literals, *sizes)
        self._names = MappingProxyType(names)
        self._weights = MappingProxyType(weights) if weights else None

    def _has_notes(self) -> bool:
        """Whether it says more than its clauses and their number of variables."""
        notes = self._projection, self._multiplier, self._weights, self._weight_fault
        return bool(self._names or self._encoded_integers) or notes != (None,) * 4

    def _hides_only_definitions(self) -> bool:
        """Whether its projection is an encoding's, which has no say on the variables of others."""
        if not self._definitions or self._projection is None:
            return False
        return len(self._definitions.union(self._projection)) == self._clauses.num_visible

    def _digits(self) -> frozenset[int]:
        """An encoding's own variables that its projection has, since they spell its integers."""
        return (self._definitions or frozenset()).intersection(self._projection or ())

    def _parts(self) -> tuple[Clauses, Mapping[int, str], tuple[int, ...] | None, object, object]:
        return self._clauses, self._names, self._projection, self._multiplier, self._weights


def wrap(
    clauses: Clauses,
    names: dict[int, str] | None = None,
    projection: Iterable[int] | None = None,
) -> CNF:
    """A `CNF` around native clauses, trusting that the rest fits them."""
    cnf = CNF.__new__(CNF)
    cnf._clauses = clauses
    cnf._names = MappingProxyType(names) if names else _NO_NAMES
    cnf._projection = None if projection is None else tuple(projection)
    cnf._weights = cnf._weight_fault = cnf._multiplier = cnf._definitions = None
    cnf._encoded_integers = _NO_INTEGERS
    return cnf


def numbers_by_name(cnf: CNF) -> dict[str, int]:
    return {name: number for number, name in cnf.names.items()}


def checked_variable(variable: int) -> int:
    if isinstance(variable, bool) or as_integer(variable) < 1:
        raise ValueError(f"{variable!r} is not a variable: they are numbered from 1")
    return as_integer(variable)


def _checked_names(names: Mapping[int, str]) -> Mapping[int, str]:
    if not isinstance(names, Mapping) or not all(isinstance(name, str) for name in names.values()):
        raise TypeError("names must map variable numbers to strings")
    if len(set(names.values())) < len(names):
        raise ValueError("two variables have the same name")
    return MappingProxyType({checked_variable(number): name for number, name in names.items()})
