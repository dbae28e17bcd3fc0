"""CBC on a plain model, in a child process."""

import logging
from typing import Any

import numpy as np

from orbitalshrink.engines import child
from orbitalshrink.engines.outcome import BestKnown, Listener, Outcome, max_nodes
from orbitalshrink.model.model import Model
from orbitalshrink.search.settings import Settings

log = logging.getLogger(__name__)


def search(model: Model, settings: Settings, listen: Listener, _: BestKnown) -> Outcome:
    deadline = settings.deadline
    matrix = model.matrix
    columns = (model.costs, model.lower, model.upper, model.integer)
    rows = (model.row_lower, model.row_upper, matrix.indptr, matrix.indices, matrix.data)
    arrays = [array.tolist() for array in (*columns, *rows)]
    request = arrays, deadline.remaining, max_nodes(settings), settings.threads, settings.seed

    enough = False

    def hear(fields: Any) -> bool:
        nonlocal enough
        enough = listen(_outcome(*fields)) or enough
        return enough

    fields = child.ask("orbitalshrink.engines.cbc_child", request, deadline, hear)
    if fields is not None:
        return _outcome(*fields)
    if not (enough or deadline.expired):
        log.warning("CBC's process has failed, so SCIP takes over")
    return Outcome()


def _outcome(values: list[float] | None, *rest: Any) -> Outcome:
    return Outcome(None if values is None else np.array(values), *rest)
