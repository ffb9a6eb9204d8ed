"""The pickled form of answers and encodings. Pickles name `restore`, so it must stay here."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

_VERSION = 1


def stored(make: Callable[..., Any], *arguments: object) -> tuple[object, ...]:
    """What `__reduce__` returns for an object that `make(*arguments)` builds again."""
    return restore, (_VERSION, make, *arguments)


def restore(version: int, make: Callable[..., Any], *arguments: object) -> Any:
    if version != _VERSION:
        raise ValueError(f"this satcore cannot read a pickled object of version {version}")
    return make(*arguments)
