"""Cuts from a component of R(y*). They speak of θ, what the component's continuous sums add to the score."""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Floats
from orbitalshrink.decomposition.components import Component
from orbitalshrink.engines.highs import LinearProgram
from orbitalshrink.model.cuts import Cut
from orbitalshrink.model.faces import Faces
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import summing_matrix
from orbitalshrink.model.tolerances import FEASIBILITY
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.state import Status

_CANCELLED = 1e-11  # Relative to the terms that it comes from, a reduced cost of this size is 0.
_TINY = 1e-8  # A solver may drop a coefficient of this size, and the rest of the cut would not be valid.


def least_cost(component: Component, master: Model, deadline: Deadline) -> float:
    """A bound on θ at every point: its least value in the master's LP, which relaxes the model."""
    costs = np.zeros(master.columns)
    costs[component.sums] = component.costs
    bound = LinearProgram(replace(master, costs=costs, maximize=False)).bound(deadline)
    return bound - _margin(component, bound) if math.isfinite(bound) else -math.inf


def l_shaped_cut(component: Component, point: Floats, values: Floats, least: float, faces: Faces) -> Cut | None:
    """θ is at least that of the optimum `values` wherever the component is no easier, and `least` elsewhere.

    With a distance d = 0 in that box and d >= 1 outside, this is θ + (optimum - least) d >= optimum.
    """
    optimum = float(component.costs @ component.own.aggregate(values))
    optimum -= _margin(component, optimum)
    outside = faces.outside(component.no_easier_than(point), grow=False)
    improves_on_least = -math.inf < least < optimum - _margin(component, optimum)
    if outside is None or not improves_on_least:
        return None

    # `outside` says d >= 1, with the constant of d moved to its side.
    unit = np.abs(component.costs).max()
    drop = optimum - least
    theta = _terms(component, component.costs / unit)
    distance = {column: drop * value / unit for column, value in outside.coefficients.items()}
    side = optimum + drop * (outside.lower - 1)
    return _cut(theta | distance, side / unit)


def dual_cut(component: Component, point: Floats, deadline: Deadline) -> Cut | None:
    """From the component's LP with its integer sums held: a bound on θ, or if it is infeasible a row that says why.

    The LP only suggests the coefficients. The side is computed for them by weak duality, so the cut holds anywhere.
    """
    model, column_class = component.own.model, component.own.partition.columns
    is_held = component.own.master.integer
    summing = summing_matrix(column_class)
    held_sums = point[component.integer_sums]
    coefficients = component.costs / (np.abs(component.costs).max() or 1)
    held = Model(
        sparse.vstack([model.matrix, summing[is_held]]),
        coefficients @ summing,
        row_lower=np.append(model.row_lower, held_sums),
        row_upper=np.append(model.row_upper, held_sums),
        lower=model.lower,
        upper=model.upper,
    )
    program = LinearProgram(held)
    status = program.solve(deadline)
    if status == Status.INFEASIBLE:
        coefficients = 0 * coefficients  # A feasibility cut does not speak of θ.
        program = _distance_program(held, len(held_sums))
        status = program.solve(deadline)
    if status != Status.OPTIMAL:
        return None

    row_duals, slopes = np.split(program.solution().duals, [model.rows])
    coefficients[is_held] = np.where(np.abs(slopes) < _TINY, 0, -slopes)
    side = _least_by_duality(model, coefficients @ summing, row_duals)
    cut = _cut(_terms(component, coefficients), side)
    return cut if cut and cut.excludes(point) else None


def _distance_program(held: Model, sum_count: int) -> LinearProgram:
    """The least distance from the sums in the last rows to sums that the LP allows. Its duals are Farkas's."""
    program = LinearProgram(replace(held, costs=np.zeros(held.columns)))
    slacks = np.eye(sum_count, held.rows, held.rows - sum_count)
    program.add(np.vstack([slacks, -slacks]), np.ones(2 * sum_count))
    return program


def _least_by_duality(model: Model, costs: Floats, duals: Floats) -> float:
    """A bound on `costs @ x` that holds for any `duals`, and for all that the solution check lets pass."""
    sides = np.where(duals > 0, model.row_lower, model.row_upper)
    duals = np.where(np.isfinite(sides), duals, 0)
    reduced_costs = costs - duals @ model.matrix
    term_sizes = np.abs(costs) + np.abs(duals) @ abs(model.matrix)
    reduced_costs[np.abs(reduced_costs) <= _CANCELLED * term_sizes] = 0

    # Each row and each column goes to the end that its multiplier likes best, and past it by the check's tolerance.
    multipliers = np.append(duals, reduced_costs)
    lower = np.append(model.row_lower, model.lower)
    upper = np.append(model.row_upper, model.upper)
    ends = np.select([multipliers > 0, multipliers < 0], [lower, upper], 0.0)
    allowance = FEASIBILITY * np.abs(multipliers) * np.maximum(1, np.abs(ends))
    return math.fsum(multipliers * ends - allowance)


def _margin(component: Component, cost: float) -> float:
    """An optimum is only as precise as the solver's tolerances."""
    return FEASIBILITY * (abs(cost) + float(np.abs(component.costs).max()))


def _cut(terms: dict[int, float], lower: float) -> Cut | None:
    return None if any(0 < abs(value) < _TINY for value in terms.values()) else Cut(terms, lower=lower)


def _terms(component: Component, coefficients: Floats) -> dict[int, float]:
    return {int(column): float(value) for column, value in zip(component.sums, coefficients, strict=True) if value}
