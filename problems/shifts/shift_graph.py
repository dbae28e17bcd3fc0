"""Graphs whose paths are shifts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from orbitalshrink.toolbox import AcyclicGraph, Bools, Floats, Ints, Matrix

from . import _paths


@dataclass(frozen=True, eq=False)
class ShiftGraph:
    """Arcs lead to higher nodes and are sorted by tail and then origin. Node 0 is the source, and the last the sink.

    An arc's origin is the arc of another graph that it is a copy of. A path is an array of origins.
    """

    tails: Ints
    heads: Ints
    origins: Ints

    def __len__(self) -> int:
        return len(self.tails)

    @property
    def nodes(self) -> int:
        return int(self.heads[-1]) + 1 if len(self) else 2

    @property
    def depths(self) -> Ints:
        """For each arc, the fewest arcs before it on a path. In an unrolled automaton, that is its period."""
        from_source, _ = self.distances(np.ones(self._origin_count))
        return from_source[self.tails].astype(np.int64)

    def distances(self, costs: Floats | Ints) -> tuple[Floats, Floats]:
        """From the source and to the sink, with a cost for each origin."""
        return self._kernel.distances(np.ascontiguousarray(costs, dtype=np.float64))

    def least(self, costs: Floats | Ints) -> float:
        """The cost of the shortest path. Infinite if there is none."""
        _, to_sink = self.distances(costs)
        return float(to_sink[0])

    def most(self, costs: Floats | Ints) -> float:
        return -self.least(-costs)

    def cheapest(self, costs: Floats, marks: Ints, below: float, limit: int) -> tuple[float, list[Ints]]:
        """The least cost of a path, and up to `limit` paths that cost less than `below`, each through a new mark."""
        return self._kernel.cheapest(costs, marks, below, limit)

    def only(self, arcs: Bools) -> "ShiftGraph":
        """The paths that use these arcs alone."""
        graph, kept = graph_of(self.tails[arcs], self.heads[arcs], self.nodes - 1)
        return ShiftGraph(graph.tails, graph.heads, self.origins[arcs][kept])

    def counting(self, usage: Ints, lower: Floats, upper: Floats, limit: int) -> "ShiftGraph | None":
        """The paths whose sums of `usage`, a line for each origin, are within the limits. None past `limit` arcs."""
        if not (len(self) and len(lower)):
            return self
        # For each node and counter, what the rest of a path can still add.
        least_to_go = np.array([self.distances(counter)[1] for counter in usage.T]).T
        most_to_go = -np.array([self.distances(-counter)[1] for counter in usage.T]).T
        finite_lower, finite_upper = np.maximum(lower, least_to_go[0]), np.minimum(upper, most_to_go[0])
        tables = usage[self.origins], finite_lower, finite_upper, least_to_go, most_to_go
        used, low, high, least, most = (table.astype(np.int64).ravel() for table in tables)
        arcs = _paths.product(self.tails, self.heads, used, low, high, least, most, limit)
        if arcs is None:
            return None
        tails, heads, copied = arcs.reshape(-1, 3).T.copy()
        return ShiftGraph(tails, heads, self.origins[copied])

    def conservation(self) -> Matrix:
        """A row for each node between source and sink: inflow less outflow."""
        arcs, signs = np.arange(len(self)), np.repeat([1.0, -1.0], len(self))
        places = np.append(self.heads, self.tails), np.append(arcs, arcs)
        return sparse.csr_array((signs, places), shape=(self.nodes, len(self)))[1:-1]

    def flow(self, paths: list[Ints]) -> Floats:
        """How often each arc is on the paths."""
        width, arcs = self._origin_count, []
        for path in paths:
            node = 0
            for origin in path.tolist():
                arc = int(self._keys.searchsorted(node * width + origin))
                arcs.append(arc)
                node = int(self.heads[arc])
        return np.bincount(np.array(arcs, dtype=np.int64), minlength=len(self)).astype(np.float64)

    def paths(self, flow: Floats) -> list[Ints]:
        """A whole flow, taken apart."""
        leaving: dict[int, list[int]] = {}
        for arc in np.flatnonzero(flow > 0.5).tolist():
            leaving.setdefault(int(self.tails[arc]), []).extend([arc] * round(flow[arc]))
        paths = []
        while leaving.get(0):
            arcs = [leaving[0].pop()]
            while (node := int(self.heads[arcs[-1]])) in leaving:
                arcs.append(leaving[node].pop())
            paths.append(self.origins[arcs])
        return paths

    def __reduce__(self) -> tuple[type["ShiftGraph"], tuple[Ints, Ints, Ints]]:
        """The kernel cannot be pickled, so a copy builds its own."""
        return ShiftGraph, (self.tails, self.heads, self.origins)

    @cached_property
    def _kernel(self) -> AcyclicGraph:
        return AcyclicGraph(self.tails, self.heads, self.origins, self.nodes)

    @cached_property
    def _origin_count(self) -> int:
        return int(self.origins.max(initial=0)) + 1

    @cached_property
    def _keys(self) -> Ints:
        """Tail and origin of each arc as one number. They ascend, since the arcs are sorted that way."""
        return self.tails * self._origin_count + self.origins


def graph_of(tails: Ints, heads: Ints, sink: int) -> tuple[ShiftGraph, Ints]:
    """The paths from node 0 to the highest, the `sink`, as a graph whose arcs are their own origins.

    Each arc must lead to a higher node. With the graph comes the place of each of its arcs among those given.
    """
    order = np.argsort(tails, kind="stable")
    # The kernels find the sink by the last arc, and here that arc might be a dead end.
    all_tails, all_heads = np.append(tails[order], sink), np.append(heads[order], sink + 1)
    with_last_arc = ShiftGraph(all_tails, all_heads, np.zeros(len(all_tails), np.int64))
    from_source, to_sink = with_last_arc.distances(np.zeros(1))
    is_on_a_path = np.isfinite(from_source[tails[order]] + to_sink[heads[order]])
    kept = order[is_on_a_path]
    _, renumbered = np.unique(np.append(tails[kept], heads[kept]), return_inverse=True)
    return ShiftGraph(renumbered[: len(kept)], renumbered[len(kept) :], np.arange(len(kept))), kept
