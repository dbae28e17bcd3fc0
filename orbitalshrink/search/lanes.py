"""Running a portfolio of long searches on the threads that the user allows."""

import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.ledger import working_as
from orbitalshrink.search.portfolio import Portfolio, Rounds
from orbitalshrink.search.protocol import Promise
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.search.supervisor import supervise
from orbitalshrink.search.threaded import Threaded
from orbitalshrink.search.work import loading_work

ROUND = 2.0  # Seconds of work in which each search has one turn.
LANE_DELAY = 0.25  # Seconds. Loading a second solver would only slow down a search that ends sooner.
_TICK = 0.02
_SWITCH_INTERVAL = 2e-4
_TINY = 500  # Nonzeros. Below this, some search is likely to need only a moment, so all turns shrink with the model.
_LEAST_PACE = 0.02


@dataclass(frozen=True)
class Entry:
    """A search that `run` carries out in one call."""

    name: str
    promise: Promise
    run: Callable[[SearchState, Settings], object]


def run_together(entries: Sequence[Entry], state: SearchState, settings: Settings, most_lanes: int = 1024) -> None:
    """Each thread is a lane, in which the searches take turns. Those that can use more get the threads left over."""
    first, *others = entries
    if not others:
        with working_as(first.name):
            first.run(state, settings)
        return
    lanes = min(settings.threads, len(entries), most_lanes)
    threads = [1, *[1 + settings.threads - lanes] * len(others)]
    pace = min(1.0, max(_LEAST_PACE, state.model.matrix.nnz / _TINY))
    with settings.deadline.child() as deadline:
        searches = []
        for entry, count in zip(entries, threads, strict=True):
            head_start = entry.promise.head_start
            promise = replace(entry.promise, head_start=min(head_start, pace * head_start))  # A debt does not shrink.
            own = replace(settings, threads=count, deadline=deadline)
            searches.append(Threaded(entry.name, promise, entry.run, state, own))
        portfolio = Portfolio(searches, state, deadline, Rounds(pace * ROUND))
        try:
            if lanes == 1:
                portfolio.run()
            else:
                _run_side_by_side(portfolio, lanes, state, deadline)
        finally:
            deadline.cancel()
            for search in searches:
                search.release()
                if lanes == 1:
                    search.join(None)  # One after the other, so that their counts repeat.
        for search in searches:
            # A proof does not wait for a solver in another lane that cannot be interrupted.
            search.join(_TICK if state.done else None)
            search.raise_error()


def _run_side_by_side(portfolio: Portfolio, lanes: int, state: SearchState, deadline: Deadline) -> None:
    # Loading holds Python's lock, so each lane leaves the one before the time for that.
    model = state.model
    delay = LANE_DELAY + loading_work(model.columns, model.rows, model.matrix.nnz) / 4
    is_spare = threading.Event()  # One lane has had nothing to do, so no further one is needed.

    def run_lane(lane: int) -> None:
        if not is_spare.wait(lane * delay):
            try:
                portfolio.run()
            finally:
                is_spare.set()
        if portfolio.over:
            deadline.cancel()

    with _switching_quickly():
        supervise([partial(run_lane, lane) for lane in range(lanes)], deadline, lambda: state.done)


@contextmanager
def _switching_quickly() -> Iterator[None]:
    """An engine's callback waits this long for Python's lock, thousands of times a second."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(min(usual, _SWITCH_INTERVAL))
    try:
        yield
    finally:
        if usual > _SWITCH_INTERVAL:  # Else it is another solve's to put back.
            sys.setswitchinterval(usual)
