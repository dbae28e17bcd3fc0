"""Running work in a second thread, so that the first can hear Ctrl-C, report progress and keep the time limit."""

import threading
import time
from collections.abc import Callable

from orbitalshrink.deadline import Deadline

_TICK = 0.05
_GRACE = 0.8  # Seconds that work gets to wind down. Some solver calls cannot be interrupted.


def supervise(work: Callable[[], None], deadline: Deadline, tick: Callable[[], None]) -> bool:
    """Wait until `work` ends or overstays the deadline, and raise what it raised. True after Ctrl-C."""
    errors: list[BaseException] = []
    ended = threading.Event()

    def run() -> None:
        try:
            work()
        except BaseException as error:
            errors.append(error)
        finally:
            ended.set()

    interrupted, give_up = False, float("inf")
    threading.Thread(target=run, name="orbitalshrink").start()
    while not ended.is_set() and time.monotonic() < give_up:
        try:
            if deadline.expired:
                deadline.cancel()  # Again and again: a solver forgets a request that comes before it starts.
                give_up = min(give_up, time.monotonic() + _GRACE)
            if not ended.wait(_TICK):
                tick()
        except KeyboardInterrupt:
            interrupted = True
            deadline.cancel()
    if errors:
        raise errors[0]
    return interrupted
