"""The one way to keep a time limit and to hear Ctrl-C."""

import copy
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from orbitalshrink.base.errors import require
from orbitalshrink.search.pause import pause_if_due
from orbitalshrink.search.work import SLACK, SLOWEST, meter, spend, spent


class Deadline:
    """The moment when work must stop. Cancelling, from any thread, brings it forward to now."""

    def __init__(self, seconds: float | None = None) -> None:
        self._end = self._last_end = math.inf if seconds is None else time.monotonic() + seconds
        self._work_end = math.inf
        self._cancelled = bytearray(1)  # The C++ kernels read this byte while they run.
        self._interrupts: list[Callable[[], object]] = []
        self._lock = threading.RLock()  # A solver must not be freed while it is being interrupted.

    @property
    def remaining(self) -> float:
        """Seconds left: infinite without a limit, never negative."""
        work_left = self.work_left
        return work_left and min(self._real_seconds, SLOWEST * work_left + SLACK)

    @property
    def _real_seconds(self) -> float:
        return 0.0 if self._cancelled[0] else max(0.0, self._end - time.monotonic())

    @property
    def work_left(self) -> float:
        return max(0.0, self._work_end - spent()) / 1e9

    @property
    def expired(self) -> bool:
        pause_if_due()
        return self.remaining == 0

    def within(self, seconds: float) -> "Deadline":
        """A deadline for one step: `seconds` from now at the latest, and cancelled together with this one."""
        step = copy.copy(self)
        step._end = min(self._end, time.monotonic() + seconds)
        return step

    def after_work(self, seconds: float) -> "Deadline":
        """The same, by the work that this thread counts from now on. Such a step ends at the same point every time."""
        step = copy.copy(self)
        step._work_end = min(self._work_end, spent() + round(max(0.0, seconds) * 1e9, 0))
        return step

    def overall(self) -> "Deadline":
        """The deadline of which this one is a step, for finishing what the step has found."""
        whole = copy.copy(self)
        whole._end, whole._work_end = self._last_end, math.inf
        return whole

    @contextmanager
    def child(self) -> Iterator["Deadline"]:
        """The same, but cancelling it leaves this one running."""
        child = Deadline()
        child._end, child._last_end, child._work_end = self._end, self._last_end, self._work_end
        with self.interrupting(child.cancel):
            child._cancelled[0] |= self._cancelled[0]
            yield child

    def spend(self, seconds: float) -> None:
        """Count work that neither an engine nor a kernel does."""
        spend(seconds)

    @property
    def _meter(self) -> object:
        return meter.nanoseconds.obj

    def cancel(self) -> None:
        self._cancelled[0] = 1
        with self._lock:
            for interrupt in self._interrupts:
                interrupt()

    @contextmanager
    def interrupting(self, interrupt: Callable[[], object]) -> Iterator[None]:
        """While the block runs, cancelling calls `interrupt`, which should stop a running solver."""
        self._interrupts.append(interrupt)
        try:
            yield
        finally:
            with self._lock:
                self._interrupts.remove(interrupt)


def short_step(deadline: Deadline, seconds: float, share: float) -> Deadline:
    """For a step that may take at most so many `seconds`, and at most this `share` of the time left."""
    return deadline.within(min(seconds, share * deadline.remaining))


def require_seconds(seconds: float | None, name: str = "time limit") -> None:
    require(seconds is None or seconds >= 0, f"the {name} must be 0 or more seconds")
