"""The reduction that needs no slave: a master whose every point can be lifted by a formula."""

from orbitalshrink.engines.dispatch import run_engine
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.search.ledger import working_as
from orbitalshrink.search.relaxed import RelaxedState
from orbitalshrink.shrinking.exact import exact_partition, way_back
from orbitalshrink.shrinking.master import Shrinking
from orbitalshrink.shrinking.shrunk import shrunk
from orbitalshrink.solver.run import EXACT, Run

_LARGEST_SHARE = 0.9  # A master with more of the columns than this saves nothing, and would shut out the other routes.


def reduce_exactly(run: Run) -> None:
    """If the model has a smaller exact master, solve that in its place."""
    choices, model = run.choices, run.model
    # Slave options are meant for a plug-in, and must not go unread.
    if not choices.automatic or choices.slave_options or choices.subgroup.dropped:
        return
    partition = exact_partition(model, choices.subgroup.fixed, _LARGEST_SHARE * model.columns)
    if partition is not None:
        solve_if_exact(run, Reduction(model), shrunk(model, partition))


def solve_if_exact(run: Run, reduction: Reduction, shrinking: Shrinking) -> None:
    """`shrinking` is that of the reduced model. If a lifted solution fails the check, the run stays open."""
    if (lift := way_back(shrinking)) is None:
        return
    run.take_route(EXACT, shrinking)
    master = run.narrow(shrinking.master)
    with (
        working_as("exact master"),
        RelaxedState(master, run.state, lambda point: reduction.restore(lift(point))) as state,
    ):
        state.faithful = reduction.model is run.model
        run_engine(run.choices.engine, state, run.settings)
