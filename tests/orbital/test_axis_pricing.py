"""Blocks along an axis."""

import numpy as np
import pytest

from benchmarks.instances.draft import Draft
from benchmarks.instances.oracles import plain_optimum
from benchmarks.instances.textbook.meetings import FewestRepeats
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.run import Choices, Run
from orbitalshrink.solver.searches import axis_pricing
from orbitalshrink.solver.whole_group import WholeGroup
from orbitalshrink.symmetry.axis_blocks import blocks_along


def deliveries(trucks, days, weights):
    """Each item goes out on each day, and never twice on one truck."""
    draft = Draft()
    carries, drives = draft.columns(days, trucks, len(weights)), draft.columns(days, trucks, cost=1)
    draft.rows((weights, carries.reshape(-1, len(weights))), (-100, drives.ravel()), upper=0)
    draft.rows((1, carries.transpose(0, 2, 1).reshape(-1, trucks)), lower=1, upper=1)
    draft.rows((1, carries.transpose(1, 2, 0).reshape(-1, days)), upper=1)
    return draft.shuffled(np.random.default_rng(0))


def blocks_by_size(model):
    return {axis.size: blocks_along(axis, model) for axis in WholeGroup(model, Deadline(), 60).axes}


def test_trucks_and_days_both_qualify():
    found = blocks_by_size(deliveries(5, 3, [31, 42, 53, 64]))
    assert {size: (each.count, len(each.linking_rows())) for size, each in found.items()} == {3: (3, 20), 5: (5, 12)}


def test_people_are_no_blocks_since_their_swaps_move_the_rows_of_pairs():
    found = blocks_by_size(FewestRepeats(3, 3, 4).model(np.random.default_rng(0)))
    assert found[9] is None and found[4].count == 4


def test_pricing_alone_against_a_plain_solve(seeds):
    for seed in seeds(4):
        model = deliveries(5, 3, np.random.default_rng(seed).choice(np.arange(25, 70), 4, replace=False))
        state, settings = SearchState(model), Settings(Deadline(60))
        axis_pricing.search(Run(state, settings, Choices()), None, state, settings)
        assert (state.status, state.objective) == ("optimal", pytest.approx(plain_optimum(model))), seed
