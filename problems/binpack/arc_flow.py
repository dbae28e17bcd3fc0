"""The arc-flow and reflect models. A bin is two paths from the empty node, joined by a closing arc.

In arc-flow the second path is empty. In reflect each path fills at most half the bin, so the graph is half as long.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import Floats, Ints

from .instance import ByWeight, Knapsacks

_MAX_ARCS = 1_000_000
_NONE = -1


@dataclass(frozen=True)
class FlowGraph:
    """Arcs between numbered nodes. Each may hold an `item`, by its place in `items`, and may close a `size`."""

    items: ByWeight
    tail: Ints
    head: Ints
    item: Ints
    size: Ints

    def model(self, whole: bool = True) -> Model:
        """The columns are how many of each type are taken, and then the arcs."""
        knapsacks, chosen, weights = self.items.knapsacks, self.items.chosen, self.items.weights
        bins = np.unique(knapsacks.capacities, return_counts=True)[1]
        types, arcs = np.flatnonzero(chosen), len(chosen) + np.arange(len(self.tail))
        closing, holding = self.size != _NONE, self.item != _NONE
        # Rows: the flow through each node, the bins of each size, and the places for each weight.
        nodes = max(self.head.max(), self.tail.max()) + 1
        first_weight = nodes + len(bins)
        weight_of_type = (-weights).searchsorted(-knapsacks.weights[types])
        entries = [
            (self.tail, arcs, -np.ones(len(arcs))),
            (self.head, arcs, np.where(closing, -1.0, 1.0)),  # A closing arc ends a path at both of its nodes.
            (nodes + self.size[closing], arcs[closing], np.ones(closing.sum())),
            (first_weight + self.item[holding], arcs[holding], -np.ones(holding.sum())),
            (first_weight + weight_of_type, types, np.ones(len(types))),
        ]
        rows, columns, values = map(np.concatenate, zip(*entries, strict=True))
        row_upper = np.concatenate([np.zeros(nodes), bins, np.zeros(len(weights))])
        row_lower = np.where(np.arange(len(row_upper)) < nodes, 0, -np.inf)
        matrix = sparse.csr_array((values, (rows, columns)), shape=(len(row_upper), arcs[-1] + 1))
        most_flow = np.where(holding, np.append(self.items.counts, 0)[self.item], 2 * bins.sum())
        return Model(
            matrix[1:],  # Node 0 is the source, and has no row.
            np.append(knapsacks.profits, np.zeros(len(arcs))),
            row_lower=row_lower[1:],
            row_upper=row_upper[1:],
            upper=np.append(chosen, most_flow),
            integer=np.append(np.ones(len(chosen)), np.full(len(arcs), whole)),
            maximize=True,
        )

    def packing(self, values: Floats) -> Ints:
        """Each unit of flow on a closing arc is a bin. Its two paths are followed back to the source."""
        knapsacks, types = self.items.knapsacks, len(self.items.chosen)
        flow = np.rint(values[types:]).astype(np.int64)
        units = np.repeat(np.arange(len(flow)), flow)
        entering: dict[int, list[int]] = {}
        for arc in units[self.size[units] == _NONE].tolist():
            entering.setdefault(self.head[arc], []).append(arc)
        next_bin = np.unique(knapsacks.capacities, return_index=True)[1]
        # The last column counts the arcs without an item.
        places = np.zeros((len(knapsacks.capacities), len(self.items.weights) + 1), dtype=np.int64)
        for closing in units[self.size[units] != _NONE].tolist():
            pattern = places[next_bin[self.size[closing]]]
            next_bin[self.size[closing]] += 1
            pattern[self.item[closing]] += 1
            for node in (self.tail[closing], self.head[closing]):
                while node:
                    arc = entering[node].pop()
                    pattern[self.item[arc]] += 1
                    node = self.tail[arc]
        taken = ByWeight.of(knapsacks, np.rint(values[:types]).astype(np.int64))
        places = places[:, (-self.items.weights).searchsorted(-taken.weights)]
        # There may be more places than items. The first bins get theirs.
        packed_so_far = np.minimum(places.cumsum(axis=0), taken.counts)
        return taken.packing(np.diff(packed_so_far, axis=0, prepend=0))


def flow_graph(knapsacks: Knapsacks, chosen: Ints, reflect: bool) -> FlowGraph | None:
    """The graph for these items, which all have a weight. None if it is too large."""
    items = ByWeight.of(knapsacks, chosen)
    # Doubled, every capacity has a middle.
    sizes, weights = 2 * np.unique(knapsacks.capacities), 2 * items.weights
    ends = sizes // 2 if reflect else sizes
    tables = [np.array([ends, ends * reflect, np.full(len(ends), _NONE), np.arange(len(ends))])]
    reached, arcs = np.zeros(1, dtype=np.int64), 0
    for item, (weight, count) in enumerate(zip(weights.tolist(), items.counts.tolist(), strict=True)):
        tails = _tails(reached, weight, count, ends[-1])
        standard = tails[tails + weight <= ends[-1]]
        reached = np.union1d(reached, standard + weight)
        tables.append(_arcs(standard, standard + weight, item, _NONE))
        for size, capacity in enumerate(sizes.tolist() if reflect else []):
            # An arc that would end nearer the source than it starts has a twin that is kept.
            crossing = tails[(2 * (tails + weight) > capacity) & (tails <= capacity - tails - weight)]
            tables.append(_arcs(crossing, capacity - crossing - weight, item, size))
            arcs += len(crossing)
        arcs += len(standard)
        if arcs > _MAX_ARCS:
            return None
    table = np.hstack(tables)
    nodes = np.union1d(table[:2], [0])
    waste = _arcs(nodes[:-1], nodes[1:], _NONE, _NONE)
    table = np.hstack([table, waste])
    tail, head = nodes.searchsorted(table[:2])
    return FlowGraph(items, tail, head, item=table[2], size=table[3])


def _tails(reached: Ints, weight: int, count: int, end: int) -> Ints:
    """The loads at which an item may start: those `reached` by heavier items, plus fewer than `count` of its own."""
    tails = fresh = reached
    for _ in range(min(count - 1, end // weight)):
        fresh = np.setdiff1d(fresh[fresh + weight <= end] + weight, tails, assume_unique=True)
        tails = np.append(tails, fresh)
        if not len(fresh) or len(tails) > _MAX_ARCS:
            break
    return tails


def _arcs(tails: Ints, heads: Ints, item: int, size: int) -> Ints:
    return np.array([tails, heads, np.full(len(tails), item), np.full(len(tails), size)])
