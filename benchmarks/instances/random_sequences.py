"""Small models whose blocks are sequences, in any formulation. Many are only nearly what they seem."""

import numpy as np

from benchmarks.instances import changes, shops, staff, textbook, tours
from benchmarks.instances.draft import Random, one_of
from orbitalshrink import Model


def some_tours(random: Random, customers: int = 5) -> Model:
    routing = tours.Routing.draw(random, customers, int(random.integers(1, 4)))
    return tours.model(routing, tours.Style.draw(random, routing), random)


def some_jobs(random: Random) -> Model:
    features = {feature for feature in shops.FEATURES if random.random() < 0.3}
    jobs = shops.Jobs.draw(random, int(random.integers(4, 6)), int(random.integers(2, 4)), features)
    return jobs.model(one_of(random, shops.FORMULATIONS), random)


def some_rosters(random: Random) -> Model:
    ward = staff.Ward.draw(random, people=3, days=10, shifts=2)
    return staff.model(ward, one_of(random, staff.FORMULATIONS), random)


def some_periods(random: Random) -> Model:
    shape = one_of(random, ["generators", "lots", "time_slots"])
    return textbook.generate(shape, int(random.integers(2**31)), small=True)


def spoilt(model: Model, random: Random) -> Model:
    """With up to two changes, scaled rows, and perhaps the other sense. No change makes it unbounded."""
    model = changes.changed(model, upper=np.minimum(model.upper, 5000))
    for _ in range(one_of(random, [0, 1, 1, 2])):
        model = changes.changed(one_of(random, [changes.near_miss, _with_one_part_off])(model, random), row_names=None)
    model = changes.disguised(model, random, factors=(1, -1, 2, -0.5))
    return changes.flipped(model) if random.random() < 0.2 else model


def _with_one_part_off(model: Model, random: Random) -> Model:
    """A row is dropped, or one of its entries is gone, halved or negated."""
    matrix, is_dropped = model.matrix.copy(), np.arange(model.rows) == random.integers(model.rows)
    if random.random() < 0.5:
        lower, upper = np.where(is_dropped, -np.inf, model.row_lower), np.where(is_dropped, np.inf, model.row_upper)
        return changes.changed(model, row_lower=lower, row_upper=upper)
    factors = np.where(np.arange(matrix.nnz) == random.integers(matrix.nnz), one_of(random, [0, 0.5, -1]), 1)
    matrix.data = matrix.data * factors
    return changes.changed(model, matrix=matrix)
