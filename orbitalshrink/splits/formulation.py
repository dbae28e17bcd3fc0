"""The model in terms of sets: a function for each block, and the way from a choice of sets back to all columns."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from orbitalshrink._native.sets import SetCost
from orbitalshrink.base.arrays import Floats, Ints
from orbitalshrink.model.tolerances import safe_sum
from orbitalshrink.splits.quadratic import Distances
from orbitalshrink.splits.reading import Reading
from orbitalshrink.structure.split import Split


@dataclass(frozen=True, eq=False)
class Kind:
    """The `blocks` that have one function. The block after the model's last takes the optional items that are left."""

    cost: SetCost
    blocks: Ints


@dataclass(frozen=True, eq=False)
class Formulation:
    """A relaxation of the model.

    A solution scores the `constant`, its sets' costs, and the `level_costs` times the highest level of each shared
    column in any block. The blocks' parts of the linking rows must fit the `link_sides`. Bounds do without those.
    It `is_exact` if the rows show that any such sets are a solution of the model, at the same score.
    """

    reading: Reading
    kinds: list[Kind]
    constant: float
    level_costs: Floats
    level_bounds: Floats
    link_sides: Floats
    distances: Distances | None
    is_exact: bool

    @property
    def split(self) -> Split:
        return self.reading.split

    @cached_property
    def blocks(self) -> list[SetCost]:
        """The function of each block, in their order."""
        by_block = {block: kind.cost for kind in self.kinds for block in kind.blocks.tolist()}
        return [by_block[block] for block in range(len(by_block))]

    @cached_property
    def level_floors(self) -> Floats:
        """No solution has a lower level, since each block has some set."""
        floors: Floats = np.max([self.level_bounds, *(kind.cost.best_case()[2] for kind in self.kinds)], axis=0)
        return floors

    @property
    def least_beside_sets(self) -> float:
        return safe_sum(np.append(self.level_costs * self.level_floors, self.constant))

    def first_duals(self) -> Floats:
        """Each item pays at least its own cost and half of its best pairs, and each block of a kind its best case."""
        of_items = np.min([kind.cost.item_floors() for kind in self.kinds], axis=0)
        return np.append(of_items, [kind.cost.best_case()[0] for kind in self.kinds])

    def values_of(self, blocks: Ints) -> Floats:
        """The model's columns, given the block of each item."""
        values = self.reading.all_rows.least_values(self.split.values_of_places(blocks))
        if self.distances is not None:
            self.distances.complete(values)
        return self.reading.reduction.restore(values)
