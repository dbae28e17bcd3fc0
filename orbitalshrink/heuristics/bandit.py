"""Choosing among several ways to search, by what each has lately gained for its work."""

import numpy as np

_MEMORY = 0.9  # What is left of an option's record after each try of it.
_OPTIMISM = 0.3  # Each option starts with this reward, so that none is given up for good.
_GREED = 2.0


class Bandit:
    """A try is expected to take about `work`."""

    def __init__(self, options: int, work: float, random: np.random.Generator) -> None:
        self._rewards, self._works = np.zeros(options), np.zeros(options)
        self._work, self._random = work, random

    def choose(self) -> int:
        """Each option once, in their order, and then the better ones more often."""
        if not self._works.all():
            return int(np.argmin(self._works > 0))
        weights = ((self._rewards + _OPTIMISM) / (self._works + self._work)) ** _GREED
        return int(self._random.choice(len(weights), p=weights / weights.sum()))

    def record(self, option: int, reward: float, work: float) -> None:
        self._rewards[option] = _MEMORY * self._rewards[option] + reward
        self._works[option] = _MEMORY * self._works[option] + work
