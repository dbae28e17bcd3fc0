"""Identical items, merged into one with a count.

Items are twins if each has one linking row, and their columns are alike in every block. Whatever numbers of them the
blocks take can be dealt out in turn, so that twins differ by at most one in each block and in all.
"""

from collections.abc import Callable

import numpy as np

from orbitalshrink.base.arrays import Floats, Ints, classes, first_members, owners, row_maxima
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import Partition
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.shrinking.master import shrink_by
from orbitalshrink.structure.blocks import Blocks, Kind


def with_twins_merged(model: Model, blocks: Blocks) -> tuple[Reduction, Blocks]:
    partition, item_row = _twins(model, blocks)
    if partition.column_classes == model.columns:
        return Reduction(model), blocks
    kinds = [
        Kind(
            partition.columns[kind.columns[:, first_members(partition.columns[kind.columns[0]])]],
            partition.rows[kind.rows],
        )
        for kind in blocks.kinds
    ]
    column_orbit = np.arange(partition.column_classes)
    for kind in kinds:
        column_orbit[kind.columns] = kind.columns[0]
    rows = first_members(partition.rows)
    merged = Blocks(
        tuple(kinds), Partition(column_orbit, blocks.partition.rows[rows], blocks.partition.row_factors[rows])
    )
    return Reduction(shrink_by(model, partition).master, _dealer(partition, item_row)), merged


def _twins(model: Model, blocks: Blocks) -> tuple[Partition, Ints]:
    """The partition that joins twins, and each column's item row or -1. Random sums stand for sets of entries."""
    matrix, random = model.matrix, np.random.default_rng(0)
    row, column = owners(matrix.indptr), matrix.indices

    def sums(owner: np.ndarray, keys: Ints, size: int) -> np.ndarray:
        totals = np.zeros(size, dtype=np.uint64)
        np.add.at(totals, owner, random.integers(2**63, size=keys.max(initial=0) + 1, dtype=np.uint64)[keys])
        return totals

    linking, own = np.isin(row, blocks.linking_rows()), np.zeros(model.columns, dtype=bool)
    for kind in blocks.kinds:
        own[kind.columns] = True
    inner = sums(column[~linking], classes(row[~linking], matrix.data[~linking]), model.columns)
    look = classes(inner, model.costs, model.lower, model.upper)
    fits = own & model.integer & (np.bincount(column, linking, model.columns) == 1)
    place = classes(row, look[column])
    unit = row_maxima(matrix.indptr, matrix.data, 1.0)
    odd = ~linking | ~fits[column] | (matrix.data != unit[row]) | (np.bincount(place)[place] > 1)
    sides = np.round(np.sort([model.row_lower / unit, model.row_upper / unit], axis=0), 11)
    is_item = (np.bincount(row, odd, model.rows) == 0) & (sides == np.rint(sides)).all(axis=0)
    row_class = classes(np.where(is_item, -1, np.arange(model.rows)), sums(row, look[column], model.rows), *sides)
    item_row = np.full(model.columns, -1)
    item_row[column[is_item[row]]] = row[is_item[row]]
    column_class = classes(look, np.where(item_row < 0, -1 - np.arange(model.columns), row_class[item_row]))
    return Partition(column_class, row_class, np.where(is_item, 1 / unit, 1.0)), item_row


def _dealer(partition: Partition, item_row: Ints) -> Callable[[Floats], Floats]:
    column_class = partition.columns
    twins, order = np.bincount(column_class), np.lexsort((item_row, column_class))
    turn, size = np.empty(len(order)), twins[column_class]
    turn[order] = np.arange(len(order)) - (np.cumsum(twins) - twins)[column_class[order]]
    by_item = np.argsort(partition.rows[item_row[first_members(column_class)]], kind="stable")

    def deal(sums: Floats) -> Floats:
        """Each block goes on dealing where the one before it stopped."""
        counts, end = np.where(twins > 1, sums, 0), np.empty(len(sums))
        end[by_item] = np.cumsum(counts[by_item])
        after, before = end[column_class] - 1 - turn, (end - counts)[column_class] - 1 - turn
        return np.where(size > 1, np.floor(after / size) - np.floor(before / size), sums[column_class])

    return deal
