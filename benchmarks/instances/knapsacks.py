"""Small multiple knapsacks, and their optima by a search over all subsets."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from benchmarks.instances.changes import disguised, flipped
from benchmarks.instances.draft import Random
from benchmarks.spanner import by_types, knapsack_model
from orbitalshrink import Model, Result

Data = tuple[list[int], list[int], list[int]]  # Weights, profits and capacities.


def knapsack_data(rng: Random, scale: int = 1) -> Data:
    """Weights, profits and capacities: tight bins, repeated and parallel items, and some useless or weightless."""
    items, bins = rng.integers(1, 13), rng.integers(1, 5)
    kind = rng.integers(4)
    if kind == 0:
        bases = rng.integers(2, 9, (2, 2))
        weights, profits = (bases[rng.integers(2, size=items)] * rng.integers(1, 6, (items, 1))).T * scale
    else:
        weights = rng.integers(0 if kind == 1 else 8 * scale, 25 * scale, items)
        profits = [rng.integers(-3, 20, items), weights + 3 * scale, weights][kind - 1]
        chosen = rng.integers(items, size=items)
        weights, profits = weights[chosen], profits[chosen]
    weights[0] = max(weights[0], 1)
    capacity = int(weights.sum() * rng.uniform(0.5, 1.05) / bins)
    capacities = np.maximum(0, capacity + rng.integers(-6 * scale, 6 * scale, bins) * (rng.random() < 0.4))
    return weights.tolist(), profits.tolist(), capacities.tolist()


def any_formulation(data: Data, rng: Random) -> tuple[Model, float]:
    """A model of the data as somebody might write it, and the factor on its objective."""
    model = [knapsack_model(*data), by_types(*data), by_types(*data, bounded=False)][rng.integers(3)]
    factor = rng.choice([1, 1, 0.01, 1 / 7])
    model = disguised(replace(model, costs=model.costs * factor), rng)
    return (model, factor) if rng.random() < 0.5 else (flipped(model), -factor)


def tight_data(rng: Random) -> Data:
    """Two or three items in each of several unequal bins, where the one large knapsack seldom packs."""
    weights = rng.integers(10, rng.choice([30, 100]), rng.integers(9, 14))
    profits = [rng.integers(10, 100, len(weights)), weights + rng.integers(-9, 10, len(weights)), weights + 10, weights]
    bins = rng.integers(3, 6)
    capacities = (weights.sum() * rng.uniform(0.45, 0.75, bins) / bins).astype(int)
    return weights.tolist(), profits[rng.integers(4)].tolist(), capacities.tolist()


def knapsack_optimum(weights: Sequence[int], profits: Sequence[int], capacities: Sequence[int]) -> int:
    """Lay the bins end to end. For every subset of items, find how early on that line a packing of it can end."""
    ends = np.cumsum(capacities)
    subsets = np.arange(1 << len(weights))
    has = subsets[:, None] >> np.arange(len(weights)) & 1
    finish = np.where(subsets == 0, 0, never := ends[-1] + 1)
    sizes = has.sum(axis=1)
    for size in range(1, len(weights) + 1):
        for item, weight in enumerate(weights):
            chosen = subsets[(sizes == size) & (has[:, item] == 1)]
            after = np.maximum(finish[chosen ^ (1 << item), None], ends - capacities) + weight
            finish[chosen] = np.minimum(finish[chosen], np.where(after <= ends, after, never).min(axis=1))
    return int((has @ profits)[finish < never].max())


def assert_packs(
    result: Result, weights: Sequence[int], capacities: Sequence[int], profits: Sequence[int] | None = None
) -> None:
    """The `bins` of a multiple knapsack; or without profits, of a bin packing."""
    packed = [item for items in result.bins for item in items]
    assert len(set(packed)) == len(packed) and len(result.bins) <= len(capacities)
    assert all(sum(weights[item] for item in items) <= capacities[at] for at, items in enumerate(result.bins))
    if profits is None:
        assert (sorted(packed), len(result.bins)) == (list(range(len(weights))), result.objective)
    else:
        assert sum(profits[item] for item in packed) == result.objective
