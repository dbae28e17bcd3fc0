"""Blocks in which each row allows one of its columns, as the slots of a machine allow one run each.

If the rows can be ordered so that each meets the earlier ones only within one of them, as slots in time can, then the
master is exact. Row by row, the runs that have a block already have different ones, and enough are free for the rest.
"""

from collections.abc import Callable

import numpy as np

from orbitalshrink.base.arrays import Floats, Ints, first_members
from orbitalshrink.model.model import Model
from orbitalshrink.structure.blocks import Blocks, Kind

_MOST_CELLS = 20_000_000  # A block's rows times its columns.


def way_back_by_clashes(model: Model, blocks: Blocks) -> Callable[[Floats], Floats] | None:
    """From a point of the blocks' master to a solution. None unless all blocks are of this sort."""
    rows_of_kinds = []
    for kind in blocks.kinds:
        if (rows := _rows_in_order(model, kind)) is None:
            return None
        rows_of_kinds.append(rows)
    column_class = blocks.partition.columns

    def way_back(point: Floats) -> Floats:
        values = np.zeros(model.columns)
        values[first_members(column_class)] = point
        for kind, rows in zip(blocks.kinds, rows_of_kinds, strict=True):
            values[kind.columns] = _dealt_out(np.rint(point[column_class[kind.columns[0]]]), rows, kind.count)
        return values

    return way_back


def _rows_in_order(model: Model, kind: Kind) -> list[Ints] | None:
    """The columns of each. The next row is always the one with the most columns seen so far."""
    rows, columns = kind.rows[0], kind.columns[0]
    matrix = model.matrix[rows]
    is_in_a_row = np.bincount(matrix.indices, minlength=model.columns) > 0
    is_binary = (model.integer & (model.lower == 0) & ((model.upper <= 1) | is_in_a_row))[columns]
    is_packing = is_binary.all() and (matrix.data == 1).all() and (model.row_upper[rows] == 1).all()
    if not is_packing or len(rows) * len(columns) > _MOST_CELLS or (own := matrix[:, columns]).nnz < matrix.nnz:
        return None
    holds, is_seen, order = own.toarray() > 0, np.zeros(len(columns), dtype=bool), list[int]()
    counts = np.zeros(len(rows))
    for _ in rows:
        row = int(counts.argmax())
        earlier, met = np.array(order, dtype=np.int64), np.flatnonzero(holds[row] & is_seen)
        if counts[row] and not holds[np.ix_(earlier, met)].all(axis=1).any():
            return None
        counts += holds[:, holds[row] & ~is_seen].sum(axis=1)
        counts[row] = -np.inf
        is_seen |= holds[row]
        order.append(row)
    return [*(np.flatnonzero(holds[row]) for row in order), *np.flatnonzero(~is_seen)[:, None]]


def _dealt_out(sums: Floats, rows: list[Ints], blocks: int) -> Floats:
    table = np.zeros((blocks, len(sums)))
    for columns in rows:
        for column in columns[sums[columns] > table[:, columns].sum(axis=0)].tolist():
            table[np.flatnonzero(~table[:, columns].any(axis=1))[: int(sums[column])], column] = 1
    return table
