"""The searches of a whole model. Each is a module with the three functions of `Candidate`."""

from typing import Protocol

from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.searches import (
    annealing,
    axis_pricing,
    broken,
    cliques,
    clustered,
    companion,
    construction,
    cpsat,
    engine,
    highs,
    invariant,
    jump,
    listing,
    neighbourhoods,
    orbit_loop,
    orbital_tree,
    slave,
    slices,
)


class Candidate(Protocol):
    """A search that the portfolio may take in. Its `NAME` goes into the summary with its solutions and bounds."""

    NAME: str

    def supports(self, run: Run, decomposition: Decomposition | None) -> bool: ...

    def promise(self, run: Run, decomposition: Decomposition | None) -> Promise: ...

    def search(self, run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None: ...


# In the order of their turns.
CANDIDATES: tuple[Candidate, ...] = (
    slave,
    companion,
    clustered,
    cliques,
    annealing,
    listing,
    engine,
    slices,
    axis_pricing,
    invariant,
    orbital_tree,
    broken,
    jump,
    construction,
    neighbourhoods,
    orbit_loop,
    highs,
    cpsat,
)
