"""Giving a binary to a sum that several rows share, such as "this team plays at home" over all of its guests.

Clause learning can then branch on the sum and learn about it, where it would otherwise try each term in turn.
"""

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Matrix, classes, first_members, owners
from orbitalshrink.model.model import Model
from orbitalshrink.model.reduction import Reduction

_FEWEST_TERMS = 3
_MOST_PRODUCTS = 5_000_000  # Pairs of entries in one column.


def with_shared_sums(model: Model) -> Reduction:
    """The same solutions, with the sums' columns after the model's."""
    if (sums := _parts_of_choices(model)) is None:
        return Reduction(model)
    matrix, count, sizes = model.matrix, sums.shape[0], np.diff(sums.indptr)

    # A row holds a sum if it has all of its terms, with one entry. A row in which two of them overlap stays as it is.
    overlaps = sparse.coo_array(_ones(matrix) @ sums.T)
    row, held = (each[overlaps.data == sizes[overlaps.col]] for each in (overlaps.row, overlaps.col))
    terms = sparse.csr_array(matrix[row].multiply(sums[held]))
    entry = terms.data[terms.indptr[:-1]]
    is_even = np.bincount(owners(terms.indptr), terms.data != entry[owners(terms.indptr)], len(row)) == 0
    uses = sparse.csr_array((entry[is_even], (row[is_even], held[is_even])), (model.rows, count))
    is_clear = (_ones(uses) @ sums).max(axis=1).toarray() <= 1
    uses = sparse.csr_array(sparse.diags_array(1.0 * is_clear) @ uses)

    named = Model(
        sparse.vstack([sparse.hstack([matrix - uses @ sums, uses]), sparse.hstack([sums, -sparse.eye_array(count)])]),
        np.append(model.costs, np.zeros(count)),
        row_lower=np.append(model.row_lower, np.zeros(count)),
        row_upper=np.append(model.row_upper, np.zeros(count)),
        lower=np.append(model.lower, np.zeros(count)),
        upper=np.append(model.upper, np.ones(count)),
        integer=np.append(model.integer, np.ones(count, dtype=bool)),
        maximize=model.maximize,
        offset=model.offset,
    )
    return Reduction(named, lambda values: values[: model.columns])


def _ones(matrix: Matrix) -> Matrix:
    return sparse.csr_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr), matrix.shape)


def _parts_of_choices(model: Model) -> "Matrix | None":
    """A line of ones for each part that another row has of a row "exactly one of these". Such a part is 0 or 1."""
    matrix, row = model.matrix, owners(model.matrix.indptr)
    is_plain = (matrix.data == 1) & (model.integer & (model.lower >= 0))[matrix.indices]
    is_choice = (np.bincount(row, ~is_plain, model.rows) == 0) & (model.row_lower == 1) & (model.row_upper == 1)
    choices, ones = matrix[is_choice], _ones(matrix)
    if choices.sum(axis=0) @ ones.sum(axis=0) > _MOST_PRODUCTS:
        return None
    shared = sparse.coo_array(choices @ ones.T)
    is_part = (shared.data >= _FEWEST_TERMS) & (shared.data < np.diff(choices.indptr)[shared.row])
    if not is_part.any():
        return None
    parts = sparse.csr_array(choices[shared.row[is_part]].multiply(ones[shared.col[is_part]]))
    hashes = parts @ np.random.default_rng(0).integers(1, 2**36, model.columns)
    return parts[first_members(classes(hashes))]
