"""What `==` and `!=` give: ↔ or ⊕ where a formula is expected, and in an `if` a test of shapes."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import lru_cache
from operator import eq, ne
from typing import TYPE_CHECKING, Any

from satcore._arguments import is_truth_value
from satcore._operators import Truth

if TYPE_CHECKING:
    from types import CodeType, FrameType

# The instructions that follow a comparison within its `and`, `or` or chain, which may drop it.
_short_circuit: tuple[CodeType, range] | None = None


def _as_on_the_formula(name: str) -> Any:
    return lambda self, *arguments, **options: getattr(self.formula(), name)(*arguments, **options)


class Comparison(Truth):
    """It is no node, so that no algorithm meets it: `as_formula` turns it into one."""

    __slots__ = ("_holds", "_is_cut_short", "_meaning")

    def __init__(self, holds: bool, meaning: Callable[[], Any], caller: FrameType) -> None:
        global _short_circuit
        self._holds, self._meaning, self._is_cut_short = holds, meaning, False
        if _short_circuit is not None:
            (code, rest), _short_circuit = _short_circuit, None
            self._is_cut_short = caller.f_code is code and caller.f_lasti in rest

    def formula(self) -> Any:
        if self._is_cut_short:
            raise TypeError(
                "'and', 'or' and chains such as p == q == r keep only one comparison: "
                "write (p == q) & (q == r), and | for 'or'"
            )
        return self._meaning()

    def __bool__(self) -> bool:
        global _short_circuit
        if _keeps_an_operand(caller := sys._getframe(1)):
            code, at = caller.f_code, caller.f_lasti
            self._is_cut_short, _short_circuit = True, (code, range(at, _jump_target(code, at)))
        return self._holds

    def __eq__(self, other: object) -> Any:
        return self._compare(other, True)

    def __ne__(self, other: object) -> Any:
        return self._compare(other, False)

    def _compare(self, other: Any, equal: bool) -> Any:
        compare = eq if equal else ne
        if not (is_truth_value(other) or self._is_cut_short):
            return compare(self._meaning(), other)

        def meaning() -> Any:
            return compare(self.formula(), other).formula()

        same = self._holds == other if is_truth_value(other) else bool(self._meaning() == other)
        return Comparison(bool(same) == equal, meaning, sys._getframe(2))

    def __hash__(self) -> int:
        return hash(self._meaning())

    def __repr__(self) -> str:
        try:
            return repr(self._meaning())
        except TypeError:
            return repr(self._holds)

    def __str__(self) -> str:
        return format(self)

    _source = property(lambda self: (self.formula(), 1))
    args = property(lambda self: self.formula().args)
    atoms, implies, iff, __invert__, __format__, __reduce__, __array_ufunc__ = map(
        _as_on_the_formula,
        ["atoms", "implies", "iff", "__invert__", "__format__", "__reduce__", "__array_ufunc__"],
    )
    __and__, __or__, __xor__, __rshift__, __rand__, __ror__, __rxor__, __rrshift__ = (
        _as_on_the_formula(f"__{side}{name}__")
        for side in ("", "r")
        for name in ("and", "or", "xor", "rshift")
    )


@lru_cache(256)
def _jump_target(code: CodeType, start: int) -> int:
    import dis

    steps = (step for step in dis.get_instructions(code) if step.offset >= start)
    return next((step.argval for step in steps if step.opcode in dis.hasjrel), start)


def _keeps_an_operand(frame: FrameType) -> bool:
    """Whether the test is that of `and`, `or` or a chain whose value is used, unlike in an `if`."""
    from opcode import opname

    code, at = frame.f_code.co_code, frame.f_lasti
    # Python 3.11 has jumps for this, and later versions copy the operand first.
    return opname[code[at]].endswith("_OR_POP") or opname[code[at - 2]] == "COPY"
