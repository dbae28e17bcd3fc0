"""Small bin packing models, and their optima by a search over all subsets."""

from benchmarks.instances.changes import disguised
from benchmarks.instances.draft import Draft
from benchmarks.instances.knapsacks import knapsack_optimum
from benchmarks.instances.shapes import packing


def fewest_bins(weights, capacity, most):
    fits = (
        knapsack_optimum(weights, [1] * len(weights), [capacity] * count) == len(weights)
        for count in range(1, most + 1)
    )
    return next((count for count, fit in enumerate(fits, 1) if fit), None)


def instance(rng):
    weights = rng.integers(22, rng.choice([45, 70]), rng.integers(7, 13))
    most = int(weights.sum() // 100 + rng.integers(1, 5))
    packing(draft := Draft(), weights, 100, most)
    return disguised(draft.shuffled(rng), rng, factors=(1, -1, 2, 0.5)), fewest_bins(weights.tolist(), 100, most)
