"""The methods by which a solver is connected to a propagator."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from types import CodeType, FunctionType, MethodType
from typing import Any, NamedTuple

from satcore import _core
from satcore.compat.pysat.engines import Propagator

_Method = Callable[..., Any] | None


class Methods(NamedTuple):
    """A propagator's bound methods. Those that need no call are `None`."""

    check_model: _Method
    provide_reason: _Method
    add_clause: _Method
    has_clause: _Method
    on_assignment: _Method = None
    on_new_level: _Method = None
    on_backtrack: _Method = None
    decide: _Method = None
    propagate: _Method = None
    check_limits: _Method = None


@cache
def _instructions(code: CodeType) -> list[tuple[str, Any]]:
    from dis import get_instructions

    return [(each.opname, each.argval) for each in get_instructions(code) if each.opname != "NOP"]


def _unless_stub(propagator: object, name: str) -> _Method:
    """Programs spell out the methods they do not need, and calling those would cost most."""
    method: Any = getattr(propagator, name, None)
    if type(method) is MethodType and type(method.__func__) is FunctionType:
        stubs = (getattr(Propagator, name), Propagator.on_new_level)
        if any(_instructions(method.__func__.__code__) == _instructions(x.__code__) for x in stubs):
            return None
    return method  # type: ignore[no-any-return]


def _bind(propagator: Any, is_lazy: bool) -> Methods:
    if isinstance(propagator, type) or not callable(getattr(propagator, "check_model", None)):
        raise TypeError(f"expected an instance of Propagator, not {propagator!r}")
    has_clause = getattr(propagator, "has_clause", None)
    has_clause = has_clause if callable(has_clause) else None
    followers = ("on_assignment", "on_new_level", "on_backtrack", "decide", "propagate")
    return Methods(
        propagator.check_model,
        getattr(propagator, "provide_reason", partial(Propagator.provide_reason, propagator)),
        propagator.add_clause if has_clause else _unless_stub(propagator, "add_clause"),
        has_clause,
        *(None if is_lazy else _unless_stub(propagator, name) for name in followers),
    )


class Propagating:
    """A propagator may call all of these from its methods, except those that (dis)connect."""

    _engine: _core.Engine
    _heeds_is_lazy: bool
    _connection: _core.Connection | None = None
    _methods: Methods | None = None
    pengine: Any = None

    def connect_propagator(self, propagator: Any) -> None:
        """From now on, each model is one that `propagator` accepts. It replaces any other."""
        methods = _bind(propagator, self._heeds_is_lazy and getattr(propagator, "is_lazy", False))
        self._connection = self._engine.connect_propagator()
        self._methods, self.pengine = methods, propagator

    def disconnect_propagator(self) -> None:
        """Forgets it and its variables. Its clauses stay, and so may what followed from it."""
        self._engine.disconnect_propagator()
        self._forget_propagator()

    def observe(self, var: int) -> None:
        """Lets the propagator hear of a variable, and name it."""
        if not (self._connection or self._connected()).observe(var):
            self._engine.update_propagator(self._methods)

    def ignore(self, var: int) -> None:
        """Undoes `observe`."""
        if self._connection is not None:
            self._connection.ignore(var)

    def reset_observed(self) -> None:
        """Ignores all variables."""
        if self._connection is not None:
            self._connection.ignore_all()

    def is_decision(self, lit: int) -> bool:
        """Whether the variable of `lit` is observed, and was decided or assumed."""
        return self._connection is not None and self._connection.is_decision(lit)

    def enable_propagator(self) -> None:
        """Undoes `disable_propagator`, once the search is at level 0."""
        self._connected().set_enabled(True)

    def disable_propagator(self) -> None:
        """Once the search is at level 0, keeps the propagator to that level and to models."""
        self._connected().set_enabled(False)

    def propagator_active(self) -> bool:
        """Whether one is connected and enabled."""
        return self._connection is not None and self._connection.is_enabled()

    def _connected(self) -> _core.Connection:
        if self._connection is None:
            raise ValueError("no propagator is connected: call connect_propagator first")
        return self._connection

    def _forget_propagator(self) -> None:
        self._connection = self._methods = self.pengine = None
