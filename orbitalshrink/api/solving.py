"""One solve: reduce, analyse, search, report."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial

from orbitalshrink.api.reporting import result_of
from orbitalshrink.api.request import Request, model_of
from orbitalshrink.cluster.scheduler import connected
from orbitalshrink.engines.child import end_idle
from orbitalshrink.families.problem import Problem
from orbitalshrink.model.model import Model
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.result import Result
from orbitalshrink.search.supervisor import supervise
from orbitalshrink.solver.progress import Progress, RecordedState
from orbitalshrink.solver.run import Run
from orbitalshrink.solver.steps import carry_out


def solved(given: Model | Problem, request: Request, started: float) -> tuple[Result, Run]:
    """The time limit runs from `started`."""
    limit = request.time_limit
    deadline = Deadline(None if limit is None else started + limit - time.monotonic())
    state = RecordedState(model_of(given), request.gap, started)
    run = Run(state, request.settings(deadline), request.choices(given))

    # The work runs in other threads, so that this one can hear Ctrl-C and log the progress.
    works: list[Callable[[], object]] = [partial(carry_out, run)]
    with state.ledger.opened(), ExitStack() as stack:
        stack.callback(end_idle)
        if request.scheduler is not None:
            client = stack.enter_context(connected(request.scheduler))
            from orbitalshrink.cluster.sharing import Sharing

            works.append(Sharing(client, run).search)
        interrupted = supervise(works, deadline, Progress(state, run.tally, started))

    return result_of(run, given, interrupted, started), run
