"""One block's best pattern, against enumeration."""

import math

import numpy as np
import pytest

from benchmarks.instances.changes import disguised
from benchmarks.instances.examples import binary
from benchmarks.instances.oracles import feasible_points
from orbitalshrink import Model
from orbitalshrink.blocks.pricing import Pricer
from orbitalshrink.search.settings import Settings


def knapsack(rng):
    weights = rng.integers(1, rng.choice([20, 10**6]), (rng.integers(1, 4), 7))
    capacities = weights.sum(axis=1, keepdims=True) // 2
    return Model(np.hstack([weights, -capacities]), row_upper=0, upper=[*rng.integers(1, 3, 7), 1], integer=True)


def independent_set(rng):
    return binary(np.eye(10)[rng.integers(10, size=18)] + np.eye(10)[rng.integers(10, size=18)], 0, row_upper=1)


def any_rows(rng):
    middle, lower = rng.integers(-2, 6, 3), rng.integers(-2, 1, 5)
    sides = {"row_lower": middle - rng.choice([0, 3, np.inf], 3), "row_upper": middle}
    return Model(rng.integers(-4, 5, (3, 5)) / 2, lower=lower, upper=lower + 3, integer=True, **sides)


def path(rng):
    """One unit, or in some cases none, from the first node to the last."""
    tails = np.append(np.arange(5), rng.integers(0, 4, 5))
    heads = np.append(np.arange(1, 6), rng.integers(tails[5:] + 1, 6))
    balance = np.eye(6)[:5, tails] - np.eye(6)[:5, heads]
    return binary(balance, 0, row_lower=[rng.integers(2), 0, 0, 0, 0], row_upper=[1, 0, 0, 0, 0])


@pytest.mark.parametrize("build", [knapsack, independent_set, any_rows, path])
def test_native_pricing_against_enumeration(build, seeds):
    for seed in seeds(50):
        rng = np.random.default_rng(seed)
        block = disguised(build(rng), rng, factors=(1, -1, 2, 0.5))
        pricer, points = Pricer(block), feasible_points(block)
        assert pricer.native and (pricer._paths is not None) == (build is path), seed
        for _ in range(3):
            values, chance = rng.normal(0.3, 1, block.columns), rng.random(block.columns)
            lower, upper = block.lower + (chance < 0.07), block.upper - (chance > 0.9)
            worth = points[((points >= lower) & (points <= upper)).all(axis=1)] @ values
            pattern, bound = pricer.best(values, lower, upper, -1000.0, Settings(effort=math.inf))
            if len(worth):
                assert (pattern @ values, bound) == pytest.approx((worth.max(), worth.max()), abs=1e-8), seed
                assert (points == pattern).all(axis=1).any() and (lower <= pattern).all() and (pattern <= upper).all()
            else:
                assert pattern is None, seed


def test_a_search_that_is_cut_short_still_bounds_every_pattern(seeds):
    for seed in seeds(2):
        rng = np.random.default_rng(seed)
        weights = rng.integers(10**5, 10**6, (3, 45))
        block = binary(weights, 0, row_upper=weights.sum(axis=1) // 6)
        pricer, values = Pricer(block), weights.mean(axis=0) + rng.random(45) * 10**4
        quick, best = (pricer.best(values, block.lower, block.upper, 0, Settings(effort=e)) for e in (0, math.inf))
        assert quick.pattern @ values <= best.pattern @ values < quick.bound
