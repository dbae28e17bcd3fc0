"""Finding blocks without symmetry: leave out the rows that give each item to a block, and see what falls apart."""

import numpy as np

from orbitalshrink.base.arrays import Bools, classes, components, members, owners
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import finest_partition
from orbitalshrink.structure.blocks import Blocks, kind_of_vertices
from orbitalshrink.structure.items import counting_rows

_MOST_SHARED = 3  # Columns such as a makespan, which stand in every block's rows.


def blocks_by_assignment(model: Model) -> Blocks | None:
    """Each block is a kind of its own, so its costs, entries and bounds may differ from the others' in any way."""
    is_item_row = item_rows(model)
    if not is_item_row.any():
        return None
    blocks = _pieces(model, is_item_row, np.zeros(model.columns, dtype=bool))
    if blocks is None and 0 < (shared := _shared_columns(model, is_item_row)).sum() <= _MOST_SHARED:
        blocks = _pieces(model, is_item_row, shared)
    return blocks


def item_rows(model: Model, among: Bools | bool = True) -> Bools:
    """Counting rows, no two with a common column.

    A block may count too, as in "at most five items". So rows that demand something go first, then those that allow
    the fewest, then the longest.
    """
    matrix, counting = model.matrix, counting_rows(model)
    lengths = np.diff(matrix.indptr)
    order = np.lexsort((-lengths, counting.most, counting.least <= 0))
    is_item_row, is_placed = np.zeros(model.rows, dtype=bool), np.zeros(model.columns, dtype=bool)
    for row in order[(counting.counts & (lengths > 1) & among)[order]].tolist():
        columns = matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]
        if not is_placed[columns].any():
            is_item_row[row] = is_placed[columns] = True
    return is_item_row


def _shared_columns(model: Model, is_item_row: Bools) -> Bools:
    """Those that place no item, are no switch, and stand in as many rows as an item has places."""
    items = model.matrix[np.flatnonzero(is_item_row)]
    places_an_item = np.bincount(items.indices, minlength=model.columns) > 0
    is_binary = model.binary
    degrees = np.bincount(model.matrix.indices, minlength=model.columns)
    shared: Bools = ~places_an_item & ~is_binary & (degrees >= np.diff(items.indptr).min())
    return shared


def _pieces(model: Model, is_item_row: Bools, shared: Bools) -> Blocks | None:
    """None unless there are two pieces or more that take items, and no item has two places in one of them."""
    row, column = owners(model.matrix.indptr), model.matrix.indices
    inner = ~is_item_row[row] & ~shared[column]
    piece = components(model.columns + model.rows, column[inner], row[inner] + model.columns)
    placing = is_item_row[row]
    places = classes(row[placing], piece[column[placing]])
    if np.bincount(places).max() > 1:
        return None
    has_rows = np.bincount(piece[model.columns :], minlength=len(piece)) > 0
    takes_items = np.bincount(piece[column[placing]], minlength=len(piece)) > 0
    vertices = np.flatnonzero((has_rows & takes_items)[piece])
    kinds = [kind_of_vertices(vertices[None, at], model.columns) for at in members(classes(piece[vertices]))]
    return Blocks(tuple(kinds), finest_partition(model)) if len(kinds) > 1 else None
