"""Identical items, merged into one with a count.

Items are twins if each has one linking row, and their columns are alike in every block. Whatever numbers of them the
blocks take can be dealt out in turn, so that twins differ by at most one in each block and in all.
The merged model is a master, so its bounds hold, and dealing lifts each of its solutions at the same cost.
"""

from collections.abc import Callable

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats, Ints, classes, first_members, owners, row_maxima
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import Partition
from orbitalshrink.model.reduction import Reduction
from orbitalshrink.shrinking.master import shrink_by
from orbitalshrink.structure.blocks import Blocks, Kind

_SIDE_DIGITS = 11  # A side, divided by its row's coefficient, is a whole count if it is one to so many decimals.


def with_twins_merged(model: Model, blocks: Blocks) -> tuple[Reduction, Blocks]:
    partition, item_row = _twins(model, blocks)
    if partition.column_classes == model.columns:
        return Reduction(model), blocks
    merged = shrink_by(model, partition).master
    return Reduction(merged, _dealer(partition, item_row)), _merged_blocks(blocks, partition)


def _merged_blocks(blocks: Blocks, partition: Partition) -> Blocks:
    """The same blocks, in the columns and rows of the merged model."""
    kinds = []
    column_orbit = np.arange(partition.column_classes)
    for kind in blocks.kinds:
        one_of_each_class = first_members(partition.columns[kind.columns[0]])
        columns = partition.columns[kind.columns[:, one_of_each_class]]
        kinds.append(Kind(columns, partition.rows[kind.rows]))
        column_orbit[columns] = columns[0]
    rows = first_members(partition.rows)
    orbits = Partition(column_orbit, blocks.partition.rows[rows], blocks.partition.row_factors[rows])
    return Blocks(tuple(kinds), orbits)


def _twins(model: Model, blocks: Blocks) -> tuple[Partition, Ints]:
    """The partition that joins twins, and each column's item row or -1."""
    matrix = model.matrix
    row, column = owners(matrix.indptr), matrix.indices
    random = np.random.default_rng(0)
    linking = np.isin(row, blocks.linking_rows())

    # Columns of one colour have the same cost, bounds and entries in the same block's rows.
    block_entries = classes(row[~linking], matrix.data[~linking])
    column_hash = _hashes(column[~linking], block_entries, model.columns, random)
    colour = classes(column_hash, model.costs, model.lower, model.upper)

    coefficient = row_maxima(matrix.indptr, matrix.data, 1.0)
    sides = np.sort([model.row_lower / coefficient, model.row_upper / coefficient], axis=0)
    sides = np.round(sides, _SIDE_DIGITS)
    has_whole_sides = (sides == np.rint(sides)).all(axis=0)
    is_item = has_whole_sides & _counts_one_item(model, blocks, linking, colour, coefficient)

    # Negative keys keep all other rows and columns in classes of their own.
    row_hash = _hashes(row, colour[column], model.rows, random)
    row_class = classes(np.where(is_item, -1, np.arange(model.rows)), row_hash, *sides)
    item_row = np.full(model.columns, -1)
    item_row[column[is_item[row]]] = row[is_item[row]]
    item_class = np.where(item_row < 0, -1 - np.arange(model.columns), row_class[item_row])
    row_factors = np.where(is_item, 1 / coefficient, 1.0)
    return Partition(classes(colour, item_class), row_class, row_factors), item_row


def _counts_one_item(model: Model, blocks: Blocks, linking: Bools, colour: Ints, coefficient: Floats) -> Bools:
    """The linking rows that add up integer block columns of different colours, which are in no other linking row."""
    matrix = model.matrix
    row, column = owners(matrix.indptr), matrix.indices
    in_a_block = np.zeros(model.columns, dtype=bool)
    for kind in blocks.kinds:
        in_a_block[kind.columns] = True
    linked_once = np.bincount(column, linking, model.columns) == 1
    is_count = in_a_block & model.integer & linked_once

    colour_in_row = classes(row, colour[column])
    repeated = np.bincount(colour_in_row)[colour_in_row] > 1
    fits = linking & is_count[column] & (matrix.data == coefficient[row]) & ~repeated
    return np.asarray(np.bincount(row, ~fits, model.rows) == 0)


def _hashes(owner: np.ndarray, keys: Ints, size: int, random: np.random.Generator) -> np.ndarray:
    """For each owner, a sum of random numbers that stands for the multiset of its keys."""
    of_key = random.integers(2**63, size=keys.max(initial=0) + 1, dtype=np.uint64)
    totals = np.zeros(size, dtype=np.uint64)
    np.add.at(totals, owner, of_key[keys])
    return totals


def _dealer(partition: Partition, item_row: Ints) -> Callable[[Floats], Floats]:
    """The way back: copies are dealt round the twins, like cards round a table."""
    column_class = partition.columns
    class_size = np.bincount(column_class)
    class_start = np.cumsum(class_size) - class_size
    twins = class_size[column_class]

    # A twin has the same seat in every block.
    order = np.lexsort((item_row, column_class))
    seat = np.empty(len(order))
    seat[order] = np.arange(len(order)) - class_start[column_class[order]]
    merged_item = partition.rows[item_row[first_members(column_class)]]
    by_item = np.argsort(merged_item, kind="stable")

    def last_round(dealt: Floats) -> Floats:
        """The last round, from 0, in which each seat got one of so many copies."""
        return np.floor((dealt[column_class] - 1 - seat) / twins)

    def deal(sums: Floats) -> Floats:
        """Each block goes on dealing where the one before it stopped."""
        counts = np.where(class_size > 1, sums, 0)
        dealt = np.empty(len(sums))
        dealt[by_item] = np.cumsum(counts[by_item])
        received = last_round(dealt) - last_round(dealt - counts)
        return np.where(twins > 1, received, sums[column_class])

    return deal
