"""A first solution, block by block: neighbourhoods lower the slack of the rows that the empty solution breaks."""

import numpy as np

from orbitalshrink.model.tolerances import FEASIBILITY
from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.searches.shares import Weight, promise_of
from orbitalshrink.solver.searches.standing import takes_all_searches

NAME = "construction"
WEIGHT = Weight(symmetric=0.6, plain=0.1, fades_to=0.1, imports=0.1, is_urgent=True)


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    return takes_all_searches(run) and run.model.linear


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    return promise_of(WEIGHT, run, decomposition)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    """It ends once any search has a solution."""
    if state.best_known is not None or not run.layout.groupings:
        return
    from orbitalshrink.engines.polish import polished
    from orbitalshrink.heuristics.elastic import elastic_around
    from orbitalshrink.heuristics.neighbourhoods import Neighbourhoods

    layout = run.layout
    model = layout.unordered.model
    elastic = elastic_around(model, np.clip(0, model.lower, model.upper))
    partial = SearchState(elastic.model)
    if partial.offer(elastic.start) is not None:
        return

    slacks = elastic.model.columns - model.columns
    groupings = [grouping.with_more_columns(slacks) for grouping in layout.groupings if not grouping.follows_the_lp]
    dependent = np.append(layout.dependent, np.ones(slacks, dtype=bool))
    neighbourhoods = Neighbourhoods(partial, groupings, dependent, run.choices.engines, settings)
    while partial.primal > FEASIBILITY:
        if state.done or settings.deadline.expired or state.best_known is not None:
            return
        neighbourhoods.step()
    assert partial.values is not None
    state.offer(layout.unordered.restore(polished(model, partial.values[: model.columns], settings.deadline)))
