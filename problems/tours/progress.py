"""The incumbent and the bound, in the costs of routes."""

import math
from collections.abc import Sequence

from orbitalshrink import Context
from orbitalshrink.toolbox import tolerances

from .fleet import Fleet, Route
from .lifting import Lifter

_SHORT_OF_OPTIMAL = 0.9  # Of the tolerance within which a bound proves the incumbent.
_AS_EXPECTED = 1e-6  # Relative.
_LIFTING_EFFORT = 2.0


class Progress:
    """The fleet `is_loose` once the model has refused routes that it allows, or has charged more for them."""

    def __init__(self, fleet: Fleet, lifter: Lifter, context: Context) -> None:
        self.fleet, self._lifter, self._context = fleet, lifter, context
        self._model = context.shrinking.model
        self._tried: set[frozenset[Route]] = set()
        self.best: list[Route] = []
        self.is_loose = False

    @property
    def cutoff(self) -> float:
        """Only routes that cost less together can beat the incumbent."""
        if (incumbent := self._context.incumbent) is None:
            return 1 + self.fleet.highest_cost * (1 + _AS_EXPECTED)
        score = self._model.sense * (incumbent - self._model.offset)
        return score - _SHORT_OF_OPTIMAL * tolerances.OPTIMALITY * abs(score) - self.fleet.constant

    @property
    def highest(self) -> float:
        """A little more than the most that such routes can cost."""
        step, cutoff = self.fleet.step, self.cutoff
        return min(cutoff, step * (math.ceil(cutoff / step) - 0.99)) if step else cutoff

    def rounded(self, bound: float) -> float:
        return tolerances.round_up(bound, self.fleet.step, tolerances.DUAL_ERROR)

    def rules_out(self, bound: float) -> bool:
        return self.rounded(bound) >= self.cutoff

    def raise_bound(self, bound: float) -> None:
        """It holds for the solutions that beat the incumbent."""
        if not self.rules_out(bound):
            score = self.rounded(bound) + self.fleet.constant
        else:
            score = math.inf if self._context.incumbent is None else self.cutoff + self.fleet.constant
        if score > -math.inf:
            self._context.offer_bound(self._model.sense * score, with_offset=False)

    def offer(self, routes: Sequence[Route]) -> None:
        if not self.fleet.allows(routes) or (cost := self.fleet.cost_of(routes)) >= self.cutoff:
            return
        if frozenset(routes) not in self._tried:
            self._tried.add(frozenset(routes))
            self._lifter.offer(routes, self._context.with_effort(_LIFTING_EFFORT))
        if self.cutoff <= cost + _AS_EXPECTED * max(1, abs(cost)):
            self.best = list(routes)
        else:
            self.is_loose = True

    def settle(self, routes: Sequence[Route]) -> bool:
        """Whether these routes are now known to give nothing better than the incumbent."""
        return not self.fleet.allows(routes) or self._lifter.settle(routes, self._context.with_effort(_LIFTING_EFFORT))
