"""Upper bounds for columns such as overtime, of which there is never a need for more than a certain amount."""

from dataclasses import replace

import numpy as np

from orbitalshrink.base.arrays import Floats, owners
from orbitalshrink.model.model import Model
from orbitalshrink.model.propagation import Propagator, tightened

_PROPAGATION_ROUNDS = 2
_HEADROOM = 1e-9  # Relative. A ceiling that is too high is still valid, so rounding errors are pushed upwards.
_HIGHEST_CEILING = 1e9  # A higher one would only harm the model's scaling.


def with_ceilings(model: Model) -> Model:
    """Once the rows that a column helps hold whatever the others are, more of it can only cost.

    Lowering it to that amount keeps those rows, eases all others and costs nothing, so an optimum remains.
    """
    never_gains = model.sense * model.costs >= 0
    candidates = np.isinf(model.upper) & np.isfinite(model.lower) & never_gains
    if not candidates.any():
        return model
    bounded = tightened(model, _PROPAGATION_ROUNDS) or model
    ceilings = np.ceil(np.where(candidates, bounded.lower, 0) + _most_needed(model, bounded) * (1 + _HEADROOM))
    capped = candidates & np.isinf(bounded.upper) & (ceilings < _HIGHEST_CEILING)
    return replace(model, upper=np.where(capped, ceilings, model.upper))


def _most_needed(model: Model, bounded: Model) -> Floats:
    """How far above its lower bound each column must be to satisfy the rows that it helps, in the worst case."""
    matrix = model.matrix
    row, column = owners(matrix.indptr), matrix.indices
    positive = matrix.data > 0
    helps = np.isfinite(np.where(positive, model.row_lower[row], model.row_upper[row]))

    least, most = Propagator(matrix, model.integer).activities(bounded.lower, bounded.upper)
    with np.errstate(invalid="ignore"):
        shortfall = np.where(positive, (model.row_lower - least)[row], (most - model.row_upper)[row])
    shortfall = np.nan_to_num(shortfall[helps], nan=np.inf, posinf=np.inf)

    needed = np.zeros(model.columns)
    np.maximum.at(needed, column[helps], shortfall / abs(matrix.data[helps]))
    return needed
