"""Moves, swaps and ejection chains of items between blocks."""

from orbitalshrink._native.sets import Annealing
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.splits.formulation import Formulation
from orbitalshrink.splits.offering import offer_sets

_SECONDS = 0.02  # Of work, from one offer to the next.
_SECONDS_A_NONZERO = 5e-7  # An offer takes time for each of the model's entries.
_MOST_REFUSALS = 5  # In a row. The sets' costs then say too little of the model.


def anneal(formulation: Formulation, state: SearchState, settings: Settings) -> None:
    levels = formulation.level_costs, formulation.level_floors
    search = Annealing(formulation.blocks, *levels, formulation.link_sides, settings.seed)
    seconds = _SECONDS + _SECONDS_A_NONZERO * state.model.matrix.nnz
    known, refusals = None, 0
    while not (state.done or settings.deadline.expired) and refusals < _MOST_REFUSALS:
        if (best := state.best_known) is not None and best is not known:
            search.start_from(formulation.split.blocks_of(known := best))
        if (blocks := search.advance(seconds, settings.deadline)) is not None:
            refusals = 0 if offer_sets(formulation, blocks, state, settings) else refusals + 1
