"""What the two ways of substituting a column ask of a matrix's entries."""

import numpy as np

from orbitalshrink.base.arrays import Bools, Ints, owners
from orbitalshrink.model.model import Model


def count_in_row(model: Model, marked: Bools) -> Ints:
    """For each entry, how many entries of its row are marked."""
    row = owners(model.matrix.indptr)
    return np.bincount(row, marked, model.rows)[row]


def count_in_column(model: Model, marked: Bools) -> Ints:
    """For each entry, how many entries of its column are marked."""
    column = model.matrix.indices
    return np.bincount(column, marked, model.columns)[column]
