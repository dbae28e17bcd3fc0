"""The last step of a solve: its result, and its page."""

import time
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any, TypeAlias, cast

import numpy as np

from orbitalshrink.api.request import model_of
from orbitalshrink.base.arrays import Floats
from orbitalshrink.decomposition.blame import blaming_the_slave
from orbitalshrink.families.problem import Problem
from orbitalshrink.formats.files import PathLike, write_atomically
from orbitalshrink.libraries.constraint_problem import ConstraintProblem
from orbitalshrink.model.model import Model
from orbitalshrink.search.result import Result, Stats
from orbitalshrink.search.state import Status, relative_gap
from orbitalshrink.solver.recording import Find, RecordedState
from orbitalshrink.solver.run import Run

Solution: TypeAlias = dict[str, float]


def result_of(run: Run, given: Model | Problem, interrupted: bool, started: float) -> Result:
    state = cast("RecordedState", run.state.snapshot())  # Work that overstayed the deadline may still write to it.
    solution, answer = _solution_and_answer(given, None if state.unbounded else state.values)
    figures = state.objective, state.bound, state.gap, time.monotonic() - started
    return Result(state.status, *figures, run.route, _stats(run, interrupted), solution, answer, tuple(state.history))


def result_so_far(run: Run, given: Model | Problem, find: Find) -> Result:
    seconds, objective, bound = find.moment
    stats = replace(_stats(run, interrupted=False), solution_by=find.search)
    figures = objective, bound, relative_gap(objective, bound), seconds
    return Result(Status.FEASIBLE, *figures, run.route, stats, *_solution_and_answer(given, find.values))


def _stats(run: Run, interrupted: bool) -> Stats:
    model, ledger = run.model, cast("RecordedState", run.state).ledger
    return Stats(
        model.columns,
        model.rows,
        model.matrix.nnz,
        nodes=run.state.nodes,
        interrupted=interrupted,
        patterns=ledger.patterns,
        solution_by=ledger.solution_by,
        bound_by=ledger.bound_by,
        searches=ledger.statement(),
        **asdict(run.tally),
    )


def _solution_and_answer(given: Model | Problem, values: Floats | None) -> tuple[Solution | None, dict[str, Any]]:
    answer = dict(given.answer(values)) if isinstance(given, Problem) else {}
    if values is None:
        return None, answer
    if isinstance(given, ConstraintProblem):
        return _nonzeros(given.variable_names, given.variable_values(values)), answer
    return _nonzeros(model_of(given).column_names, values), answer


def _nonzeros(names: Sequence[str], values: Floats) -> Solution:
    columns = np.flatnonzero(values)
    return {names[at]: value for at, value in zip(columns.tolist(), values[columns].tolist(), strict=True)}


def write_report(path: PathLike, title: str, given: Model | Problem, result: Result, run: Run) -> None:
    from orbitalshrink.report.page import page

    model, picture = run.state.model, None
    values = None if result.solution is None else run.state.values
    if result.solution is not None and isinstance(given, Problem) and given.picture:
        picture = given.picture(result.answer)
    elif values is not None and (draw := run.picture):
        with blaming_the_slave():
            picture = draw(values)
    text = page(title, model, result, values, run.shrinking, picture)
    write_atomically(path, text.encode(errors="replace"))
