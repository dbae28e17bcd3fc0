"""Finding how a model splits items into blocks, however few columns the blocks own and however unlike they are.

A block holds one place of each item at most. So blocks grow from the places, row by row. A row or a column that
would join two places of one item lies outside them.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats, Ints, Matrix, classes, components, owners
from orbitalshrink.model.model import Model
from orbitalshrink.structure.assignment import item_rows
from orbitalshrink.structure.incidence import incidence_of, ones_at
from orbitalshrink.structure.items import counting_rows

OUTSIDE = -1
_ROUNDS = 4  # Rows that are further from any place count as linking rows.
_FEWEST_PLACES = 3  # Of a block, on average. With fewer, the places are time slots or arcs.
_MOST_CELLS = 5_000_000  # Items times blocks.


@dataclass(frozen=True, eq=False)
class Split:
    """Each item has one of the `item_rows`, by which it takes one of its `places`, or none if it `is_optional`.

    `places` has a line for each item, with its binary column in each block, or -1.
    A block's row holds no other block's column. The item rows, the linking rows and the outer columns are `OUTSIDE`.
    """

    item_rows: Ints
    is_optional: Bools
    places: Ints
    block_of_column: Ints
    block_of_row: Ints

    @property
    def items(self) -> int:
        return len(self.places)

    @property
    def blocks(self) -> int:
        return int(self.places.shape[1])

    @cached_property
    def item_of_column(self) -> Ints:
        """-1 for a column that is no place."""
        items = np.full(len(self.block_of_column), -1)
        item, block = np.nonzero(self.places >= 0)
        items[self.places[item, block]] = item
        return items

    @property
    def linking_rows(self) -> Ints:
        return np.setdiff1d(np.flatnonzero(self.block_of_row == OUTSIDE), self.item_rows)

    def blocks_of(self, values: Floats) -> Ints:
        """The block of each item in a solution. An item that is left out gets the number after the last."""
        is_there = (self.places >= 0) & (values[self.places] > 0.5)
        return np.where(is_there.any(axis=1), is_there.argmax(axis=1), self.blocks)

    def values_of_places(self, blocks: Ints) -> Floats:
        """The other way round. All other columns are 0."""
        values, placed = np.zeros(len(self.block_of_column)), np.flatnonzero(blocks < self.blocks)
        values[self.places[placed, blocks[placed]]] = 1
        return values


def find_split(model: Model) -> Split | None:
    rows, is_optional = _item_rows(model)
    if len(rows) < _FEWEST_PLACES:
        return None
    items = model.matrix[rows]
    item, place = owners(items.indptr), items.indices.astype(np.int64)
    labels, line_labels = _Growth(incidence_of(model), rows, item, place).labels()

    block = classes(labels[place])
    blocks = int(block.max()) + 1
    if len(place) < _FEWEST_PLACES * blocks or len(rows) * blocks > _MOST_CELLS:
        return None
    places = np.full((len(rows), blocks), -1)
    places[item, block] = place
    if (places >= 0).sum() < len(place):  # Rows that were harmless alone have joined two places of an item.
        return None
    numbers = np.full(model.columns + 1, OUTSIDE)  # The last entry answers for the label `OUTSIDE`.
    numbers[labels[place]] = block
    return Split(rows, is_optional, places, numbers[labels], numbers[line_labels[: model.rows]])


def _item_rows(model: Model) -> tuple[Ints, Bools]:
    """Those that ask for exactly one of some columns, or allow one. And which do the latter."""
    matrix, counting = model.matrix, counting_rows(model)
    row, column = owners(matrix.indptr), matrix.indices

    def holding(columns: Bools) -> Bools:
        return np.bincount(row, columns[column], model.rows) > 0

    def held_by(rows: Bools) -> Bools:
        return np.bincount(column, rows[row], model.columns) > 0

    allows_one = counting.counts & (counting.most == 1) & ~holding(model.lower < 0)
    if not allows_one.any():
        return np.zeros(0, dtype=np.int64), np.zeros(0, dtype=bool)
    chosen = item_rows(model, among=allows_one & ((counting.least == 1) | (counting.least <= 0)))
    is_needed = chosen & (counting.least == 1)
    # "Two items meet in one block at most" looks like an optional item, but its columns follow from real places.
    is_implication = (np.diff(matrix.indptr) <= 3) & ~counting.counts & holding(held_by(is_needed))
    rows = np.flatnonzero(is_needed | (chosen & ~holding(held_by(is_implication))))
    return rows, ~is_needed[rows]


class _Growth:
    """A label is a column that stands for all that are known to be in one block with it."""

    def __init__(self, lines: Matrix, item_rows: Ints, item: Ints, place: Ints) -> None:
        self._line_count, self._columns = lines.shape
        self._item, self._place, self._items = item, place, len(item_rows)
        line = owners(lines.indptr)
        is_open = ~np.isin(line, item_rows, kind="table")
        self._line, self._column = line[is_open], lines.indices[is_open].astype(np.int64)
        self._labels = np.full(self._columns, OUTSIDE)
        self._labels[place] = place
        self._is_outer = np.zeros(self._columns, dtype=bool)
        self._line_labels = np.full(self._line_count, OUTSIDE)

    def labels(self) -> tuple[Ints, Ints]:
        """Of the columns and of the lines."""
        for _ in range(_ROUNDS):
            if (self._labels[self._column] != OUTSIDE).any():
                self._grow()
        return self._labels, self._line_labels

    def _grow(self) -> None:
        """Settle each open line that holds a labelled column."""
        line, column, labels, columns = self._line, self._column, self._labels, self._columns
        is_labelled = labels[column] != OUTSIDE
        reached = ones_at(line[is_labelled], labels[column[is_labelled]], (self._line_count, columns))
        is_settled = np.diff(reached.indptr) > 0
        is_inner = is_settled & ~self._spans_blocks(reached)

        is_new = is_inner[line] & ~is_labelled & ~self._is_outer[column]
        self._is_outer |= self._spans_blocks(
            ones_at(column[is_new], line[is_new], (columns, self._line_count)) @ reached
        )
        joins = is_inner[line] & ~self._is_outer[column]
        ends = np.where(is_labelled, labels[column], column)[joins]
        root = components(columns + self._line_count, ends, columns + line[joins])

        labels[column[joins & is_new]] = column[joins & is_new]
        for each in (labels, self._line_labels):
            each[each != OUTSIDE] = root[each[each != OUTSIDE]]
        self._line_labels[is_inner] = root[columns:][is_inner]
        self._line, self._column = line[~is_settled[line]], column[~is_settled[line]]

    def _spans_blocks(self, reached: Matrix) -> Bools:
        """Which lines have two labels with places of one item."""
        reached.data[:] = 1
        items = ones_at(self._labels[self._place], self._item, (self._columns, self._items))
        spans: Bools = reached @ np.diff(items.indptr) > self._items
        unsure = np.flatnonzero(~spans & (np.diff(reached.indptr) > 1))
        counts = reached[unsure] @ items
        spans[unsure[owners(counts.indptr)[counts.data > 1]]] = True
        return spans
