"""CP-SAT on a linear, pure integer model."""

import math

import numpy as np
from ortools.sat.python import cp_model

from orbitalshrink.model.integer_rows import integer_rows
from orbitalshrink.model.model import Model
from orbitalshrink.model.propagation import tightened
from orbitalshrink.search.settings import Settings
from orbitalshrink.search.state import SearchState

_LARGEST = 2.0**53  # Sums up to here are exact as floats, and far from overflowing in CP-SAT.
_SECONDS_A_UNIT = 2.0  # Of its deterministic time.
_SAFE_FOR_PRESOLVE = 10**8  # With weights near 10^10, presolve has removed the optimum of an 8-item knapsack.


def solve(state: SearchState, settings: Settings) -> bool:
    """Search the state's model. False unless it is linear and can be stated exactly in bounded 64-bit integers."""
    if state.done or settings.deadline.expired:
        return True
    model = state.model
    if np.isinf(model.upper - model.lower).any():
        model = tightened(model) or model
    if (stated := _translate(model, state.step)) is None:
        return False
    translated, largest = stated
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = settings.deadline.remaining
    solver.parameters.max_deterministic_time = min(settings.effort, settings.deadline.work_left / _SECONDS_A_UNIT)
    solver.parameters.num_workers = settings.threads
    solver.parameters.random_seed = settings.seed
    solver.parameters.catch_sigint_signal = False
    solver.parameters.cp_model_presolve = bool(largest < _SAFE_FOR_PRESOLVE)
    with settings.deadline.interrupting(solver.stop_search):
        status = solver.solve(translated)
    settings.deadline.spend(_SECONDS_A_UNIT * solver.deterministic_time + 0.005 + 5e-6 * model.matrix.nnz)
    state.nodes += solver.num_branches
    if status == cp_model.INFEASIBLE:
        state.raise_bound(math.inf)
    elif status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        holds = state.offer(np.array(solver.response_proto.solution, dtype=float)) is None
        proven = holds and status == cp_model.OPTIMAL
        state.raise_bound(math.inf if proven else solver.best_objective_bound * state.step)
    return status != cp_model.MODEL_INVALID


def _translate(model: Model, step: float) -> tuple[cp_model.CpModel, float] | None:
    """With its largest coefficient."""
    reach = np.maximum(np.abs(model.lower), np.abs(model.upper))
    if not (model.linear and model.integer.all() and step and reach.sum() < _LARGEST):
        return None
    translated = cp_model.CpModel()
    proto = translated.proto
    for low, high in zip(model.lower.tolist(), model.upper.tolist(), strict=True):
        proto.variables.add().domain.extend([int(low), int(high)])
    rows = integer_rows(model)
    extents = abs(rows.matrix) @ reach
    if not rows.exact.all() or extents.max(initial=0) >= _LARGEST:
        return None
    lower, upper = np.maximum(rows.lower, -extents), np.minimum(rows.upper, extents)
    if (lower > upper).any():
        translated.add_bool_or([])
        return translated, 0
    start, columns = rows.matrix.indptr.tolist(), rows.matrix.indices.tolist()
    values, sides = rows.matrix.data.astype(np.int64).tolist(), np.column_stack([lower, upper]).astype(np.int64)
    for first, last, domain in zip(start[:-1], start[1:], sides.tolist(), strict=True):
        linear = proto.constraints.add().linear
        linear.vars.extend(columns[first:last])
        linear.coeffs.extend(values[first:last])
        linear.domain.extend(domain)
    costs = np.rint(model.sense * model.costs / step)
    if np.abs(costs) @ reach >= _LARGEST:
        return None
    if costs.any():
        proto.objective.vars.extend(np.flatnonzero(costs).tolist())
        proto.objective.coeffs.extend(costs[costs != 0].astype(np.int64).tolist())
    return translated, max(np.abs(costs).max(initial=0), np.abs(rows.matrix.data).max(initial=0))
