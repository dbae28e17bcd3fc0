"""Blocks whose patterns are paths: one unit of flow, or none, through a network without cycles."""

from dataclasses import dataclass

import numpy as np

from orbitalshrink._native import kernels
from orbitalshrink.base.arrays import Floats, Ints
from orbitalshrink.model.model import Model
from orbitalshrink.model.network import as_network

_GATES_TRIED = 4


@dataclass(frozen=True)
class Paths:
    """A circulation in which every cycle passes the `gate`, an arc that carries one unit at most.

    The block's columns are the first arcs. The others, with their `lower` and `upper`, balance nodes with the outside.
    """

    tails: Ints
    heads: Ints
    lower: Floats
    upper: Floats
    gate: int

    def best(self, values: Floats, lower: Floats, upper: Floats) -> Floats | None:
        width = len(values)
        lower, upper = np.append(lower, self.lower), np.append(upper, self.upper)
        # A bonus beyond all values draws the path through every arc that must be used, if it can be done.
        worth = np.append(values, np.zeros(len(self.lower))) + (lower > 0) * (2 * np.abs(values).sum() + 1)
        flow = self.cycle(worth, upper > 0)
        if flow is None or flow @ worth <= 0:
            flow = np.zeros(len(worth))
        return flow[:width] if (flow >= lower).all() else None

    def cycle(self, worth: Floats, open_arcs: np.ndarray) -> Floats | None:
        arcs, last_arc = self.longest(worth, open_arcs)
        flow, node = np.zeros(len(worth)), self.tails[self.gate]
        while node != self.heads[self.gate]:
            if last_arc is None or last_arc[node] < 0:
                return None
            flow[arc := arcs[last_arc[node]]] = 1
            node = self.tails[arc]
        flow[self.gate] = 1
        return flow if open_arcs[self.gate] else None

    def longest(self, worth: Floats, open_arcs: np.ndarray) -> tuple[Ints, Ints | None]:
        arcs = np.flatnonzero(open_arcs & (np.arange(len(worth)) != self.gate))
        nodes, start = int(max(self.tails.max(), self.heads.max())) + 1, int(self.heads[self.gate])
        return arcs, kernels.longest_paths(self.tails[arcs], self.heads[arcs], worth[arcs], nodes, start)


def as_paths(block: Model) -> Paths | None:
    if (block.lower < 0).any() or (network := as_network(block)) is None:
        return None
    outside = block.rows
    least = np.maximum(network.least, -np.bincount(network.heads, block.upper, outside + 1)[:-1])
    most = np.minimum(network.most, np.bincount(network.tails, block.upper, outside + 1)[:-1])
    if ((least < 0) & (most > 0)).any() or (least > most).any():
        return None
    sources, sinks = np.flatnonzero(most > 0), np.flatnonzero(least < 0)
    tails = np.concatenate([network.tails, np.full(len(sources), outside), sinks])
    heads = np.concatenate([network.heads, sources, np.full(len(sinks), outside)])
    lower, upper = np.append(least[sources], -most[sinks]), np.append(most[sources], -least[sinks])
    capacity = np.append(block.upper, upper)
    # All flow passes the gate, so it is the only way out of its tail or the only way into its head.
    narrow = (np.bincount(tails)[tails] == 1) | (np.bincount(heads)[heads] == 1)
    busy = np.bincount(tails, minlength=outside + 1)[heads] + np.bincount(heads, minlength=outside + 1)[tails]
    gates = np.lexsort((-busy, np.arange(len(tails)) < block.columns, ~narrow, capacity != 1))[:_GATES_TRIED]
    for gate in gates[capacity[gates] == 1].tolist():
        paths = Paths(tails, heads, lower, upper, gate)
        if paths.longest(np.zeros(len(tails)), capacity > 0)[1] is not None:
            return paths
    return None
