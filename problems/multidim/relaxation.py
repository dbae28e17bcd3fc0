"""The knapsack's LP, and the bound and the choice that follow from it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from orbitalshrink.toolbox import Deadline, Floats, Ints, lp_optimum, tolerances

from . import _choices
from .knapsack import Knapsack, rounded_down

MANY_ITEMS = 5000  # With more, the tree's root is far quicker than the engine's LP.


@dataclass(frozen=True, eq=False)
class Relaxation:
    """The LP's `point`, and the nonnegative `duals` of the resources."""

    knapsack: Knapsack
    point: Floats
    duals: Floats

    @classmethod
    def of(cls, knapsack: Knapsack, deadline: Deadline) -> "Relaxation":
        """With many items the point is rounded. If time is up, point and duals are 0."""
        if len(knapsack) > MANY_ITEMS:
            tree = _choices.Tree(knapsack)
            if (taken := tree.advance(-1, deadline)) is not None:
                return cls(knapsack, taken.astype(np.float64), tree.duals())
        elif len(knapsack) and (optimum := lp_optimum(knapsack.model(), deadline)) is not None:
            return cls(knapsack, optimum.values.clip(0, knapsack.counts), optimum.duals.clip(0))
        return cls(knapsack, np.zeros(len(knapsack)), np.zeros(knapsack.resources))

    @cached_property
    def reduced_costs(self) -> Floats:
        """Each item's profit, less the dual value of what it uses up."""
        return self.knapsack.profits - self.knapsack.weights @ self.duals

    def bound(self) -> float:
        """Weak duality: no choice earns more than the resources' dual values and all positive reduced costs."""
        knapsack = self.knapsack
        by_resources = self.duals @ knapsack.capacities
        by_items = self.reduced_costs.clip(0) @ knapsack.counts
        bound = float(by_resources + by_items)
        size_of_terms = float(knapsack.profits @ knapsack.counts) + len(knapsack) * bound
        return tolerances.round_down(bound, 1, tolerances.SUM_ERROR, size_of_terms)

    def greedy_choice(self) -> Ints:
        """The point rounded down, and filled up with the most efficient items."""
        knapsack = self.knapsack
        start = rounded_down(self.point)
        if not knapsack.fits(start):
            start = np.zeros_like(start)
        return knapsack.filled(start, knapsack.order("duals", self.duals))
