"""Continuous columns that may as well be whole multiples of a unit, such as a load or a makespan."""

from dataclasses import replace

import numpy as np

from orbitalshrink.base.arrays import owners, scaled
from orbitalshrink.model.integers import integer_form
from orbitalshrink.model.model import Model
from orbitalshrink.model.reduction import Reduction

_MAX_MULTIPLE = 1e7


def on_a_lattice(model: Model) -> Reduction:
    """A load comes first, and then the makespan that rests on it."""
    return _one_round(model).then(_one_round)


def _one_round(model: Model) -> Reduction:
    """Move each column as its cost likes. If only rows of integer columns can stop it, it stops at a multiple.

    The same holds if one such row is an equation.
    """
    matrix, continuous = model.matrix, ~model.integer
    row, column = owners(matrix.indptr), matrix.indices
    alone = continuous[column] & (np.bincount(row, continuous[column], model.rows) == 1)[row]
    falls = model.sense * model.costs >= 0
    side = np.where((matrix.data > 0) == falls[column], model.row_lower[row], model.row_upper[row])
    defines = alone & (model.row_lower == model.row_upper)[row]
    defined = np.bincount(column, defines, model.columns) > 0
    stops = np.where(defined[column], defines, np.isfinite(side))
    chosen = continuous & (np.bincount(column, stops & ~alone, model.columns) == 0)
    if not chosen.any():
        return Reduction(model)
    stops &= chosen[column]
    divisor = np.full(model.rows, np.inf)
    divisor[row[stops]] = matrix.data[stops]
    end = np.where(falls, model.lower, model.upper)[chosen & ~defined]
    numbers = [
        (matrix.data / divisor[row])[~continuous[column]],
        side[stops] / matrix.data[stops],
        end[np.isfinite(end)],
    ]
    form = integer_form(np.unique(np.abs(np.concatenate(numbers))))
    if form is None or not form.precise or form.integers.max(initial=0) > _MAX_MULTIPLE:
        return Reduction(model)
    units = np.where(chosen, form.unit, 1.0)
    lower, upper = (limit / units for limit in (model.lower, model.upper))
    whole = replace(
        model,
        matrix=scaled(matrix, columns=units),
        costs=model.costs * units,
        lower=np.where(chosen, lower - 1e-12 * np.abs(lower), lower),
        upper=np.where(chosen, upper + 1e-12 * np.abs(upper), upper),
        integer=model.integer | chosen,
    )
    return Reduction(whole, lambda values: values * units)
