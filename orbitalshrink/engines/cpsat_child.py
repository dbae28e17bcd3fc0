"""CP-SAT for a process that has python-mip loaded."""

import logging
from dataclasses import replace
from typing import Any

from orbitalshrink.engines import child
from orbitalshrink.model.tasks import Tasks
from orbitalshrink.model.tolerances import SUM_ERROR
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.search.work import spend, spent

log = logging.getLogger(__name__)


def solve(state: SearchState, settings: Settings, tasks: Tasks | None = None) -> bool:
    """As `cpsat.solve` does."""
    deadline = settings.deadline
    if state.done or deadline.expired:
        return True
    limits = deadline.remaining, deadline.work_left, settings.threads, settings.seed, settings.effort, settings.tactic
    answer = child.ask(__name__, (replace(state.model), tasks, state.best_known, *limits), deadline)
    if answer is None:
        if not deadline.expired:
            log.warning("CP-SAT's process has failed, so SCIP takes over")
        return deadline.expired
    stated, values, bound, nodes, nanoseconds = answer
    spend(nanoseconds / 1e9)
    state.nodes += nodes
    # The child's bound speaks of all solutions but its own best, so it holds here only together with that one.
    if values is None or state.offer(values) is None:
        state.raise_bound(bound, SUM_ERROR)
    return bool(stated)


def _answer(request: Any, deadline: Deadline, _: object) -> object:
    from orbitalshrink.engines import cpsat

    model, tasks, start, seconds, work_left, threads, seed, effort, tactic = request
    before = spent()
    state = SearchState(model)
    if start is not None:
        state.offer(start)
    settings = Settings(deadline.within(seconds).after_work(work_left), threads, seed, effort, tactic=tactic)
    stated = cpsat.solve(state, settings, tasks)
    return stated, state.values, state.dual, state.nodes, spent() - before


if __name__ == "__main__":
    child.serve(_answer)
