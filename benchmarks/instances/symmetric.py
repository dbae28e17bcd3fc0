"""Small random linear models with a symmetry that is known."""

from typing import Any

import numpy as np

from benchmarks.instances.changes import changed, disguised, with_copies
from benchmarks.instances.draft import Draft, Random
from orbitalshrink import Model


def symmetric_model(rng: Random, continuous: bool = False) -> Model:
    """Random rows, closed under a rotation of blocks. Signs, sides and bounds are mixed; some are infeasible."""
    blocks, width = [(2, 2), (2, 3), (3, 2), (4, 2), (3, 1), (5, 1)][rng.integers(6)]
    lower = rng.integers(-1, 1, width)
    upper = lower + rng.integers(1, 3 if blocks * width > 6 else 4, width)
    rows, low, high = [], [], []
    for _ in range(rng.integers(1, 4)):
        row = rng.integers(-3, 5, (blocks, width)) * (rng.random((blocks, 1)) < 0.6)
        middle, kind = int(rng.integers(-1, 5)), rng.integers(6)
        for shift in range(blocks):
            rows.append(np.roll(row, shift, axis=0).ravel())
            low.append([-np.inf, -np.inf, -np.inf, middle - 3, middle - 3, middle][kind])
            high.append([middle, middle, middle + 0.5, np.inf, middle, middle][kind])
    return Model(
        rows,
        np.tile(rng.integers(-4, 5, width), blocks) * rng.choice([1, 1, 0.25, 0.1, 3, np.pi]),
        row_lower=low,
        row_upper=high,
        lower=np.tile(lower, blocks),
        upper=np.tile(upper, blocks),
        integer=np.tile(np.arange(width) >= continuous, blocks),
        maximize=rng.random() < 0.5,
        offset=int(rng.integers(-5, 5)),
    )


def pure_lp(rng: Random) -> Model:
    return changed(symmetric_model(rng), integer=False)


def continuous_orbits(rng: Random) -> Model:
    """One more integer column, which every row sees alike."""
    model = pure_lp(rng)
    return Model(
        np.column_stack([model.matrix.toarray(), np.full(model.rows, 1.5)]),
        np.append(model.costs, rng.integers(-3, 4)),
        row_lower=model.row_lower,
        row_upper=model.row_upper,
        lower=np.append(model.lower, -2),
        upper=np.append(model.upper, 2),
        integer=np.arange(model.columns + 1) == model.columns,
        maximize=model.maximize,
    )


def identical_columns(rng: Random) -> Model:
    lower = rng.integers(-2, 2, 3)
    sides: dict[str, Any] = {"row_lower": rng.integers(-9, 3, 2), "row_upper": rng.integers(3, 9, 2), "lower": lower}
    model = Model(rng.integers(-4, 6, (2, 3)), rng.normal(size=3), upper=lower + 2, integer=True, offset=1, **sides)
    return with_copies(model, rng.integers(3, size=3))


def mixture(rng: Random) -> Model:
    model = continuous_orbits(rng)
    return with_copies(model, [model.columns - 1] * 2)


def commodities(rng: Random, side: float = 0.0, factor: float = 1) -> Model:
    """Equal commodities in a network that may have cycles. The rows that tie them together see only their sums."""
    count, draft = int(rng.integers(2, 5)), Draft()
    tails, heads = np.array([0, 1, 2, 0, 1, 2]), np.array([1, 2, 3, 2, 3, rng.integers(2)])
    flow = draft.columns(count, 6, cost=rng.permutation(9)[:6] - 2, upper=rng.integers(1, 3, 6))
    balance = np.eye(4)[:, tails] - np.eye(4)[:, heads]
    balance[1, 0] *= factor
    draft.rows((balance[0], flow), lower=rng.integers(2), upper=rng.integers(1, 3) + side)
    for node in (1, 2):
        draft.rows((balance[node], flow), lower=0, upper=0)
    for _ in range(2):
        weights = rng.integers(0, 4, 6)
        draft.rows((np.tile(weights, count), flow.reshape(1, -1)), lower=rng.integers(12), upper=rng.integers(12, 20))
    return disguised(draft.shuffled(rng), rng, factors=(1, -1, 2, 0.5))
