"""Progress: lines through `logging`, and a history for the report."""

import logging
import math
import time

from orbitalshrink.base.arrays import Floats
from orbitalshrink.model.model import Model
from orbitalshrink.model.tolerances import LP_ERROR
from orbitalshrink.search.ledger import Ledger
from orbitalshrink.search.result import Moment, Tally
from orbitalshrink.search.state import SearchState

log = logging.getLogger(__name__)

_LIVE = 0.25
_WHEN_CHANGED = 1.0
_WHEN_UNCHANGED = 10.0
_MOMENTS = 2000


class Progress:
    """Call it often. It logs at most a line a second, and one in ten seconds while nothing moves.

    The lines in between, for a live display, have the level DEBUG.
    """

    def __init__(self, state: SearchState, tally: Tally, started: float) -> None:
        self._state, self._tally = state, tally
        self._started = self._logged = self._looked = started
        self._shown = ""

    def __call__(self) -> None:
        state, now, level = self._state, time.monotonic(), logging.DEBUG
        if now - self._looked < _LIVE:
            return
        objective, bound, gap, self._looked = state.objective, state.bound, state.gap, now
        shown = f"best {_text(objective, '.10g')}  bound {_text(bound, '.10g')}  gap {_text(gap, '.3%')}"
        if now - self._logged >= (_WHEN_UNCHANGED if shown == self._shown else _WHEN_CHANGED):
            self._shown, self._logged, level = shown, now, logging.INFO
        points = f"  points {self._tally.points}" if self._tally.points else ""
        log.log(level, "%7.1f s  %s%s", now - self._started, shown, points)


def _text(value: float | None, form: str) -> str:
    return "-" if value is None else format(value, form)


class RecordedState(SearchState):
    """A state with the `history` of its changes, thinned out if they are many, and a `ledger` of who made them."""

    def __init__(self, model: Model, wanted_gap: float, started: float) -> None:
        self.history: list[Moment] = []
        self.ledger = Ledger()
        self._started = started
        self._noted = math.inf, -math.inf
        super().__init__(model, wanted_gap)

    def offer(self, values: Floats) -> str | None:
        violation = super().offer(values)
        self._remember()
        return violation

    def raise_bound(self, score: float, error: float = LP_ERROR) -> None:
        super().raise_bound(score, error)
        self._remember()

    def _remember(self) -> None:
        with self._lock:
            if self.primal < self._noted[0]:
                self.ledger.note_solution()
            # A bound beyond the incumbent says no more than one at it.
            if self.dual > self._noted[1] and self._noted[1] < self.cutoff:
                self.ledger.note_bound()
            self._noted = self.primal, self.dual
            now = Moment(time.monotonic() - self._started, self.objective, self.bound)
            if not self.history or self.history[-1][1:] != now[1:]:
                self.history = self.history[::2] if len(self.history) >= _MOMENTS else self.history
                self.history.append(now)
