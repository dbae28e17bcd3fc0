"""Two searches of one model, which share incumbents and bounds and stop at the first proof."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

from orbitalshrink.deadline import Deadline
from orbitalshrink.engines.settings import Settings
from orbitalshrink.model.relaxed import Relaxed
from orbitalshrink.model.standing import Standing
from orbitalshrink.supervisor import supervise
from orbitalshrink.work import SLACK, SLOWEST, spent

Search: TypeAlias = Callable[[Standing, Settings], object]

_HEAD_START = 0.3  # Seconds. Loading a second solver would only slow down a search that ends sooner.
_ROUND = 4.0  # Seconds of work in which each search has one turn.


@dataclass(frozen=True)
class Trust:
    """On one thread, the first search runs until it has gained nothing for `patience` seconds of work.

    From then on it has this `share` of the time, and keeps its turn while it gains. As long as there is no
    solution, its turns are a quarter as long.
    """

    patience: float
    share: float


def together(first: Search, second: Search, standing: Standing, settings: Settings, trust: Trust) -> bool:
    """Side by side if there are threads for it, else in turns. True if it was the second that ended the work."""
    finishers: list[int] = []
    with settings.deadline.branch() as deadline:
        turns = _Turns(standing, deadline, trust if settings.threads == 1 else None)

        def run(place: int, search: Search, threads: int) -> None:
            try:
                turns.wait(place)
                if not deadline.expired:
                    with _Member(standing, partial(turns.wait, place)) as own:
                        search(own, replace(settings, deadline=deadline, threads=threads))
                if standing.done:
                    finishers.append(place)
                    deadline.cancel()
            finally:
                turns.end()

        works = [partial(run, 0, first, 1), partial(run, 1, second, max(1, settings.threads - 1))]
        supervise(works, deadline, lambda: None)
    return finishers[:1] == [1]


class _Member(Relaxed):
    """Searches ask all the time whether they are done, so that is where one waits for its turn."""

    def __init__(self, standing: Standing, wait: Callable[[], None]) -> None:
        self._wait = wait
        super().__init__(standing.model, standing)

    @property
    def done(self) -> bool:
        if not super().done:
            self._wait()
        return super().done


class _Turns:
    """Without `trust`, both run at once after the first's head start. When one has ended, the other never waits."""

    def __init__(self, standing: Standing, deadline: Deadline, trust: Trust | None) -> None:
        self._standing, self._deadline, self._trust = standing, deadline, trust
        self._state, self._turn = (standing.primal, standing.dual), _Stopwatch()
        self._running, self._length = 0, trust.patience if trust else 0.0
        self._free, self._started = False, time.monotonic()
        self._changed = threading.Condition()

    def wait(self, place: int) -> None:
        with self._changed:
            if self._running == place and self._trust and not self._free:
                self._pass_on_if_due(self._trust)
            while not (self._free or self._running == place or self._deadline.expired):
                self._changed.wait(0.05)
                self._free |= not self._trust and time.monotonic() > self._started + _HEAD_START
            self._turn.start()

    def end(self) -> None:
        with self._changed:
            self._free = True
            self._changed.notify_all()

    def _pass_on_if_due(self, trust: Trust) -> None:
        state = self._standing.primal, self._standing.dual
        empty_handed = self._running == 0 and self._standing.values is None
        if self._running == 0 and state != self._state:
            self._turn = _Stopwatch()
        elif self._turn.seconds > self._length / (4 if empty_handed else 1):
            self._running, self._turn = 1 - self._running, _Stopwatch()
            self._length = _ROUND * (1 - trust.share if self._running else trust.share)
            self._changed.notify_all()
        self._state = state


class _Stopwatch:
    """Of the work of the thread that starts it. The real clock limits a search that counts too little."""

    _origin: tuple[int, float] | None = None

    def start(self) -> None:
        self._origin = self._origin or (spent(), time.monotonic())

    @property
    def seconds(self) -> float:
        if self._origin is None:
            return 0.0
        counted, real = (spent() - self._origin[0]) / 1e9, time.monotonic() - self._origin[1]
        return max(counted, (real - SLACK) / SLOWEST)
