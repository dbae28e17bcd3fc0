"""CP-SAT's subsolvers, one after the other. It cannot be paused, so it starts again with more and more work."""

from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.settings import Settings, Tactic
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.searches.shares import Weight, promise_of
from orbitalshrink.solver.searches.standing import takes_all_searches

NAME = "CP-SAT"
WEIGHT = Weight(symmetric=0.2, plain=0.05, fades_to=0.5, imports=0.2)

_TACTICS = Tactic.RESTARTS, Tactic.JUMP, Tactic.CORES, Tactic.LAZY_LP, Tactic.CLAUSES, Tactic.FULL_LP
_FIRST_SECONDS = 0.8
_SECONDS_A_NONZERO = 1e-5  # For presolve.
_GROWTH = 1.3


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    return takes_all_searches(run) and run.model.linear and "cpsat" in run.choices.engines


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    return promise_of(WEIGHT, run, decomposition)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    from orbitalshrink.heuristics.grid import CpSatOnAnyModel

    seconds = _FIRST_SECONDS + _SECONDS_A_NONZERO * state.model.matrix.nnz
    # With several threads, it runs its subsolvers side by side by itself.
    tactics = _TACTICS if settings.threads == 1 else [Tactic.DEFAULT]
    for _ in CpSatOnAnyModel(state).runs(tactics, settings, seconds, _GROWTH):
        pass
