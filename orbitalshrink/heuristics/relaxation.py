"""What the LP relaxation has against a solution. Neighbourhoods that follow it are RINS (Danna and others, 2005)."""

from functools import cached_property

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.engines.highs import LinearProgram
from orbitalshrink.heuristics.briefly import solve_briefly
from orbitalshrink.model.model import Model
from orbitalshrink.model.restriction import with_columns_fixed, without_slack
from orbitalshrink.model.tolerances import INTEGRALITY
from orbitalshrink.search.pause import unpaused
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import Status

_SECONDS = 0.5  # An LP that takes longer is done without.
_ROUNDING_SECONDS = 0.5
_LEAST_KEPT = 0.7  # Of the integer columns. With fewer fixed, the rest is about as hard as the model.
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

    def rounded(self, engine: str) -> Floats | None:
        """A solution that keeps all the LP's whole values, as in RENS (Berthold, 2014).

        Like blocks may play other parts in the incumbent than in the LP. In this solution they play the same.
        """
        if self._optimum is None:
            return None
        model, relaxed = self._model, self._optimum[0]
        is_whole = model.integer & (np.abs(relaxed - np.rint(relaxed)) < INTEGRALITY)
        if is_whole.sum() < _LEAST_KEPT * model.integer.sum():
            return None
        part = without_slack(with_columns_fixed(model, is_whole, np.rint(relaxed)))
        values = solve_briefly(engine, part.model, None, _ROUNDING_SECONDS, self._settings).values
        return None if values is None else part.restore(values)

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
