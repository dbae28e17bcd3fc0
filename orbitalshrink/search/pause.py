"""Where a search that runs in a thread of its own waits for its next turn.

Every search asks all the time whether it is done or out of time, also deep inside an auxiliary solve. Those two
questions are the places to pause, so no search can keep the others from their turns.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_IDLE = 1e-3  # Seconds.


class _Hook(threading.local):
    call: Callable[[], None] | None = None
    end_turn: Callable[[], None] | None = None


hook = _Hook()


def can_pause() -> bool:
    return hook.call is not None


def pause_if_due() -> None:
    if hook.call is not None:
        hook.call()


def give_way() -> None:
    """For a search that has nothing to do until another has found something."""
    time.sleep(_IDLE)
    if hook.end_turn is not None:
        hook.end_turn()


@contextmanager
def unpaused() -> Iterator[None]:
    """For a short step that has a deadline of its own."""
    call, hook.call = hook.call, None
    try:
        yield
    finally:
        hook.call = call
