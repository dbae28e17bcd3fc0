"""The lines of the log that say how a search stands."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

from orbitalshrink.base.logs import details
from orbitalshrink.search.result import Moment, Tally
from orbitalshrink.search.state import SearchState, relative_gap
from orbitalshrink.solver.recording import Find, RecordedState

log = logging.getLogger(__name__)

_LIVE = 0.25  # Seconds between two looks at the bound.
_WHEN_CHANGED = 1.0
_WHEN_UNCHANGED = 10.0

_is_silent = ContextVar("is_silent", default=False)
_heading: ContextVar[list[Callable[[], None]] | None] = ContextVar("heading", default=None)


def _lets_through(_: logging.LogRecord) -> bool:
    if _is_silent.get():
        return False
    with suppress(IndexError):  # Another thread may take it first.
        (_heading.get() or []).pop()()
    return True


log.addFilter(_lets_through)


@contextmanager
def headed_by(heading: Callable[[], None]) -> Iterator[None]:
    """It is called before the first line of the log. So a solve that is refused at once shows only its error."""
    token = _heading.set([heading])
    try:
        yield
    finally:
        _heading.reset(token)


@contextmanager
def silence() -> Iterator[None]:
    """For solves that are mere steps of other work."""
    token = _is_silent.set(True)
    try:
        yield
    finally:
        _is_silent.reset(token)


class Progress:
    """Call it often. It logs a better bound at most once a second, and a line in ten seconds while nothing moves.

    The lines in between, for a live display, have the level DEBUG.
    """

    def __init__(self, state: SearchState, tally: Tally, started: float) -> None:
        self._state, self._tally = state, tally
        self._started = self._logged = self._looked = started
        self._bound_logged: float | None = None
        self._bound_seen: float | None = None

    def __call__(self) -> None:
        if (now := time.monotonic()) - self._looked < _LIVE:
            return
        self._looked, moment = now, self._now()
        if moment.bound != self._bound_logged and now - self._logged >= _WHEN_CHANGED:
            self._log(moment, self._source_of_the_bound())
        elif now - self._logged >= _WHEN_UNCHANGED:
            self._log(moment, self._counts())
        elif moment.bound != self._bound_seen:
            details.debug("%s", _line(moment, self._source_of_the_bound()))
        self._bound_seen = moment.bound
        log.debug("%s", _line(moment, self._counts()))

    def show(self, find: Find) -> None:
        self._log(find.moment, f"solution by {find.search}" if find.search else "solution")

    def finish(self) -> None:
        if (moment := self._now()).bound != self._bound_logged:
            self._log(moment, self._source_of_the_bound())

    def _now(self) -> Moment:
        return Moment(time.monotonic() - self._started, self._state.objective, self._state.bound)

    def _log(self, moment: Moment, remark: str) -> None:
        self._logged, self._bound_logged = time.monotonic(), moment.bound
        log.info("%s", _line(moment, remark))

    def _source_of_the_bound(self) -> str:
        search = self._state.ledger.bound_by if isinstance(self._state, RecordedState) else None
        return f"bound by {search}" if search else ""

    def _counts(self) -> str:
        return f"points {self._tally.points}" if self._tally.points else ""


def _line(moment: Moment, remark: str) -> str:
    seconds, objective, bound = moment
    gap = _text(relative_gap(objective, bound), ".3%")
    figures = f"best {_text(objective, '.10g'):<12}  bound {_text(bound, '.10g'):<12}  gap {gap:<8}"
    return f"{seconds:7.1f} s  {figures}  {remark}".rstrip()


def _text(value: float | None, form: str) -> str:
    return "-" if value is None else format(value, form)
