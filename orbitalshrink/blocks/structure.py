"""A model seen through its master: kinds of blocks, the rows that link them, and the columns outside them."""

from collections.abc import Sequence

import numpy as np

from orbitalshrink.base.arrays import Floats, Ints, first_members, owners, row_maxima, scaled
from orbitalshrink.model.model import Model
from orbitalshrink.model.partition import part_of
from orbitalshrink.model.propagation import Propagator
from orbitalshrink.model.substitution import substituted
from orbitalshrink.pricing.chain import PricerChain
from orbitalshrink.pricing.registry import BUILT_IN, PricerType
from orbitalshrink.reductions.covers import demand_rows
from orbitalshrink.shrinking.master import Shrinking
from orbitalshrink.symmetry.blocks import Blocks

_PRICERS_KEPT = 200


class Structure:
    """Vectors run over the master's columns, of which kind k has `own[k]`.

    The others are `outer`, and count as one more kind with a single block. Those that occur in the rows of blocks,
    as a makespan does, are `shared`.
    """

    def __init__(self, shrinking: Shrinking, blocks: Blocks, pricer_types: Sequence[PricerType] = BUILT_IN) -> None:
        self.model, self.master, self.kinds = shrinking.model, shrinking.master, blocks.kinds
        model, master, column_class = self.model, self.master, shrinking.partition.columns
        self.costs = model.sense * master.costs
        self.own = [column_class[kind.columns[0]] for kind in self.kinds]
        self.counts = np.array([kind.count for kind in self.kinds] + [1])
        self.kind_of = np.full(master.columns, len(self.kinds))
        for number, columns in enumerate(self.own):
            self.kind_of[columns] = number
        self.outer = np.flatnonzero(self.kind_of == len(self.kinds))
        self.first_member = first_members(column_class)

        rows = self.linking_rows = blocks.linking_rows()
        in_master = shrinking.partition.rows[rows]
        linking = master.matrix[in_master]
        scale = row_maxima(linking.indptr, np.abs(linking.data), 1.0)
        self.linking = scaled(linking, rows=1 / scale)
        self.row_lower, self.row_upper = master.row_lower[in_master] / scale, master.row_upper[in_master] / scale
        self.propagator = Propagator(self.linking, master.integer)
        self.linked = np.bincount(linking.indices, minlength=master.columns) > 0
        # A demand row may be exceeded, as the surplus can be taken out of the patterns again. Its sign says which way.
        demands = demand_rows(model)[rows] & (self.linking[:, self.outer].count_nonzero(axis=1) == 0)
        self.demand_sign = demands * np.sign(self.linking.sum(axis=1))
        self.removable = np.abs(self.demand_sign) @ abs(self.linking) > 0

        self._blocks = [part_of(model, kind.rows[0], kind.columns[0]) for kind in self.kinds]
        self._sharing = [model.matrix[kind.rows[0]][:, self.first_member[self.outer]] for kind in self.kinds]
        self.shared = self.outer[np.unique(np.concatenate([matrix.indices for matrix in self._sharing]))]
        self._pricer_types = pricer_types
        self._pricers: dict[tuple[int, bytes], PricerChain] = {}
        # One block's bounds.
        self.lower, self.upper = model.lower[self.first_member], model.upper[self.first_member]
        pricers = self.pricers(master.lower, master.upper)
        self.native = all(pricer.fast for pricer in pricers)
        for columns, pricer in zip(self.own, pricers, strict=True):
            self.lower[columns], self.upper[columns] = pricer.block.lower, pricer.block.upper

    def pricers(self, lower: Floats, upper: Floats) -> list[PricerChain]:
        """For each kind. Each row takes the shared columns at whichever of these bounds leaves it the most room."""
        if len(self._pricers) > _PRICERS_KEPT + len(self.kinds):
            self._pricers.clear()
        pricers = []
        for number, (block, sharing) in enumerate(zip(self._blocks, self._sharing, strict=True)):
            key = number, np.append(lower[self.shared], upper[self.shared]).tobytes() if sharing.nnz else b""
            if key not in self._pricers:
                loosest = substituted(block, sharing, lower[self.outer], upper[self.outer])
                self._pricers[key] = PricerChain(loosest, self._pricer_types)
            pricers.append(self._pricers[key])
        return pricers

    def sizes_in(self, kind: int) -> Floats:
        """How much of a block's room a unit of each column takes: a guess at its price, before there are duals."""
        block = self._blocks[kind]
        matrix, row = block.matrix, owners(block.matrix.indptr)
        direction = 1.0 * np.isfinite(block.row_upper) - np.isfinite(block.row_lower)
        taken = np.maximum(matrix.data * np.where(direction, direction, np.sign(matrix.sum(axis=1)))[row], 0)
        shares = taken / np.maximum(np.bincount(row, taken, block.rows), 1e-300)[row]
        sizes = np.bincount(matrix.indices, shares, block.columns)
        return np.asarray(np.maximum(sizes / (sizes.max() or 1.0), 1e-3))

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
