"""Running a portfolio of long searches on the threads that the user allows."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from orbitalshrink.search.ledger import working_as
from orbitalshrink.search.portfolio import Portfolio, Rounds
from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.search.supervisor import supervise
from orbitalshrink.search.threaded import Threaded

ROUND = 4.0  # Seconds of work in which each search has one turn.
SECOND_LANE_DELAY = 0.3  # Seconds. Loading a second solver would only slow down a search that ends sooner.
_TICK = 0.02
_TINY = 500  # Nonzeros. Below this, some search is likely to need only a moment, so all turns shrink with the model.
_LEAST_PACE = 0.02


@dataclass(frozen=True)
class Entry:
    """A search that `run` carries out in one call."""

    name: str
    promise: Promise
    run: Callable[[SearchState, Settings], object]


def run_together(entries: Sequence[Entry], state: SearchState, settings: Settings) -> None:
    """On one thread all take turns. On more, the first has a thread to itself, and the others share the rest."""
    first, *others = entries
    if not others:
        with working_as(first.name):
            first.run(state, settings)
        return
    threads = [1, *[max(1, settings.threads - 1)] * len(others)]
    pace = min(1.0, max(_LEAST_PACE, state.model.matrix.nnz / _TINY))
    searches = []
    for entry, count in zip(entries, threads, strict=True):
        promise = replace(entry.promise, head_start=pace * entry.promise.head_start)
        searches.append(Threaded(entry.name, promise, entry.run, state, replace(settings, threads=count)))
    portfolio = Portfolio(searches, state, settings.deadline, Rounds(pace * ROUND))

    def run_lane(lane: slice, delay: float) -> None:
        start = time.monotonic() + delay
        while time.monotonic() < start and not portfolio.over:
            time.sleep(_TICK)
        try:
            portfolio.run(lane)
        except BaseException:
            settings.deadline.cancel()
            raise
        finally:
            if state.done:
                settings.deadline.cancel()
            for search in searches[lane]:
                search.finish()

    if settings.threads == 1:
        run_lane(slice(None), 0.0)
    else:
        lanes = [partial(run_lane, slice(1), 0.0), partial(run_lane, slice(1, None), SECOND_LANE_DELAY)]
        supervise(lanes, settings.deadline, lambda: None)
