"""The multiple knapsack problem and the bin packing problem, apart from any model."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import TypeAlias

import numpy as np

from orbitalshrink.toolbox import Floats, Ints


@dataclass(frozen=True)
class Knapsacks:
    """`counts` items of each type, and bins in ascending order of capacity.

    A packing is a matrix with a row for each bin and a column for each type.
    """

    weights: Ints
    profits: Floats
    counts: Ints
    capacities: Ints

    def profit(self, packing: Ints) -> float:
        return float(packing.sum(axis=0) @ self.profits)

    def empty_packing(self) -> Ints:
        return np.zeros((len(self.capacities), len(self.weights)), dtype=np.int64)


class NoPacking(Enum):
    IMPOSSIBLE = auto()
    UNKNOWN = auto()


Answer: TypeAlias = Ints | NoPacking


def share_out(supplies: Ints, demands: Ints) -> tuple[Ints, Ints, Ints]:
    """Serve the demands in order from the supplies in order, whose total is the same: from, to, how many."""
    supplied, demanded = np.cumsum(supplies), np.cumsum(demands)
    marks = np.unique(np.concatenate([[0], supplied, demanded]))
    return (
        np.searchsorted(supplied, marks[:-1], "right"),
        np.searchsorted(demanded, marks[:-1], "right"),
        np.diff(marks),
    )


@dataclass(frozen=True)
class Selection:
    """Items that must all be packed, merged by weight: distinct positive `weights` in descending order."""

    knapsacks: Knapsacks
    chosen: Ints
    weights: Ints
    counts: Ints

    @classmethod
    def of(cls, knapsacks: Knapsacks, chosen: Ints) -> "Selection":
        types = np.flatnonzero((chosen > 0) & (knapsacks.weights > 0))
        negated, position = np.unique(-knapsacks.weights[types], return_inverse=True)
        return cls(knapsacks, chosen, -negated, np.bincount(position, chosen[types]).astype(np.int64))

    @property
    def spare(self) -> int:
        """The room that stays empty in any packing."""
        return int(self.knapsacks.capacities.sum() - self.weights @ self.counts)

    def by_type(self, by_weight: Ints) -> Ints:
        """Turn a matrix of bins and weights into a packing."""
        knapsacks, packing = self.knapsacks, self.knapsacks.empty_packing()
        weightless, order = knapsacks.weights == 0, np.argsort(-knapsacks.weights, kind="stable")
        source, place, amount = share_out((self.chosen * ~weightless)[order], by_weight.T.ravel())
        packing[place % len(packing), order[source]] = amount
        packing[0, weightless] = self.chosen[weightless]
        return packing
