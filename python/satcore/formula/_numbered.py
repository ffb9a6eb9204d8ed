"""Numbered variables within formulas: the atom named ⟨3⟩ is variable 3."""

from __future__ import annotations

import re

from satcore._arguments import numbered_atoms
from satcore.formula._sharing import SharingTable

NAME = re.compile(r"⟨([1-9][0-9]{0,8})⟩")
living = SharingTable(numbered_atoms)


def name_of(number: int) -> str:
    return f"⟨{number}⟩"


def number_of(name: str) -> int:
    """0 for an ordinary name."""
    return int(match[1]) if numbered_atoms and (match := NAME.fullmatch(name)) else 0
