"""An instance in whole numbers, its efficiencies and its cores. A choice has the copies `taken` of each item."""

from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink import Model
from orbitalshrink.toolbox import Floats, Ints, tolerances

MEASURES = "duals", "simple", "scaled", "senju-toyoda", "freville-plateau"


@dataclass(frozen=True, eq=False)
class Knapsack:
    """`weights` has a line for each item."""

    profits: Ints
    weights: Ints
    capacities: Ints
    counts: Ints

    def __len__(self) -> int:
        return len(self.profits)

    @property
    def resources(self) -> int:
        return len(self.capacities)

    def model(self) -> Model:
        return Model(
            self.weights.T, self.profits, row_upper=self.capacities, upper=self.counts, integer=True, maximize=True
        )

    def room(self, taken: Ints) -> Ints:
        """What the choice leaves of each resource."""
        return self.capacities - taken @ self.weights

    def fits(self, taken: Ints) -> bool:
        return bool((self.room(taken) >= 0).all())

    def order(self, measure: str, duals: Floats) -> Ints:
        """The most efficient item first. Each measure weighs the resources in its own way."""
        totals = (self.counts @ self.weights).astype(np.float64)
        excess = np.maximum(totals - self.capacities, 0)
        relevance = {
            "duals": duals,
            "simple": np.ones(self.resources),
            "scaled": 1 / np.maximum(self.capacities, 1),
            "senju-toyoda": excess,
            "freville-plateau": excess / np.maximum(totals, 1),
        }[measure]
        return np.argsort(self.weights @ relevance / self.profits, kind="stable")

    def filled(self, taken: Ints, order: Ints) -> Ints:
        """With as many more copies of each item, in this order, as fit."""
        taken = taken.copy()
        while True:
            room, left = self.room(taken), self.counts - taken
            one_more_fits = (self.weights[order] <= room).all(axis=1) & (left[order] > 0)
            order = order[one_more_fits]
            if not len(order):
                return taken
            loads = (left[order, None] * self.weights[order]).cumsum(axis=0)
            in_full = order[(loads <= room).all(axis=1)]
            if len(in_full):
                taken[in_full] += left[in_full]
            else:
                taken[order[0]] += self._most_copies(order[0], room)

    def _most_copies(self, item: int, room: Ints) -> int:
        weights = self.weights[item]
        used = weights > 0
        return int((room[used] // weights[used]).min())


@dataclass(frozen=True, eq=False)
class Core:
    """A `knapsack` of single copies of these `items` of a larger one, whose `base` is taken for sure."""

    knapsack: Knapsack
    items: Ints
    base: Ints

    @classmethod
    def of(cls, whole: Knapsack, least: Ints, most: Ints) -> "Core":
        items = np.repeat(np.arange(len(whole)), most - least)
        knapsack = replace(
            whole,
            profits=whole.profits[items],
            weights=whole.weights[items],
            capacities=whole.room(least),
            counts=np.ones_like(items),
        )
        return cls(knapsack, items, least)

    def outward(self, taken: Ints) -> Ints:
        """The choice of the larger knapsack."""
        return self.base + np.bincount(self.items, taken, len(self.base)).astype(np.int64)

    def inward(self, counts: Floats | Ints) -> Floats:
        """The nearest point of the core."""
        earlier_copies = np.arange(len(self.items)) - self.items.searchsorted(self.items)
        beyond_base = (counts - self.base)[self.items]
        return np.asarray(np.clip(beyond_base - earlier_copies, 0, 1), dtype=np.float64)


def rounded_down(point: Floats) -> Ints:
    return np.floor(point + tolerances.NEARLY_WHOLE).astype(np.int64)


def core_around(knapsack: Knapsack, point: Floats, free: Ints, reach: int = 3) -> Core:
    """Only the `free` items may differ from the point, which fits, and by no more than `reach` copies."""
    centre = rounded_down(point)
    if not knapsack.fits(centre):  # By the LP's tolerance.
        centre = np.maximum(centre - 1, 0)
    least, most = centre.copy(), centre.copy()
    least[free] = np.maximum(centre[free] - reach, 0)
    most[free] = np.minimum(centre[free] + reach, knapsack.counts[free])
    return Core.of(knapsack, least, most)
