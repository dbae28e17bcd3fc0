"""Listing the blocks' sets, and set partitioning over them."""

from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.searches.shares import Weight, promise_of
from orbitalshrink.solver.searches.standing import Standing, standing_of_sets

NAME = "set listing"
WEIGHT = Weight(symmetric=0.1, plain=0.03, fades_to=0.2)

MOST_TO_LEAD = 60  # Items. On more, listing seldom gets to its end.


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    return standing_of_sets(run, decomposition) != Standing.ABSENT


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    if standing_of_sets(run, decomposition) != Standing.LEADING:
        return promise_of(WEIGHT, run, decomposition)
    assert run.sets is not None
    if run.sets.split.items <= MOST_TO_LEAD:
        return Promise(1.0, head_start=2.5, fades_to=0.6, assists=True)
    return Promise(0.4, head_start=0.5, fades_to=0.3, assists=True)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    from orbitalshrink.splits.partitioning import partition

    if run.sets is not None:
        partition(run.sets, state, settings)
