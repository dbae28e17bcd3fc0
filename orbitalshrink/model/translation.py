"""Moving columns that lie far from 0 towards it, and large constants into the sides."""

import math
from dataclasses import replace

import numpy as np

from orbitalshrink.base.arrays import scaled
from orbitalshrink.model.model import Model
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.model.substitution import substituted

_FAR = 1e4
_FARTHEST = 1e15  # Beyond this, a side or the offset might come to count as infinite.


def near_the_origin(model: Model) -> Reduction:
    """Engines' tolerances are relative to a row's side, which far integer or fixed columns inflate."""
    matrix, is_fixed = model.matrix, model.lower == model.upper
    nearest = np.clip(0, model.lower, model.upper)
    has_large_entry = np.bincount(matrix.indices, np.abs(matrix.data) >= _FAR, model.columns) > 0
    is_moved = ((model.integer | is_fixed) & (np.abs(nearest) >= _FAR)) | (is_fixed & has_large_entry)
    shifts = np.where(is_moved, nearest, 0.0)
    if not (model.linear and is_moved.any()):
        return Reduction(model)
    if max(np.abs(model.costs) @ np.abs(shifts), (abs(model.matrix) @ np.abs(shifts)).max(initial=0)) > _FARTHEST:
        return Reduction(model)
    offset = math.fsum([model.offset, *(model.costs * shifts).tolist()])
    moved = substituted(model, model.matrix, shifts)
    rest = scaled(matrix, columns=1.0 * ~(is_moved & is_fixed))  # A column that is fixed at 0 needs no entries.
    moved = replace(moved, matrix=rest, lower=model.lower - shifts, upper=model.upper - shifts, offset=offset)
    return Reduction(moved, lambda values: values + shifts)
