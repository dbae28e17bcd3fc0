"""Small knapsacks with several resources."""

from typing import Any

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import Ints


def data(seed: int, items: int = 11, scale: int = 1) -> tuple[Ints, Ints, Ints]:
    rng = np.random.default_rng(seed)
    shape = rng.integers(1, 5), items
    weights = rng.integers(0, [4, 30, 1000][seed % 3], shape) * scale + rng.integers(0, scale, shape)
    profits = weights.sum(axis=0) // shape[0] + rng.integers(-1, [3, 10, 300][seed % 3], items)
    return weights, profits, (weights.sum(axis=1) * rng.uniform(0.1, 0.9, shape[0])).astype(np.int64)


def identical(seed: int, items: int, count: int) -> Model:
    weights, profits, capacities = data(seed, items)
    rows: list[Any] = [
        sparse.kron(sparse.eye_array(count), np.vstack([weights, weights[0, ::-1]]) + 1),
        np.tile(np.eye(items), count),
    ]
    sides = [*np.tile(np.append(capacities, capacities[0]) // count + 9, count), *[1 + seed % 2] * items]
    return Model(sparse.vstack(rows), np.tile(profits, count), row_upper=sides, upper=1, integer=True, maximize=True)
