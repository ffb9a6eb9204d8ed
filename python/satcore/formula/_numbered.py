"""Numbered variables within formulas: the atom named ⟨3⟩ is variable 3."""

from __future__ import annotations

import re

from satcore.formula._sharing import SharingTable

NAME = re.compile(r"⟨([1-9][0-9]{0,8})⟩")
# While it is empty, no formula has to be searched for such atoms.
living = SharingTable()


def name_of(number: int) -> str:
    return f"⟨{number}⟩"


def number_of(name: str) -> int:
    """0 for an ordinary name."""
    return int(match[1]) if living and (match := NAME.fullmatch(name)) else 0
