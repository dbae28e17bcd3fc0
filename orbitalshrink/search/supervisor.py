"""Running work in other threads, so that the first can hear Ctrl-C, report progress and keep the time limit."""

import contextvars
import threading
import time
from collections.abc import Callable, Sequence

from orbitalshrink.search.deadline import Deadline

_TICK = 0.05
_GRACE = 0.8  # Seconds that work gets to wind down. Some solver calls cannot be interrupted.


def supervise(works: Sequence[Callable[[], object]], deadline: Deadline, tick: Callable[[], object]) -> bool:
    """Wait until all `works` end or overstay the deadline, and raise what one raised. True after Ctrl-C.

    `tick` is called now and then, and returns True if there is nothing left to wait for.
    """
    errors: list[BaseException] = []
    running = list(works)
    ended = threading.Event()

    def run(work: Callable[[], object]) -> None:
        try:
            work()
        except BaseException as error:
            errors.append(error)
            deadline.cancel()
        finally:
            running.pop()
            if not running:
                ended.set()

    interrupted, give_up = False, float("inf")
    for work in works:
        threading.Thread(target=contextvars.copy_context().run, args=[run, work], name="orbitalshrink").start()
    while not ended.is_set() and time.monotonic() < give_up:
        try:
            if deadline.expired:
                deadline.cancel()  # Again and again: a solver forgets a request that comes before it starts.
                give_up = min(give_up, time.monotonic() + _GRACE)
            if not ended.wait(_TICK) and tick():
                break
        except KeyboardInterrupt:
            interrupted = True
            deadline.cancel()
    if errors:
        raise errors[0]
    return interrupted
