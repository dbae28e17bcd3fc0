"""Several searches of one model: side by side, or one that is dropped when it gets nowhere."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from orbitalshrink.engines.settings import Settings
from orbitalshrink.model.relaxed import Relaxed
from orbitalshrink.model.standing import Standing
from orbitalshrink.supervisor import supervise

Search: TypeAlias = Callable[[Standing, Settings], object]

_HEAD_START = 0.3  # Seconds. Loading a second solver would only slow down a search that ends sooner.


def side_by_side(searches: Sequence[Search], standing: Standing, settings: Settings) -> int | None:
    """Give each search a thread, and the last all that are left. Returns which one ended the work, if any.

    Each has a standing of its own, which sees the best incumbent of all as its cutoff.
    """
    finishers: list[int] = []
    with settings.deadline.branch() as deadline:

        def run(place: int) -> None:
            wait = deadline.within(_HEAD_START * bool(place))
            while not wait.expired:
                time.sleep(0.01)
            threads = max(1, settings.threads - place) if place == len(searches) - 1 else 1
            if not deadline.expired:
                with Relaxed(standing.model, standing) as own:
                    searches[place](own, replace(settings, deadline=deadline, threads=threads))
            if standing.done:
                finishers.append(place)
                deadline.cancel()

        supervise([partial(run, place) for place in range(len(searches))], deadline, lambda: None)
    return next(iter(finishers), None)


def while_it_gains(search: Search, standing: Standing, settings: Settings, patience: Callable[[], float]) -> None:
    """Stop the search when neither incumbent nor bound has moved for `patience()` seconds."""
    state, since = (standing.primal, standing.dual), time.monotonic()
    with settings.deadline.branch() as deadline:

        def watch() -> None:
            nonlocal state, since
            if state != (standing.primal, standing.dual):
                state, since = (standing.primal, standing.dual), time.monotonic()
            elif time.monotonic() - since > patience():
                deadline.cancel()

        supervise([lambda: search(standing, replace(settings, deadline=deadline))], deadline, watch)
