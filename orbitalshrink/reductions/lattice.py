"""Continuous columns that may as well be whole multiples of a unit, such as a load or a makespan."""

from dataclasses import replace

import numpy as np

from orbitalshrink.base.arrays import Bools, owners, scaled
from orbitalshrink.model.integers import integer_form
from orbitalshrink.model.model import Model
from orbitalshrink.model.propagation import stopping_sides
from orbitalshrink.model.reduction import Reduction

_MAX_MULTIPLE = 1e7  # On a finer lattice, engines could not tell neighbouring points apart.
_WIDENING = 1e-12  # Relative. A bound that is a multiple must not round to the next one after it is divided.


def on_a_lattice(model: Model) -> Reduction:
    """A load comes first, and then the makespan that rests on it."""
    return _one_round(model).then(_one_round)


def _one_round(model: Model) -> Reduction:
    """Move each column as its cost likes. If only rows of integer columns can stop it, it stops at a multiple.

    The same holds if one such row is an equation. The move keeps a solution feasible and makes it no worse,
    so some optimum lies on the lattice.
    """
    matrix, continuous = model.matrix, ~model.integer
    row, column = owners(matrix.indptr), matrix.indices
    continuous_in_row = np.bincount(row, continuous[column], model.rows)
    among_integers = continuous[column] & (continuous_in_row == 1)[row]

    # The entries whose rows can stop their column, and the side at which they do.
    side = stopping_sides(model)
    defines = among_integers & (model.row_lower == model.row_upper)[row]
    defined = np.bincount(column, defines, model.columns) > 0
    stops = np.where(defined[column], defines, np.isfinite(side))

    may_stop_anywhere = np.bincount(column, stops & ~among_integers, model.columns) > 0
    chosen = continuous & ~may_stop_anywhere
    if not chosen.any():
        return Reduction(model)
    stops &= chosen[column]

    # A column stops at (side - integer terms) / its entry, or at its bound. The unit must divide all of these.
    divisor = np.full(model.rows, np.inf)
    divisor[row[stops]] = matrix.data[stops]
    coefficients = (matrix.data / divisor[row])[~continuous[column]]
    sides = side[stops] / matrix.data[stops]
    falls = model.sense * model.costs >= 0
    bounds = np.where(falls, model.lower, model.upper)[chosen & ~defined]
    numbers = np.concatenate([coefficients, sides, bounds[np.isfinite(bounds)]])
    form = integer_form(np.unique(np.abs(numbers)))
    if form is None or not form.precise or form.integers.max(initial=0) > _MAX_MULTIPLE:
        return Reduction(model)
    return _counted_in(form.unit, model, chosen)


def _counted_in(unit: float, model: Model, chosen: Bools) -> Reduction:
    """Each chosen column becomes an integer number of units."""
    units = np.where(chosen, unit, 1.0)
    lower, upper = model.lower / units, model.upper / units
    counted = replace(
        model,
        matrix=scaled(model.matrix, columns=units),
        costs=model.costs * units,
        lower=np.where(chosen, lower - _WIDENING * np.abs(lower), lower),
        upper=np.where(chosen, upper + _WIDENING * np.abs(upper), upper),
        integer=model.integer | chosen,
    )
    return Reduction(counted, lambda values: values * units)
