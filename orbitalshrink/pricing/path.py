"""Blocks whose patterns are paths: one unit of flow, or none, through a network without cycles."""

import math
from dataclasses import dataclass

import numpy as np

from orbitalshrink._native import kernels
from orbitalshrink.base.arrays import Floats, Ints
from orbitalshrink.model.model import Model
from orbitalshrink.model.network import as_network
from orbitalshrink.pricing.protocol import Priced, PricingRequest


@dataclass(frozen=True)
class PathSettings:
    gates_tried: int = 4  # Each try sorts the graph.
    seconds_per_call: float = 5e-5  # For the work clock.
    seconds_per_arc: float = 2e-8


@dataclass(frozen=True)
class _Circulation:
    """The block's columns are the first arcs. The others balance its nodes with one more node, the outside."""

    tails: Ints
    heads: Ints
    lower: Floats
    upper: Floats
    nodes: int


class PathPricer:
    """It looks for a gate: an arc that carries one unit at most, and that every cycle of the circulation passes.

    A pattern is then no flow at all, or the gate and one path from its head back to its tail.
    """

    def __init__(self, settings: PathSettings | None = None) -> None:
        self._settings = settings or PathSettings()

    def supports(self, block: Model) -> bool:
        if (circulation := _as_circulation(block)) is None:
            return False
        for gate in _likely_gates(circulation, block.columns)[: self._settings.gates_tried].tolist():
            if (graph := _opened_at(gate, circulation)) is not None:
                self._circulation, self._graph = circulation, graph
                return True
        return False

    def price(self, request: PricingRequest) -> Priced:
        """Exact at any effort. Each further path is the best through an item that no earlier one has."""
        columns, arcs = len(request.profits), len(self._circulation.tails)
        request.deadline.spend(self._settings.seconds_per_call + self._settings.seconds_per_arc * arcs)
        lower = np.append(request.lower, self._circulation.lower[columns:])
        upper = np.append(request.upper, self._circulation.upper[columns:])

        costs = np.zeros(arcs)
        costs[:columns] = -request.profits
        # A bonus beyond all profits draws the path through every arc that must be used, if that can be done.
        required = np.flatnonzero(lower > 0)
        costs[required] -= 4 * np.abs(request.profits).sum() or 1.0
        costs[upper <= 0] = math.inf
        marks = np.zeros(arcs, dtype=np.int64)
        items = np.arange(columns) if request.items is None else np.flatnonzero(request.items)
        marks[items] = np.arange(1, len(items) + 1)
        _, paths = self._graph.cheapest(costs, marks, math.inf, request.wanted)

        flows = np.zeros((len(paths) + 1, arcs))  # The last is no flow at all.
        for flow, path in zip(flows, paths, strict=False):
            flow[path] = 1
        patterns = flows[(flows[:, required] >= lower[required]).all(axis=1), :columns]
        profits = patterns @ request.profits
        best_first = np.argsort(-profits, kind="stable")[: request.wanted]
        improving = [patterns[at] for at in best_first if profits[at] > request.threshold]
        return Priced(improving, float(profits.max(initial=-math.inf)))


def _as_circulation(block: Model) -> _Circulation | None:
    if (block.lower < 0).any() or (network := as_network(block)) is None:
        return None
    outside, nodes = block.rows, block.rows + 1
    # A node's net outflow is limited by its row, and by the capacities of its arcs.
    least = np.maximum(network.least, -np.bincount(network.heads, block.upper, nodes)[:outside])
    most = np.minimum(network.most, np.bincount(network.tails, block.upper, nodes)[:outside])
    source_and_sink = (least < 0) & (most > 0)
    if source_and_sink.any() or (least > most).any():
        return None
    sources, sinks = np.flatnonzero(most > 0), np.flatnonzero(least < 0)
    return _Circulation(
        tails=np.concatenate([network.tails, np.full(len(sources), outside), sinks]),
        heads=np.concatenate([network.heads, sources, np.full(len(sinks), outside)]),
        lower=np.concatenate([block.lower, least[sources], -most[sinks]]),
        upper=np.concatenate([block.upper, most[sources], -least[sinks]]),
        nodes=nodes,
    )


def _likely_gates(circulation: _Circulation, columns: int) -> Ints:
    """The arcs of capacity 1, the most promising first."""
    tails, heads = circulation.tails, circulation.heads
    out_degree = np.bincount(tails, minlength=circulation.nodes)
    in_degree = np.bincount(heads, minlength=circulation.nodes)
    # All flow passes the gate, so it tends to be the only way out of its tail or the only way into its head,
    narrow = (out_degree[tails] == 1) | (in_degree[heads] == 1)
    # to be an arc from or to the outside,
    is_column = np.arange(len(tails)) < columns
    # and to have many arcs before and after it.
    neighbours = in_degree[tails] + out_degree[heads]
    order = np.lexsort((-neighbours, is_column, ~narrow))
    gates: Ints = order[circulation.upper[order] == 1]
    return gates


def _opened_at(gate: int, circulation: _Circulation) -> kernels.AcyclicGraph | None:
    """The graph whose paths are the cycles through the gate, with arcs as labels. None if a cycle avoids the gate."""
    arcs = np.flatnonzero(circulation.upper > 0)
    arcs = arcs[arcs != gate]
    order = kernels.topological_order(circulation.tails[arcs], circulation.heads[arcs], circulation.nodes)
    if order is None:
        return None
    # The gate now starts at a new source, node 0. Its former tail is the sink, and no later node leads there.
    rank = np.argsort(order) + 1
    tails, heads = rank[circulation.tails], rank[circulation.heads]
    sink = int(tails[gate])
    tails[gate] = 0
    arcs = np.append(arcs, gate)
    arcs = arcs[heads[arcs] <= sink]
    arcs = arcs[np.argsort(tails[arcs], kind="stable")]
    return kernels.AcyclicGraph(tails[arcs], heads[arcs], arcs, sink + 1)
