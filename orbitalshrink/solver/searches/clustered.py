"""For on/off blocks with continuous output: their clustered master, whose points are lifted kind by kind."""

from dataclasses import replace

from orbitalshrink.engines.dispatch import run_engine
from orbitalshrink.search.pause import unpaused
from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.relaxed import RelaxedState
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.searches.standing import is_clustered

NAME = "clustered master"

_FIRST_SECONDS, _GROWTH = 1.0, 4.0  # For the master. Each further try has more.


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    return is_clustered(run, decomposition)


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    return Promise(0.7, head_start=2.0, fades_to=0.15, assists=True)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    """Once the master's optimum is known, the papers' loop branches on the sums and cuts off what cannot be lifted."""
    from orbitalshrink.decomposition.guided import GuidedSlave
    from orbitalshrink.decomposition.hooks import Hooks
    from orbitalshrink.decomposition.loop import decompose

    assert decomposition is not None and decomposition.blocks is not None
    clusters, settings = decomposition.blocks.clusters(), replace(settings, threads=1)
    shrinking, engine = clusters.shrinking, run.choices.engines[-1]
    with RelaxedState(shrinking.model, state, decomposition.blocks.reduction.restore) as stronger:
        master, seconds = SearchState(shrinking.master), _FIRST_SECONDS
        while not (master.done or stronger.done or settings.deadline.expired):
            point, step = master.values, settings.for_seconds(seconds)
            with unpaused():
                run_engine(engine, master, step)
                has_given_up = not (master.done or step.deadline.expired)
            if has_given_up or master.unbounded:
                return
            stronger.raise_bound(master.least_score)
            found = None if master.values is point else master.values
            if found is not None and (values := clusters.lifted_near(found, engine, settings)) is not None:
                stronger.offer(values)
            seconds *= _GROWTH
        if not (stronger.done or settings.deadline.expired):
            slave = GuidedSlave(run.choices.engines, shrinking.model)
            decompose(Hooks.of(slave), shrinking, stronger, run.tally, settings)
