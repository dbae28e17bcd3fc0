"""Progress lines, through `logging`."""

import logging
import time

from orbitalshrink.model.standing import Standing
from orbitalshrink.result import Tally

log = logging.getLogger(__name__)

_WHEN_CHANGED = 1.0
_WHEN_UNCHANGED = 10.0


class Progress:
    """Call it often. It logs at most a line a second, and one in ten seconds while nothing moves."""

    def __init__(self, standing: Standing, tally: Tally, started: float) -> None:
        self._standing, self._tally = standing, tally
        self._started, self._logged = started, started
        self._shown = ""

    def __call__(self) -> None:
        standing, now = self._standing, time.monotonic()
        if now - self._logged < _WHEN_CHANGED:
            return
        objective, bound, gap = standing.objective, standing.bound, standing.gap
        shown = f"best {_text(objective, '.10g')}  bound {_text(bound, '.10g')}  gap {_text(gap, '.3%')}"
        if shown != self._shown or now - self._logged >= _WHEN_UNCHANGED:
            points = f"  points {self._tally.points}" if self._tally.points else ""
            log.info("%7.1f s  %s%s", now - self._started, shown, points)
            self._shown, self._logged = shown, now


def _text(value: float | None, form: str) -> str:
    return "-" if value is None else format(value, form)
