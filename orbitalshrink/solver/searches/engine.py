"""The engine on the model as it was read."""

from dataclasses import replace

from orbitalshrink.engines.dispatch import run_engine
from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.relaxed import RelaxedState
from orbitalshrink.search.settings import Settings, Tactic
from orbitalshrink.search.state import SearchState
from orbitalshrink.search.work import loading_work
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.searches.shares import Weight, promise_of, shares_for
from orbitalshrink.solver.searches.standing import is_led_by_others, takes_all_searches

NAME = "engine"
WEIGHT = Weight(symmetric=0.2, plain=0.8, fades_to=0.7, imports=0.1, assists=False)

_IMPORT = 0.2  # Seconds that it takes to load SCIP itself.
_LEADING = 0.5  # With this share or more, it is never broken off for the sake of the others.
_HEAD_START = 2.0  # Seconds of work, for a share of 1.
_SMALL = 3000  # Nonzeros. SCIP ends many such models within a second, whatever their symmetry.


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    """Beside a slave that was named, it gets only threads that would otherwise be idle."""
    if decomposition is None:
        return True
    has_idle_threads = run.settings.threads > 1 and decomposition.hooks.companion is None
    return run.settings.whole and (has_idle_threads or not decomposition.named)


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    if decomposition is None and not takes_all_searches(run):
        return Promise()
    usual = promise_of(WEIGHT, run, decomposition)
    is_general = decomposition is None or (takes_all_searches(run) and decomposition.blocks is not None)
    if is_general and run.model.matrix.nnz <= _SMALL and not is_led_by_others(run, decomposition):
        return replace(usual, head_start=_HEAD_START * max(usual.share, _LEADING))
    if decomposition is None:
        # Most models are easy, and then no other solver need be loaded.
        return replace(usual, head_start=_HEAD_START * usual.share + usual.head_start / 2)
    if is_general:
        return usual
    # Beside a plug-in it is a last resort, with all that the slave leaves.
    debt = _IMPORT + loading_work(run.model.columns, run.model.rows, run.model.matrix.nnz)
    return Promise(shares_for(decomposition).others, head_start=-debt, stands_in=True)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    if takes_all_searches(run) and not settings.repeatable and promise(run, decomposition).share < _LEADING:
        settings = replace(settings, tactic=Tactic.PAUSING)
    if (subtree := run.narrow(state.model)) is state.model:
        run_engine(run.choices.engines[0], state, settings)
    else:
        with RelaxedState(subtree, state) as narrowed:
            run_engine(run.choices.engines[0], narrowed, settings)
