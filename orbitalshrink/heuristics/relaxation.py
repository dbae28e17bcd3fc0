"""What the LP relaxation has against a solution. Neighbourhoods that follow it are RINS (Danna and others, 2005)."""

from functools import cached_property

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.engines.highs import LinearProgram
from orbitalshrink.model.model import Model
from orbitalshrink.search.pause import unpaused
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import Status

_SECONDS = 0.5  # An LP that takes longer is done without.
_AGREED = 0.01  # The doubt about a column on which both agree, if the LP could change it at no cost.


class Relaxation:
    def __init__(self, model: Model, settings: Settings) -> None:
        self._model, self._settings = model, settings

    def doubts(self, values: Floats) -> Floats | None:
        """For each column, a positive number that grows with the hope that another value is better."""
        if self._optimum is None:
            return None
        relaxed, prices = self._optimum
        doubts: Floats = np.minimum(1, np.abs(relaxed - values)) + _AGREED / (1 + prices)
        return doubts

    @cached_property
    def _optimum(self) -> tuple[Floats, Floats] | None:
        """Its values, and the sizes of its reduced costs as multiples of a small one."""
        program = LinearProgram(self._model)
        with unpaused():
            if program.solve(self._settings.for_seconds(_SECONDS).deadline) != Status.OPTIMAL:
                return None
        prices = np.abs(program.reduced_costs())
        small = np.quantile(prices[prices > 0], 0.1) if prices.any() else 1.0
        return program.solution().values, prices / small
