"""A clock that counts each thread's work, so that what goes by it repeats. Its seconds are only roughly real ones."""

import threading

SLOWEST = 10  # Work may go uncounted, so the real clock takes over once it is this many times ahead,
SLACK = 2.0  # and these seconds more.


class _Meter(threading.local):
    def __init__(self) -> None:
        self.nanoseconds = memoryview(bytearray(8)).cast("q")  # The C++ kernels add to it too.


meter = _Meter()


def spend(seconds: float) -> None:
    meter.nanoseconds[0] += int(seconds * 1e9)


def spent() -> int:
    """In nanoseconds."""
    return meter.nanoseconds[0]


def loading_work(columns: int, rows: int, nonzeros: int) -> float:
    """The seconds that it takes to hand a model to SCIP."""
    return 0.01 + 3e-5 * (columns + rows) + 5e-6 * nonzeros


def spend_on_simplex(iterations: int, rows: int, nonzeros: int) -> None:
    spend(max(0, iterations) * (1e-5 + 5e-8 * rows + 2e-9 * nonzeros))
