"""Demand rows, where too much can always be taken back."""

from dataclasses import replace

import numpy as np

from orbitalshrink.base.arrays import row_maxima, scaled
from orbitalshrink.model.integer_rows import integer_rows
from orbitalshrink.model.model import Model
from orbitalshrink.structure.items import demand_rows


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
