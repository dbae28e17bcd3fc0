"""Better solutions by native local search, where the blocks share out items."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from orbitalshrink._native import kernels
from orbitalshrink.base.arrays import Bools, Floats, Ints, classes, owners, row_maxima
from orbitalshrink.blocks.goal import Goal
from orbitalshrink.model.partition import without_rows
from orbitalshrink.model.propagation import tightened
from orbitalshrink.pricing.native_program import native_program

_WORK = 3_000_000  # Entries to visit in one step: about a hundredth of a second.
_MAX_UNITS = 100_000  # Items are moved one at a time.


class LocalSearch:
    """It goes on from wherever it stopped, or from the incumbent if another search has found a better one."""

    def __init__(self, goal: Goal) -> None:
        self._goal = goal
        self._known: Floats | None = None

    def steps(self) -> Iterator[None]:
        goal, state = self._goal, self._goal.state
        while not goal.over and (search := self._search) is not None:
            if state.values is not None and state.values is not self._known:
                search.start_from(state.values.astype(np.int64))
            most = math.ceil(np.clip(state.cutoff / state.step, -1e17, 1e17)) - 1
            values = search.advance(most, max(_WORK, 4 * state.model.matrix.nnz), goal.settings.deadline)
            if values is not None:
                state.offer(values.astype(float))
            self._known = state.values
            yield

    @cached_property
    def _search(self) -> kernels.Exchange | None:
        model, step = self._goal.structure.model, self._goal.state.step
        if not step or (items := self._items()) is None or (bounded := tightened(model, 2)) is None:
            return None
        rows, table, demands = items
        native = native_program(without_rows(bounded, rows), model.sense * model.costs / step)
        return native and kernels.Exchange(native[0], table.ravel(), demands, self._goal.settings.seed)

    def _items(self) -> tuple[Bools, Ints, Ints] | None:
        """The equations that share out an item, the item's column in each block or -1, and its number of copies."""
        structure, model = self._goal.structure, self._goal.structure.model
        blocks = [columns for kind in structure.kinds for columns in kind.columns]
        block_of = np.full(model.columns, -1)
        block_of[np.concatenate(blocks)] = np.repeat(np.arange(len(blocks)), list(map(len, blocks)))
        matrix = model.matrix[structure.linking_rows]
        row, column, unit = owners(matrix.indptr), matrix.indices, row_maxima(matrix.indptr, matrix.data, 1.0)
        demands = model.row_lower[structure.linking_rows] / unit
        place = classes(row, block_of[column])
        odd = (matrix.data != unit[row]) | (block_of[column] < 0) | (np.bincount(place)[place] > 1)
        is_item = (structure.row_lower == structure.row_upper) & (np.bincount(row, odd, len(unit)) == 0)
        first_item = np.full(model.columns, len(unit))
        np.minimum.at(first_item, column[is_item[row]], row[is_item[row]])
        is_item &= np.bincount(row, first_item[column] != row, len(unit)) == 0
        if not is_item.any() or np.abs(demands[is_item]).sum() > _MAX_UNITS:
            return None
        table, rows = np.full((len(unit), len(blocks)), -1), np.zeros(model.rows, dtype=bool)
        table[row, block_of[column]], rows[structure.linking_rows] = column, is_item
        return rows, table[is_item], np.rint(demands[is_item]).astype(np.int64)
