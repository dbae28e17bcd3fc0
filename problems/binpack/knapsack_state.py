"""Where the solve stands, in terms of packings and profits. Each search has its own such view of it."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from orbitalshrink import Context, Lifted, Model
from orbitalshrink.toolbox import Floats, Ints, tolerances

from .layout import Layout
from .preprocess import Reduced, undominated


class KnapsackState:
    """Packings and bounds go out, and the best profit and bound of all searches come in.

    Profits and packings are those of the reduced `knapsacks`. All profits are multiples of `step`, unless that is 0.
    """

    def __init__(self, layout: Layout, reduced: Reduced, context: Context) -> None:
        self.reduced, self.knapsacks = reduced, reduced.knapsacks
        self.context, self.deadline = context, context.deadline
        self.step = self.knapsacks.profit_unit or 0.0
        self.dominance_pairs = np.zeros((0, 2), dtype=np.int64)  # Every packing that goes out obeys them.
        self.best = self.knapsacks.empty_packing()  # The best that was offered here; another search may have better.
        self._layout, self._model = layout, context.shrinking.model
        self._fixed_profit = layout.knapsacks.profit(reduced.fixed)
        # A profit is an objective value less these, so it carries their rounding error.
        self._constants = self._fixed_profit + abs(self._model.offset)

    @property
    def over(self) -> bool:
        return self.context.over

    @property
    def profit(self) -> float:
        """The incumbent's."""
        return self._as_profit(self.context.incumbent, 0.0)

    @property
    def bound(self) -> float:
        return self._as_profit(self.context.bound, math.inf)

    @property
    def cutoff(self) -> float:
        """Slightly less than the least profit that would be an improvement."""
        profit = self.profit
        if not self.step:
            least_gain = tolerances.OPTIMALITY / 2 * (profit + self._fixed_profit)
            return math.nextafter(profit + least_gain, math.inf)
        margin = tolerances.margin(abs(profit) + self._constants, self.step, tolerances.SUM_ERROR)
        return profit + max(self.step / 2, self.step - margin)

    def rounded_down(self, bound: float) -> float:
        return tolerances.round_down(bound, self.step, tolerances.SUM_ERROR, self._constants)

    def values(self, packing: Ints) -> Floats:
        """The model's solution for a packing."""
        packing = undominated(self.knapsacks, packing, self.dominance_pairs)
        return self._layout.values(self.reduced.restored(packing))

    def offer(self, packing: Ints) -> None:
        if self.knapsacks.profit(packing) > self.knapsacks.profit(self.best) or self.context.incumbent is None:
            self.best = packing
            self.context.offer(self.values(packing))

    def lifted(self, packing: Ints) -> Lifted:
        self.offer(packing)
        return Lifted(self.values(self.best))

    def prove(self, bound: float) -> None:
        """No packing that is better than the incumbent earns more."""
        profit = max(self.rounded_down(bound), self.profit) + self._fixed_profit
        self.context.offer_bound(self._model.offset - self._model.sense * profit)

    def delegate(self, model: Model, packing: Callable[[Floats], Ints]) -> None:
        """Have an engine solve a model that maximises the profit."""
        sense = self._model.sense
        offset = self._model.offset - sense * self._fixed_profit
        with_our_objective = replace(model, costs=-sense * model.costs, offset=offset, maximize=sense < 0)
        self.context.delegate(with_our_objective, lambda values: self.values(packing(values)), "highs")

    def _as_profit(self, objective: float | None, default: float) -> float:
        if objective is None:
            return default
        return self._model.sense * (self._model.offset - objective) - self._fixed_profit
