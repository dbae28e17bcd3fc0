"""Running an engine in a child process, since python-mip and OR-Tools cannot be loaded into one."""

import atexit
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn

from orbitalshrink.search.deadline import Deadline

_TICK = 0.02  # Seconds between two looks at whether the engine should stop.
_PATIENCE = 0.6  # Seconds that an engine gets to stop and hand over its solution.


class _Child:
    def __init__(self, module: str) -> None:
        command = [sys.executable, "-P", "-m", module]
        # In a session of its own, it does not get the terminal's Ctrl-C.
        self.process: Any = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, start_new_session=True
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


_idle: dict[str, list[_Child]] = defaultdict(list)  # A child is slow to start, so the next model reuses it.


def ask(module: str, request: object, deadline: Deadline, hear: Callable[[Any], bool] = bool) -> Any:
    """The answer of the module's `serve`, or None if it dies. `hear` gets its news, and returns True to stop it."""
    child = _take(module)
    child.send(request)
    last = enough = False
    ended = threading.Event()
    watch = threading.Thread(target=child.stop_when, args=[lambda: enough or deadline.expired, ended])
    watch.start()
    try:
        while True:
            last, message = pickle.load(child.process.stdout)
            if last:
                return message
            enough = hear(message) or enough
    except (EOFError, pickle.UnpicklingError):
        return None
    finally:
        ended.set()
        watch.join()
        if last:
            _idle[module].append(child)
        else:
            child.end()


def _take(module: str) -> _Child:
    """An idle child that is still alive, or else a new one."""
    while True:
        try:
            child = _idle[module].pop()  # Another thread may take the last, so there is no looking first.
        except IndexError:
            return _Child(module)
        if child.process.poll() is None:
            return child
        child.end()


@atexit.register
def end_idle() -> None:
    for children in list(_idle.values()):
        with suppress(IndexError):
            while True:
                children.pop().end()


def serve(answer: Callable[[Any, Deadline, Callable[[object], None]], object]) -> NoReturn:
    """The child's side. `answer` gets a request, a deadline that ends when it should stop, and a way to send news."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Engines print some messages whatever they are told.
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_read, args=[requests], daemon=True).start()

    def send(message: object, last: bool = False) -> None:
        answers.write(pickle.dumps((last, message)))
        answers.flush()

    while True:
        request, deadline = requests.get()
        send(answer(request, deadline, send), last=True)


def _read(requests: "queue.SimpleQueue[Any]") -> None:
    """None asks a search to stop. Exit with the parent, however it ends, even in the middle of a search."""
    deadline = Deadline()
    try:
        while True:
            request = pickle.load(sys.stdin.buffer)
            if request is None:
                deadline.cancel()
            else:
                deadline = Deadline()
                requests.put((request, deadline))
    finally:
        os._exit(0)
