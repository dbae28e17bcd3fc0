"""Demand rows, where too much can always be taken back."""

from dataclasses import replace

import numpy as np

from orbitalshrink.base.arrays import Bools, owners, row_maxima, scaled
from orbitalshrink.model.integer_rows import integer_rows
from orbitalshrink.model.model import Model
from orbitalshrink.model.propagation import binding_sides


def demand_rows(model: Model) -> Bools:
    """Rows that ask for a sum of integer columns, which nothing else, neither a row nor a cost, keeps from falling."""
    matrix, (lower, upper) = model.matrix, binding_sides(model)
    row, column = owners(matrix.indptr), matrix.indices
    holds_up = np.isfinite(np.where(matrix.data > 0, lower[row], upper[row]))
    free = model.integer & (model.sense * model.costs >= 0) & (np.bincount(column, holds_up, model.columns) == 1)
    even = row_maxima(matrix.indptr, matrix.data) == -row_maxima(matrix.indptr, -matrix.data, 1.0)
    demands: Bools = even & (np.bincount(row, ~(holds_up & free[column]), model.rows) == 0)
    return demands


def with_demands_met_exactly(model: Model) -> Model:
    """Any solution can drop its surplus. Without surplus, the master has far fewer points."""
    demands = demand_rows(model)
    if not (demands := demands & (model.row_lower < model.row_upper)).any():
        return model
    rows = integer_rows(replace(model, matrix=scaled(model.matrix, rows=demands)))
    unit = row_maxima(model.matrix.indptr, model.matrix.data)
    sides = np.abs(unit) * np.where(demands, np.where(unit > 0, rows.lower, rows.upper), 0)
    demands &= rows.lower <= rows.upper
    return replace(
        model, row_lower=np.where(demands, sides, model.row_lower), row_upper=np.where(demands, sides, model.row_upper)
    )
