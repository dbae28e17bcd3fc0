"""Neighbourhoods of the incumbent, and set partitioning over the patterns of all solutions."""

from collections import deque

from orbitalshrink.base.arrays import Floats
from orbitalshrink.search.pause import give_way
from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.searches.shares import Weight, promise_of
from orbitalshrink.solver.searches.standing import Standing, standing_of_the_group, takes_all_searches

NAME = "neighbourhoods"
WEIGHT = Weight(symmetric=0.55, plain=0.1, fades_to=0.15, imports=0.1)

_RECOMBINING = 0.2  # Seconds.
_UNPOOLED = 20  # Solutions of other searches that may wait for this one's turn.


def supports(run: Run, decomposition: Decomposition | None) -> bool:
    return takes_all_searches(run)


def promise(run: Run, decomposition: Decomposition | None) -> Promise:
    return promise_of(WEIGHT, run, decomposition)


def search(run: Run, decomposition: Decomposition | None, state: SearchState, settings: Settings) -> None:
    from orbitalshrink.heuristics.groupings import groupings_by_axes
    from orbitalshrink.heuristics.neighbourhoods import Neighbourhoods
    from orbitalshrink.heuristics.recombination import PatternPool

    while state.best_known is None:
        if state.done or settings.deadline.expired:
            return
        give_way()
    layout, engines = run.layout, run.choices.engines
    if not layout.groupings:
        return
    own = SearchState(layout.unordered.model)
    leads = standing_of_the_group(run, decomposition) == Standing.LEADING
    groupings = [*groupings_by_axes(run.whole_group.axes if leads else [], layout.dependent), *layout.groupings]
    neighbourhoods = Neighbourhoods(own, groupings, layout.dependent, engines, settings)
    pool = PatternPool.if_of_use(own.model, layout.blocks)
    unpooled: deque[Floats] = deque(maxlen=_UNPOOLED)
    state.listen(unpooled.append)
    neighbourhoods.round_the_lp()
    if own.values is not None:
        state.offer(layout.unordered.restore(own.values))

    while not (state.done or settings.deadline.expired):
        best = state.best_known
        if own.score(best) < own.primal:
            own.offer(best)
        if (before := own.values) is None:  # The stronger rows leave less tolerance than the incumbent has used.
            give_way()
            continue
        unpooled.append(neighbourhoods.step())
        while pool is not None and unpooled:
            pool.add(unpooled.popleft())
        assert own.values is not None
        if pool is not None and pool.has_grown:
            own.offer(pool.recombined(own.values, engines[-1], _RECOMBINING, settings))
        if own.values is not before:
            state.offer(layout.unordered.restore(own.values))
