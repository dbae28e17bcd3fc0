"""A slave's companion: a search of its own that runs beside it."""

from orbitalshrink.decomposition.blame import blaming_the_slave
from orbitalshrink.decomposition.slave import Context
from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.searches.shares import shares_for

NAME = "companion"


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    """On a cluster it runs at the client alone, since it knows nothing of a worker's subtree."""
    return decomposition is not None and decomposition.hooks.companion is not None and run.settings.whole


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    assert decomposition is not None
    return Promise(shares_for(decomposition).companion)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    assert decomposition is not None and decomposition.hooks.companion is not None
    with blaming_the_slave():
        decomposition.hooks.companion(Context(decomposition.shrinking, state, settings).with_effort(1))
