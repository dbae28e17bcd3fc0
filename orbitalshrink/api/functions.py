"""The public functions. Each takes a model in any form, checks its arguments, and wires the parts."""

import logging
import math
import os
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from orbitalshrink.api.reporting import write_report
from orbitalshrink.api.request import Request
from orbitalshrink.api.solving import solved
from orbitalshrink.api.starts import Start
from orbitalshrink.base.errors import require
from orbitalshrink.decomposition.registry import SlaveChoice
from orbitalshrink.engines.highs import LinearProgram
from orbitalshrink.families.problem import Problem, read_problem
from orbitalshrink.families.recognition import read_recognised
from orbitalshrink.formats.files import PathLike, require_writable
from orbitalshrink.libraries import from_arrays
from orbitalshrink.libraries.conversion import ModelLike, as_model, as_model_or_problem, stored_start
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import Partition
from orbitalshrink.search.deadline import Deadline, require_seconds
from orbitalshrink.search.result import Result, Tally, unread
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState
from orbitalshrink.search.supervisor import supervise
from orbitalshrink.shrinking.bounds import Bounds, Link, gap_closed, solve_master
from orbitalshrink.shrinking.shrunk import Shrunk, shrunk
from orbitalshrink.solver.progress import Progress
from orbitalshrink.symmetry.group import Symmetry, formulation_group
from orbitalshrink.symmetry.subgroup import WHOLE, Names, Subgroup

log = logging.getLogger(__name__)

_BUDGET = 30.0


def solve(
    model_or_path: ModelLike,
    slave: SlaveChoice = "auto",
    *,
    problem: str | None = None,
    instance: int = 0,
    time_limit: float | None = None,
    gap: float = 0.0,
    threads: int | None = None,
    seed: int | None = None,
    engine: str = "auto",
    method: str | None = None,
    slave_options: Mapping[str, Any] | None = None,
    stabilise: Names = (),
    drop_rows: Names = (),
    scheduler: str | None = None,
    report: PathLike | None = None,
    start: Start = None,
    on_solution: Callable[[Result], object] | None = None,
    absolute_gap: float = 0.0,
    integrality: Any = None,
    bounds: Any = None,
    constraints: Any = None,
) -> Result:
    """Solve a model. At the time limit or on Ctrl-C, return the best solution so far and a valid bound.

    `on_solution` gets each new incumbent, and returns True to stop the search.
    A vector of costs may stand for the model, with the last three keywords as in `scipy.optimize.milp`.
    """
    started = time.monotonic()
    if isinstance(model_or_path, list | tuple | np.ndarray):
        model_or_path = from_arrays.problem(model_or_path, integrality, bounds, constraints)
    else:
        alone = integrality is None and bounds is None and constraints is None
        require(alone, "integrality, bounds and constraints go with a vector of costs")
    request = Request(
        slave=slave,
        time_limit=time_limit,
        gap=gap,
        threads=threads,
        seed=seed,
        engine=engine,
        method=method,
        slave_options=slave_options,
        stabilise=stabilise,
        drop_rows=drop_rows,
        scheduler=scheduler,
        start=stored_start(model_or_path) if start is None else start,
        on_solution=on_solution,
        absolute_gap=absolute_gap,
    )
    return result_for(model_or_path, request, started, problem, instance, report)


def result_for(
    source: ModelLike,
    request: Request,
    started: float,
    problem: str | None = None,
    instance: int = 0,
    report: PathLike | None = None,
) -> Result:
    is_path = isinstance(source, str | os.PathLike)
    if report is not None:
        require_writable(report, *[source] * is_path)
    if is_path and request.time_limit is not None:
        given, interrupted = read_in_time(source, problem, instance, request.time_limit)
        if given is None:
            return unread(time.monotonic() - started, interrupted)
    else:
        given = read_given(source, problem, instance)
    result, run = solved(given, request, started)
    if report is not None:
        write_report(report, Path(str(source)).name if is_path else "orbitalshrink", given, result, run)
    return result


def read_given(source: ModelLike, family: str | None, instance: int) -> Model | Problem:
    if family is None:
        if isinstance(source, str | os.PathLike):
            return read_recognised(source, instance)
        require(instance == 0, "an instance can be picked only from the file of a problem")
        return as_model_or_problem(source)
    require(isinstance(source, str | os.PathLike), "a problem is named only for a file")
    return read_problem(source, family, instance)


def read_in_time(
    path: PathLike, family: str | None, instance: int, time_limit: float | None
) -> tuple[Model | Problem | None, bool]:
    """None at the limit or on Ctrl-C, with whether that came. Reading cannot be stopped, so its thread goes on."""
    found: list[Model | Problem] = []
    deadline = Deadline(time_limit)
    interrupted = supervise([lambda: found.append(read_given(path, family, instance))], deadline, lambda: None)
    if found and not interrupted:
        return found[0], False
    log.warning("the file was not read to its end, so nothing is known or written")
    return None, interrupted


