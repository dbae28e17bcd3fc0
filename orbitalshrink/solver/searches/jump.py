"""A first solution without an LP, by CP-SAT's feasibility jump."""

from dataclasses import replace

from orbitalshrink.heuristics.grid import CpSatOnAnyModel
from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.settings import Settings, Tactic
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.searches.shares import promise_of, takes_all_searches

NAME = "feasibility jump"

_FIRST_EFFORT = 0.05
_GROWTH = 2.0


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    return takes_all_searches(run) and run.model.linear and "cpsat" in run.choices.engines


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    return promise_of(NAME, run, decomposition)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    """It ends once any search has a solution."""
    if state.best_known is not None:
        return
    solver = CpSatOnAnyModel(state)
    settings = replace(settings, effort=_FIRST_EFFORT, threads=1, tactic=Tactic.JUMP)
    while not (state.done or settings.deadline.expired) and state.best_known is None:
        if solver.run(settings):
            return
        settings = replace(settings.reseeded(), effort=_GROWTH * settings.effort)
