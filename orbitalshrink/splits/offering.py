"""Handing a choice of sets to the incumbent."""

import numpy as np

from orbitalshrink.base.arrays import Ints
from orbitalshrink.heuristics.briefly import solve_briefly
from orbitalshrink.model.restriction import with_columns_fixed, without_slack
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.splits.formulation import Formulation

_SECONDS = 0.5  # For an engine, where the other columns do not follow from the places after all.


def offer_sets(formulation: Formulation, blocks: Ints, state: SearchState, settings: Settings) -> bool:
    """`blocks` has the block of each item. False if the model has no such solution."""
    values = formulation.values_of(blocks)
    if state.offer(values) is None:
        return True
    model = state.model
    is_place = formulation.split.item_of_column >= 0
    part = without_slack(with_columns_fixed(model, is_place, values))
    rest = solve_briefly("highs", part.model, None, _SECONDS, settings).values if part.model.columns else np.zeros(0)
    return rest is not None and state.offer(part.restore(rest)) is None
