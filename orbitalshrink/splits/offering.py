"""Handing a choice of sets to the incumbent."""

from orbitalshrink.base.arrays import Ints
from orbitalshrink.heuristics.briefly import complete_briefly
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
    completed = complete_briefly("highs", part, _SECONDS, settings)
    return completed is not None and state.offer(completed) is None
