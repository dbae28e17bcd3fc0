"""CP-SAT on a linear, pure integer model."""

import math

import numpy as np
from ortools.sat.python import cp_model

from orbitalshrink.base.arrays import Floats, Matrix
from orbitalshrink.engines.work import WORK
from orbitalshrink.model.integer_rows import integer_rows
from orbitalshrink.model.model import Model
from orbitalshrink.model.propagation import tightened
from orbitalshrink.model.tolerances import EXACT_BELOW
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState

_SAFE_FOR_PRESOLVE = 10**8  # With weights near 10^10, presolve has removed the optimum of an 8-item knapsack.


def solve(state: SearchState, settings: Settings) -> bool:
    """Search the state's model. False unless it is linear and can be stated exactly in bounded 64-bit integers."""
    if state.done or settings.deadline.expired:
        return True
    model = state.model
    if np.isinf(model.upper - model.lower).any():
        model = tightened(model) or model
    stated = _translate(model, state.step)
    if stated is None:
        return False
    translated, largest_coefficient = stated

    solver = _solver(settings, presolve=bool(largest_coefficient < _SAFE_FOR_PRESOLVE))
    with settings.deadline.interrupting(solver.stop_search):
        status = solver.solve(translated)
    search_work = WORK.cpsat_time_unit * solver.deterministic_time
    settings.deadline.spend(search_work + WORK.cpsat_start + WORK.cpsat_start_a_nonzero * model.matrix.nnz)
    state.nodes += solver.num_branches

    if status == cp_model.INFEASIBLE:
        state.raise_bound(math.inf)
    elif status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        holds = state.offer(np.array(solver.response_proto.solution, dtype=float)) is None
        proven = holds and status == cp_model.OPTIMAL
        state.raise_bound(math.inf if proven else solver.best_objective_bound * state.step)
    return status != cp_model.MODEL_INVALID


def _solver(settings: Settings, presolve: bool) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.max_time_in_seconds = settings.deadline.remaining
    parameters.max_deterministic_time = min(settings.effort, settings.deadline.work_left / WORK.cpsat_time_unit)
    parameters.num_workers = settings.threads
    parameters.random_seed = settings.seed
    parameters.catch_sigint_signal = False
    parameters.cp_model_presolve = presolve
    return solver


def _translate(model: Model, step: float) -> tuple[cp_model.CpModel, float] | None:
    """The model, with its score counted in steps, and its largest coefficient.

    All sums must stay below `EXACT_BELOW`: they are then exact as floats, and far from overflowing in CP-SAT.
    """
    reach = np.maximum(np.abs(model.lower), np.abs(model.upper))
    if not (model.linear and model.integer.all() and step and reach.sum() < EXACT_BELOW):
        return None
    translated = cp_model.CpModel()
    proto = translated.proto
    for low, high in zip(model.lower.tolist(), model.upper.tolist(), strict=True):
        proto.variables.add().domain.extend([int(low), int(high)])

    rows = integer_rows(model)
    row_reach = abs(rows.matrix) @ reach
    if not rows.exact.all() or row_reach.max(initial=0) >= EXACT_BELOW:
        return None
    # No row gets beyond its reach, so that can stand for an infinite side.
    lower = np.maximum(rows.lower, -row_reach)
    upper = np.minimum(rows.upper, row_reach)
    if (lower > upper).any():
        translated.add_bool_or([])  # The empty clause: infeasible.
        return translated, 0
    _add_rows(translated, rows.matrix, lower, upper)

    costs = np.rint(model.sense * model.costs / step)
    if np.abs(costs) @ reach >= EXACT_BELOW:
        return None
    if costs.any():
        proto.objective.vars.extend(np.flatnonzero(costs).tolist())
        proto.objective.coeffs.extend(costs[costs != 0].astype(np.int64).tolist())
    return translated, max(np.abs(costs).max(initial=0), np.abs(rows.matrix.data).max(initial=0))


def _add_rows(translated: cp_model.CpModel, matrix: Matrix, lower: Floats, upper: Floats) -> None:
    constraints = translated.proto.constraints
    start, columns = matrix.indptr.tolist(), matrix.indices.tolist()
    values = matrix.data.astype(np.int64).tolist()
    domains = np.column_stack([lower, upper]).astype(np.int64).tolist()
    for first, last, domain in zip(start[:-1], start[1:], domains, strict=True):
        linear = constraints.add().linear
        linear.vars.extend(columns[first:last])
        linear.coeffs.extend(values[first:last])
        linear.domain.extend(domain)
