"""Moving columns out of rows and into their sides, without losing a solution to rounding."""

from dataclasses import replace

import numpy as np

from orbitalshrink.base.arrays import Floats, Matrix, owners
from orbitalshrink.model.model import Model
from orbitalshrink.model.tolerances import EXACT_BELOW, ROUNDING

LAST_BITS = 4e-16  # The relative error of reading two numbers and subtracting them.


def substituted(model: Model, others: Matrix, lower: Floats, upper: Floats | None = None) -> Model:
    """What is left of the model's rows beside some `others`: columns that are not the model's, but in its rows.

    These have the values `lower`. Given `upper` too, each side takes them where they leave it the most room.
    """
    upper = lower if upper is None else upper
    at_lower = others.data * lower[others.indices]
    at_upper = others.data * upper[others.indices]
    row_upper = _room(model, model.row_upper, others, np.minimum(at_lower, at_upper))
    row_lower = -_room(model, -model.row_lower, others, -np.maximum(at_lower, at_upper))
    return replace(model, row_lower=row_lower, row_upper=row_upper)


def _room(model: Model, sides: Floats, others: Matrix, terms: Floats) -> Floats:
    """Upper sides less the terms of their rows, and wider by the error of that subtraction."""
    row = owners(others.indptr)

    def row_sums(numbers: np.ndarray) -> np.ndarray:
        return np.bincount(row, numbers, model.rows)

    taken = row_sums(np.abs(terms))
    has_fractions = (row_sums(terms != np.rint(terms)) > 0) | (sides != np.rint(sides))
    inexact = (has_fractions | (taken >= EXACT_BELOW)) & (taken > 0)
    error = _relative_errors(model) * np.where(inexact, np.abs(sides) + taken, 0.0)
    room: Floats = sides - row_sums(terms) + error
    return room


def _relative_errors(model: Model) -> Floats:
    """A row of integer columns will be rounded, and needs the room that `integer_rows` would have given it whole.

    Any other row is not, and its continuous columns would use up whatever room they get.
    """
    continuous = ~model.integer[model.matrix.indices]
    has_continuous = np.bincount(owners(model.matrix.indptr), continuous, model.rows) > 0
    return np.where(has_continuous, LAST_BITS, ROUNDING)
