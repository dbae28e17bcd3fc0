"""The reductions after which a solve starts again on a smaller model."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from orbitalshrink.decomposition.registry import choose_slave
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.model.tolerances import SUM_ERROR
from orbitalshrink.search.deadline import short_step
from orbitalshrink.search.relaxed import RelaxedState
from orbitalshrink.search.state import SearchState, Status
from orbitalshrink.shrinking.exact import WayBack, exact_partition, way_back
from orbitalshrink.shrinking.master import Shrinking
from orbitalshrink.shrinking.shrunk import shrunk
from orbitalshrink.solver.analysis import Decomposition, is_plug_in
from orbitalshrink.solver.run import AUTO, EXACT, Run
from orbitalshrink.symmetry.subgroup import WHOLE

if TYPE_CHECKING:
    from orbitalshrink.reductions.alike import Alike

_RELAXED_SECONDS, _RELAXED_SHARE = 10.0, 0.3  # The most that a mere relaxation may take, also of the time left.
_LARGEST_SHARE = 0.9  # A master with more of the columns than this saves nothing.


def reduced_at_once(run: Run) -> Run | None:
    """The run on an exact master, if one can be found without blocks or a group."""
    choices, model = run.choices, run.model
    # Slave options are meant for a plug-in, and must not go unread.
    if not choices.automatic or choices.slave_options or choices.subgroup.dropped:
        return None
    partition = exact_partition(model, choices.subgroup.fixed, _LARGEST_SHARE * model.columns)
    if partition is None:
        return None
    shrinking = shrunk(model, partition)
    return _on_master(run, Reduction(model), shrinking, way_back(shrinking))


def reduced_after_analysis(run: Run, decomposition: Decomposition | None) -> Run | None:
    """The run on the exact master of the blocks. If there are no blocks, the run on a presolved model with symmetry."""
    if not run.choices.automatic or run.over:
        return None
    if decomposition is None:
        return _presolved(run)
    blocks = decomposition.blocks
    return None if blocks is None else _on_master(run, blocks.reduction, blocks.whole, blocks.way_back())


def with_blocks_made_alike(run: Run, decomposition: Decomposition | None) -> Run | None:
    """The run for the fewest blocks, where prices, bans, waste columns, counters or ordering rows have hidden them."""
    choices = run.choices
    is_left_to_us = choices.automatic and choices.subgroup == WHOLE and not choices.slave_options
    if not is_left_to_us or is_plug_in(decomposition) or not run.settings.whole:
        return None
    from orbitalshrink.reductions.alike import made_alike

    if run.over or (alike := made_alike(run.model)) is None:
        return None
    if not alike.were_unlike and choose_slave(AUTO, {}, alike.model) is None:
        return None
    settings = run.settings
    if alike.has_bans:  # Its solutions may be of no use.
        settings = replace(settings, deadline=short_step(settings.deadline, _RELAXED_SECONDS, _RELAXED_SHARE))
    return Run(_CountingState(alike, run.state), settings, choices, tally=run.tally, is_presolved=True)


class _CountingState(RelaxedState):
    """Its scores count blocks, and the outer state's add up their prices."""

    def __init__(self, alike: "Alike", outer: SearchState) -> None:
        self._alike = alike
        super().__init__(alike.model, outer, alike.restore)
        self.wanted_gap = 0.0

    @property
    def cutoff(self) -> float:
        return self.primal - 0.5

    def _pass_bound(self, error: float) -> None:
        blocks = self.primal if self.status == Status.OPTIMAL else max(0.0, self.dual)
        self._outer.raise_bound(blocks if blocks == math.inf else self._alike.least_score(round(blocks)), SUM_ERROR)


def _on_master(run: Run, reduction: Reduction, shrinking: Shrinking, lift: WayBack | None) -> Run | None:
    """`shrinking` is that of the reduced model. None unless a formula lifts each point of its master."""
    if lift is None:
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
    inner.guests = run.guests
    with inner.state:
        yield
    if inner.is_presolved:
        run.route = inner.route
