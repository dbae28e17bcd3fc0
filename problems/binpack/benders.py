"""Exact Benders cuts from approximate dual values."""

from dataclasses import dataclass

import numpy as np

from orbitalshrink import Cut
from orbitalshrink.toolbox import Deadline, Floats, Ints, knapsack

from .instance import Knapsacks
from .plateau import terms

_EXACT_SUM = 2**52  # The coefficients of all items add up to less, so every sum of them is exact as a float too.


@dataclass(frozen=True)
class CutSettings:
    """None of them bears on the validity of a cut."""

    most_denominator: int = 2_000  # Dual values are tried as fractions with a common denominator up to this.
    tested_values: int = 50  # The largest ones must then be this
    nearly_whole: float = 1e-5  # close to integers.
    largest_coefficient: int = 100_000  # Without such a denominator. Larger ones strain the master's tolerances.
    lifting_knapsacks: int = 300


SETTINGS = CutSettings()


@dataclass(frozen=True)
class WholeDuals:
    """Integer dual values of the types, and the `most` of them that a bin of each of the ascending `sizes` holds."""

    coefficients: Ints
    sizes: Ints
    most: list[int]

    def of(self, chosen: Ints) -> int:
        return int(self.coefficients @ chosen)

    def in_bins(self, capacities: Ints) -> int:
        return sum(self.most[at] for at in self.sizes.searchsorted(capacities))


def whole_duals(knapsacks: Knapsacks, duals: Floats, deadline: Deadline, largest: int = _EXACT_SUM) -> WholeDuals:
    coefficients = _rounded(duals, min(largest, _EXACT_SUM // int(knapsacks.counts.sum() + 1)))
    sizes = np.unique(knapsacks.capacities)
    _lift_zeros(coefficients, knapsacks, sizes.tolist(), deadline)
    most = [knapsack(knapsacks.weights, coefficients, knapsacks.counts, size, deadline)[1] for size in sizes.tolist()]
    return WholeDuals(coefficients, sizes, most)


def benders_cut(knapsacks: Knapsacks, duals: Floats, deadline: Deadline) -> Cut:
    """No bin holds more than its best filling at the rounded duals, whatever they are. That makes the cut valid."""
    whole = whole_duals(knapsacks, duals, deadline, SETTINGS.largest_coefficient)
    return Cut(terms(whole.coefficients), upper=float(whole.in_bins(knapsacks.capacities)))


def _lift_zeros(coefficients: Ints, knapsacks: Knapsacks, sizes: list[int], deadline: Deadline) -> None:
    """Sequential lifting: give each type without a coefficient the highest that makes no best filling better."""
    weights, counts = knapsacks.weights, knapsacks.counts

    def best_filling(room: int) -> int:
        return knapsack(weights, coefficients, counts, room, deadline)[1]

    zeros = np.flatnonzero((coefficients == 0) & (weights > 0) & (weights <= sizes[-1]) & (counts > 0))
    densest_first = zeros[np.argsort(-knapsacks.profits[zeros] / weights[zeros], kind="stable")]
    of_whole_bin: dict[int, int] = {}
    knapsacks_left = SETTINGS.lifting_knapsacks
    for type_ in densest_first:
        weight = int(weights[type_])
        fitting = {size: min(int(counts[type_]), size // weight) for size in sizes}
        knapsacks_left -= sum(fitting.values())
        if knapsacks_left < 0 or deadline.expired:
            return
        of_whole_bin = of_whole_bin or {size: best_filling(size) for size in sizes}
        displaced_by_one = [
            (of_whole_bin[size] - best_filling(size - copies * weight)) // copies
            for size in sizes
            for copies in range(1, fitting[size] + 1)
        ]
        coefficients[type_] = max(0, min(displaced_by_one))


def _rounded(duals: Floats, largest: int) -> Ints:
    """Dual values are fractions, so look for a small common denominator first."""
    ratios = duals / (duals.max() or 1.0)
    denominators = np.arange(1, min(SETTINGS.most_denominator, largest) + 1)
    multiples = denominators[:, None] * np.unique(ratios)[-SETTINGS.tested_values :]
    is_common = (np.abs(multiples - np.rint(multiples)) < SETTINGS.nearly_whole).all(axis=1)
    scale = denominators[is_common.argmax()] if is_common.any() else largest
    coefficients: Ints = np.rint(ratios * scale).astype(np.int64)
    return coefficients
