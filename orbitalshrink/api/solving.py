"""One solve, from checked arguments to its result and its report."""

import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import asdict
from functools import partial
from numbers import Integral
from typing import Any, cast

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.base.errors import require
from orbitalshrink.cluster.scheduler import connected
from orbitalshrink.decomposition.blame import blaming_the_slave
from orbitalshrink.decomposition.registry import SlaveChoice
from orbitalshrink.engines.child import end_idle
from orbitalshrink.engines.dispatch import require_engine
from orbitalshrink.families.problem import Problem
from orbitalshrink.formats.files import PathLike, write_atomically
from orbitalshrink.model.model import Model
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.result import Result, Stats
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.supervisor import supervise
from orbitalshrink.solver.progress import Progress, RecordedState
from orbitalshrink.solver.run import Choices, Run
from orbitalshrink.solver.steps import carry_out
from orbitalshrink.symmetry.subgroup import Names, Subgroup


def require_limits(time_limit: float | None, gap: float, threads: int, seed: int, engine: str) -> None:
    require(time_limit is None or time_limit >= 0, "the time limit must be 0 or more seconds")
    require(gap >= 0, "the gap must be 0 or more")
    require(isinstance(threads, Integral) and 1 <= threads <= 1024, "the number of threads must be 1 to 1024")
    require(isinstance(seed, Integral) and 0 <= seed < 2**31, "the seed must be an integer from 0 to 2147483647")
    require_engine(engine)


def solved(
    given: Model | Problem,
    started: float,
    *,
    slave: SlaveChoice,
    time_limit: float | None,
    gap: float,
    threads: int,
    seed: int,
    engine: str,
    method: str | None,
    slave_options: Mapping[str, Any] | None,
    stabilise: Names,
    drop_rows: Names,
    scheduler: str | None,
) -> tuple[Result, Run]:
    """The time limit runs from `started`."""
    require_limits(time_limit, gap, threads, seed, engine)
    deadline = Deadline(None if time_limit is None else started + time_limit - time.monotonic())
    options = {**(slave_options or {}), **({} if method is None else {"method": method})}
    model = given.model if isinstance(given, Problem) else given
    if isinstance(given, Problem) and slave == "auto":
        slave, options = given.slave, {} if given.slave == "none" else options
    settings, subgroup = Settings(deadline, int(threads), int(seed)), Subgroup.named(model, stabilise, drop_rows)
    state = RecordedState(model, gap, started)
    run = Run(state, settings, Choices(slave, options, engine, subgroup))
    works: list[Callable[[], object]] = [partial(carry_out, run)]
    with state.ledger.opened(), ExitStack() as stack:
        stack.callback(end_idle)
        if scheduler is not None:
            client = stack.enter_context(connected(scheduler))
            from orbitalshrink.cluster.sharing import Sharing

            works.append(Sharing(client, run).search)
        interrupted = supervise(works, deadline, Progress(run.state, run.tally, started))
    return _result(run, given, interrupted, started), run


def _result(run: Run, given: Model | Problem, interrupted: bool, started: float) -> Result:
    state = run.state.snapshot()  # Work that overstayed the deadline may still be writing to it.
    model, values = state.model, None if state.unbounded else state.values
    ledger = cast("RecordedState", state).ledger
    stats = Stats(
        model.columns,
        model.rows,
        model.matrix.nnz,
        nodes=state.nodes,
        interrupted=interrupted,
        patterns=ledger.patterns,
        solution_by=ledger.solution_by,
        bound_by=ledger.bound_by,
        searches=ledger.statement(),
        **asdict(run.tally),
    )
    solution = None if values is None else _nonzeros(model, values)
    answer = dict(given.answer(values)) if isinstance(given, Problem) else {}
    figures = state.objective, state.bound, state.gap, time.monotonic() - started
    return Result(state.status, *figures, run.route, stats, solution, answer)


def _nonzeros(model: Model, values: Floats) -> dict[str, float]:
    names, columns = model.column_names, np.flatnonzero(values)
    return {names[at]: value for at, value in zip(columns.tolist(), values[columns].tolist(), strict=True)}


def write_report(path: PathLike, title: str, given: Model | Problem, result: Result, run: Run) -> None:
    from orbitalshrink.report.page import page

    model, picture = run.state.model, None
    if result.solution is not None and isinstance(given, Problem) and given.picture:
        picture = given.picture(result.answer)
    elif result.solution is not None and (draw := run.picture):
        with blaming_the_slave():
            picture = draw(np.array([result.solution.get(name, 0.0) for name in model.column_names]))
    history = cast("RecordedState", run.state).history
    write_atomically(path, page(title, model, result, history, run.shrinking, picture).encode(errors="replace"))
