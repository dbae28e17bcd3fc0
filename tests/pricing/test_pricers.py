"""Each pricer alone, and their chain, against enumeration."""

import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.instances.changes import disguised
from benchmarks.instances.examples import binary
from benchmarks.instances.oracles import feasible_points
from orbitalshrink import Cut, Model
from orbitalshrink.pricing.chain import PricerChain
from orbitalshrink.pricing.engine import EnginePricer
from orbitalshrink.pricing.integer_search import IntegerSearchPricer, IntegerSearchSettings
from orbitalshrink.pricing.knapsack import KnapsackPricer, KnapsackSettings
from orbitalshrink.pricing.path import PathPricer
from orbitalshrink.pricing.protocol import Effort, PricingRequest


def one_bin(rng):
    """With a column for its use."""
    weights = rng.integers(1, rng.choice([20, 10**6]), 7)
    return Model([[*weights, -(weights.sum() // 2)]], row_upper=0, upper=[*rng.integers(1, 3, 7), 1], integer=True)


def one_row(rng):
    """Entries and bounds of either sign, and a second row that the bounds ensure."""
    lower, entries = rng.integers(-2, 2, 5), np.append(rng.integers(-6, 7, 4), 5)
    activities = np.sort([entries * lower, entries * (lower + 3)], axis=0).sum(axis=1)
    side = rng.integers(activities[0] - 2, activities[1]) + 0.5
    return Model([entries, np.ones(5)], row_upper=[side, 50], lower=lower, upper=lower + 3, integer=True)


def resources(rng):
    weights = rng.integers(1, rng.choice([20, 10**6]), (rng.integers(2, 4), 7))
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


def any_knapsack(**settings):
    return KnapsackPricer(KnapsackSettings(min_capacity=-1000, max_capacity=math.inf, **settings))


def random_request(block, rng):
    scale, chance = rng.choice([1, 1, 1e-4, 1e5]), rng.random(block.columns)
    profits = rng.normal(0.3, 1, block.columns)
    if rng.random() < 0.3:  # Ties, zeros, and an objective with a step.
        profits = np.rint(2 * profits)
    return PricingRequest(
        scale * profits,
        lower=np.minimum(block.lower + (chance < 0.07), block.upper),
        upper=np.maximum(block.upper - (chance > 0.9), block.lower),
        threshold=scale * rng.choice([-math.inf, 0.01, 1.9999999, rng.normal(3, 2)]),
        effort=rng.choice(list(Effort)),
        wanted=int(rng.choice([1, 4])),
        items=rng.random(block.columns) < 0.8,
    )


def assert_answers(priced, request, points, note):
    """`points` are all solutions of the block."""
    points = points[((points >= request.lower) & (points <= request.upper)).all(axis=1)]
    best = (points @ request.profits).max(initial=-math.inf)
    found = [pattern @ request.profits for pattern in priced.patterns]
    error = 1e-8 * np.abs(request.profits).max()
    assert all((points == pattern).all(axis=1).any() for pattern in priced.patterns), note
    assert len({pattern.tobytes() for pattern in priced.patterns}) == len(found), note
    assert (np.diff(found) <= error).all() and all(profit > request.threshold for profit in found), note
    assert max(priced.bound, request.threshold) >= best - 1e-4 * error, note
    assert not priced.gave_up, note
    if request.effort is not Effort.QUICK and best > request.threshold + error:
        assert found, note
    if request.effort is Effort.EXACT:
        assert priced.bound <= max(best, request.threshold) + error, note
        assert not found or found[0] >= best - error, note


@pytest.mark.parametrize(
    ("make", "build", "cases"),
    [
        (any_knapsack, one_bin, 30),
        (any_knapsack, one_row, 30),
        (PathPricer, path, 50),
        *((IntegerSearchPricer, build, 25) for build in (one_bin, resources, independent_set, any_rows, path)),
        *((EnginePricer, build, 5) for build in (one_row, resources, independent_set, any_rows)),
    ],
)
def test_one_pricer_under_changing_requests(make, build, cases, seeds):
    for seed in seeds(cases):
        rng = np.random.default_rng(seed)
        block = disguised(build(rng), rng, factors=(1, -1, 2, 0.5))
        pricer, points = make(), feasible_points(block)
        assert pricer.supports(block), seed
        for _ in range(8):
            request = random_request(block, rng)
            assert_answers(pricer.price(request), request, points, seed)


@pytest.mark.parametrize("build", [one_bin, resources, independent_set, any_rows, path])
def test_a_chain_with_and_without_branching_rows(build, seeds):
    for seed in seeds(12):
        rng = np.random.default_rng(seed)
        block = disguised(build(rng), rng, factors=(1, -1, 2, 0.5))
        chain, points = PricerChain(block), feasible_points(block)
        a, b, c = rng.choice(block.columns, 3, replace=False).tolist()
        together = chain.with_rows([Cut({a: 1, b: -1}, lower=0, upper=0)])
        apart = together.with_rows([Cut({b: 1, c: 1}, upper=1)])
        same = points[:, a] == points[:, b]
        cases = (chain, points), (together, points[same]), (apart, points[same & (points[:, b] + points[:, c] <= 1)])
        for pricer, allowed in cases * 2:
            request = random_request(block, rng)
            request = replace(request, lower=request.lower - 0.5)
            assert_answers(pricer.price(request), request, allowed, seed)
            assert pricer.fast, seed


def test_pricers_decline_what_they_cannot_account_for():
    rng = np.random.default_rng(0)
    continuous, unbounded = replace(one_bin(rng), integer=False), Model([[2, -3]], row_upper=1, integer=True)
    equation = binary([[3, 5, 7]], 0, row_lower=8, row_upper=8)
    two_cycles = binary([[1, -1, 0, 0], [0, 0, 1, -1]], 0, row_lower=0, row_upper=0)
    for block in (continuous, unbounded, equation, resources(rng), two_cycles):
        assert not any_knapsack().supports(block) and not PathPricer().supports(block)
    for block in (continuous, unbounded):
        assert not IntegerSearchPricer().supports(block) and not PricerChain(block).fast


@pytest.mark.parametrize("make", [any_knapsack, IntegerSearchPricer])
def test_one_call_gives_disjoint_patterns(make):
    block, pricer = binary([[5] * 6], 0, row_upper=10), make()
    request = PricingRequest(np.arange(1.0, 7), block.lower, block.upper, 3.5, wanted=8, items=np.ones(6, bool))
    assert pricer.supports(block)
    assert [np.flatnonzero(pattern).tolist() for pattern in pricer.price(request).patterns] == [[4, 5], [2, 3]]


def test_one_call_gives_the_best_path_through_each_item():
    block, pricer = binary([[1, 1, 0, 0], [-1, -1, 1, 1]], 0, row_lower=[1, 0], row_upper=[1, 0]), PathPricer()
    request = PricingRequest(np.array([5.0, 1, 4, 3]), block.lower, block.upper, wanted=8, items=np.ones(4, bool))
    assert pricer.supports(block)
    assert [np.flatnonzero(pattern).tolist() for pattern in pricer.price(request).patterns] == [[0, 2], [0, 3], [1, 2]]


def test_rounded_profits_never_lower_the_knapsacks_bound():
    """Over 10^12 copies, a profit that is rounded down would lose far more than any tolerance."""
    block, pricer = Model([[1, 1]], row_upper=10**12, upper=10**12, integer=True), any_knapsack()
    assert pricer.supports(block)
    priced = pricer.price(PricingRequest(np.array([1 / 3, 0.333]), block.lower, block.upper))
    assert priced.bound >= 10**12 / 3 and priced.gave_up


def hard_knapsack(rng, rows):
    weights = rng.integers(10**5, 10**6, (rows, 10))
    block = binary(weights, 0, row_upper=weights.sum(axis=1) // 2)
    return block, PricingRequest(weights.mean(axis=0) + rng.random(10) * 10**4, block.lower, block.upper)


def test_a_pricer_that_gives_up_still_bounds_and_the_next_finishes(seeds):
    hasty = {
        1: lambda: any_knapsack(max_states=3),
        3: lambda: IntegerSearchPricer(IntegerSearchSettings(max_nodes=3)),
    }
    for seed in seeds(2):
        for rows, make in hasty.items():
            block, request = hard_knapsack(np.random.default_rng(seed), rows)
            points, alone = feasible_points(block), PricerChain(block, [make]).price(request)
            assert alone.gave_up and (points @ request.profits).max() < alone.bound < math.inf
            assert_answers(PricerChain(block, [make, EnginePricer]).price(request), request, points, seed)
