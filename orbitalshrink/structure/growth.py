"""Finding blocks with neither symmetry nor items, such as people with their own wishes and contracts.

A block's short rows hold it together, and the longer rows that link the blocks each touch many of them.
"""

import numpy as np

from orbitalshrink.base.arrays import Ints, classes, components, members, owners, row_maxima
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import finest_partition
from orbitalshrink.structure.blocks import Blocks, Kind

_FEWEST_BLOCKS, _FEWEST_COLUMNS = 3, 10
_MOST_TRIES = 8
_IN_LARGE_PIECES = 0.25  # The least share of the columns, before the small pieces are taken in.
_OWN_ROWS = 0.7  # The least share of the rows that blocks must have.
_TOUCHED = 0.3  # The least share of the blocks that a linking row touches, on average.


def blocks_by_short_rows(model: Model, most_columns: int) -> Blocks | None:
    """Each block is a kind of its own. No column is shared. Of several ways, that with the most own rows wins."""
    matrix, lengths = model.matrix, np.diff(model.matrix.indptr)
    row, column = owners(matrix.indptr), matrix.indices
    # A column with a cost and only one row pays for missing that row, which is how rosters ask for cover.
    is_slack = (np.bincount(column, minlength=model.columns) == 1) & (model.costs != 0)
    is_soft = np.bincount(row, is_slack[column], model.rows) > 0
    best, most_rows = None, _OWN_ROWS * model.rows
    all_rows = np.ones(model.rows, dtype=bool)
    for is_binding in [~is_soft, all_rows] if is_soft.any() else [all_rows]:
        for length in np.unique(lengths[is_binding & (lengths > 1)])[:_MOST_TRIES].tolist():
            joins = (is_binding & (lengths <= length))[row]
            roots = components(model.columns + model.rows, column[joins], model.columns + row[joins])
            sizes = np.bincount(piece := classes(roots[: model.columns]))
            if sizes.max() > min(most_columns, model.columns / 2):
                break
            if sizes[sizes >= _FEWEST_COLUMNS].sum() < _IN_LARGE_PIECES * model.columns:
                continue
            if (found := _blocks_of(model, piece, row)) is not None and (found[1] >= 0).sum() > most_rows:
                best, most_rows = found, (found[1] >= 0).sum()
    if best is None:
        return None
    columns, rows = (members(each + 1)[1:] for each in best)
    kinds = (Kind(own_columns[None], own_rows[None]) for own_columns, own_rows in zip(columns, rows, strict=True))
    return Blocks(tuple(kinds), finest_partition(model))


def _blocks_of(model: Model, piece: Ints, row: Ints) -> tuple[Ints, Ints] | None:
    """The block of each column and of each row, or -1. The large pieces are the blocks, and take in the small ones."""
    start, column = model.matrix.indptr, model.matrix.indices
    is_large = np.bincount(piece) >= _FEWEST_COLUMNS
    if (count := int(is_large.sum())) < _FEWEST_BLOCKS:
        return None
    block = np.where(is_large, np.cumsum(is_large) - 1, -1)[piece]

    def only_block_of_rows(ignored: int) -> Ints:
        """Columns outside the blocks count as in block `ignored`."""
        last = row_maxima(start, block[column], -1.0)
        first = -row_maxima(start, -np.where(block < 0, ignored, block)[column])
        return np.where(first == last, last, -1).astype(np.int64)

    near = only_block_of_rows(count)[row]
    is_taken_in = (block[column] < 0) & (near >= 0)
    block[column[is_taken_in]] = near[is_taken_in]
    block_of_row = only_block_of_rows(-1)
    linking = (block_of_row < 0)[row] & (block[column] >= 0)
    touches = len(np.unique(row[linking] * count + block[column[linking]]))
    has_rows = len(np.unique(block_of_row[block_of_row >= 0])) == count
    is_linked_widely = touches >= max(2, _TOUCHED * count) * max(1, len(np.unique(row[linking])))
    return (block, block_of_row) if has_rows and is_linked_widely else None
