"""Telling a slave's faults from our own."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from orbitalshrink.base.errors import SlaveError


@contextmanager
def blaming_the_slave() -> Iterator[None]:
    try:
        yield
    except SlaveError:
        raise
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{Path(frame.filename).name}, line {frame.lineno}"
        raise SlaveError(f"the slave raised {type(error).__name__}: {error} ({place})") from error
