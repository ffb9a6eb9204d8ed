"""The pickled form of answers and encodings. Pickles name `restore`, so it must stay here."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec
    from types import ModuleType

_VERSION = 1

# Released pickles name these modules, for the classes and functions that they held.
_NEW_HOMES = {
    "satcore._all_models": "satcore._questions.all_models",
    "satcore._methods": "satcore._solving.methods",
    "satcore._minimal_core": "satcore._questions.minimal_core",
    "satcore._model": "satcore._problems.model",
    "satcore._proofs": "satcore._questions.proofs",
    "satcore._read": "satcore._problems.reading",
    "satcore._result": "satcore._problems.result",
    "satcore._solve": "satcore._solving.solve",
    "satcore._solver": "satcore._solving.solver",
}


def stored(make: Callable[..., Any], *arguments: object) -> tuple[object, ...]:
    """What `__reduce__` returns for an object that `make(*arguments)` builds again."""
    return restore, (_VERSION, make, *arguments)


def restore(version: int, make: Callable[..., Any], *arguments: object) -> Any:
    if version != _VERSION:
        raise ValueError(f"this satcore cannot read a pickled object of version {version}")
    return make(*arguments)


def former_module(name: str) -> ModuleSpec | None:
    """How to import a module that has moved, under its old name."""
    from importlib import import_module
    from importlib.abc import Loader
    from importlib.machinery import ModuleSpec

    class Alias(Loader):
        def exec_module(self, module: ModuleType) -> None:
            sys.modules[name] = import_module(_NEW_HOMES[name])

    return ModuleSpec(name, Alias()) if name in _NEW_HOMES else None
