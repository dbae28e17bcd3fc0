"""A light presolve. Each step treats like columns and rows alike, so it keeps all symmetry and may uncover more.

A step that would show the model infeasible is left out: that verdict is an engine's, with its tolerances.
"""

import math
from dataclasses import replace

import numpy as np

from orbitalshrink.base.arrays import classes, first_members, owners, scaled
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import without_rows
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.model.restriction import with_columns_fixed
from orbitalshrink.model.tolerances import NEARLY_WHOLE, ROUNDING
from orbitalshrink.reductions.named_sums import without_named_sums

_ROUNDS = 3
_LARGEST = 1e15  # No step makes a bound or a side beyond this, where it would soon count as infinite.


def presolved(model: Model) -> Reduction:
    """Its model is the given one if nothing could be done."""
    reduction = Reduction(model)
    for _ in range(_ROUNDS if model.linear else 0):
        before = reduction.model
        for step in (_without_singleton_rows, _without_fixed_columns, without_duplicate_rows, without_named_sums):
            reduction = reduction.then(step)
        if reduction.model is before:
            break
    return reduction


def _without_singleton_rows(model: Model) -> Reduction:
    """Each becomes a bound."""
    matrix = model.matrix
    is_singleton = np.diff(matrix.indptr) == 1
    if not is_singleton.any():
        return Reduction(model)
    entry = matrix.indptr[:-1][is_singleton]
    column = matrix.indices[entry]
    sides = np.array([model.row_lower[is_singleton], model.row_upper[is_singleton]])
    least, most = limits = np.sort(sides / matrix.data[entry], axis=0)
    if np.abs(limits[np.isfinite(limits)]).max(initial=0) > _LARGEST or (sides[0] > sides[1]).any():
        return Reduction(model)
    # An integer column's bound is rounded, with room for the error of the division and of the side.
    error = ROUNDING * np.minimum(np.abs(limits), _LARGEST) + NEARLY_WHOLE / np.maximum(1, abs(matrix.data[entry]))
    is_integer = model.integer[column]
    lower, upper = model.lower.copy(), model.upper.copy()
    np.maximum.at(lower, column, np.where(is_integer, np.ceil(least - error[0]), least))
    np.minimum.at(upper, column, np.where(is_integer, np.floor(most + error[1]), most))
    bounded = replace(without_rows(model, is_singleton), lower=lower, upper=upper)
    return Reduction(bounded if (bounded.lower <= bounded.upper).all() else model)


def _without_fixed_columns(model: Model) -> Reduction:
    is_fixed = model.lower == model.upper
    if not is_fixed.any() or is_fixed.all():
        return Reduction(model)
    values = np.where(is_fixed, model.lower, 0.0)
    activity = model.matrix @ values
    is_emptied = np.bincount(owners(model.matrix.indptr), ~is_fixed[model.matrix.indices], model.rows) == 0
    is_broken = is_emptied & ((activity < model.row_lower) | (activity > model.row_upper))
    if is_broken.any() or np.abs(model.matrix.data * values[model.matrix.indices]).sum() > _LARGEST:
        return Reduction(model)
    rest = with_columns_fixed(model, is_fixed, values)
    offset = math.fsum([model.offset, *(model.costs * values)[is_fixed].tolist()])
    return Reduction(replace(rest.model, offset=offset), rest.restore)


def without_duplicate_rows(model: Model) -> Reduction:
    """Rows with the same entries, or their negatives, become one with the tightest sides."""
    matrix, filled = model.matrix, np.diff(model.matrix.indptr) > 0
    signs = np.ones(model.rows)
    signs[filled] = np.sign(matrix.data[matrix.indptr[:-1][filled]])
    matrix = scaled(matrix, rows=signs)
    which = classes(np.asarray(matrix @ np.random.default_rng(0).random(model.columns)))
    kept = first_members(which)
    if len(kept) == model.rows or (matrix[kept[which]] - matrix).count_nonzero():
        return Reduction(model)
    least, most = np.sort([signs * model.row_lower, signs * model.row_upper], axis=0)
    lower, upper = least[kept], most[kept]
    np.maximum.at(lower, which, least)
    np.minimum.at(upper, which, most)
    if (lower > upper).any() or (model.row_lower > model.row_upper).any():
        return Reduction(model)
    names = tuple(model.row_names[row] for row in kept)
    return Reduction(replace(model, matrix=matrix[kept], row_lower=lower, row_upper=upper, row_names=names))
