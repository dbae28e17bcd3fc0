"""A search that is written as one long call, such as an engine's. It gets a thread, which waits between its turns."""

import contextvars
import threading
import time
from collections.abc import Callable

from orbitalshrink.base.logs import details
from orbitalshrink.search import pause
from orbitalshrink.search.ledger import book_work, skip_waiting, working_as
from orbitalshrink.search.protocol import Promise, Turn
from orbitalshrink.search.relaxed import RelaxedState
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.search.work import SLACK, SLOWEST, spent


class Threaded:
    """Either its thread runs or the one that called `advance`, never both. `run` is called once, in the first turn."""

    def __init__(
        self,
        name: str,
        promise: Promise,
        run: Callable[[SearchState, Settings], object],
        state: SearchState,
        settings: Settings,
    ) -> None:
        self.name, self.promise = name, promise
        self._run, self._state, self._settings = run, state, settings
        self._resumed, self._paused = threading.Semaphore(0), threading.Semaphore(0)
        self._turn: Turn | None = None
        self._is_released = False  # Then it runs to its end.
        self._thread: threading.Thread | None = None
        self.ended = False
        self._error: BaseException | None = None
        self._clock = _TurnClock(self._settings.repeatable)

    def advance(self, turn: Turn) -> bool:
        self._turn = turn
        if self._thread is None:
            context = contextvars.copy_context()
            self._thread = threading.Thread(target=context.run, args=[self._work], name="orbitalshrink")
            self._thread.start()
            details.debug("%-11s%s begins", "", self.name)
        self._hand_over()
        if self.ended:
            details.debug("%-11s%s has ended", "", self.name)
        return not self.ended

    def release(self) -> None:
        """Let it wind down. Its deadline must have come, or the model be solved."""
        self._is_released = True
        self._resumed.release()

    def join(self, seconds: float | None) -> None:
        if self._thread is not None:
            self._thread.join(seconds)

    def raise_error(self) -> None:
        if self._error is not None:
            raise self._error

    def _hand_over(self) -> None:
        self._resumed.release()
        self._paused.acquire()
        self.raise_error()

    def _work(self) -> None:
        try:
            self._await_turn()
            pause.hook.call, pause.hook.end_turn = self._pause_if_due, self._end_turn
            # A state of its own keeps its count of nodes apart, and tells it which solutions are its own.
            with working_as(self.name), RelaxedState(self._state.model, self._state) as own:
                self._run(own, self._settings)
        except BaseException as error:
            self._error = error
        finally:
            self.ended = True
            self._paused.release()

    def _pause_if_due(self) -> None:
        if (turn := self._turn) is None or self._is_released:
            return
        turn.count(self._clock.lap())
        if turn.used_up:
            book_work()
            self._paused.release()
            self._await_turn()

    def _end_turn(self) -> None:
        if (turn := self._turn) is not None:
            turn.give_up()
            self._pause_if_due()

    def _await_turn(self) -> None:
        self._resumed.acquire()
        skip_waiting()
        self._clock = _TurnClock(self._settings.repeatable)


class _TurnClock:
    """This thread's work in one turn. The real clock stands in for a search that counts too little."""

    def __init__(self, repeatable: bool) -> None:
        self._repeatable = repeatable
        self._work, self._time = spent(), time.monotonic()
        self._reported = 0.0

    def lap(self) -> float:
        counted, real = (spent() - self._work) / 1e9, time.monotonic() - self._time
        so_far = max(counted, (real - SLACK) / SLOWEST) if self._repeatable else real
        before, self._reported = self._reported, so_far
        return self._reported - before
