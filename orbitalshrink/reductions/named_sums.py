"""Columns that only name a sum, such as `load = 3 x + 5 y` or a roll's waste."""

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Bools, Floats, Ints, owners, scaled
from orbitalshrink.model.model import Model
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.reductions.entries import count_in_column, count_in_row

_MOST_ROWS = 3  # Each of a name's rows gets the whole sum in its place.
_LARGEST = 1e6  # Sums of products of whole numbers up to this size are exact.


def without_named_sums(model: Model) -> Reduction:
    """The sum takes the name's place everywhere, and the name's bounds become the sides of its row."""
    entries = _defining_entries(model)
    if not len(entries):
        return Reduction(model)
    matrix = model.matrix
    rows, names, signs = owners(matrix.indptr)[entries], matrix.indices[entries], matrix.data[entries]
    others = np.delete(np.arange(model.columns), names)
    # A name is its constant plus its sum over the other columns.
    sums, constants = scaled(matrix[rows][:, others], rows=-signs), signs * model.row_lower[rows]

    kept = np.delete(np.arange(model.rows), rows)
    uses = matrix[kept][:, names]
    reduced = Model(
        sparse.vstack([matrix[kept][:, others] + uses @ sums, sums]),
        model.costs[others] + model.costs[names] @ sums,
        row_lower=np.append(model.row_lower[kept] - uses @ constants, model.lower[names] - constants),
        row_upper=np.append(model.row_upper[kept] - uses @ constants, model.upper[names] - constants),
        lower=model.lower[others],
        upper=model.upper[others],
        integer=model.integer[others],
        maximize=model.maximize,
        offset=model.offset + float(model.costs[names] @ constants),
    )

    def restore(other_values: Floats) -> Floats:
        values = np.zeros(model.columns)
        values[others], values[names] = other_values, constants + sums @ other_values
        return values

    return Reduction(reduced, restore)


def _defining_entries(model: Model) -> Ints:
    """Those of size 1, in the only equation of a column that is not binary, if that equation has just one such."""
    matrix = model.matrix
    row, column = owners(matrix.indptr), matrix.indices

    in_an_equation = ((model.row_lower == model.row_upper) & (np.diff(matrix.indptr) > 1))[row]
    is_two_valued = model.integer & (model.upper - model.lower <= 1)
    could_name = in_an_equation & (np.abs(matrix.data) == 1) & ~is_two_valued[column]
    could_name &= count_in_column(model, in_an_equation) == 1
    defines = could_name & (count_in_row(model, could_name) == 1) & (np.bincount(column)[column] <= _MOST_ROWS)

    # Only whole numbers are combined, so nothing is rounded.
    has_whole_sides = _is_whole(model.row_lower) & _is_whole(model.row_upper)
    whole_row = (count_in_row(model, ~_is_whole(matrix.data)) == 0) & has_whole_sides[row]
    defines &= (count_in_column(model, ~whole_row) == 0) & (_is_whole(model.lower) & _is_whole(model.upper))[column]
    defines &= (model.costs[column] == 0) | (count_in_row(model, ~_is_whole(model.costs)[column]) == 0)
    # An integer name must stay whole by itself.
    defines &= ~model.integer[column] | (count_in_row(model, ~model.integer[column]) == 0)
    return np.flatnonzero(defines)


def _is_whole(numbers: Floats) -> Bools:
    """Or infinite."""
    return np.asarray(np.isinf(numbers) | ((numbers == np.rint(numbers)) & (np.abs(numbers) <= _LARGEST)))
