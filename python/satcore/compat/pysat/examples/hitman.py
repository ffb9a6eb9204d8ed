"""The interface of `pysat.examples.hitman`: minimal hitting sets of any objects."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from satcore.compat.pysat._base import Timed, is_atmost
from satcore.compat.pysat.examples.rc2 import RC2
from satcore.compat.pysat.formula import WCNF, IDPool

__all__ = ["Atom", "Hitman"]

_SORTED = ("sorted", "maxsat", "mxsat", "rc2")
_UNSORTED = ("lbx", "mcs", "mcsls", "sat")

Weights = Mapping[Any, Any] | None


class Atom:
    """An object or, with a false `sign`, its absence: a literal of a hard constraint."""

    def __init__(self, obj: Any, sign: bool = True) -> None:
        self.obj, self.sign = obj, sign


class Hitman(Timed):
    """Sets that share an object with each given set: the lightest first if `htype` is `"sorted"`.

    With `"lbx"`, `"mcs"`, `"mcsls"` or `"sat"` they are minimal, and come in any order.

    >>> [sorted(each) for each in Hitman(["ab", "bc"]).enumerate()]
    [['b'], ['a', 'c']]
    """

    def __init__(
        self,
        bootstrap_with: Iterable[Iterable[Any]] = (),
        weights: Weights = None,
        subject_to: Iterable[Any] = (),
        solver: str = "g3",
        htype: str = "sorted",
        mxs_adapt: bool = False,
        mxs_exhaust: bool = False,
        mxs_minz: bool = False,
        mxs_trim: int = 0,
        mcs_usecld: bool = False,
    ) -> None:
        if htype not in _SORTED + _UNSORTED:
            raise ValueError(f"htype is one of {', '.join(_SORTED + _UNSORTED)}; not {htype!r}")
        self._is_sorted = htype in _SORTED
        self.init(bootstrap_with, weights, subject_to)

    def init(
        self,
        bootstrap_with: Iterable[Iterable[Any]],
        weights: Weights = None,
        subject_to: Iterable[Any] = (),
    ) -> None:
        """Starts afresh."""
        self.idpool, self.oracle = IDPool(), RC2(WCNF())
        self._members: dict[int, Any] = {}
        self._sign = 1  # of the literals that put an object in the answer
        for objects in bootstrap_with:
            self.hit(objects, weights)
        for constraint in subject_to:
            self.add_hard(constraint, weights)

    def delete(self) -> None:
        """Frees the engine."""
        self.oracle.delete()

    def hit(self, to_hit: Iterable[Any], weights: Weights = None) -> None:
        """Adds a set to hit."""
        self.add_hard([Atom(each) for each in to_hit], weights)

    def block(self, to_block: Iterable[Any], weights: Weights = None) -> None:
        """Rules out a set, and all that include it."""
        self.add_hard([Atom(each, False) for each in to_block], weights)

    def add_hard(self, clause: Any, weights: Weights = None, no_obj: bool = False) -> None:
        """Adds a list of `Atom`, or `[atoms, bound]`. `no_obj` hides new objects."""
        has_bound = is_atmost(clause)
        literals = []
        for atom in clause[0] if has_bound else clause:
            variable = self.idpool.obj2id[atom.obj]
            self.idpool.id2obj[variable] = atom.obj
            if not no_obj and variable not in self._members:
                if self._is_sorted:
                    self.oracle.add_clause([-variable], weights[atom.obj] if weights else 1)
                else:
                    self.oracle.oracle.set_phases([-self._sign * variable])
                self._members[variable] = atom.obj
            literals.append(variable if atom.sign else -variable)
        self.oracle.add_clause([literals, *clause[1:]] if has_bound else literals)

    def get(self) -> list[Any] | None:
        """A hitting set, or `None` if none is left."""
        with self._timing():
            model = self.oracle.compute() if self._is_sorted else self._minimal_model()
        if model is None:
            return None
        true = set(model)
        return [obj for variable, obj in self._members.items() if self._sign * variable in true]

    def enumerate(self) -> Iterator[list[Any]]:
        """Lists hitting sets, and rules each out for good."""
        for objects in iter(self.get, None):
            (self.block if self._sign > 0 else self.hit)(objects)
            yield objects

    def switch_phase(self) -> None:
        """From now on, `get` gives the objects that a maximal set lacks; or the reverse."""
        if self._is_sorted:
            raise ValueError('switch_phase needs an htype without order, such as "sat"')
        self._sign = -self._sign
        self.oracle.oracle.set_phases(-self._sign * variable for variable in self._members)

    def _minimal_model(self) -> list[int] | None:
        solver = self.oracle.oracle
        model = solver.get_model() if solver.solve() else None
        # The phases make it minimal, unless search may decide on variables that have none.
        while model is not None and len(self._members) < len(self.idpool.obj2id):
            wishes, true = [-self._sign * variable for variable in self._members], set(model)
            switch = self.idpool.id()
            solver.add_clause([-switch, *(wish for wish in wishes if wish not in true)])
            is_better = solver.solve([switch, *(wish for wish in wishes if wish in true)])
            better = solver.get_model()
            solver.add_clause([-switch])
            if not is_better:
                break
            model = better
        return model
