"""From the numbers of a file to costs, a matrix and bounds."""

import logging
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Bools, Floats, Ints, Matrix
from orbitalshrink.model.terms import INFINITY

log = logging.getLogger(__name__)

_NEGLIGIBLE = 1e-12  # HiGHS drops these from the files that it reads, and from the models that it solves.


def added_up(entries: tuple[Ints, Ints, Floats], rows: int, columns: int) -> Matrix:
    row, column, values = entries
    return sparse.csr_array((values, (row.astype(np.int32), column.astype(np.int32))), shape=(rows, columns))


def costs_and_matrix(table: Matrix, objective: Ints, kept: Ints) -> tuple[Floats, Matrix]:
    """`objective` lists one row, or none."""
    matrix = table[kept]
    matrix.data[np.abs(matrix.data) <= _NEGLIGIBLE] = 0
    return table[objective].toarray().sum(axis=0), matrix


def binary_bounds(names: Sequence[str], lower: Floats, upper: Floats, binary: Bools) -> tuple[Floats, Floats]:
    """The bounds of an LP file, with those of its binary columns narrowed to 0 and 1, as in SCIP and Gurobi."""
    wider = binary & ((lower < 0) | ((upper > 1) & (upper < INFINITY)))
    if wider.any():
        name = names[int(wider.argmax())]
        log.warning("column %r is binary and has a bound beyond 0 or 1: it stays binary, unlike in some solvers", name)
    return np.where(binary, np.maximum(lower, 0), lower), np.where(binary, np.minimum(upper, 1), upper)
