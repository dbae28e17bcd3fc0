"""The master of the formulation group's orbits."""

from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import Partition
from orbitalshrink.search.deadline import short_step
from orbitalshrink.shrinking.master import Shrinking
from orbitalshrink.shrinking.quadratic import NoMasterError
from orbitalshrink.shrinking.shrunk import shrunk
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.whole_group import spend_on_the_group
from orbitalshrink.symmetry.group import Symmetry, formulation_group

_STEP_SHARE = 0.1  # Of the time left, what a preparatory step may take.
_GROUP_SECONDS = 10.0
_BRIEF_SECONDS = 1.0
SMALL_MASTER = 0.5  # A master with more of the columns is about as hard as the model.


def shrink_orbits(run: Run, seconds: float = _GROUP_SECONDS) -> Shrinking | None:
    """None if the group moves nothing, or the objective has no master."""
    deadline = short_step(run.settings.deadline, seconds, _STEP_SHARE)
    return _shrunk_by(formulation_group(run.model, deadline, run.choices.subgroup), run)


def _shrunk_by(symmetry: Symmetry, run: Run) -> Shrinking | None:
    model, subgroup = run.model, run.choices.subgroup
    run.tally.log10_order = symmetry.log10_order
    is_smaller = symmetry.column_orbits < model.columns or subgroup.dropped
    return shrink_if_possible(model, symmetry.partition) if is_smaller else None


def shrink_if_possible(model: Model, partition: Partition) -> Shrinking | None:
    try:
        return shrunk(model, partition)
    except NoMasterError:
        return None


def small_master(run: Run, shares_the_group: bool) -> Shrinking | None:
    """For a search that is one of several, so the group gets little time, unless others need it too."""
    if shares_the_group:
        shrinking = _shrunk_by(run.whole_group.symmetry, run)
    else:
        spend_on_the_group(run.model)
        shrinking = shrink_orbits(run, _BRIEF_SECONDS)
    is_small = shrinking is not None and shrinking.master.columns <= SMALL_MASTER * run.model.columns
    return shrinking if is_small else None
