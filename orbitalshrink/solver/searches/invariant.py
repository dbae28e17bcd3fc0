"""Solutions that small subgroups leave as they are."""

from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.searches.orbital_tree import MOST_TO_LEAD
from orbitalshrink.solver.searches.shares import Weight, promise_of
from orbitalshrink.solver.searches.standing import Standing, standing_of_the_group

NAME = "invariant solutions"
WEIGHT = Weight(symmetric=0.12, plain=0.12, fades_to=0.15, imports=0.05)


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    return standing_of_the_group(run, decomposition) != Standing.ABSENT


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    if standing_of_the_group(run, decomposition) == Standing.LEADING:
        # Where the tree has no hope of a proof, better solutions are all that there is to gain.
        fades_to = 0.2 if run.model.columns <= MOST_TO_LEAD else 0.7
        return Promise(0.6, head_start=0.5, fades_to=fades_to, assists=True)
    return promise_of(WEIGHT, run, decomposition)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    from orbitalshrink.heuristics.invariant import InvariantSearch

    if not (group := run.whole_group.literals).generators:
        return
    invariant = InvariantSearch(group, state, run.choices.integer_engine, settings)
    while not (state.done or settings.deadline.expired):
        invariant.step()
