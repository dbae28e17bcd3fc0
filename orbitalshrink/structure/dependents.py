"""Columns that only record what other columns have decided: "used", overtime, "both at this table"."""

import numpy as np

from orbitalshrink.base.arrays import Bools, owners
from orbitalshrink.model.model import Model
from orbitalshrink.model.propagation import stopping_sides
from orbitalshrink.structure.items import counting_rows

_ROUNDS = 3
_MOST = 0.98  # Of the integer columns. Beyond that they depend on each other in circles, and none counts.


def dependent_columns(model: Model) -> Bools:
    """The continuous columns, and the integer ones whose best value the others imply.

    A row holds a column if it keeps that from moving as its cost likes. An integer column is dependent if each such
    row holds no other, and has no continuous column that could move in its place.
    """
    matrix, continuous = model.matrix, ~model.integer
    if not model.linear:
        return continuous
    row, column = owners(matrix.indptr), matrix.indices
    holds = np.isfinite(stopping_sides(model))
    has_continuous = np.bincount(row, continuous[column], model.rows) > 0

    counting = counting_rows(model)
    is_choice = counting.counts & (counting.least > 0) & (np.diff(matrix.indptr) > 1)
    is_decided = np.bincount(column, is_choice[row], model.columns) > 0
    holds &= ~is_decided[column]
    dependent = continuous.copy()
    for _ in range(_ROUNDS):
        is_contested = has_continuous | (np.bincount(row, holds, model.rows) > 1)
        dependent |= ~is_decided & (np.bincount(column, holds & is_contested[row], model.columns) == 0)
        holds &= ~dependent[column]
    return continuous if dependent[model.integer].sum() > _MOST * model.integer.sum() else dependent
