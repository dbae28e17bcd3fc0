"""The master/slave loop."""

import math
from dataclasses import replace

import numpy as np

from orbitalshrink.decomposition.referee import Referee, blaming_the_slave
from orbitalshrink.decomposition.slave import Context, Slave
from orbitalshrink.engines import scip_lazy
from orbitalshrink.engines.highs import LinearProgram
from orbitalshrink.engines.settings import Settings
from orbitalshrink.model.cuts import Strengthening, strengthened
from orbitalshrink.model.model import Model
from orbitalshrink.model.standing import Standing
from orbitalshrink.result import Tally
from orbitalshrink.shrinking.master import Shrinking

_POINTS_IF_ENDLESS = 300  # A master with an unbounded integer column may have no last point to refute.


def decompose(slave: Slave, shrinking: Shrinking, standing: Standing, tally: Tally, settings: Settings) -> bool:
    """Search the master and let the slave answer its points. False if the master is too loose for that to end."""
    context = Context(shrinking, standing, settings)._with_effort(1)
    with blaming_the_slave():
        extra = slave.strengthen(context) if hasattr(slave, "strengthen") else Strengthening()
        master = strengthened(shrinking.master, extra)
    tally.cuts += len(extra.cuts)
    max_points = math.inf if _has_finitely_many_points(shrinking.master, settings) else _POINTS_IF_ENDLESS
    referee = Referee(slave, context, master, extra.cuts, tally, max_points)
    if standing.done:
        return True
    relaxed = LinearProgram(master).bound(settings.deadline)
    if relaxed == -math.inf:
        return settings.deadline.expired
    if relaxed < math.inf:  # HiGHS has no proof to show for "infeasible", so SCIP must agree.
        standing.raise_bound(relaxed)
    if not standing.done:
        priorities = [0] * shrinking.master.columns + [column.priority for column in extra.columns]
        scip_lazy.search(master, priorities, standing.step, referee, settings)
        referee.settle_undecided()
    return standing.done or not referee.out_of_points


def _has_finitely_many_points(master: Model, settings: Settings) -> bool:
    """Push every integer column towards its open end, and see whether the rows stop them."""
    upwards, downwards = master.integer & np.isinf(master.upper), master.integer & np.isinf(master.lower)
    if (upwards & downwards).any() or not (upwards | downwards).any():
        return not upwards.any()
    pushed = replace(master, costs=1.0 * upwards - downwards, maximize=True)
    return LinearProgram(pushed).bound(settings.deadline) > -math.inf
