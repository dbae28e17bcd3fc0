"""CP-SAT on a linear, pure integer model."""

import math

import numpy as np
from ortools.sat.python import cp_model

from orbitalshrink.arrays import Floats
from orbitalshrink.engines.settings import Settings
from orbitalshrink.model.integers import integer_form
from orbitalshrink.model.model import Model
from orbitalshrink.model.standing import Standing

_LARGEST = 2.0**53  # Sums up to here are exact as floats, and far from overflowing in CP-SAT.
_SAFE_FOR_PRESOLVE = 10**8  # With weights near 10^10, presolve has removed the optimum of an 8-item knapsack.


def solve(standing: Standing, settings: Settings) -> bool:
    """Search the standing's model. False unless it is linear and can be stated exactly in bounded 64-bit integers."""
    if standing.done or settings.deadline.expired:
        return True
    model = standing.model
    translated = _translate(model, standing.step)
    if translated is None:
        return False
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = settings.deadline.remaining
    solver.parameters.max_deterministic_time = settings.effort
    solver.parameters.num_workers = settings.threads
    solver.parameters.random_seed = settings.seed
    solver.parameters.catch_sigint_signal = False
    solver.parameters.cp_model_presolve = _largest_coefficient(translated) < _SAFE_FOR_PRESOLVE
    with settings.deadline.interrupting(solver.stop_search):
        status = solver.solve(translated)
    standing.nodes += solver.num_branches
    if status == cp_model.INFEASIBLE:
        standing.raise_bound(math.inf)
    elif status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        holds = standing.offer(np.array(solver.response_proto.solution, dtype=float)) is None
        proven = holds and status == cp_model.OPTIMAL
        standing.raise_bound(math.inf if proven else solver.best_objective_bound * standing.step)
    return status != cp_model.MODEL_INVALID


def _translate(model: Model, step: float) -> cp_model.CpModel | None:
    reach = np.maximum(np.abs(model.lower), np.abs(model.upper))
    if not (model.linear and model.integer.all() and step and reach.sum() < _LARGEST):
        return None
    translated = cp_model.CpModel()
    proto = translated.proto
    for low, high in zip(model.lower.tolist(), model.upper.tolist(), strict=True):
        proto.variables.add().domain.extend([int(low), int(high)])
    matrix = model.matrix
    for row in range(model.rows):
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        columns, form = matrix.indices[span], integer_form(matrix.data[span])
        if form is None or (extent := _extent(form.integers, reach[columns])) >= _LARGEST:
            return None
        low = max(form.at_least(model.row_lower[row]), -extent)
        high = min(form.at_most(model.row_upper[row]), extent)
        if low > high:
            translated.add_bool_or([])
            continue
        linear = proto.constraints.add().linear
        linear.vars.extend(columns.tolist())
        linear.coeffs.extend(form.integers.tolist())
        linear.domain.extend([int(low), int(high)])
    costs = np.rint(model.sense * model.costs / step)
    if _extent(costs, reach) >= _LARGEST:
        return None
    if costs.any():
        proto.objective.vars.extend(np.flatnonzero(costs).tolist())
        proto.objective.coeffs.extend(costs[costs != 0].astype(np.int64).tolist())
    return translated


def _extent(coefficients: np.ndarray, reach: Floats) -> float:
    return float(np.abs(coefficients) @ reach)


def _largest_coefficient(translated: cp_model.CpModel) -> int:
    proto = translated.proto
    rows = [row.linear.coeffs for row in proto.constraints if row.has_linear()]
    if proto.has_objective():
        rows.append(proto.objective.coeffs)
    return max((abs(value) for row in rows for value in row), default=0)
