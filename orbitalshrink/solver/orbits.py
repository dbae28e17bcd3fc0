"""The master of the formulation group's orbits, and its bound."""

import math
from dataclasses import replace

from orbitalshrink.base.arrays import first_members
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import Partition
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.ledger import working_as
from orbitalshrink.search.state import SearchState
from orbitalshrink.shrinking.bounds import solve_master
from orbitalshrink.shrinking.master import Shrinking
from orbitalshrink.shrinking.quadratic import NoMasterError
from orbitalshrink.shrinking.shrunk import shrunk
from orbitalshrink.solver.run import ENGINE, Run
from orbitalshrink.symmetry.group import formulation_group
from orbitalshrink.symmetry.normal_form import NormalForm

_STEP_SHARE = 0.1  # Of the time left, what a preparatory step may take.
_GROUP_SECONDS = 10.0
_BOUND_SECONDS = 1.0  # For each of group and master, when they only serve to give the engine a bound.
_BOUND_SIZE = 0.5  # A master with more of the columns is about as hard as the model.


def shrink_orbits(run: Run, seconds: float = _GROUP_SECONDS) -> Shrinking | None:
    """None if the group moves nothing, or the objective has no master."""
    model, subgroup = run.model, run.choices.subgroup
    symmetry = formulation_group(model, _step(run, seconds), subgroup)
    run.tally.log10_order = symmetry.log10_order
    is_smaller = symmetry.column_orbits < model.columns or subgroup.dropped
    return shrink_if_possible(model, symmetry.partition) if is_smaller else None


def shrink_if_possible(model: Model, partition: Partition) -> Shrinking | None:
    try:
        return shrunk(model, partition)
    except NoMasterError:
        return None


def offer_shrunk_bound(run: Run) -> None:
    model = run.choices.subgroup.relaxation_of(run.model)
    most_columns = _BOUND_SIZE * model.columns
    # The orbits refine the equitable partition, so that tells without a group whether there are too many.
    if run.over or len(first_members(NormalForm(model).graph().colours[: model.columns])) > most_columns:
        return
    shrinking = shrink_orbits(run, _BOUND_SECONDS)
    if shrinking is None or shrinking.master.columns > most_columns:
        return
    run.take_route(ENGINE, shrinking)
    master, step = SearchState(shrinking.master), _step(run, math.inf).after_work(_BOUND_SECONDS)
    with working_as("shrunk bound"):
        solve_master(master, replace(run.settings, deadline=step, effort=1))
        run.state.raise_bound(min(master.dual, master.primal))


def _step(run: Run, seconds: float) -> Deadline:
    deadline = run.settings.deadline
    return deadline.within(min(seconds, _STEP_SHARE * deadline.remaining))
