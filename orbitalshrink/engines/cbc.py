"""CBC on a plain model. python-mip and OR-Tools cannot be loaded into one process, so it runs in a child."""

import atexit
import logging
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from orbitalshrink.engines.outcome import Listener, Outcome, max_nodes
from orbitalshrink.engines.settings import Settings
from orbitalshrink.model.model import Model

log = logging.getLogger(__name__)

_TICK = 0.02
_PATIENCE = 0.6  # Seconds that CBC gets to stop and hand over its solution.


class _Child:
    def __init__(self) -> None:
        command, pipe = [sys.executable, "-P", str(Path(__file__).with_name("cbc_child.py"))], subprocess.PIPE
        # In a session of its own, it does not get the terminal's Ctrl-C.
        self.process: Any = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, start_new_session=True
        )

    def send(self, message: object) -> None:
        with suppress(OSError):  # That it has died shows when its answer is read.
            self.process.stdin.write(pickle.dumps(message))
            self.process.stdin.flush()

    def stop_when(self, enough: Callable[[], bool], ended: threading.Event) -> None:
        while not ended.wait(_TICK):
            if enough():
                self.send(None)
                if not ended.wait(_PATIENCE):
                    self.process.kill()

    def end(self) -> None:
        with suppress(OSError), self.process:
            self.process.kill()


_idle: list[_Child] = []  # A child takes half a second to start, so the next model reuses it.


def search(model: Model, settings: Settings, listen: Listener) -> Outcome:
    child, deadline, matrix = _take_child(), settings.deadline, model.matrix
    columns = (model.costs, model.lower, model.upper, model.integer)
    rows = (model.row_lower, model.row_upper, matrix.indptr, matrix.indices, matrix.data)
    arrays = [array.tolist() for array in (*columns, *rows)]
    child.send((arrays, deadline.remaining, max_nodes(settings), settings.threads, settings.seed))
    last = enough = False
    ended = threading.Event()
    watch = threading.Thread(target=child.stop_when, args=[lambda: enough or deadline.expired, ended])
    watch.start()
    try:
        while True:
            last, values, *rest = pickle.load(child.process.stdout)
            outcome = Outcome(None if values is None else np.array(values), *rest)
            if last:
                return outcome
            enough = listen(outcome) or enough
    except (EOFError, pickle.UnpicklingError):
        if not (enough or deadline.expired):
            log.warning("CBC's process has failed, so SCIP takes over")
        return Outcome()
    finally:
        ended.set()
        watch.join()
        if last:
            _idle.append(child)
        else:
            child.end()


def _take_child() -> _Child:
    try:
        while (child := _idle.pop()).process.poll() is not None:
            child.end()
    except IndexError:
        return _Child()
    return child


@atexit.register
def _end_idle() -> None:
    while _idle:
        _idle.pop().end()
