"""The role of each column and row in a model with blocks."""

from functools import cached_property

import numpy as np

from orbitalshrink.base.arrays import Floats, Ints, first_members, owners, row_maxima, scaled
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import part_of
from orbitalshrink.model.propagation import Propagator, tightened
from orbitalshrink.model.substitution import substituted
from orbitalshrink.structure.blocks import Blocks
from orbitalshrink.structure.items import Items, demand_rows, find_items

_LEAST_SIZE = 1e-3  # Of the largest. A column without any size would never be worth taking.


class Structure:
    """A `model`, its blocks, and its `master`: the model summed over the blocks of each kind.

    Vectors run over the master's columns. Kind k has those in `own[k]`, one for each column of its block.
    The others are `outer`, and count as one more kind with a single block. Those of them that stand in the rows of
    blocks, as a makespan does, are `shared`.
    """

    def __init__(self, model: Model, blocks: Blocks, master: Model) -> None:
        self.model, self.master, self.kinds = model, master, blocks.kinds
        self._blocks = blocks
        self.costs = model.sense * master.costs

        column_class = blocks.partition.columns
        self.first_member = first_members(column_class)
        self.own = [column_class[kind.columns[0]] for kind in self.kinds]
        self.counts = np.array([kind.count for kind in self.kinds] + [1])
        self.kind_of = np.full(master.columns, len(self.kinds))
        for number, columns in enumerate(self.own):
            self.kind_of[columns] = number
        self.outer = np.flatnonzero(self.kind_of == len(self.kinds))

        # Each linking row is scaled to a largest entry of 1, so that one tolerance suits all dual values.
        self.linking_rows = blocks.linking_rows()
        in_master = blocks.partition.rows[self.linking_rows]
        linking = master.matrix[in_master]
        scale = row_maxima(linking.indptr, np.abs(linking.data), 1.0)
        self.linking = scaled(linking, rows=1 / scale)
        self.row_lower = master.row_lower[in_master] / scale
        self.row_upper = master.row_upper[in_master] / scale
        self.propagator = Propagator(self.linking, master.integer)
        self.linked = np.bincount(linking.indices, minlength=master.columns) > 0

        # A demand row may be exceeded, as the surplus can be taken out of the patterns again. Its sign says which way.
        is_inner = self.linking[:, self.outer].count_nonzero(axis=1) == 0
        is_demand = demand_rows(model)[self.linking_rows] & is_inner
        self.demand_sign = is_demand * np.sign(self.linking.sum(axis=1))
        self.removable = np.abs(self.demand_sign) @ abs(self.linking) > 0

        self._own_rows = [part_of(model, kind.rows[0], kind.columns[0]) for kind in self.kinds]
        self._sharing = [model.matrix[kind.rows[0]][:, self.first_member[self.outer]] for kind in self.kinds]
        self.shared = self.outer[np.unique(np.concatenate([matrix.indices for matrix in self._sharing]))]

        # The bounds of one block, as its rows imply them.
        self.lower, self.upper = model.lower[self.first_member], model.upper[self.first_member]
        for number, columns in enumerate(self.own):
            block = self.block(number, master.lower, master.upper)
            block = tightened(block) or block
            self.lower[columns], self.upper[columns] = block.lower, block.upper

    @cached_property
    def items(self) -> Items:
        return find_items(self.model, self._blocks)

    def shares_columns(self, kind: int) -> bool:
        return bool(self._sharing[kind].nnz)

    def block(self, kind: int, lower: Floats, upper: Floats) -> Model:
        """Each row takes the shared columns at whichever of these bounds leaves it the most room."""
        if not self.shares_columns(kind):
            return self._own_rows[kind]
        return substituted(self._own_rows[kind], self._sharing[kind], lower[self.outer], upper[self.outer])

    def sizes_in(self, kind: int) -> Floats:
        """How much of a block's room a unit of each column takes: a guess at its dual value, before there are any."""
        block = self._own_rows[kind]
        matrix, row = block.matrix, owners(block.matrix.indptr)
        # A row with two sides limits in the direction in which most of its entries point.
        direction = 1.0 * np.isfinite(block.row_upper) - np.isfinite(block.row_lower)
        direction = np.where(direction, direction, np.sign(matrix.sum(axis=1)))
        taken = np.maximum(matrix.data * direction[row], 0)
        totals = np.bincount(row, taken, block.rows)[row]
        fractions = np.divide(taken, totals, out=np.zeros(len(taken)), where=totals > 0)
        sizes = np.bincount(matrix.indices, fractions, block.columns)
        return np.asarray(np.maximum(sizes / (sizes.max() or 1.0), _LEAST_SIZE))

    def values(self, patterns: list[list[Floats]]) -> Floats:
        """The model's columns, with the blocks of each kind set to its patterns and the outer columns to 0."""
        values = np.zeros(self.model.columns)
        for kind, chosen in zip(self.kinds, patterns, strict=True):
            values[kind.columns] = chosen
        return values

    def outer_model(self, values: Floats) -> tuple[Model, Ints]:
        """What is left to decide once the blocks have these values, and its columns in the model."""
        model, columns = self.model, self.first_member[self.outer]
        rows = np.flatnonzero(np.diff(model.matrix[:, columns].indptr))
        return substituted(part_of(model, rows, columns), model.matrix[rows], values), columns
