"""Which columns have to do with each other."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from orbitalshrink.base.arrays import Ints, Matrix, owners
from orbitalshrink.model.model import Model


def incidence_of(model: Model) -> Matrix:
    """A line of ones for each row, each other constraint and each product of the objective."""
    lines: list[Ints] = [np.unique(constraint.columns) for constraint in model.constraints]
    products, first_product = model.products, model.rows + len(lines)
    rows: list[Ints] = [
        owners(model.matrix.indptr),
        model.rows + np.repeat(np.arange(len(lines)), [len(line) for line in lines]),
        first_product + np.tile(np.arange(len(products)), 2),
    ]
    columns: list[NDArray[np.integer]] = [model.matrix.indices, *lines, products.first, products.second]
    shape = first_product + len(products), model.columns
    return ones_at(np.concatenate(rows).astype(np.int64), np.concatenate(columns), shape)


def ones_at(rows: Ints, columns: Ints, shape: tuple[int, int]) -> Matrix:
    """A place that is named twice has a 1 too."""
    matrix: Matrix = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=shape)
    matrix.data[:] = 1
    return matrix
