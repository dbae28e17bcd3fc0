"""Demand rows, where too much can always be taken back."""

from dataclasses import replace

import numpy as np

from orbitalshrink.base.arrays import row_maxima, scaled
from orbitalshrink.model.integer_rows import integer_rows
from orbitalshrink.model.model import Model
from orbitalshrink.structure.items import demand_rows


def with_demands_met_exactly(model: Model) -> Model:
    """Any solution can drop its surplus. Without surplus, the master has far fewer points."""
    demands = demand_rows(model) & (model.row_lower < model.row_upper)
    if not demands.any():
        return model
    # A demand row counts copies of an item, each with the same coefficient, so its side rounds to a whole count.
    counts = integer_rows(replace(model, matrix=scaled(model.matrix, rows=demands)))
    coefficient = row_maxima(model.matrix.indptr, model.matrix.data)
    demanded = np.where(coefficient > 0, counts.lower, counts.upper)
    sides = np.abs(coefficient) * np.where(demands, demanded, 0)
    demands &= counts.lower <= counts.upper  # A row that no count satisfies must stay infeasible.
    row_lower = np.where(demands, sides, model.row_lower)
    row_upper = np.where(demands, sides, model.row_upper)
    return replace(model, row_lower=row_lower, row_upper=row_upper)
