"""Moving columns that lie far from 0 towards it."""

import math
from dataclasses import replace

import numpy as np

from orbitalshrink.model.model import Model
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.model.substitution import substituted

_FAR = 1e4
_FARTHEST = 1e15  # Beyond this, a side or the offset might come to count as infinite.


def near_the_origin(model: Model) -> Reduction:
    """Engines' tolerances are relative to a row's side, which far integer or fixed columns inflate."""
    nearest = np.clip(0, model.lower, model.upper)
    shifts = np.where((model.integer | (model.lower == model.upper)) & (np.abs(nearest) >= _FAR), nearest, 0.0)
    if not (model.linear and shifts.any()):
        return Reduction(model)
    if max(np.abs(model.costs) @ np.abs(shifts), (abs(model.matrix) @ np.abs(shifts)).max(initial=0)) > _FARTHEST:
        return Reduction(model)
    offset = math.fsum([model.offset, *(model.costs * shifts).tolist()])
    moved = substituted(model, model.matrix, shifts)
    moved = replace(moved, lower=model.lower - shifts, upper=model.upper - shifts, offset=offset)
    return Reduction(moved, lambda values: values + shifts)
