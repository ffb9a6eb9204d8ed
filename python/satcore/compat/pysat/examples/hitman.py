"""The interface of `pysat.examples.hitman`: minimal hitting sets of any objects."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, ClassVar

from satcore.compat.pysat._base import Timed, is_atmost
from satcore.compat.pysat.examples.rc2 import RC2
from satcore.compat.pysat.formula import WCNF, IDPool

__all__ = ["Atom", "Hitman"]

_HTYPES = {
    **dict.fromkeys(["sorted", "maxsat", "mxsat", "rc2"], "rc2"),
    "lbx": "lbx",
    "mcs": "lbx",
    "mcsls": "mcsls",
    "sat": "sat",
}

Weights = Mapping[Any, Any] | None


class Atom:
    """An object or, with a false `sign`, its absence: a literal of a hard constraint."""

    def __init__(self, obj: Any, sign: bool = True) -> None:
        if sign not in (True, False):
            raise ValueError(f"an atom's sign is True or False, not {sign!r}")
        self.obj, self.sign = obj, sign


class Hitman(Timed):
    """Sets that share an object with each given set: the lightest first if `htype` is `"sorted"`.

    With `"lbx"`, `"mcs"`, `"mcsls"` or `"sat"` they are minimal, and come in any order.

    >>> [sorted(each) for each in Hitman(["ab", "bc"]).enumerate()]
    [['b'], ['a', 'c']]
    """

    _absent: ClassVar = {"adapt exhaust minz trim usecld": "satcore's search needs no such option"}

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
        if htype not in _HTYPES:
            raise ValueError(f"htype is one of {', '.join(_HTYPES)}; not {htype!r}")
        self.htype, self.solver, self.idpool = _HTYPES[htype], solver, IDPool()
        self.phase = 1  # the sign of the literals that put an object in the answer
        self.hset: list[int] = []
        self.init(bootstrap_with, weights, subject_to)

    def init(
        self,
        bootstrap_with: Iterable[Iterable[Any]],
        weights: Weights = None,
        subject_to: Iterable[Any] = (),
    ) -> None:
        """Starts afresh, in the same phase."""
        self.oracle = RC2(WCNF())
        # Objects in constraints, and those among them that an answer has as few of as it can.
        self._known: set[int] = set()
        self._members: set[int] = set()
        for objects in bootstrap_with:
            self.hit(objects, weights)
        for constraint in subject_to:
            self.add_hard(constraint, weights)
        for obj in map(self.idpool.obj, sorted(self._members)):
            if weights and obj in weights and not weights[obj]:
                raise ValueError(
                    f"{obj!r} weighs {weights[obj]}, which PySAT takes for forbidden here: block "
                    "it for that, or add its sets with `hit` to make it free"
                )

    def delete(self) -> None:
        """Frees the engine."""
        self.oracle.delete()

    def hit(self, to_hit: Iterable[Any], weights: Weights = None) -> None:
        """Adds a set to hit."""
        self.add_hard([Atom(each, self.phase > 0) for each in to_hit], weights)

    def block(self, to_block: Iterable[Any], weights: Weights = None) -> None:
        """Rules out a set, and all that include it."""
        self.add_hard([Atom(each, self.phase < 0) for each in to_block], weights)

    def add_hard(self, clause: Any, weights: Weights = None, no_obj: bool = False) -> None:
        """Adds a list of `Atom`, or `[atoms, bound]`. With `no_obj`, new objects cost nothing."""
        has_bound = is_atmost(clause)
        literals = []
        for atom in clause[0] if has_bound else clause:
            variable = self.idpool.obj2id[atom.obj]
            self.idpool.id2obj[variable] = atom.obj
            if not no_obj and variable not in (
                self._members if self.htype == "sat" else self._known
            ):
                if self.htype == "rc2":
                    self.oracle.add_clause([-variable], weights[atom.obj] if weights else 1)
                else:
                    self.oracle.oracle.set_phases([-self.phase * variable])
                self._members.add(variable)
            self._known.add(variable)
            literals.append(variable if atom.sign else -variable)
        self.oracle.add_clause([literals, *clause[1:]] if has_bound else literals)

    def get(self) -> list[Any] | None:
        """A hitting set, or `None` if none is left."""
        with self._timing():
            model = self.oracle.compute() if self.htype == "rc2" else self._minimal_model()
        if model is None:
            return None
        shown = self._known if self.htype in ("rc2", "sat") else self._members
        self.hset = [abs(x) for x in model if x * self.phase > 0 and abs(x) in shown]
        return [self.idpool.id2obj[variable] for variable in self.hset]

    def enumerate(self) -> Iterator[list[Any]]:
        """Lists hitting sets, and rules each out for good."""
        for objects in iter(self.get, None):
            self.block(objects)
            yield objects

    def switch_phase(self) -> None:
        """Reverses what `get`, `hit` and `block` mean: their sets are now of absent objects."""
        if self.htype != "sat":
            raise ValueError('switch_phase needs htype="sat"')
        self.phase = -self.phase
        self.oracle.oracle.set_phases(-self.phase * variable for variable in sorted(self._members))

    def _minimal_model(self) -> list[int] | None:
        solver = self.oracle.oracle
        model = solver.get_model() if solver.solve() else None
        # The phases make it minimal, unless search may decide on variables that have none.
        while model is not None and len(self._members) < len(self._known):
            wishes, true = [-self.phase * x for x in sorted(self._members)], set(model)
            switch = self.idpool.id()
            solver.add_clause([-switch, *(wish for wish in wishes if wish not in true)])
            is_better = solver.solve([switch, *(wish for wish in wishes if wish in true)])
            better = solver.get_model()
            solver.add_clause([-switch])
            if not is_better:
                break
            model = better
        return model
