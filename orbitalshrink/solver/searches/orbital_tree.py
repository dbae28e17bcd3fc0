"""Branching on the orbits of the whole group."""

from orbitalshrink.engines.dispatch import is_trusted
from orbitalshrink.engines.scaling import loses_terms
from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.searches.shares import Weight, promise_of
from orbitalshrink.solver.searches.standing import Standing, standing_of_the_group

NAME = "isomorphism pruning"
WEIGHT = Weight(symmetric=0.05, plain=0.05, fades_to=0.3, imports=0.05)

_MOST_COLUMNS = 5000  # Each level of the chain holds twenty permutations.
MOST_TO_LEAD = 600  # With more, the LPs are too slow for a proof.


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    model = run.model
    if standing_of_the_group(run, decomposition) == Standing.ABSENT or model.columns > _MOST_COLUMNS:
        return False
    return is_trusted("highs", model) and not loses_terms(model)


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    """Its bound rises only at the very end, so its share does not go by what it has gained."""
    if standing_of_the_group(run, decomposition) == Standing.LEADING and run.model.columns <= MOST_TO_LEAD:
        return Promise(1.0, head_start=2.0, bounding=True, assists=True)
    return promise_of(WEIGHT, run, decomposition)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    from orbitalshrink.orbital.tree import OrbitalTree

    if not (group := run.whole_group.literals).is_large:
        return
    for _ in OrbitalTree(group, state, run.choices.engines[0], settings).steps():
        if state.done or settings.deadline.expired:
            return
