"""What goes into the pattern LP, and what comes out."""

from dataclasses import dataclass

import numpy as np

from orbitalshrink.toolbox import Floats, Ints

from .instance import Knapsacks


@dataclass(frozen=True)
class Limits:
    """Bounds on how many of each type are taken, and after them on each of the pattern LP's sums."""

    lower: Ints
    upper: Ints


@dataclass(frozen=True)
class Patterns:
    """A line of counts for each pattern, over ascending `weights`. Each item that it counts is a place in the bin."""

    weights: Ints
    table: Ints

    @classmethod
    def of(cls, knapsacks: Knapsacks, packing: Ints) -> "Patterns":
        weights, position = np.unique(knapsacks.weights, return_inverse=True)
        table = np.zeros((len(packing), len(weights)), dtype=np.int64)
        bins, types = packing.nonzero()
        np.add.at(table, (bins, position[types]), packing[bins, types])
        return cls(weights, table)

    def table_over(self, weights: Ints) -> Ints:
        """With a column for each of these ascending weights, and without the patterns that need another."""
        is_known = np.isin(self.weights, weights)
        table = np.zeros((len(self.table), len(weights)), dtype=np.int64)
        table[:, weights.searchsorted(self.weights[is_known])] = self.table[:, is_known]
        needs_another = self.table[:, ~is_known & (self.weights > 0)].any(axis=1)
        return table[~needs_another]


@dataclass(frozen=True)
class PatternSolution:
    """A master solution in the instance's units: `amounts` of `patterns` carry the `taken` items, and earn `profit`.

    No packing within the limits beats `bound`. That rests on the types' `duals`: at those values, all bins together
    hold `bins_value` at most. Each item that is taken adds its type's reduced cost to the bound.
    """

    profit: float
    bound: float
    taken: Floats
    patterns: Patterns
    amounts: Floats
    duals: Floats
    bins_value: float
    reduced_costs: Floats
