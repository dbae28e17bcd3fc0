"""Exact Benders cuts from approximate prices."""

from dataclasses import dataclass

import numpy as np

from orbitalshrink import Cut
from orbitalshrink.toolbox import Deadline, Floats, Ints, knapsack

from .instance import Knapsacks
from .plateau import terms

_MAX_DENOMINATOR = 2000
_FINE_SCALE = 100_000
_LIFTING_KNAPSACKS = 300


@dataclass(frozen=True)
class Prices:
    """Whole prices of the types, and the most that a bin of each of the ascending `sizes` can hold at them."""

    coefficients: Ints
    sizes: Ints
    best: list[int]

    def of(self, chosen: Ints) -> int:
        return int(self.coefficients @ chosen)

    def in_bins(self, capacities: Ints) -> int:
        return sum(self.best[at] for at in self.sizes.searchsorted(capacities))


def exact_prices(knapsacks: Knapsacks, prices: Floats, deadline: Deadline, finest: int = 2**52) -> Prices:
    coefficients = _rounded(prices, finest=min(finest, 2**52 // int(knapsacks.counts.sum() + 1)))
    sizes = np.unique(knapsacks.capacities)
    _raise_zeros(coefficients, knapsacks, sizes.tolist(), deadline)
    best = [knapsack(knapsacks.weights, coefficients, knapsacks.counts, size, deadline)[1] for size in sizes.tolist()]
    return Prices(coefficients, sizes, best)


def benders_cut(knapsacks: Knapsacks, prices: Floats, deadline: Deadline) -> Cut:
    """No bin holds more than its best filling at the rounded prices, whatever they are. That makes the cut valid."""
    exact = exact_prices(knapsacks, prices, deadline, _FINE_SCALE)
    return Cut(terms(exact.coefficients), upper=float(exact.in_bins(knapsacks.capacities)))


def _raise_zeros(coefficients: Ints, knapsacks: Knapsacks, sizes: list[int], deadline: Deadline) -> None:
    """Sequential lifting: give each unpriced type the highest price that makes no best filling better."""
    weights, counts = knapsacks.weights, knapsacks.counts

    def best(room: int) -> int:
        return knapsack(weights, coefficients, counts, room, deadline)[1]

    full: dict[int, int] = {}
    unpriced = np.flatnonzero((coefficients == 0) & (weights > 0) & (weights <= sizes[-1]) & (counts > 0))
    budget = _LIFTING_KNAPSACKS
    for k in unpriced[np.argsort(-knapsacks.profits[unpriced] / weights[unpriced], kind="stable")]:
        most = {size: int(min(counts[k], size // weights[k])) for size in sizes}
        if (budget := budget - sum(most.values())) < 0 or deadline.expired:
            return
        full = full or {size: best(size) for size in sizes}
        fillings = [(size, copies) for size in sizes for copies in range(1, most[size] + 1)]
        coefficients[k] = max(0, min((full[size] - best(size - n * int(weights[k]))) // n for size, n in fillings))


def _rounded(prices: Floats, finest: int) -> Ints:
    """Duals are fractions, so look for a small common denominator first."""
    shares = prices / (prices.max() or 1.0)
    multiples = np.arange(1, min(_MAX_DENOMINATOR, finest) + 1)[:, None] * np.unique(shares)[-50:]
    exact = np.flatnonzero((np.abs(multiples - np.rint(multiples)) < 1e-5).all(axis=1))
    coefficients: Ints = np.rint(shares * (exact[0] + 1 if len(exact) else finest)).astype(np.int64)
    return coefficients
