"""Cuts from a part of R(y*). They speak of θ, what the part's continuous sums add to the score."""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Floats
from orbitalshrink.decomposition.components import Part
from orbitalshrink.engines.highs import LinearProgram
from orbitalshrink.model.cuts import Cut
from orbitalshrink.model.faces import Faces
from orbitalshrink.model.model import Model
from orbitalshrink.model.tolerances import FEASIBILITY
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.state import Status

_ROUNDING = 1e-11  # Relative to the terms that it comes from, a reduced cost of this size is 0.
_TINY = 1e-8  # A solver may drop a coefficient of this size, and the rest of the cut would not be valid.


def least_cost(part: Part, master: Model, deadline: Deadline) -> float:
    """A bound on θ at every point."""
    costs = np.zeros(master.columns)
    costs[part.sums] = part.costs
    bound = LinearProgram(replace(master, costs=costs, maximize=False)).bound(deadline)
    return bound - _margin(part, bound) if math.isfinite(bound) else -math.inf


def l_shaped_cut(part: Part, point: Floats, values: Floats, least: float, faces: Faces) -> Cut | None:
    """θ is at least that of the part's optimum `values` wherever the part is no easier, and `least` elsewhere.

    With d = 0 in that box and d >= 1 outside, this is θ + (optimum - least) d >= optimum.
    """
    optimum = float(part.costs @ part.own.aggregate(values))
    optimum -= _margin(part, optimum)
    outside = faces.outside(part.no_easier_than(point), grow=False)
    if outside is None or not -math.inf < least < optimum - _margin(part, optimum):
        return None
    unit, drop = np.abs(part.costs).max(), optimum - least
    terms = _terms(part, part.costs / unit) | {k: drop * value / unit for k, value in outside.coefficients.items()}
    return _cut(terms, (optimum + drop * (outside.lower - 1)) / unit)


def dual_cut(part: Part, point: Floats, deadline: Deadline) -> Cut | None:
    """From the LP of the part with its integer sums held: a bound on θ, or if it is infeasible a row that says why."""
    model, linked = part.own.model, part.own.master.integer
    summing = sparse.csr_array((np.ones(model.columns), (part.own.partition.columns, np.arange(model.columns))))
    sums, costs = point[part.integer_sums], part.costs / (np.abs(part.costs).max() or 1)
    held = Model(
        sparse.vstack([model.matrix, summing[linked]]),
        costs @ summing,
        row_lower=np.append(model.row_lower, sums),
        row_upper=np.append(model.row_upper, sums),
        lower=model.lower,
        upper=model.upper,
    )
    status = (program := LinearProgram(held)).solve(deadline)
    if status == Status.INFEASIBLE:
        # The distance from the point to the nearest sums that the LP allows has the multipliers of Farkas's lemma.
        costs, program = 0 * costs, LinearProgram(replace(held, costs=np.zeros(held.columns)))
        links = np.eye(len(sums), held.rows, model.rows)
        program.add(np.vstack([links, -links]), np.ones(2 * len(sums)))
        status = program.solve(deadline)
    if status != Status.OPTIMAL:
        return None
    duals, slopes = np.split(program.solution().duals, [model.rows])
    costs[linked] = np.where(np.abs(slopes) < _TINY, 0, -slopes)
    cut = _cut(_terms(part, costs), _least_by_duality(model, costs @ summing, duals))
    return cut if cut and cut.excludes(point) else None


def _least_by_duality(model: Model, costs: Floats, duals: Floats) -> float:
    """A bound on `costs @ x` that holds for any `duals`, and for all that the solution check lets pass."""
    duals = np.where(np.isfinite(np.where(duals > 0, model.row_lower, model.row_upper)), duals, 0)
    reduced = costs - duals @ model.matrix
    reduced[np.abs(reduced) <= _ROUNDING * (np.abs(costs) + np.abs(duals) @ abs(model.matrix))] = 0
    prices = np.append(duals, reduced)
    lower, upper = np.append(model.row_lower, model.lower), np.append(model.row_upper, model.upper)
    ends = np.select([prices > 0, prices < 0], [lower, upper], 0.0)
    return math.fsum(prices * ends - FEASIBILITY * np.abs(prices) * np.maximum(1, np.abs(ends)))


def _margin(part: Part, cost: float) -> float:
    """An optimum is only as precise as the solver's tolerances."""
    return FEASIBILITY * (abs(cost) + float(np.abs(part.costs).max()))


def _cut(terms: dict[int, float], lower: float) -> Cut | None:
    return None if any(0 < abs(value) < _TINY for value in terms.values()) else Cut(terms, lower=lower)


def _terms(part: Part, coefficients: Floats) -> dict[int, float]:
    return {int(column): float(value) for column, value in zip(part.sums, coefficients, strict=True) if value}
