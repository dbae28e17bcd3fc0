"""A first solution without an LP, by CP-SAT's feasibility jump and its random search."""

from dataclasses import replace

from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.settings import Settings, Tactic
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.searches.shares import Weight, promise_of
from orbitalshrink.solver.searches.standing import takes_all_searches

NAME = "feasibility jump"
WEIGHT = Weight(symmetric=0.15, plain=0.1, fades_to=0.3, imports=0.1, is_urgent=True)

_TACTICS = Tactic.JUMP, Tactic.RANDOM
_FIRST_SECONDS = 0.1
_SECONDS_A_NONZERO = 4e-6  # For loading the model.
_GROWTH = 2.0


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    return takes_all_searches(run) and run.model.linear and "cpsat" in run.choices.engines


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    return promise_of(WEIGHT, run, decomposition)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    """It ends once any search has a solution."""
    if state.best_known is not None:
        return
    from orbitalshrink.heuristics.grid import CpSatOnAnyModel

    seconds = _FIRST_SECONDS + _SECONDS_A_NONZERO * state.model.matrix.nnz
    for _ in CpSatOnAnyModel(state).runs(_TACTICS, replace(settings, threads=1), seconds, _GROWTH):
        if state.best_known is not None:
            return
