"""The Gilmore-Gomory relaxation, by column generation: the most profit that a mix of patterns can carry."""

import math
from dataclasses import dataclass

import numpy as np

from orbitalshrink import Cut, Model
from orbitalshrink.toolbox import Column, Deadline, Floats, Ints, LinearSolution, generate_columns, knapsack

from .aggregates import Aggregates
from .instance import Knapsacks

_PRICE_SCALE = 2.0**50
_PATTERNS_A_ROUND = 3


@dataclass(frozen=True)
class Mix:
    """An optimum of the relaxation: `amounts[i]` bins of capacity `capacities[i]` hold `patterns[i]`."""

    profit: float
    prices: Floats
    patterns: Ints
    capacities: Ints
    amounts: Floats


def as_integers(values: Floats, counts: Ints) -> Ints:
    """Values in the same proportions, as large as the knapsack kernel can add up exactly."""
    positive = np.maximum(values, 0)
    return np.rint(positive / (float(positive @ np.maximum(counts, 1)) or 1.0) * _PRICE_SCALE).astype(
        np.int64
    )


class PatternLp:
    """Remembers the patterns that were useful, as a start for the next relaxation."""

    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self._pool: dict[bytes, Ints] = {}

    def remember(self, patterns: Ints) -> None:
        for pattern in patterns:
            self._pool[pattern.tobytes()] = pattern

    def solve(self, knapsacks: Knapsacks, limits: Ints, aggregates: Aggregates, totals: Ints) -> Mix | None:
        """Take at most `limits` of each type and `totals` of each aggregate. Patterns may use all of the counts."""
        types = np.flatnonzero((limits > 0) & (knapsacks.profits > 0))
        weights, counts = knapsacks.weights[types], knapsacks.counts[types]
        sizes, bins = np.unique(knapsacks.capacities, return_counts=True)
        known = np.array(list(self._pool.values())).reshape(-1, len(limits))[:, types]
        known = np.unique(np.minimum(known, counts), axis=0)
        # A pattern goes to the smallest bins that hold it; `_model` lets large bins stand in for small ones.
        known = known[known @ weights <= sizes[-1]]
        patterns = list(known)

        def price(solution: LinearSolution) -> list[Column]:
            prices, bin_prices = solution.duals[: len(types)], solution.duals[len(types) :]
            values, fresh = as_integers(prices, counts), []
            for size, bin_price in zip(sizes.tolist(), bin_prices, strict=False):
                left = counts
                for _ in range(_PATTERNS_A_ROUND):
                    pattern, _ = knapsack(weights, values, left, size, self._deadline)
                    if pattern @ prices <= bin_price + 1e-7 * (1 + bin_price) or pattern.tobytes() in seen:
                        break
                    seen.add(pattern.tobytes())
                    fresh.append(pattern)
                    left = left - pattern
            patterns.extend(fresh)
            return [column(pattern) for pattern in fresh]

        def column(pattern: Ints) -> Column:
            used = np.flatnonzero(pattern)
            size = np.searchsorted(sizes, pattern @ weights)
            return Column(np.append(used, len(types) + size), np.append(-pattern[used], 1))

        seen = {pattern.tobytes() for pattern in patterns}
        sums = aggregates.multiples[:, types]
        steps = len(sizes) - 1
        unit = knapsacks.profits[types].max(initial=1e-300) / 100
        fits = np.searchsorted(sizes, known @ weights) == np.arange(len(sizes))[:, None]
        matrix = np.block(
            [
                [np.eye(len(types)), np.zeros((len(types), steps)), -known.T],
                [np.zeros((len(sizes), len(types))), np.diff(np.eye(len(sizes)), axis=1), fits],
                [sums, np.zeros((len(sums), steps + len(known)))],
            ]
        )
        rest = np.zeros(steps + len(known))
        model = Model(
            matrix,
            np.append(knapsacks.profits[types] / unit, rest),
            row_upper=np.concatenate([np.zeros(len(types)), bins, totals]),
            upper=np.append(limits[types], rest + np.inf),
            maximize=True,
        )
        solution = generate_columns(model, price, self._deadline)
        if solution is None:
            return None
        amounts = solution.values[len(types) + steps :]
        used = np.flatnonzero(amounts > 1e-6)
        full = np.zeros((len(used), len(limits)), dtype=np.int64)
        full[:, types] = np.array([patterns[at] for at in used]).reshape(len(used), len(types))
        prices = np.zeros(len(limits))
        prices[types] = np.maximum(solution.duals[: len(types)], 0)
        self.remember(full)
        return Mix(
            solution.objective * unit,
            prices,
            full,
            sizes[np.searchsorted(sizes, full @ knapsacks.weights)],
            amounts[used],
        )


def benders_cut(knapsacks: Knapsacks, prices: Floats, deadline: Deadline) -> Cut:
    """No bin holds more than its best filling at these prices. Any prices give a valid cut: they are rounded first."""
    coefficients = _rounded(prices)
    sizes, bins = np.unique(knapsacks.capacities, return_counts=True)
    best = [
        knapsack(knapsacks.weights, coefficients, knapsacks.counts, size, deadline)[1]
        for size in sizes.tolist()
    ]
    terms = {int(k): float(coefficients[k]) for k in np.flatnonzero(coefficients)}
    return Cut(terms, upper=float(sum(map(math.prod, zip(best, bins.tolist(), strict=True)))))


def _rounded(prices: Floats) -> Ints:
    """Small integers in the same proportions if there are any, since LP duals are fractions; else six digits."""
    shares = prices / max(prices.max(), 1e-300)
    multiples = np.arange(1, 2001)[:, None] * np.unique(shares)[-50:]
    exact = np.flatnonzero((np.abs(multiples - np.rint(multiples)) < 1e-5).all(axis=1))
    return np.rint(shares * (exact[0] + 1 if len(exact) else 100_000)).astype(np.int64)
