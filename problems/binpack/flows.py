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
class Flows:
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
        types, arcs, nodes = np.flatnonzero(chosen), len(chosen) + np.arange(len(self.tail)), self.head.max() + 1
        nodes, closing, holding = max(nodes, self.tail.max() + 1), self.size != _NONE, self.item != _NONE
        entries = [
            (self.tail, arcs, -np.ones(len(arcs))),
            (self.head, arcs, np.where(closing, -1.0, 1.0)),
            (nodes + self.size[closing], arcs[closing], np.ones(closing.sum())),
            (nodes + len(bins) + self.item[holding], arcs[holding], -np.ones(holding.sum())),
            (nodes + len(bins) + (-weights).searchsorted(-knapsacks.weights[types]), types, np.ones(len(types))),
        ]
        rows, columns, values = map(np.concatenate, zip(*entries, strict=True))
        upper = np.concatenate([np.zeros(nodes), bins, np.zeros(len(weights))])
        most = np.where(holding, np.append(self.items.counts, 0)[self.item], 2 * bins.sum())
        return Model(
            sparse.csr_array((values, (rows, columns)), shape=(len(upper), arcs[-1] + 1))[1:],  # Node 0 is the source.
            np.append(knapsacks.profits, np.zeros(len(arcs))),
            row_lower=np.where(np.arange(len(upper)) < nodes, 0, -np.inf)[1:],
            row_upper=upper[1:],
            upper=np.append(chosen, most),
            integer=np.append(np.ones(len(chosen)), np.full(len(arcs), whole)),
            maximize=True,
        )

    def packing(self, values: Floats) -> Ints:
        knapsacks, types = self.items.knapsacks, len(self.items.chosen)
        flow = np.rint(values[types:]).astype(np.int64)
        units = np.repeat(np.arange(len(flow)), flow)
        entering: dict[int, list[int]] = {}
        for arc in units[self.size[units] == _NONE].tolist():
            entering.setdefault(self.head[arc], []).append(arc)
        next_bin = np.unique(knapsacks.capacities, return_index=True)[1]
        places = np.zeros((len(knapsacks.capacities), len(self.items.weights) + 1), dtype=np.int64)
        for closing in units[self.size[units] != _NONE].tolist():
            pattern = places[next_bin[self.size[closing]]]
            next_bin[self.size[closing]] += 1
            pattern[self.item[closing]] += 1
            for node in (self.tail[closing], self.head[closing]):
                while node:
                    pattern[self.item[arc := entering[node].pop()]] += 1
                    node = self.tail[arc]
        taken = ByWeight.of(knapsacks, np.rint(values[:types]).astype(np.int64))
        places = places[:, (-self.items.weights).searchsorted(-taken.weights)]
        return taken.packing(np.diff(np.minimum(places.cumsum(axis=0), taken.counts), axis=0, prepend=0))


def flows(knapsacks: Knapsacks, chosen: Ints, reflect: bool) -> Flows | None:
    """The graph for these items, which all have a weight. None if it is too large."""
    items = ByWeight.of(knapsacks, chosen)
    # Doubled, every capacity has a middle.
    sizes, weights = 2 * np.unique(knapsacks.capacities), 2 * items.weights
    ends = sizes // 2 if reflect else sizes
    parts = [np.array([ends, ends * reflect, np.full(len(ends), _NONE), np.arange(len(ends))])]
    reached, arcs = np.zeros(1, dtype=np.int64), 0
    for item, (weight, count) in enumerate(zip(weights.tolist(), items.counts.tolist(), strict=True)):
        tails = fresh = reached
        for _ in range(min(count - 1, ends[-1] // weight)):
            fresh = np.setdiff1d(fresh[fresh + weight <= ends[-1]] + weight, tails, assume_unique=True)
            if not len(fresh) or len(tails := np.append(tails, fresh)) > _MAX_ARCS:
                break
        standard = tails[tails + weight <= ends[-1]]
        reached = np.union1d(reached, standard + weight)
        parts.append(_arcs(standard, standard + weight, item, _NONE))
        for size, capacity in enumerate(sizes.tolist() if reflect else []):
            # An arc that would end nearer the source than it starts has a twin that is kept.
            crossing = tails[(2 * (tails + weight) > capacity) & (tails <= capacity - tails - weight)]
            parts.append(_arcs(crossing, capacity - crossing - weight, item, size))
            arcs += len(crossing)
        if (arcs := arcs + len(standard)) > _MAX_ARCS:
            return None
    table = np.hstack(parts)
    nodes = np.union1d(table[:2], [0])
    table = np.hstack([table, _arcs(nodes[:-1], nodes[1:], _NONE, _NONE)])
    return Flows(items, nodes.searchsorted(table[0]), nodes.searchsorted(table[1]), table[2], table[3])


def _arcs(tails: Ints, heads: Ints, item: int, size: int) -> Ints:
    return np.array([tails, heads, np.full(len(tails), item), np.full(len(tails), size)])
