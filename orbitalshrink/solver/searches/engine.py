"""The engine on the model as it was read."""

from orbitalshrink.engines.dispatch import run_engine
from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.relaxed import RelaxedState
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.search.work import loading_work
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.searches.shares import shares_for

NAME = "engine"

_IMPORT = 0.2  # Seconds that it takes to load SCIP itself.


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    """Beside a slave that was named, it gets only threads that would otherwise be idle."""
    if decomposition is None:
        return True
    has_idle_threads = run.settings.threads > 1 and decomposition.hooks.companion is None
    return run.settings.whole and (has_idle_threads or not decomposition.named)


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    if decomposition is None:
        return Promise()
    # Loading cannot be paused. Beside a companion the engine is a last resort, so it must earn that work first.
    model, debt = run.model, 0.0
    if decomposition.hooks.companion is not None:
        debt = _IMPORT + loading_work(model.columns, model.rows, model.matrix.nnz)
    return Promise(shares_for(decomposition).engine, head_start=-debt, stands_in=True)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    if (subtree := run.narrow(state.model)) is state.model:
        run_engine(run.choices.engine, state, settings)
    else:
        with RelaxedState(subtree, state) as narrowed:
            run_engine(run.choices.engine, narrowed, settings)
