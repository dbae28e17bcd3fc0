"""A modeller's own rows against symmetry, such as "no bin is fuller than the one before".

They hide the blocks. Leaving them out gives a relaxation, and sorting the blocks of a solution restores them.
"""

from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats, Ints, classes, first_members, owners, row_maxima, scaled
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import without_rows
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.structure.blocks import Blocks, Kind
from orbitalshrink.symmetry.blocks import find_blocks
from orbitalshrink.symmetry.normal_form import NormalForm

_ROUNDS = 5


@dataclass(frozen=True)
class _Order:
    """Rows that say no more than: along `places`, these measures of the kind's blocks do not grow."""

    kind: Kind
    measures: Floats
    places: Ints


def blocks_behind_ordering(model: Model, least_share: float) -> tuple[Reduction, Blocks] | None:
    """The model without its ordering rows, and its blocks."""
    suspects = _suspects(model)
    if suspects.any():
        relaxed = without_rows(model, suspects)
        blocks = find_blocks(relaxed, least_share)
        if blocks is not None and (orders := _orders(model, np.flatnonzero(suspects), blocks)) is not None:
            return Reduction(relaxed, lambda values: _sorted(values, orders)), blocks
    blocks = find_blocks(model, least_share)
    return None if blocks is None else (Reduction(model), blocks)


def _suspects(model: Model) -> Bools:
    """Rows that compare like with like: columns that the other rows cannot tell apart cancel out in them."""
    lower, upper = model.row_lower, model.row_upper
    suspects = ((lower == 0) & np.isinf(upper)) | (np.isinf(lower) & (upper == 0))
    suspects &= _cancelling(model, classes(model.costs, model.lower, model.upper, model.integer))
    for _ in range(_ROUNDS):
        if not suspects.any():
            break
        colours = NormalForm(without_rows(model, suspects)).graph().colours
        if (remaining := suspects & _cancelling(model, colours)).sum() == suspects.sum():
            break
        suspects = remaining
    return np.asarray(suspects)


def _cancelling(model: Model, colours: Ints) -> Bools:
    matrix = model.matrix
    row = owners(matrix.indptr)
    group = classes(row, colours[matrix.indices])
    uneven = np.abs(np.bincount(group, matrix.data)) > 1e-12 * np.bincount(group, np.abs(matrix.data))
    cancelling: Bools = (np.bincount(row, uneven[group], model.rows) == 0) & (np.diff(matrix.indptr) > 0)
    return cancelling


def _orders(model: Model, rows: Ints, blocks: Blocks) -> list[_Order] | None:
    """None unless every row compares two blocks of one kind by one measure, and all agree on an order of places."""
    matrix = model.matrix[rows]
    signs = np.where(model.row_lower[rows] == 0, 1, -1)
    matrix, orders, seen = scaled(matrix, rows=signs / row_maxima(matrix.indptr, abs(matrix.data))), [], 0
    for kind in blocks.kinds:
        part = matrix[:, kind.columns.ravel()]
        seen += part.nnz
        comparisons = []
        for row in np.flatnonzero(np.diff(part.indptr)):
            table = part[[row]].toarray().reshape(kind.columns.shape)
            pair = np.flatnonzero(table.any(axis=1))
            if len(pair) != 2 or not np.allclose(table[pair[0]], -table[pair[1]], rtol=1e-12, atol=0):
                return None
            if table[pair[0], np.flatnonzero(table[pair[0]])[0]] < 0:
                pair = pair[::-1]
            comparisons.append((pair, table[pair[0]]))
        if comparisons:
            if (order := _order(kind, *map(np.array, zip(*comparisons, strict=True)))) is None:
                return None
            orders.append(order)
    return orders if seen == matrix.nnz else None


def _order(kind: Kind, pairs: Ints, measures: Floats) -> _Order | None:
    """With one measure, sorting always works. With two, such as use and load, the solution check has the last word."""
    which = classes(*np.round(measures, 9).T)
    if which.max() > 1:
        return None
    sorter: TopologicalSorter[int] = TopologicalSorter({block: [] for block in range(kind.count)})
    for before, after in pairs.tolist():
        sorter.add(after, before)
    try:
        return _Order(kind, measures[first_members(which)], np.array(list(sorter.static_order())))
    except CycleError:
        return None


def _sorted(values: Floats, orders: list[_Order]) -> Floats:
    values = values.copy()
    for order in orders:
        table = values[order.kind.columns]
        values[order.kind.columns[order.places]] = table[np.lexsort(-np.round(order.measures @ table.T, 11))]
    return values
