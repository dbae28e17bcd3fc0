"""Blocks that prices, bans, waste columns or ordering rows have made unlike, and columns that an equation defines."""

import numpy as np
import pytest

from benchmarks.instances import splits
from benchmarks.instances.draft import Draft
from benchmarks.instances.oracles import assert_solves, plain_optimum
from benchmarks.instances.random_splits import random_split
from benchmarks.instances.splits.common import places
from orbitalshrink import Model, solve
from orbitalshrink.reductions.alike import made_alike
from orbitalshrink.reductions.definitions import without_definitions
from orbitalshrink.search.state import SearchState


def rolls(random, prices, has_waste=False, is_ordered=False, is_counted=False):
    draft, widths = Draft(), random.integers(3, 9, 8)
    member, used = places(draft, 6, 8), draft.columns(6, cost=prices)
    if has_waste:
        draft.rows((widths, member), (-14, used), (1, draft.columns(6, upper=14, integer=False)), lower=0, upper=0)
    else:
        draft.rows((widths, member), (-14, used), upper=0)
    if is_ordered:
        draft.rows((1, used[:-1]), (-1, used[1:]), lower=0)
    if is_counted:
        draft.rows((1, used[None]), (-1, draft.columns(1, upper=6)), lower=0, upper=0)
    return draft.shuffled(random)


@pytest.mark.parametrize("prices", [1, np.arange(1, 7)], ids=["equal", "ranked"])
@pytest.mark.parametrize("extra", ["has_waste", "is_ordered", "is_counted"])
def test_nothing_hides_a_packing_from_its_plug_in(prices, extra, seeds):
    for seed in seeds(3):
        model = rolls(np.random.default_rng(seed), prices, **{extra: True})
        result = solve(model)
        assert_solves(result, model, plain_optimum(model), seed)
        assert result.route == "binpack"


def test_prices_against_the_order_of_the_blocks_give_no_false_proof(seeds):
    for seed in seeds(5):
        model = rolls(np.random.default_rng(seed), np.arange(6, 0, -1), is_ordered=True)
        assert_solves(solve(model), model, plain_optimum(model), seed)


@pytest.mark.parametrize("name", ["trucks-rows", "trucks-bounds", "rolls-ordered"])
def test_the_fewest_like_blocks_bound_the_price(name, seeds):
    for seed in seeds(4):
        model = splits.generate(name, seed, 8, 3)
        alike, optimum = made_alike(model), plain_optimum(model)
        assert optimum is None or 0 < alike.least_score(round(plain_optimum(alike.model))) <= optimum + 1e-6, seed


def test_putting_in_definitions_keeps_the_optimum_and_has_a_way_back(seeds):
    reduced = 0
    for seed in seeds(60):
        model = random_split(np.random.default_rng(seed))
        if (reduction := without_definitions(model)).model is model:
            continue
        reduced += 1
        result, state = solve(reduction.model, "none"), SearchState(model)
        if result.solution is not None:
            values = np.array([result.solution.get(name, 0.0) for name in model.column_names])
            assert state.offer(reduction.restore(values)) is None, seed
        assert state.objective == pytest.approx(plain_optimum(model), abs=1e-5), seed
    assert reduced


@pytest.mark.parametrize("sign", [1, -1])
def test_a_large_constant_in_a_definition_loses_no_exact_fit(sign):
    """In binary, 10000000008.07 - 10^10 falls short of 8.07, which is what each of the two bins must hold."""
    weights = np.array([2.01, 3.03, 3.03, 1.02, 2.05, 5.0])
    places = np.hstack([np.eye(6), np.eye(6), np.zeros((6, 2))])
    loads = np.hstack([np.kron(np.eye(2), -weights), sign * np.eye(2)])
    sides = np.append(np.ones(6), [1e10, 1e10])
    least, most = sorted([0, sign * 10000000008.07])
    model = Model(
        np.vstack([places, loads]),
        np.append(np.arange(6), np.zeros(8)),
        row_lower=sides,
        row_upper=sides,
        lower=np.append(np.zeros(12), [least, least]),
        upper=np.append(np.ones(12), [most, most]),
        integer=np.arange(14) < 12,
    )
    assert_solves(solve(model), model, 3, sign)
