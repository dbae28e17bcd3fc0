"""The pricers of each kind of block, as a node's branches have changed it."""

from collections.abc import Hashable, Sequence
from functools import cached_property

import numpy as np

from orbitalshrink.base.arrays import Floats, Ints
from orbitalshrink.blocks.node import Node
from orbitalshrink.branchprice.ryan_foster import ItemPairs
from orbitalshrink.model.cuts import Cut
from orbitalshrink.pricing.chain import PricerChain
from orbitalshrink.pricing.layers import LayersPricer
from orbitalshrink.pricing.registry import PricerType
from orbitalshrink.structure.roles import Structure

_KEPT = 200  # Pricers for other bounds on shared columns, or other pairs.


class BlockPricers:
    def __init__(self, structure: Structure, types: Sequence[PricerType]) -> None:
        self._structure, self._types = structure, types
        self._chains: dict[Hashable, PricerChain] = {}
        self.at_root = self.at(Node.root(structure))

    @property
    def fast(self) -> bool:
        return all(chain.fast for chain in self.at_root)

    @cached_property
    def orders(self) -> list[Ints] | None:
        """If all blocks are rules over time: the columns of each kind, in the order of their periods."""
        orders = [chain.first.order for chain in self.at_root if isinstance(chain.first, LayersPricer)]
        return orders if len(orders) == len(self.at_root) else None

    def at(self, node: Node) -> list[PricerChain]:
        if len(self._chains) > _KEPT + len(self._structure.kinds):
            self._chains.clear()
        return [self._chain(kind, node) for kind in range(len(self._structure.kinds))]

    def item_table(self, kind: int, table: Floats) -> Floats:
        """For each of a kind's patterns, which of the single items it holds."""
        places = self.single_items[kind]
        return np.where(places >= 0, table[:, places], 0.0)

    @cached_property
    def single_items(self) -> Ints:
        """The items that are taken once at most. A line for each kind has their places in its patterns, or -1."""
        structure = self._structure
        items, model = structure.items, structure.model
        is_absent = items.columns < 0
        is_nonnegative = (is_absent | (model.lower[items.columns] >= 0)).all(axis=1)
        columns = items.only(is_nonnegative & (items.most < 1.5)).columns
        place = np.full(model.columns + 1, -1)  # The last entry answers for the column -1.
        for kind in structure.kinds:
            place[kind.columns] = np.arange(kind.columns.shape[1])
        first_blocks = np.cumsum(structure.counts[:-1]) - structure.counts[:-1]
        places: Ints = place[columns[:, first_blocks]].T
        return places

    def _chain(self, kind: int, node: Node) -> PricerChain:
        structure = self._structure
        shared = structure.shared if structure.shares_columns(kind) else structure.shared[:0]
        key = kind, node.lower[shared].tobytes(), node.upper[shared].tobytes()
        if key not in self._chains:
            self._chains[key] = PricerChain(structure.block(kind, node.lower, node.upper), self._types)
        if not (node.pairs.together or node.pairs.apart):
            return self._chains[key]
        if (key, node.pairs) not in self._chains:
            self._chains[key, node.pairs] = self._chains[key].with_rows(self._pair_rows(kind, node.pairs))
        return self._chains[key, node.pairs]

    def _pair_rows(self, kind: int, pairs: ItemPairs) -> list[Cut]:
        """An item that this kind cannot take counts as 0."""
        places = self.single_items[kind].tolist()

        def terms(one: int, other: int, sign: float) -> dict[int, float]:
            row: dict[int, float] = {}
            for item, value in ((one, 1.0), (other, sign)):
                if places[item] >= 0:
                    row[places[item]] = row.get(places[item], 0.0) + value
            return row

        together = [Cut(terms(one, other, -1.0), lower=0, upper=0) for one, other in pairs.together]
        apart = [Cut(terms(one, other, 1.0), upper=1) for one, other in pairs.apart]
        return together + apart
