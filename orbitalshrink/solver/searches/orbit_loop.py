"""The papers' loop on the orbits, wherever the master is much smaller than the model."""

from dataclasses import replace

from orbitalshrink.decomposition.guided import GuidedSlave
from orbitalshrink.decomposition.hooks import Hooks
from orbitalshrink.decomposition.loop import decompose
from orbitalshrink.decomposition.slave import Context
from orbitalshrink.search.ledger import working_as
from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.result import Tally
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState, Status
from orbitalshrink.shrinking.bounds import solve_master
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.orbits import SMALL_MASTER, small_master
from orbitalshrink.solver.run import ENGINE, Run
from orbitalshrink.solver.searches.shares import promise_of, takes_all_searches

NAME = "orbital shrinking"

_MASTER_EFFORT = 2.0


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    """The orbits refine the equitable partition, so that tells without a group whether there are too many."""
    is_plug_ins = decomposition is not None and decomposition.blocks is None
    return takes_all_searches(run) and not is_plug_ins and run.share_of_classes <= SMALL_MASTER


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    return promise_of(NAME, run, decomposition)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    if (shrinking := small_master(run)) is None:
        return
    if decomposition is None:
        run.take_route(ENGINE, shrinking)
    settings = replace(settings, threads=1)

    # The loop's tree does without presolve and cuts, so the engine has the best point much sooner.
    master = SearchState(shrinking.master)
    with working_as("shrunk bound"):
        solve_master(master, replace(settings, effort=_MASTER_EFFORT))
        state.raise_bound(min(master.dual, master.primal))
    if master.status == Status.UNBOUNDED or not shrinking.model.linear:
        return
    slave = GuidedSlave(run.choices.engines, shrinking.model)
    if master.values is not None and not state.done:
        slave.follow(master.values, Context(shrinking, state, settings).with_effort(1))
    if not (state.done or settings.deadline.expired):
        tally = run.tally if decomposition is None else Tally()
        decompose(Hooks.of(slave), shrinking, state, tally, settings)
