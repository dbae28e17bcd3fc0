"""Small bin packing models, and their optima by a search over all subsets."""

from collections.abc import Sequence

from benchmarks.instances.changes import disguised
from benchmarks.instances.draft import Draft, Random
from benchmarks.instances.knapsacks import knapsack_optimum
from benchmarks.instances.shapes import packing
from orbitalshrink import Model


def fewest_bins(weights: Sequence[int], capacity: int, most: int) -> int | None:
    fits = (
        knapsack_optimum(weights, [1] * len(weights), [capacity] * count) == len(weights)
        for count in range(1, most + 1)
    )
    return next((count for count, fit in enumerate(fits, 1) if fit), None)


def instance(rng: Random) -> tuple[Model, int | None]:
    weights = rng.integers(22, rng.choice([45, 70]), rng.integers(7, 13))
    most = int(weights.sum() // 100 + rng.integers(1, 5))
    packing(draft := Draft(), weights, 100, most)
    return disguised(draft.shuffled(rng), rng, factors=(1, -1, 2, 0.5)), fewest_bins(weights.tolist(), 100, most)


def nearly_perfect(rng: Random, bins: int) -> tuple[list[int], int]:
    """Weights that leave next to nothing of so many bins, whether they fit or not; and the capacity."""
    lightest = int(rng.choice([15, 40, 150]))
    weights = rng.integers(lightest // 2, 2 * lightest, int(bins * rng.uniform(2.5, 3.6))).tolist()
    return weights, max(*weights, -(-sum(weights) // bins))
