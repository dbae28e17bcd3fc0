"""Equations that define a column: a load, a waste, one of two deviations. Without them, only inequalities are left."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from orbitalshrink.base.arrays import Floats, Ints, Matrix, first_members, owners, scaled
from orbitalshrink.model.model import Model, in_constraints
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.model.substitution import LAST_BITS
from orbitalshrink.model.terms import Terms
from orbitalshrink.model.tolerances import EXACT_BELOW, NEARLY_WHOLE
from orbitalshrink.reductions.entries import count_in_column, count_in_row

_ROUNDS = 3  # A load, a deviation from it, and a total of those.
_MOST_GROWTH = 4  # Of the nonzeros.
_CANCELLED = 1e-14  # A sum this small beside its terms is their rounding error.


def without_definitions(model: Model) -> Reduction:
    """A defined column stays, fixed at 0 and in no row, so all columns keep their numbers. So do the rows."""
    reduction = Reduction(model)
    for _ in range(_ROUNDS):
        before = reduction.model
        if (reduction := reduction.then(_one_round)).model is before:
            break
    return reduction


def _one_round(model: Model) -> Reduction:
    """The definition takes the column's place everywhere, and the column's bounds become the sides of its row."""
    matrix, entries = model.matrix, _defining_entries(model)
    rows, defined = owners(matrix.indptr)[entries], matrix.indices[entries].astype(np.int64)
    pivots = matrix.data[entries]
    degrees = np.bincount(matrix.indices, minlength=model.columns)
    if not len(rows) or degrees[defined] @ np.diff(matrix.indptr)[rows] > _MOST_GROWTH * matrix.nnz:
        return Reduction(model)

    # The old values are `change @ new + constants`.
    is_kept = np.ones(model.columns, dtype=bool)
    is_kept[defined] = False
    sums = scaled(matrix[rows], rows=-1 / pivots, columns=is_kept)
    change = sparse.diags_array(1.0 * is_kept).tocsr() + _picking(defined, model.columns).T.tocsr() @ sums
    constants = np.zeros(model.columns)
    constants[defined] = model.row_lower[rows] / pivots

    # A defining row first becomes the column alone, between its bounds.
    is_other = np.ones(model.rows, dtype=bool)
    is_other[rows] = False
    stated = scaled(matrix, rows=is_other) + _picking(rows, model.rows).T.tocsr() @ _picking(defined, model.columns)
    row_lower, row_upper = model.row_lower.copy(), model.row_upper.copy()
    row_lower[rows], row_upper[rows] = model.lower[defined], model.upper[defined]
    costs, products, offset = _objective(model, change, constants)
    reduced = replace(
        model,
        matrix=_product(stated, change),
        row_lower=-_room_beside(-row_lower, stated, -constants),
        row_upper=_room_beside(row_upper, stated, constants),
        lower=np.where(is_kept, model.lower, 0),
        upper=np.where(is_kept, model.upper, 0),
        costs=costs,
        products=products,
        offset=offset,
    )
    return Reduction(reduced, lambda values: change @ values + constants)


def _room_beside(sides: Floats, matrix: Matrix, constants: Floats) -> Floats:
    """Upper sides less the constants in their rows. Where large decimals cancel, they are wider by the error of that.

    `substituted` allows for the smallest error too, after which an equation could define nothing in the next round.
    """
    taken = abs(matrix) @ np.abs(constants)
    terms = matrix.data * constants[matrix.indices]
    has_fractions = np.bincount(owners(matrix.indptr), terms != np.rint(terms), len(sides)) > 0
    is_inexact = has_fractions | (sides != np.rint(sides)) | (taken >= EXACT_BELOW)
    errors = LAST_BITS * np.where(is_inexact & (taken > 0), np.abs(sides) + taken, 0.0)
    room: Floats = sides - matrix @ constants + np.where(errors > NEARLY_WHOLE, errors, 0.0)
    return room


def _picking(indices: Ints, width: int) -> Matrix:
    """A line for each index, with a 1 there."""
    return sparse.csr_array((np.ones(len(indices)), indices, np.arange(len(indices) + 1)), (len(indices), width))


def _product(left: Matrix, right: Matrix) -> Matrix:
    product: Matrix = left @ right
    return product.multiply(abs(product) > _CANCELLED * (abs(left) @ abs(right))).tocsr()


def _objective(model: Model, change: Matrix, constants: Floats) -> tuple[Floats, Terms, float]:
    costs, products = model.costs, model.products
    offset = model.objective(constants)
    if products:
        square = sparse.csr_array((products.coefficients, (products.first, products.second)), change.shape)
        costs = costs + square @ constants + constants @ square
        changed = (change.T @ square @ change).tocoo()
        pairs = zip(changed.row.tolist(), changed.col.tolist(), strict=True)
        products = Terms(zip(pairs, changed.data.tolist(), strict=True))
    return _product(sparse.csr_array(costs[None]), change).toarray()[0], products, offset


def _defining_entries(model: Model) -> Ints:
    """One in each equation that has any. No defined column stands in another's definition."""
    matrix = model.matrix
    row, column = owners(matrix.indptr), matrix.indices

    in_an_equation = (model.row_lower == model.row_upper)[row]
    if not in_an_equation.any():
        return np.zeros(0, dtype=np.int64)
    # A binary may be an item's place, unless it has no other row and no product.
    is_two_valued = model.integer & (model.upper - model.lower <= 1)
    is_in_products = np.isin(np.arange(model.columns), model.products.columns)
    is_lone = (np.bincount(column, minlength=model.columns) == 1) & ~is_in_products
    is_replaceable = (~is_two_valued | is_lone) & ~in_constraints(model) & (model.lower < model.upper)
    could_be = in_an_equation & is_replaceable[column]

    # An integer column must stay whole by itself.
    is_whole = model.integer[column] & (matrix.data == np.rint(matrix.data))
    has_whole_side = model.row_lower == np.rint(model.row_lower)
    stays_whole = (np.abs(matrix.data) == 1) & (count_in_row(model, ~is_whole) == 0) & has_whole_side[row]
    could_be &= stays_whole | ~model.integer[column]
    could_be &= count_in_column(model, in_an_equation) == 1
    # Like blocks must make the same choice between two deviations, whatever the order of their columns.
    has_the_rests_sign = matrix.data * np.bincount(row, matrix.data * ~could_be, model.rows)[row] > 0
    candidates = np.flatnonzero(could_be)
    candidates = candidates[np.argsort(~has_the_rests_sign[candidates], kind="stable")]
    return candidates[first_members(row[candidates])]
