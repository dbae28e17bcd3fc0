"""Branching on two items: in one block, or in two (Ryan and Foster, 1981).

It is valid where each item is taken once at most. Then some block holds both, and no other holds either; or none
holds both. Neither branch names a block, so the tree holds no mirror images.
"""

from dataclasses import dataclass, replace

import numpy as np

from orbitalshrink.base.arrays import Bools, Floats

Pair = tuple[int, int]


@dataclass(frozen=True)
class ItemPairs:
    """The branches so far: pairs of items that a pattern holds `together` or not at all, and pairs that stay `apart`.

    A `table` has a line for each pattern and a column for each item.
    """

    together: tuple[Pair, ...] = ()
    apart: tuple[Pair, ...] = ()

    def allows(self, table: Floats) -> Bools:
        allowed = np.ones(len(table), dtype=bool)
        for one, other in self.together:
            allowed &= table[:, one] == table[:, other]
        for one, other in self.apart:
            allowed &= table[:, one] * table[:, other] == 0
        return allowed

    def split(self, one: int, other: int) -> tuple["ItemPairs", "ItemPairs"]:
        """Together first: it fixes more, so it leads to a solution sooner."""
        pair = one, other
        return replace(self, together=(*self.together, pair)), replace(self, apart=(*self.apart, pair))

    @staticmethod
    def meetings(table: Floats, amounts: Floats) -> Floats:
        """For each two items, how often they share a block in a master's solution with these `amounts` of patterns.

        On the diagonal, how often an item shares one with another copy of itself.
        """
        products: Floats = (table.T * amounts) @ table
        return products - np.diag(amounts @ table)
