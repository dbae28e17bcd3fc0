"""The functions of sets, and the searches on them, against enumeration of the problems' own data."""

import math
from itertools import combinations, product

import numpy as np
import pytest

from benchmarks.alone import solved_by
from benchmarks.families import FAMILIES
from benchmarks.faults import faults
from benchmarks.instances import splits
from orbitalshrink import solve
from orbitalshrink._native.sets import cover
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.run import Choices, Run
from orbitalshrink.splits.annealing import anneal
from orbitalshrink.splits.listing import Lister
from orbitalshrink.splits.partitioning import partition


def formulated(model):
    return Run(SearchState(model), Settings(), Choices()).sets


def small(name, seed):
    """Six items in blocks of three, and the optimum by the data alone."""
    model = splits.generate(name, seed, 6, 3)
    return model, splits.enumerated_optimum(splits.instance(name, seed, 6, 3), 6, model.maximize)


@pytest.mark.parametrize("name", splits.NAMES)
def test_listing_alone_proves_the_enumerated_optimum(name, seeds):
    for seed in seeds(2):
        model, optimum = small(name, seed)
        state = SearchState(model)
        partition(formulated(model), state, Settings())
        assert state.status == ("infeasible" if optimum is None else "optimal"), seed
        assert state.objective == pytest.approx(optimum, abs=1e-4), seed


@pytest.mark.parametrize("name", splits.NAMES)
def test_annealing_alone_reaches_the_enumerated_optimum_and_gives_no_bound(name):
    model, optimum = small(name, 2)
    state = SearchState(model)
    anneal(formulated(model), state, Settings(Deadline().after_work(0.06)))
    assert state.objective == pytest.approx(optimum, abs=1e-4)
    assert state.bound == SearchState(model).bound


@pytest.mark.parametrize("name", ["liking-pairs", "graph_parts-cuts", "balance_sum-sides", "tools-summed"])
def test_the_costs_of_the_sets_add_up_to_the_models_objective(name):
    model = splits.generate(name, 0, 6, 3)
    formulation, feasible = formulated(model), 0
    for blocks in map(np.array, product(range(2), repeat=6)):
        parts = [cost.evaluate(np.flatnonzero(blocks == at)) for at, cost in enumerate(formulation.blocks)]
        state = SearchState(model)
        is_solution = state.offer(formulation.values_of(blocks)) is None
        assert all(is_feasible for _, is_feasible, _ in parts) == is_solution
        if is_solution:
            assert formulation.constant + sum(cost for cost, _, _ in parts) == pytest.approx(state.primal)
            feasible += 1
    assert feasible


@pytest.mark.parametrize("name", ["liking-products", "worst_pair-big_m", "balance_sum-equations", "k_means-places"])
@pytest.mark.parametrize("limit", [20, 1000])
def test_pruning_loses_no_set_below_the_threshold(name, limit, seeds):
    for seed in seeds(3):
        formulation = formulated(splits.generate(name, seed, 12, 4))
        cost, duals = formulation.blocks[0], np.random.default_rng(seed).normal(0, 5, 12)
        ranks = {}
        for members in (each for size in range(cost.smallest, 13) for each in combinations(range(12), size)):
            value, is_feasible, _ = cost.evaluate(np.array(members, dtype=np.int64))
            if is_feasible:
                ranks[members] = value - duals[list(members)].sum()
        threshold = np.median(list(ranks.values()))
        found = Lister(formulation).listed(duals, np.array([threshold]), limit, math.inf, False, Deadline())
        listed = {tuple(np.flatnonzero(line).tolist()) for line in found.sets.members(12)}
        assert found.complete and len(listed) == len(found.sets) <= limit
        assert {members for members, rank in ranks.items() if rank < found.thresholds[0] - 1e-9} <= listed
        assert all(ranks[members] <= threshold + 1e-9 for members in listed) and listed


def test_the_cover_is_the_cheapest(seeds):
    for seed in seeds(60):
        random = np.random.default_rng(seed)
        masks = random.choice(np.arange(1, 64), 24, replace=False)
        costs, kinds, excesses = random.random(24), random.integers(0, 2, 24), random.random(24)
        covers = [
            costs[chosen].sum() + excesses[chosen].max()
            for chosen in map(list, combinations(range(24), 3))
            if masks[chosen].sum() == np.bitwise_or.reduce(masks[chosen]) == 63 and kinds[chosen].sum() == 1
        ]
        words = np.column_stack([masks, 0 * masks])
        chosen, is_complete = cover(6, words, costs, excesses, kinds, np.array([2, 1]), 100.0, 1e-9, Deadline())
        assert is_complete and (chosen is not None) == bool(covers), seed
        assert not covers or costs[chosen].sum() + excesses[chosen].max() == pytest.approx(min(covers)), seed


@pytest.mark.parametrize("family", ["splits", "splits-priced", "splits-random"])
@pytest.mark.parametrize("search", ["set listing", "moves and swaps"])
def test_no_false_claim_where_a_column_only_seems_to_have_its_role(family, search, seeds):
    for seed in seeds(15):
        known = FAMILIES[family].draw(np.random.default_rng(seed))
        assert list(faults(known, solved_by(known.model, search, 0.05), None)) == [], seed


@pytest.mark.parametrize("name", ["liking-products", "graph_parts-cuts", "diameter-shared"])
def test_thirty_items_are_proven_without_flags(name):
    result = solve(splits.generate(name, 0, 30, 5))
    assert (result.status, result.stats.bound_by) == ("optimal", "set listing")
