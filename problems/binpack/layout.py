"""Where an instance's items and bins are in a model."""

from dataclasses import dataclass

import numpy as np

from orbitalshrink import Partition
from orbitalshrink.toolbox import Floats, Ints

from .instance import Knapsacks, match_in_order


@dataclass(frozen=True)
class Layout:
    """A model as `knapsacks`. `column[item, bin]` is -1 where nothing fits.

    For bin packing, `used` has each bin's column. Otherwise it is None, and type k is the partition's class k.
    """

    knapsacks: Knapsacks
    partition: Partition
    item_type: Ints
    item_count: Ints
    column: Ints
    used: Ints | None = None

    def values(self, packing: Ints) -> Floats:
        """The model's solution for a packing of the first bins."""
        bins, order = len(packing), np.argsort(self.item_type, kind="stable")
        left_out = self.knapsacks.counts - packing.sum(axis=0)
        places = np.vstack([packing, left_out])  # One more bin takes what is left out.
        source, place, amount = match_in_order(self.item_count[order], places.T.ravel())
        item, bin_ = order[source], place % (bins + 1)
        is_packed = bin_ < bins
        columns = self.column[item[is_packed], bin_[is_packed]]
        values = np.bincount(columns, amount[is_packed], len(self.partition.columns)).astype(np.float64)
        if self.used is not None:
            values[self.used[:bins]] = packing @ self.knapsacks.weights > 0
        return values
