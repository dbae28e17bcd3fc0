"""The papers' loop on the orbits, wherever the master is much smaller than the model."""

from dataclasses import replace

from orbitalshrink.decomposition.hooks import Hooks
from orbitalshrink.decomposition.loop import decompose
from orbitalshrink.decomposition.slave import Context
from orbitalshrink.search.ledger import working_as
from orbitalshrink.search.pause import unpaused
from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.result import Tally
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.shrinking.bounds import solve_master
from orbitalshrink.solver.analysis import Decomposition, is_plug_in
from orbitalshrink.solver.orbits import SMALL_MASTER, small_master
from orbitalshrink.solver.run import ENGINE, Run
from orbitalshrink.solver.searches.shares import Weight, promise_of
from orbitalshrink.solver.searches.standing import Standing, is_clustered, standing_of_the_group, takes_all_searches

NAME = "orbital shrinking"
WEIGHT = Weight(symmetric=0.15, plain=0.04, fades_to=0.2)

_FIRST_SECONDS = 0.5  # For the master. Each further try has more.
_GROWTH = 2.5


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    """The orbits refine the equitable partition, so that tells without a group whether there are too many."""
    is_taken = is_plug_in(decomposition) or is_clustered(run, decomposition)
    return takes_all_searches(run) and not is_taken and run.share_of_classes <= SMALL_MASTER


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    return promise_of(WEIGHT, run, decomposition)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    from orbitalshrink.decomposition.guided import GuidedSlave

    if (shrinking := small_master(run, standing_of_the_group(run, decomposition) != Standing.ABSENT)) is None:
        return
    if decomposition is None:
        run.take_route(ENGINE, shrinking)
    settings = replace(settings, threads=1)

    slave = GuidedSlave(run.choices.engines, shrinking.model)
    context = Context(shrinking, state, settings).with_effort(1)

    # The loop's tree does without presolve and cuts, so the engine has good points much sooner.
    master, seconds = SearchState(shrinking.master), _FIRST_SECONDS
    while not (master.done or context.over):
        point = master.values
        with working_as("shrunk bound"), unpaused():
            step = settings.for_seconds(seconds)
            solve_master(master, step)
            state.raise_bound(master.least_score)
            has_given_up = not (master.done or step.deadline.expired)
        if has_given_up or master.unbounded:
            return
        if master.values is not None and master.values is not point and shrinking.model.linear and not context.over:
            slave.follow(master.values, context)
        seconds *= _GROWTH
    if not context.over:
        decompose(Hooks.of(slave), shrinking, state, run.tally if decomposition is None else Tally(), settings)
