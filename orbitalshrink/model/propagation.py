"""What rows and bounds imply for each other."""

from dataclasses import replace

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats, Matrix, owners
from orbitalshrink.model.model import Model
from orbitalshrink.model.tolerances import PRINTING, ROUNDING

_SLACK = 2 * PRINTING  # Rows may be off by this share of their terms, as in the solution check.
_LARGEST_BOUND = 1e15  # An implied bound beyond this is of no use to an engine.


class Propagator:
    """Works on each row twice: as it is with its upper side, and negated with its lower side."""

    def __init__(self, matrix: Matrix, integer: Bools, is_sharp: bool = False) -> None:
        """If it `is_sharp`, the bounds of continuous columns allow only for rounding, and not for a row's tolerance."""
        rows = matrix.shape[0]
        row = owners(matrix.indptr)
        self._integer = integer
        self._height = 2 * rows
        self._row = np.append(row, row + rows)
        self._column = np.tile(matrix.indices, 2)
        self._value = np.append(matrix.data, -matrix.data)
        self._rising = self._value > 0
        self._spared = (1 - ROUNDING / _SLACK) * ~integer[self._column] if is_sharp else None

    def activities(self, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        """The least and the most that each row can be."""
        least, negated_most = self._sums(self._least_terms(lower, upper)).reshape(2, -1)
        return least, -negated_most

    def tighten(
        self, row_lower: Floats, row_upper: Floats, lower: Floats, upper: Floats
    ) -> tuple[Floats, Floats] | None:
        """One round of implied bounds. None if the rows cannot hold.

        No term can be more than its row's side less the least of the other terms.
        """
        row, column, rising = self._row, self._column, self._rising
        terms = self._least_terms(lower, upper)
        endless = np.isinf(terms)
        terms[endless] = 0
        sides = np.append(row_upper, -row_lower)
        slack = _SLACK * (1 + np.abs(sides) + self._sums(np.abs(terms)))  # It also covers the error of the sums.
        room = sides - self._sums(terms) + slack
        endless_terms = self._sums(endless)
        another_is_endless = endless_terms[row] > endless
        limits = np.where(another_is_endless, np.inf, room[row] + terms) / self._value
        if self._spared is not None:
            limits -= self._spared * np.where(np.isfinite(slack), slack, 0)[row] / self._value

        lower, upper = lower.copy(), upper.copy()
        np.minimum.at(upper, column[rising], limits[rising])
        np.maximum.at(lower, column[~rising], limits[~rising])
        lower = np.where(self._integer, np.ceil(lower), lower)
        upper = np.where(self._integer, np.floor(upper), upper)
        if (lower > upper).any() or (room[endless_terms == 0] < 0).any():
            return None
        return lower, upper

    def _least_terms(self, lower: Floats, upper: Floats) -> Floats:
        return self._value * np.where(self._rising, lower[self._column], upper[self._column])

    def _sums(self, terms: np.ndarray) -> Floats:
        return np.bincount(self._row, terms, self._height).astype(np.float64, copy=False)


def tightened(model: Model, rounds: int = 3) -> Model | None:
    """The model with the bounds that its rows imply for its integer columns. None if that shows it infeasible."""
    propagator = Propagator(model.matrix, model.integer)
    lower, upper = model.lower, model.upper
    for _ in range(rounds):
        bounds = propagator.tighten(model.row_lower, model.row_upper, lower, upper)
        if bounds is None:
            return None
        lower, upper = bounds
    moderate = model.integer & (np.maximum(lower, -upper) < _LARGEST_BOUND)
    return replace(model, lower=np.where(moderate, lower, model.lower), upper=np.where(moderate, upper, model.upper))


def binding_sides(model: Model) -> tuple[Floats, Floats]:
    """The rows' sides, with those that the bounds already ensure made infinite."""
    least, most = Propagator(model.matrix, model.integer).activities(model.lower, model.upper)
    return (
        np.where(least >= model.row_lower, -np.inf, model.row_lower),
        np.where(most <= model.row_upper, np.inf, model.row_upper),
    )


def stopping_sides(model: Model) -> Floats:
    """For each entry, the side that its row nears when its column moves as its cost likes. Without a cost it falls."""
    matrix, row = model.matrix, owners(model.matrix.indptr)
    falls = model.sense * model.costs >= 0
    lowers_its_row = (matrix.data > 0) == falls[matrix.indices]
    return np.where(lowers_its_row, model.row_lower[row], model.row_upper[row])
