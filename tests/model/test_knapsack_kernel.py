"""Cuts take their right-hand sides from this kernel, so it must be exact."""

import numpy as np
import pytest

from orbitalshrink.toolbox import Deadline, knapsack


def by_table(weights, values, counts, capacity):
    best = np.zeros(capacity + 1, dtype=np.int64)
    for weight, value in zip(np.repeat(weights, counts), np.repeat(values, counts), strict=True):
        if weight <= capacity:
            best[weight:] = np.maximum(best[weight:], best[: capacity + 1 - weight] + value)
    return best[-1]


def test_it_agrees_with_the_textbook_table(seeds):
    for seed in seeds(1500):
        rng = np.random.default_rng(seed)
        types = rng.integers(0, 15)
        weights, counts = rng.integers(0, 60, types), rng.integers(0, 6, types)
        near_tie = weights * 2**40 + rng.integers(-2, 3, types)
        values = [rng.integers(-5, 60, types), weights + 10, weights, near_tie][seed % 4]
        capacity, scale = int(rng.integers(0, 400)), int(rng.choice([1, 10**9]))
        taken, bound = knapsack(weights * scale, values, counts, capacity * scale, Deadline())
        assert taken @ values == bound == by_table(weights, values, counts, capacity), seed
        assert taken @ weights <= capacity and (taken >= 0).all() and (taken <= counts).all(), seed


@pytest.mark.parametrize("seconds", [0, None])
def test_a_search_that_is_cut_short_still_bounds_the_optimum(seconds):
    weights = np.random.default_rng(0).integers(10**12, 2 * 10**12, 60)
    capacity = int(weights[::2].sum())
    taken, bound = knapsack(weights, weights, np.ones(60, dtype=np.int64), capacity, Deadline(seconds))
    assert taken @ weights < capacity <= bound


def test_sums_that_would_overflow_are_refused():
    with pytest.raises(ValueError, match="add up"):
        knapsack(np.array([1]), np.array([2**62]), np.array([9]), 9, Deadline())
