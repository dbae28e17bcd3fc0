"""All rows of a model in whole numbers."""

from dataclasses import dataclass

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats, Matrix, owners, row_maxima
from orbitalshrink.model.integers import integer_form
from orbitalshrink.model.model import Model, reach_of
from orbitalshrink.model.tolerances import NEARLY_WHOLE, ROUNDING

_FINEST = 1e12  # A row without a common unit is scaled to this size and rounded.


@dataclass(frozen=True)
class IntegerRows:
    """Every integer point of the model satisfies these rows. The `exact` ones admit no others."""

    matrix: Matrix
    lower: Floats
    upper: Floats
    exact: Bools


def integer_rows(model: Model) -> IntegerRows:
    matrix = model.matrix
    row, sizes = owners(matrix.indptr), np.abs(matrix.data)
    # Most rows are whole as they stand, or multiples of their smallest coefficient.
    whole = np.bincount(row, sizes != np.rint(sizes), model.rows) == 0
    units, errors = -row_maxima(matrix.indptr, -sizes, -1.0), np.where(whole, 0.0, ROUNDING)
    multiples = sizes / units[row]
    other = np.bincount(row, np.abs(multiples - np.rint(multiples)) > errors[row] * multiples, model.rows) > 0
    exact, largest = np.ones(model.rows, dtype=bool), row_maxima(matrix.indptr, sizes)
    for at in np.flatnonzero(other | (largest > 1e9 * units)):
        form = integer_form(matrix.data[matrix.indptr[at] : matrix.indptr[at + 1]])
        units[at], errors[at], exact[at] = (form.unit, form.error, True) if form else (largest[at] / _FINEST, 0, False)
    integers = matrix.copy()
    integers.data = np.rint(matrix.data / units[row])
    reach = reach_of(model)
    rounded_off = np.where(exact, 0, np.bincount(row, reach[matrix.indices], model.rows))

    cancelled = _cancelled_error(model, integers, units, errors)
    exact &= cancelled < 0.5

    def at_most(sides: Floats) -> Floats:
        quotients = sides / units
        slack = errors * np.minimum(np.abs(quotients), 1e300) + NEARLY_WHOLE / np.maximum(1, units)
        limits: Floats = np.floor(quotients + slack + rounded_off + cancelled)
        return limits

    return IntegerRows(integers, -at_most(-model.row_lower), at_most(model.row_upper), exact)


def _cancelled_error(model: Model, integers: Matrix, units: Floats, errors: Floats) -> Floats:
    """How many units each row may be off where large terms of both signs cancel.

    The entries are only nearly multiples of their unit. A row's error grows with the size of its terms, and its side
    accounts for that only as far as they have one sign.
    """
    if not errors.any():
        return np.zeros(model.rows)
    matrix, row = model.matrix, owners(model.matrix.indptr)
    multiples = matrix.data / units[row]
    deviations = row_maxima(matrix.indptr, np.abs(1 - integers.data / multiples))
    at_bounds = multiples * model.lower[matrix.indices], multiples * model.upper[matrix.indices]
    positive = np.bincount(row, np.maximum(np.maximum(*at_bounds), 0), model.rows)
    negative = np.bincount(row, np.maximum(-np.minimum(*at_bounds), 0), model.rows)
    cancelling = np.minimum(positive, negative)
    # Entries that agree to 15 digits are taken as meant, or no row with two unbounded columns could be rounded.
    matters = (errors > 0) & (deviations > 0) & (np.isfinite(cancelling) | (errors > ROUNDING))
    return 2 * deviations * np.where(matters, cancelling, 0.0)
