"""Moves, swaps and ejection chains, where the model splits items into blocks."""

from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.searches import listing
from orbitalshrink.solver.searches.shares import Weight, promise_of
from orbitalshrink.solver.searches.standing import Standing, standing_of_sets

NAME = "moves and swaps"
WEIGHT = Weight(symmetric=0.1, plain=0.03, fades_to=0.2)


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    return standing_of_sets(run, decomposition) != Standing.ABSENT


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    standing = standing_of_sets(run, decomposition)
    if standing == Standing.BEHIND:
        return promise_of(WEIGHT, run, decomposition)
    if standing == Standing.BESIDE:
        # Without costs, any solution ends the solve.
        return (
            Promise(0.3, head_start=0.1, fades_to=0.2, assists=True)
            if run.model.costs.any()
            else Promise(0.6, assists=True)
        )
    assert run.sets is not None
    if run.sets.split.items <= listing.MOST_TO_LEAD:
        return Promise(0.2, head_start=0.05, fades_to=0.3, assists=True)
    return Promise(1.5, head_start=1.0, fades_to=0.5, assists=True)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    from orbitalshrink.splits.annealing import anneal

    if run.sets is not None:
        anneal(run.sets, state, settings)
