"""A search's line to the solve: packings and bounds go out, and the best profit of all searches comes in."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from orbitalshrink import Context, Lifted, Model
from orbitalshrink.toolbox import Floats, Ints, tolerances

from .layout import Layout
from .preprocess import Reduced, undominated


class Record:
    """Profits and packings are those of the reduced `knapsacks`."""

    def __init__(self, layout: Layout, reduced: Reduced, context: Context) -> None:
        self.reduced, self.knapsacks, self.context, self.deadline = (
            reduced,
            reduced.knapsacks,
            context,
            context.deadline,
        )
        self.step = self.knapsacks.profit_unit or 0.0
        self.pairs = np.zeros((0, 2), dtype=np.int64)  # Of dominance, which every packing that goes out obeys.
        self.best = self.knapsacks.empty_packing()
        self._layout, self._model = layout, context.shrinking.model
        self._fixed = layout.knapsacks.profit(reduced.fixed)
        self._constants = self._fixed + abs(self._model.offset)  # A profit is an objective value less these.

    @property
    def over(self) -> bool:
        return self.context.over

    @property
    def profit(self) -> float:
        return self._as_profit(self.context.incumbent, 0.0)

    @property
    def bound(self) -> float:
        return self._as_profit(self.context.bound, math.inf)

    @property
    def need(self) -> float:
        """Slightly less than the least profit that would be an improvement."""
        profit = self.profit
        if not self.step:
            return math.nextafter(profit + tolerances.OPTIMALITY / 2 * (profit + self._fixed), math.inf)
        margin = tolerances.margin(abs(profit) + self._constants, self.step, tolerances.SUM_ERROR)
        return profit + max(self.step / 2, self.step - margin)

    def rounded_down(self, bound: float) -> float:
        return tolerances.round_down(bound, self.step, tolerances.SUM_ERROR, self._constants)

    def values(self, packing: Ints) -> Floats:
        return self._layout.values(self.reduced.restored(undominated(self.knapsacks, packing, self.pairs)))

    def offer(self, packing: Ints) -> None:
        if self.knapsacks.profit(packing) > self.knapsacks.profit(self.best) or self.context.incumbent is None:
            self.best = packing
            self.context.offer(self.values(packing))

    def lifted(self, packing: Ints) -> Lifted:
        self.offer(packing)
        return Lifted(self.values(self.best))

    def prove(self, bound: float) -> None:
        """No packing that is better than the incumbent earns more."""
        profit = max(self.rounded_down(bound), self.profit) + self._fixed
        self.context.offer_bound(self._model.offset - self._model.sense * profit)

    def delegate(self, model: Model, packing: Callable[[Floats], Ints]) -> None:
        """Have an engine solve a model that maximises the profit."""
        sense, offset = self._model.sense, self._model.offset
        same = replace(model, costs=-sense * model.costs, offset=offset - sense * self._fixed, maximize=sense < 0)
        self.context.delegate(same, lambda values: self.values(packing(values)), "highs")

    def _as_profit(self, objective: float | None, default: float) -> float:
        return default if objective is None else self._model.sense * (self._model.offset - objective) - self._fixed
