"""Items: what the linking rows share out among the blocks."""

from dataclasses import dataclass

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats, Ints, classes, owners, row_maxima
from orbitalshrink.model.model import Model
from orbitalshrink.model.propagation import binding_sides
from orbitalshrink.structure.blocks import Blocks


@dataclass(frozen=True, eq=False)
class CountingRows:
    """A row that `counts` has one coefficient for all its integer columns. Their sum is from `least` to `most`."""

    counts: Bools
    least: Floats
    most: Floats


def counting_rows(model: Model) -> CountingRows:
    matrix = model.matrix
    row, unit = owners(matrix.indptr), row_maxima(matrix.indptr, matrix.data, 1.0)
    odd = (matrix.data != unit[row]) | ~model.integer[matrix.indices]
    least, most = np.sort([model.row_lower / unit, model.row_upper / unit], axis=0)
    counts = (np.bincount(row, odd, model.rows) == 0) & (np.diff(matrix.indptr) > 0)
    return CountingRows(counts, least, most)


def demand_rows(model: Model) -> Bools:
    """Rows that ask for a sum of integer columns, which nothing else, neither a row nor a cost, keeps from falling."""
    matrix, (lower, upper) = model.matrix, binding_sides(model)
    row, column = owners(matrix.indptr), matrix.indices
    holds_up = np.isfinite(np.where(matrix.data > 0, lower[row], upper[row]))
    may_fall = (model.sense * model.costs >= 0) & (np.bincount(column, holds_up, model.columns) == 1)
    others = np.bincount(row, ~(holds_up & may_fall[column]), model.rows)
    demands: Bools = counting_rows(model).counts & (others == 0)
    return demands


@dataclass(frozen=True, eq=False)
class Items:
    """Each item has one of the model's `rows`, by which the blocks together take from `least` to `most` copies of it.

    `columns` has a line for each item, with its column in each block, or -1. The blocks go kind by kind.
    """

    rows: Ints
    columns: Ints
    least: Floats
    most: Floats

    def only(self, wanted: Bools) -> "Items":
        return Items(self.rows[wanted], self.columns[wanted], self.least[wanted], self.most[wanted])


def find_items(model: Model, blocks: Blocks) -> Items:
    """The linking rows that count one column of each block at most, and no outer column."""
    tables = [columns for kind in blocks.kinds for columns in kind.columns]
    block_of = np.full(model.columns, -1)
    block_of[np.concatenate(tables)] = np.repeat(np.arange(len(tables)), [len(columns) for columns in tables])

    linking, counting = blocks.linking_rows(), counting_rows(model)
    rows = linking[counting.counts[linking]]
    matrix = model.matrix[rows]
    row, column = owners(matrix.indptr), matrix.indices
    place = classes(row, block_of[column])
    odd = (block_of[column] < 0) | (np.bincount(place)[place] > 1)

    columns = np.full((len(rows), len(tables)), -1)
    columns[row[~odd], block_of[column[~odd]]] = column[~odd]
    items = Items(rows, columns, counting.least[rows], counting.most[rows])
    return items.only(np.bincount(row, odd, len(rows)) == 0)


def without_overlaps(items: Items) -> Items:
    """Drop each item that has a column of an earlier one."""
    item, block = np.nonzero(items.columns >= 0)
    column = items.columns[item, block]
    first_item = np.full(column.max(initial=0) + 1, len(items.rows))
    np.minimum.at(first_item, column, item)
    return items.only(np.bincount(item, first_item[column] != item, len(items.rows)) == 0)
