"""The multiple knapsack problem, apart from any model."""

from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from orbitalshrink.toolbox import Floats, Ints, integer_form

_SCALE = 2.0**50  # The knapsack kernel adds up integers of this total exactly.


@dataclass(frozen=True)
class Knapsacks:
    """`counts` items of each type, and bins in ascending order of capacity.

    A packing is a matrix with a row for each bin and a column for each type.
    """

    weights: Ints
    profits: Floats
    counts: Ints
    capacities: Ints

    @cached_property
    def profit_unit(self) -> float | None:
        """A number of which all profits that matter are exact multiples, if there is one of reasonable size."""
        gains = np.maximum(self.profits, 0)
        form = integer_form(gains)
        return form.unit if form and form.precise and gains @ self.counts < _SCALE * form.unit else None

    @cached_property
    def integer_profits(self) -> Ints:
        """Exact in `profit_unit`; without one, nearly in proportion."""
        if self.profit_unit is None:
            return as_integers(self.profits, self.counts)
        return np.rint(np.maximum(self.profits, 0) / self.profit_unit).astype(np.int64)

    @cached_property
    def integer_unit(self) -> float:
        """What 1 of the `integer_profits` stands for."""
        if self.profit_unit is not None:
            return self.profit_unit
        total = float(np.maximum(self.profits, 0) @ np.maximum(self.counts, 1))
        return total / _SCALE or 1.0

    @cached_property
    def rank(self) -> Ints:
        """Light before heavy, and then profitable first. A type is dominated by those before it that earn as much."""
        return np.argsort(np.lexsort((-self.profits, self.weights)))

    def profit(self, packing: Ints) -> float:
        return float(packing.sum(axis=0) @ self.profits)

    def empty_packing(self) -> Ints:
        return np.zeros((len(self.capacities), len(self.weights)), dtype=np.int64)


class NoPacking(Enum):
    IMPOSSIBLE = auto()
    UNKNOWN = auto()


Answer: TypeAlias = Ints | NoPacking


def native_answer(found: Ints | Literal[False] | None) -> Answer:
    if found is None:
        return NoPacking.UNKNOWN
    return NoPacking.IMPOSSIBLE if found is False else found


def divided_up(dividend: int, divisor: int) -> int:
    return -(-dividend // divisor)


def first_come(wanted: int, supplies: Ints) -> Ints:
    """How many each supply gives, if they are used up in order until so many are found."""
    earlier = np.cumsum(supplies) - supplies
    return np.clip(wanted - earlier, 0, supplies)


def match_in_order(supplies: Ints, demands: Ints) -> tuple[Ints, Ints, Ints]:
    """Serve the demands in order from the supplies in order, whose total is the same: from, to, how many."""
    asking = np.flatnonzero(demands)
    supplied, demanded = np.cumsum(supplies), np.cumsum(demands[asking])
    # Between two marks, one supply serves one demand.
    marks = np.unique(np.concatenate([[0], supplied, demanded]))
    sources = supplied.searchsorted(marks[:-1], "right")
    targets = asking[demanded.searchsorted(marks[:-1], "right")]
    return sources, targets, np.diff(marks)


def as_integers(values: Floats, counts: Ints) -> Ints:
    """The positive values in the same proportions, as large as the knapsack kernel can add up exactly."""
    positive = np.maximum(values, 0)
    total = float(positive @ np.maximum(counts, 1)) or 1.0
    return np.rint(positive / total * _SCALE).astype(np.int64)


@dataclass(frozen=True)
class ByWeight:
    """Chosen items with their profits forgotten: distinct positive `weights`, in descending order."""

    knapsacks: Knapsacks
    chosen: Ints
    weights: Ints
    counts: Ints

    @classmethod
    def of(cls, knapsacks: Knapsacks, chosen: Ints) -> "ByWeight":
        types = np.flatnonzero((chosen > 0) & (knapsacks.weights > 0))
        negated, position = np.unique(-knapsacks.weights[types], return_inverse=True)
        return cls(knapsacks, chosen, -negated, np.bincount(position, chosen[types]).astype(np.int64))

    @property
    def spare(self) -> int:
        """The room that is left if they all fit."""
        return int(self.knapsacks.capacities.sum() - self.weights @ self.counts)

    def alone(self) -> Knapsacks:
        """An instance whose best packing holds them all, if they fit."""
        return Knapsacks(self.weights, self.weights.astype(np.float64), self.counts, self.knapsacks.capacities)

    def packing(self, by_weight: Ints) -> Ints:
        """Turn a matrix of bins and weights into one of bins and types."""
        packing, weights = self.knapsacks.empty_packing(), self.knapsacks.weights
        order = np.argsort(-weights, kind="stable")
        source, place, amount = match_in_order((self.chosen * (weights > 0))[order], by_weight.T.ravel())
        packing[place % max(1, len(packing)), order[source]] = amount
        packing[:1] += self.chosen * (weights == 0)
        return packing
