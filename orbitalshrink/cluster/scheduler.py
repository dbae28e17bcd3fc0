"""The way to a Dask cluster, which is an extra."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from typing import Any

from orbitalshrink.base.errors import InputError

log = logging.getLogger(__name__)

_PATIENCE = 5  # Seconds.


@contextmanager
def connected(address: str) -> Iterator[Any]:
    if find_spec("distributed") is None:
        raise InputError("a scheduler needs Dask: pip install 'orbitalshrink[dask]'")
    import distributed

    try:
        client = distributed.Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no scheduler answers at {address!r}: {error}") from None
    theirs = logging.getLogger("distributed.client")
    theirs.addFilter(_without_traceback)  # We report a lost scheduler ourselves, in one line.
    try:
        if not client.nthreads():
            log.warning("the scheduler has no workers yet")
        yield client
    finally:
        with suppress(OSError):
            client.close(timeout=1)
        theirs.removeFilter(_without_traceback)


def _without_traceback(record: logging.LogRecord) -> bool:
    return record.exc_info is None


def slots(client: Any) -> int:
    """How many tasks the cluster runs at once."""
    return max(1, sum(client.nthreads().values()))


def abandoned() -> bool:
    """In a task: whether its client has cancelled it or has gone. Dask cannot stop a running task itself."""
    import distributed

    worker = distributed.get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    return task is None or task.state == "cancelled" or worker.status.name.startswith("clos")
