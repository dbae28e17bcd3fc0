"""The engine pricer: continuous and badly scaled blocks, early stops, and the model that it keeps."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.instances.examples import binary
from benchmarks.instances.oracles import assert_in_polyhedron, feasible_points, plain_optimum
from orbitalshrink import Model
from orbitalshrink.engines import scip_repeated
from orbitalshrink.pricing.engine import EnginePricer, EnginePricerSettings
from orbitalshrink.pricing.protocol import Effort, PricingRequest
from orbitalshrink.search.work import spent
from orbitalshrink.toolbox import Deadline


def pricer_for(block, **settings):
    pricer = EnginePricer(EnginePricerSettings(**settings))
    assert pricer.supports(block)
    return pricer


def knapsacks(seed, columns):
    rng = np.random.default_rng(seed)
    weights = rng.integers(100, 1000, (3, columns))
    block = binary(weights, 0, row_upper=weights.sum(axis=1) // 3)
    return block, PricingRequest(weights.mean(axis=0) + 50 * rng.random(columns), block.lower, block.upper, 0.0)


def optimum(block, request):
    return plain_optimum(replace(block, costs=request.profits, lower=request.lower, upper=request.upper, maximize=True))


def test_continuous_columns_against_a_plain_solve(seeds):
    for seed in seeds(6):
        rng = np.random.default_rng(seed)
        block = Model(rng.integers(-2, 9, (3, 6)), row_upper=rng.integers(9, 30, 3), upper=4, integer=[1, 0] * 3)
        pricer = pricer_for(block)
        for _ in range(5):
            lower = rng.choice([0.0, 0, 0, 3], 6)
            request = PricingRequest(rng.normal(0.5, 1, 6), lower, lower + rng.integers(0, 2, 6))
            priced, best = pricer.price(request), optimum(block, request)
            if best is None:
                assert (priced.patterns, priced.bound) == ([], -math.inf), seed
                continue
            assert (priced.patterns[0] @ request.profits, priced.bound) == pytest.approx((best, best), abs=1e-5), seed
            for pattern in priced.patterns:
                assert_in_polyhedron(pattern, replace(block, lower=request.lower, upper=request.upper), seed)


def test_it_returns_every_improving_solution():
    block, request = knapsacks(0, 15)
    assert len(pricer_for(block).price(request).patterns) > 1


def test_an_early_stop_gives_the_dual_bound_and_the_next_call_goes_to_the_end():
    block, request = knapsacks(1, 14)
    pricer, best = pricer_for(block, quick_effort=0.001), optimum(block, request)
    by_nodes = pricer.price(replace(request, effort=Effort.QUICK))
    by_work = pricer.price(replace(request, deadline=Deadline().after_work(0.003)))
    assert best < by_nodes.bound < 1.2 * best and not by_nodes.gave_up
    assert best < by_work.bound < 1.2 * best and by_work.gave_up
    assert pricer.price(request).bound == pytest.approx(best)


def test_large_numbers_against_enumeration(seeds):
    for seed in seeds(3):
        rng = np.random.default_rng(seed)
        weights = 10**10 + rng.integers(0, 9, 8)
        block = binary([weights], 0, row_upper=np.sort(weights)[:4].sum() + 3)
        request = PricingRequest(weights - 10.0**10 + 20, block.lower, block.upper)
        priced, best = pricer_for(block).price(request), (feasible_points(block) @ request.profits).max()
        assert (priced.patterns[0] @ request.profits, priced.bound) == (best, best), seed


def test_a_tiny_entry_on_a_wide_column_counts():
    block = Model([[1, -1e-10]], row_upper=0, upper=[10, 5e10], integer=[True, False])
    assert pricer_for(block).price(PricingRequest(np.array([1.0, 0]), block.lower, block.upper)).bound >= 5


def test_an_unbounded_request_has_no_bound_and_spoils_no_later_one():
    block = Model([[2, -3]], row_upper=1, integer=True)
    pricer = pricer_for(block)
    for profits, bound in [([1, 0], math.inf), ([1, -2], 0), ([2, -3], 1), ([0, 1], math.inf)]:
        assert pricer.price(PricingRequest(np.array(profits, float), block.lower, block.upper, -5)).bound == bound


def test_each_thread_loads_once_repeats_its_work_and_frees_its_models(monkeypatch):
    block, request = knapsacks(2, 12)
    pricer, loaded, load = pricer_for(block), [], scip_repeated._KeptModel

    def noting(*arguments):
        loaded.append(load(*arguments))
        return loaded[-1]

    def price_thrice():
        return [(pricer.price(replace(request, profits=request.profits + more)).bound, spent()) for more in (0, 9, 99)]

    monkeypatch.setattr(scip_repeated, "_KeptModel", noting)
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(1) as other:
        first, second = one.submit(price_thrice), other.submit(price_thrice)
    assert first.result() == second.result()
    assert (np.diff([work for _, work in first.result()]) > 0).all()
    assert len(loaded) == 2 and not any(model.scip._freescip for model in loaded)


def test_a_model_that_was_dropped_for_room_is_loaded_again(monkeypatch):
    monkeypatch.setattr(scip_repeated, "_MODELS_KEPT", 1)
    cases = [knapsacks(seed, 6) for seed in range(2)]
    pricers = [(pricer_for(block), block, request) for block, request in cases]
    for pricer, block, request in pricers * 2:
        assert pricer.price(request).bound == pytest.approx((feasible_points(block) @ request.profits).max())
