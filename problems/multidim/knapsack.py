"""An instance in whole numbers, its LP, its efficiencies and its cores."""

from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink import Model
from orbitalshrink.toolbox import Floats, Ints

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

    def model(self) -> Model:
        return Model(
            self.weights.T, self.profits, row_upper=self.capacities, upper=self.counts, integer=True, maximize=True
        )

    def fits(self, taken: Ints) -> bool:
        return bool((taken @ self.weights <= self.capacities).all())

    def order(self, measure: str, duals: Floats) -> Ints:
        """The most efficient item first. Each measure weighs the resources in its own way."""
        totals = (self.counts @ self.weights).astype(np.float64)
        excess = np.maximum(totals - self.capacities, 0)
        relevance = {
            "duals": duals,
            "simple": np.ones(len(totals)),
            "scaled": 1 / np.maximum(self.capacities, 1),
            "senju-toyoda": excess,
            "freville-plateau": excess / np.maximum(totals, 1),
        }[measure]
        return np.argsort(self.weights @ relevance / self.profits, kind="stable")

    def filled(self, taken: Ints, order: Ints) -> Ints:
        """With as many more copies of each item, in this order, as fit."""
        taken, room = taken.copy(), self.capacities - taken @ self.weights
        while len(order := order[(self.weights[order] <= room).all(axis=1) & (taken < self.counts)[order]]):
            more = (self.counts - taken)[order]
            whole = int(((more[:, None] * self.weights[order]).cumsum(axis=0) <= room).all(axis=1).sum())
            if not whole:
                weights = self.weights[order[0]]
                more[0], whole = (room[weights > 0] // weights[weights > 0]).min(), 1
            taken[order[:whole]] += more[:whole]
            room = self.capacities - taken @ self.weights
        return taken


@dataclass(frozen=True, eq=False)
class Core:
    """A `knapsack` of single copies of these `items` of a larger one, whose `base` is taken for sure."""

    knapsack: Knapsack
    items: Ints
    base: Ints

    @classmethod
    def of(cls, whole: Knapsack, least: Ints, most: Ints) -> "Core":
        items = np.repeat(np.arange(len(whole)), most - least)
        own = replace(whole, profits=whole.profits[items], weights=whole.weights[items], counts=np.ones_like(items))
        return cls(replace(own, capacities=whole.capacities - least @ whole.weights), items, least)

    def outward(self, taken: Ints) -> Ints:
        return self.base + np.bincount(self.items, taken, len(self.base)).astype(np.int64)

    def inward(self, counts: Floats | Ints) -> Floats:
        """The nearest point of the core."""
        copies = np.arange(len(self.items)) - self.items.searchsorted(self.items)
        return np.asarray(np.clip((counts - self.base)[self.items] - copies, 0, 1), dtype=np.float64)


def core_around(knapsack: Knapsack, point: Floats, free: Ints, reach: int = 3) -> Core:
    """Only the `free` items may differ from the point, which fits, and by no more than `reach` copies."""
    least = np.floor(point + 1e-9).astype(np.int64)
    if not knapsack.fits(least):
        least = np.maximum(least - 1, 0)
    most = least.copy()
    least[free], most[free] = np.maximum(least[free] - reach, 0), np.minimum(least + reach, knapsack.counts)[free]
    return Core.of(knapsack, least, most)
