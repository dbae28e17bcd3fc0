"""The last step of a solve: its result, and its page."""

import time
from dataclasses import asdict
from typing import cast

import numpy as np

from orbitalshrink.base.arrays import Floats
from orbitalshrink.decomposition.blame import blaming_the_slave
from orbitalshrink.families.problem import Problem
from orbitalshrink.formats.files import PathLike, write_atomically
from orbitalshrink.model.model import Model
from orbitalshrink.search.result import Result, Stats
from orbitalshrink.solver.progress import RecordedState
from orbitalshrink.solver.run import Run


def result_of(run: Run, given: Model | Problem, interrupted: bool, started: float) -> Result:
    state = cast("RecordedState", run.state.snapshot())  # Work that overstayed the deadline may still write to it.
    model, values = state.model, None if state.unbounded else state.values
    ledger = state.ledger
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
    return Result(state.status, *figures, run.route, stats, solution, answer, tuple(state.history))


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
    text = page(title, model, result, list(result.history), run.shrinking, picture)
    write_atomically(path, text.encode(errors="replace"))
