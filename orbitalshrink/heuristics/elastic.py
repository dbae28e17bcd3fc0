"""A model whose solutions are on the way to one of another: rows that are not met yet have a costly slack."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Floats, owners
from orbitalshrink.model.model import Model


@dataclass(frozen=True, eq=False)
class Elastic:
    """The `model` has the other's columns, and then the slacks. `start` solves it, and so does the other at cost 0."""

    model: Model
    start: Floats


def elastic_around(model: Model, values: Floats) -> Elastic:
    """Rows that the `values` meet stay hard. From all zeros, blocks thus stay whole while they are filled."""
    matrix = model.matrix
    activity = np.asarray(matrix @ values)
    shortfall = np.clip(activity, model.row_lower, model.row_upper) - activity
    rows = np.flatnonzero(shortfall)
    slacks = sparse.csr_array((np.sign(shortfall[rows]), (rows, np.arange(len(rows)))), (model.rows, len(rows)))
    sizes = np.abs(shortfall[rows])

    is_fractional = ~model.integer[matrix.indices] | (matrix.data != np.rint(matrix.data))
    has_fractions = np.bincount(owners(matrix.indptr), is_fractional, model.rows)[rows] > 0
    stretched = Model(
        sparse.hstack([matrix, slacks]),
        np.append(np.zeros(model.columns), np.ones(len(rows))),
        row_lower=model.row_lower,
        row_upper=model.row_upper,
        lower=np.append(model.lower, np.zeros(len(rows))),
        upper=np.append(model.upper, sizes),
        integer=np.append(model.integer, ~has_fractions & (sizes == np.rint(sizes))),
    )
    return Elastic(stretched, np.append(values, sizes))
