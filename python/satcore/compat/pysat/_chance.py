"""Glucose's options for random search, which programs use to get varied models."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any


class Randomised:
    """While any option is on, each search starts from random values, except after `set_phases`."""

    def _forget_chance(self) -> None:
        self._seed: float = 0
        self._random_choices: set[str] = set()
        self._phased: set[int] = set()

    def set_rnd_seed(self, seed: float) -> None:
        """Seeds the random choices."""
        self._seed = seed

    def set_rnd_freq(self, freq: float) -> None:
        """Turns random choices on, unless it is 0."""
        self._choose("freq", freq)

    def set_rnd_pol(self, to_enable: bool) -> None:
        """Turns random choices on or off."""
        self._choose("pol", to_enable)

    def set_rnd_init_act(self, to_enable: bool) -> None:
        """Turns random choices on or off."""
        self._choose("init_act", to_enable)

    def set_rnd_first_descent(self, to_enable: bool) -> None:
        """Turns random choices on or off."""
        self._choose("first_descent", to_enable)

    def configure(self, parameters: Mapping[str, Any]) -> None:
        """Takes "rnd-seed" and its kin. The other parameters only tune CaDiCaL's search."""
        for name in ("seed", "freq", "pol", "init-act", "first-descent"):
            if f"rnd-{name}" in parameters:
                getattr(self, f"set_rnd_{name.replace('-', '_')}")(parameters[f"rnd-{name}"])

    def _choose(self, option: str, is_on: object) -> None:
        (self._random_choices.add if is_on else self._random_choices.discard)(option)

    def _random_phases(self, num_vars: int) -> list[int]:
        from random import Random

        rng = Random(self._seed)
        self._seed = rng.getrandbits(64)
        return [rng.choice((x, -x)) for x in range(1, num_vars + 1) if x not in self._phased]
