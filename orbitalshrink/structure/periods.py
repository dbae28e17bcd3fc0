"""The order of a block's periods, from its matrix alone: an order of the columns in which most rows are short."""

import numpy as np

from orbitalshrink.base.arrays import Floats, Ints, Matrix, components, members, row_maxima
from orbitalshrink.search.work import spend

_ROUNDS = 2
_WORK_A_ROUND, _WORK_A_COLUMN_CUBED = 3e-4, 4e-10  # Seconds, for the work clock.


def spans_in(order: Ints, matrix: Matrix) -> Floats:
    """How many places each row takes, from its first column to its last."""
    places = np.argsort(order)[matrix.indices]
    return row_maxima(matrix.indptr, places) + row_maxima(matrix.indptr, -places) + 1


def order_of_periods(matrix: Matrix) -> Ints:
    """Columns are sorted by the second eigenvector of the graph in which each row ties its columns together.

    A row over the whole horizon would fold that line. So a row counts less the more columns it has, and in later
    rounds the longer its span was.
    """
    holds = 1.0 * (matrix.toarray() != 0)
    lengths = np.maximum(1, holds.sum(axis=1))
    orders = [_by_eigenvector(_ties(holds, 1 / lengths**2))]
    for _ in range(_ROUNDS):
        orders.append(_by_eigenvector(_ties(holds, 1 / (lengths * spans_in(orders[-1], matrix) ** 3))))
    return min(orders, key=lambda order: float(np.sqrt(spans_in(order, matrix)).sum()))


def _ties(holds: Floats, weights: Floats) -> Floats:
    ties = (holds.T * weights) @ holds
    np.fill_diagonal(ties, 0)
    return ties


def _by_eigenvector(ties: Floats) -> Ints:
    """Parts that nothing ties together follow each other."""
    spend(_WORK_A_ROUND + _WORK_A_COLUMN_CUBED * len(ties) ** 3)
    parts = []
    for part in members(np.unique(components(len(ties), *np.nonzero(ties)), return_inverse=True)[1]):
        if len(part) > 2:
            own = ties[np.ix_(part, part)]
            scale = 1 / np.sqrt(own.sum(axis=1))  # So that a weakly tied column goes with its neighbours.
            vector = scale * np.linalg.eigh(own * np.outer(scale, scale))[1][:, -2]
            part = part[np.argsort(vector, kind="stable")]
        parts.append(part)
    return np.concatenate(parts)
