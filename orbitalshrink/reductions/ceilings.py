"""Upper bounds for columns such as overtime, of which there is never a need for more than a certain amount."""

from dataclasses import replace

import numpy as np

from orbitalshrink.base.arrays import owners
from orbitalshrink.model.model import Model
from orbitalshrink.model.propagation import Propagator, tightened


def with_ceilings(model: Model) -> Model:
    """Once the rows that a column helps hold whatever the others are, more of it can only cost."""
    if not (open_ := np.isinf(model.upper) & np.isfinite(model.lower) & (model.sense * model.costs >= 0)).any():
        return model
    bounded, matrix = tightened(model, 2) or model, model.matrix
    row, column, rising = owners(matrix.indptr), matrix.indices, matrix.data > 0
    least, most = Propagator(matrix, model.integer).activities(bounded.lower, bounded.upper)
    with np.errstate(invalid="ignore"):
        lack = np.where(rising, (model.row_lower - least)[row], (most - model.row_upper)[row])
    helps = np.isfinite(np.where(rising, model.row_lower[row], model.row_upper[row]))
    needed = np.zeros(model.columns)
    np.maximum.at(
        needed, column[helps], np.nan_to_num(lack[helps], nan=np.inf, posinf=np.inf) / abs(matrix.data[helps])
    )
    ceilings = np.ceil(bounded.lower + needed * (1 + 1e-9))
    return replace(model, upper=np.where(open_ & np.isinf(bounded.upper) & (ceilings < 1e9), ceilings, model.upper))
