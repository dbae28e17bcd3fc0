"""The reductions after which a solve starts again on a smaller model."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from orbitalshrink.model.reduction import Reduction
from orbitalshrink.search.relaxed import RelaxedState
from orbitalshrink.shrinking.exact import exact_partition, way_back
from orbitalshrink.shrinking.master import Shrinking
from orbitalshrink.shrinking.shrunk import shrunk
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import EXACT, Run
from orbitalshrink.symmetry.subgroup import WHOLE

_LARGEST_SHARE = 0.9  # A master with more of the columns than this saves nothing.


def reduced_at_once(run: Run) -> Run | None:
    """The run on an exact master, if one can be found without blocks or a group."""
    choices, model = run.choices, run.model
    # Slave options are meant for a plug-in, and must not go unread.
    if not choices.automatic or choices.slave_options or choices.subgroup.dropped:
        return None
    partition = exact_partition(model, choices.subgroup.fixed, _LARGEST_SHARE * model.columns)
    return None if partition is None else _on_master(run, Reduction(model), shrunk(model, partition))


def reduced_after_analysis(run: Run, decomposition: Decomposition | None) -> Run | None:
    """The run on the exact master of the blocks. If there are no blocks, the run on a presolved model with symmetry."""
    if not run.choices.automatic or run.over:
        return None
    if decomposition is None:
        return _presolved(run)
    blocks = decomposition.blocks
    return None if blocks is None else _on_master(run, blocks.reduction, blocks.whole)


def _on_master(run: Run, reduction: Reduction, shrinking: Shrinking) -> Run | None:
    """`shrinking` is that of the reduced model. None unless a formula lifts each point of its master."""
    if (lift := way_back(shrinking)) is None:
        return None
    run.take_route(EXACT, shrinking)
    state = RelaxedState(run.narrow(shrinking.master), run.state, lambda point: reduction.restore(lift(point)))
    state.faithful = reduction.model is run.model
    return Run(state, run.settings, replace(run.choices, slave_options={}, subgroup=WHOLE))


def _presolved(run: Run) -> Run | None:
    from orbitalshrink.reductions.presolve import presolved

    if run.is_presolved or run.choices.subgroup != WHOLE or run.choices.slave_options:
        return None
    reduction = presolved(run.model)
    if reduction.model is run.model:
        return None
    state = RelaxedState(reduction.model, run.state, reduction.restore)
    state.faithful = True
    inner = Run(state, run.settings, run.choices, run.narrow, tally=run.tally, is_presolved=True)
    return inner if inner.is_symmetric else None


@contextmanager
def standing_in(inner: Run, run: Run) -> Iterator[None]:
    """The `inner` run works for the outer. If one of its solutions fails the outer's check, that stays open."""
    assert isinstance(inner.state, RelaxedState)
    with inner.state:
        yield
    if inner.is_presolved:
        run.route = inner.route