def find_symmetry(
    model: ModelLike, *, budget: float = _BUDGET, stabilise: Names = (), drop_rows: Names = ()
) -> Symmetry:
    """The formulation group. After `budget` seconds the coarsest equitable partition stands in for its orbits."""
    model = as_model(model)
    deadline, subgroup = _deadline(budget, "budget"), Subgroup.named(model, stabilise, drop_rows)
    return formulation_group(model, deadline, subgroup, blocks=True)


def shrink(
    model: ModelLike,
    partition: Partition | None = None,
    *,
    budget: float = _BUDGET,
    stabilise: Names = (),
    drop_rows: Names = (),
) -> Shrunk:
    """The master of a partition; by default, of the orbits that `find_symmetry` gives."""
    model = as_model(model)
    subgroup = Subgroup.named(model, stabilise, drop_rows)
    require(partition is None or subgroup == WHOLE, "a partition cannot be combined with stabilise or drop_rows")
    return shrunk(model, partition or formulation_group(model, _deadline(budget, "budget"), subgroup).partition)


def bound(
    model: ModelLike,
    optimum: float | None = None,
    *,
    partition: Partition | None = None,
    time_limit: float | None = None,
    stabilise: Names = (),
    drop_rows: Names = (),
) -> Bounds:
    """The LP bound and the master's optimum; given the model's `optimum`, also the share of the gap closed."""
    started = time.monotonic()
    deadline = _deadline(time_limit, "time limit")
    model = as_model(model)
    shrinking = shrink(model, partition, budget=_group_budget(deadline), stabilise=stabilise, drop_rows=drop_rows)
    return _bounds(shrinking, partition is None, optimum, deadline, started)


def bound_chain(
    model: ModelLike,
    optimum: float | None = None,
    *,
    time_limit: float | None = None,
    stabilise: Names = (),
    drop_rows: Names = (),
) -> Iterator[Link]:
    """The bounds along a chain of stabilisers, each as soon as it is known, down to the trivial group."""
    deadline = _deadline(time_limit, "time limit")
    model = as_model(model)
    return _links(model, Subgroup.named(model, stabilise, drop_rows), optimum, deadline)


def _links(model: Model, subgroup: Subgroup, optimum: float | None, deadline: Deadline) -> Iterator[Link]:
    bounds = None
    while bounds is None or not deadline.expired:
        started = time.monotonic()
        symmetry = formulation_group(model, deadline.within(_group_budget(deadline)), subgroup)
        shrinking = shrunk(model, symmetry.partition)
        bounds = _bounds(shrinking, True, optimum, deadline, started, bounds)
        yield Link(
            **asdict(bounds),
            stabilised=tuple(model.column_names[column] for column in subgroup.fixed),
            log10_order=symmetry.log10_order,
            master_columns=shrinking.master.columns,
            master_rows=shrinking.master.rows,
        )
        if symmetry.column_orbits == model.columns:
            return
        # The order falls by the size of the orbit, so the largest keeps the chain short.
        subgroup = replace(subgroup, fixed=(*subgroup.fixed, int(max(shrinking.members, key=len)[0])))


def _bounds(
    shrinking: Shrunk,
    equitable: bool,
    optimum: float | None,
    deadline: Deadline,
    started: float,
    coarser: Bounds | None = None,
) -> Bounds:
    """What is known from a `coarser` master is not computed again, and stands in if this one is cut short."""
    model, master = shrinking.model, SearchState(shrinking.master)
    # An equitable partition of all rows, such as the orbits, keeps the value of the LP. Other partitions may not.
    relaxation = master.model if equitable and not shrinking.partition.dropped.any() else model
    lp_bounds = [coarser.lp_bound] if coarser else []

    def work() -> None:
        if not lp_bounds and math.isfinite(score := LinearProgram(relaxation).bound(deadline)):
            lp_bounds.append(model.sense * score + model.offset)
        solve_master(master, Settings(deadline))

    interrupted = supervise([work], deadline, Progress(master, Tally(), started))
    lp_bound, known = next(iter(lp_bounds), None), [master.bound]
    if coarser and not master.done:
        known.append(coarser.shrunk_bound)
    best = (min if model.maximize else max)((value for value in known if value is not None), default=None)
    closed = gap_closed(model, lp_bound, best, optimum)
    return Bounds(lp_bound, best, closed, master.status, interrupted, time.monotonic() - started)


def _group_budget(deadline: Deadline) -> float:
    return min(_BUDGET, deadline.remaining / 2)


def _deadline(seconds: float | None, name: str) -> Deadline:
    require_seconds(seconds, name)
    return Deadline(seconds)
