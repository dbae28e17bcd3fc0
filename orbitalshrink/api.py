"""The public functions. Each takes a model or the path of one, checks its arguments, and wires the parts."""

import copy
import math
import time
from collections.abc import Mapping
from dataclasses import asdict
from numbers import Integral
from typing import Any

import numpy as np

from orbitalshrink.deadline import Deadline
from orbitalshrink.decomposition.registry import SlaveChoice, choose_slave
from orbitalshrink.engines.choice import require_engine
from orbitalshrink.engines.highs import LinearProgram
from orbitalshrink.engines.settings import Settings
from orbitalshrink.errors import InputError
from orbitalshrink.formats.files import PathLike
from orbitalshrink.formats.models import as_model
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import Partition
from orbitalshrink.model.standing import Standing
from orbitalshrink.progress import Progress
from orbitalshrink.result import Result, Stats, Tally
from orbitalshrink.routing import Run
from orbitalshrink.shrinking.bounds import Bounds, gap_closed, solve_master
from orbitalshrink.shrinking.master import Shrinking, shrink_by
from orbitalshrink.supervisor import supervise
from orbitalshrink.symmetry.group import Symmetry, formulation_group

_BUDGET = 30.0


def solve(
    model_or_path: Model | PathLike,
    slave: SlaveChoice = "auto",
    *,
    time_limit: float | None = None,
    gap: float = 0.0,
    threads: int = 1,
    seed: int = 0,
    engine: str = "scip",
    method: str | None = None,
    slave_options: Mapping[str, Any] | None = None,
) -> Result:
    """Solve a model. At the time limit or on Ctrl-C, return the best solution so far and a valid bound."""
    started = time.monotonic()
    _require(gap >= 0, "the gap must be 0 or more")
    _require(isinstance(threads, Integral) and 1 <= threads <= 1024, "the number of threads must be 1 to 1024")
    _require(isinstance(seed, Integral) and 0 <= seed < 2**31, "the seed must be an integer from 0 to 2147483647")
    require_engine(engine)
    settings = Settings(_deadline(time_limit, "time limit"), int(threads), int(seed))
    options = {**(slave_options or {}), **({} if method is None else {"method": method})}
    run = Run(Standing(as_model(model_or_path), gap), settings, engine)

    def work() -> None:
        if chosen := choose_slave(slave, options, run.standing.model):
            run.with_slave(*chosen)
        elif slave == "auto":
            run.with_shrunk_bound()
        else:
            run.plain()

    interrupted = supervise(work, settings.deadline, Progress(run.standing, run.tally, started))
    return _result(run, interrupted, time.monotonic() - started)


def find_symmetry(model: Model | PathLike, *, budget: float = _BUDGET) -> Symmetry:
    """The formulation group. After `budget` seconds the coarsest equitable partition stands in for its orbits."""
    return formulation_group(as_model(model), _deadline(budget, "budget"))


def shrink(model: Model | PathLike, partition: Partition | None = None, *, budget: float = _BUDGET) -> Shrinking:
    """The master of a partition; by default, of the orbits that `find_symmetry` gives."""
    model = as_model(model)
    return shrink_by(model, partition or find_symmetry(model, budget=budget).partition)


def bound(
    model: Model | PathLike,
    optimum: float | None = None,
    *,
    partition: Partition | None = None,
    time_limit: float | None = None,
) -> Bounds:
    """The LP bound and the master's optimum; given the model's `optimum`, also the share of the gap closed."""
    started = time.monotonic()
    deadline = _deadline(time_limit, "time limit")
    model = as_model(model)
    master = Standing(shrink(model, partition, budget=min(_BUDGET, deadline.remaining / 2)).master)
    # The orbits of a group, and an equitable partition, keep the value of the LP. Other partitions may not.
    relaxation = master.model if partition is None else model
    lp_bounds: list[float] = []

    def work() -> None:
        if math.isfinite(score := LinearProgram(relaxation).bound(deadline)):
            lp_bounds.append(model.sense * score + model.offset)
        solve_master(master, Settings(deadline))

    interrupted = supervise(work, deadline, Progress(master, Tally(), started))
    lp_bound = next(iter(lp_bounds), None)
    closed = gap_closed(model, lp_bound, master.bound, optimum)
    return Bounds(lp_bound, master.bound, closed, master.status, interrupted, time.monotonic() - started)


def _require(holds: bool, message: str) -> None:
    if not holds:
        raise InputError(message)


def _deadline(seconds: float | None, name: str) -> Deadline:
    _require(seconds is None or seconds >= 0, f"the {name} must be 0 or more seconds")
    return Deadline(seconds)


def _result(run: Run, interrupted: bool, seconds: float) -> Result:
    standing = copy.copy(run.standing)  # Work that overstayed the deadline may still be writing to it.
    model, values = standing.model, None if standing.unbounded else standing.values
    stats = Stats(
        model.columns, model.rows, model.matrix.nnz, nodes=standing.nodes, interrupted=interrupted, **asdict(run.tally)
    )
    solution = None if values is None else {model.column_names[j]: float(values[j]) for j in np.flatnonzero(values)}
    return Result(
        standing.status, standing.objective, standing.bound, standing.gap, seconds, run.route, stats, solution
    )
