"""Good rosters without an LP, from the native local search."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import Deadline, Floats, Matrix, classes

from . import _paths
from .shift_graph import ShiftGraph
from .staffing import Roster, Shift, Staffing

_SOFT, _STIFF = 0.03, (0.6, 0.6, 2.0, 0.3, 0.6, 8.0)  # As multiples of the wage for one unit in a row.
_SWEEPS = 30, 60, 100, 100, 200, 200, 400


class Annealing:
    """It sees each row as two sides and a cost for missing them. That guides it; others judge its rosters."""

    def __init__(self, staffing: Staffing, graphs: Sequence[ShiftGraph], seed: int) -> None:
        crews, self._seed, self._runs = staffing.crews, seed, 0
        firsts = np.cumsum([0, *(graph.nodes - 2 for graph in graphs)])
        pairs = list(zip(graphs, firsts, strict=False))
        tails = np.concatenate([np.where(graph.tails > 0, graph.tails + first, 0) for graph, first in pairs])
        heads = [np.where(graph.heads < graph.nodes - 1, graph.heads + first, firsts[-1] + 1) for graph, first in pairs]
        order = np.argsort(tails, kind="stable")
        self._crew = np.repeat(np.arange(len(crews)), [len(graph) for graph in graphs])[order]
        self._graph = ShiftGraph(
            tails[order], np.concatenate(heads)[order], np.concatenate([g.origins for g in graphs])[order]
        )

        costs, entries, self._limits = _soft_rows(
            staffing.outer, np.concatenate([c.costs for c in crews]), sparse.vstack([c.entries for c in crews]).tocsr()
        )
        kind = classes(costs, np.asarray(entries @ np.random.default_rng(0).random(entries.shape[1])))
        first = np.unique(kind, return_index=True)[1]
        self._kinds = kind[np.cumsum([0, *(len(crew.graph) for crew in crews)])[self._crew] + self._graph.origins]
        self._costs, self._entries = costs[first], entries[first]
        slopes = self._limits[:, 2:]
        self._unit = self._wage() or float(np.median([*slopes[(slopes > 0) & (slopes < np.inf)], 1]))
        self._limits[:, 2:] = np.minimum(self._limits[:, 2:], 1e7 * self._unit)
        demanded = (self._limits[:, 0] > 0) & (self._limits[:, 3] < 1e7 * self._unit)
        self._prices = np.minimum(self._unit * demanded, self._limits[:, 2])

    def run(self, deadline: Deadline) -> Roster:
        """The first runs are short."""
        graph, entries, self._runs = self._graph, self._entries, self._runs + 1
        if not len(graph):
            return []
        start, rows = entries.indptr.astype(np.int64), entries.indices.astype(np.int64)
        soft, stiff = _SOFT * self._unit, _STIFF[self._runs % len(_STIFF)] * self._unit
        sweeps, seed = _SWEEPS[min(self._runs, len(_SWEEPS)) - 1], self._seed * 1_000_003 + self._runs
        data = graph.tails, graph.heads, self._kinds, self._costs, start, rows, entries.data, self._limits.ravel()
        arcs, ends, self._prices = _paths.anneal(*data, self._prices, soft, stiff, sweeps, seed, deadline)
        paths = (arcs[start:end] for start, end in pairwise([0, *ends.tolist()]))
        return [Shift(int(self._crew[path[0]]), graph.origins[path]) for path in paths]

    def _wage(self) -> float:
        """On the path that does most for the rows."""
        graph = ShiftGraph(self._graph.tails, self._graph.heads, self._kinds)
        sizes: Floats = abs(self._entries).sum(axis=1)
        _, paths = graph.cheapest(-sizes, np.zeros(len(sizes), dtype=np.int64), 0.0, 1)
        return float(np.abs(self._costs[paths[0]]).sum() / sizes[paths[0]].sum()) if paths else 0.0


def _soft_rows(outer: Model, costs: Floats, entries: Matrix) -> tuple[Floats, Matrix, Floats]:
    """The arcs' costs and entries, and for each row its sides and the cost of a unit below and above them."""
    matrix, sides = outer.matrix.tocoo(), np.column_stack([outer.row_lower, outer.row_upper])
    # A column that only adds up arcs, as coverage does, is replaced by them in its other rows and in the costs.
    alone = np.flatnonzero((np.diff(outer.matrix.indptr)[matrix.row] == 1) & (sides[matrix.row] == 0).all(axis=1))
    alone = alone[np.unique(matrix.col[alone], return_index=True)[1]]
    row, column, factor = matrix.row[alone], matrix.col[alone], -1 / matrix.data[alone]
    sums = sparse.csr_array((factor, (row, column)), shape=outer.matrix.shape)
    others = sparse.diags_array(1.0 - np.isin(np.arange(outer.rows), row)) @ outer.matrix
    costs, entries = costs + entries @ (sums @ outer.costs), entries + entries @ sums @ others.T
    sides[row] = np.sort(np.column_stack([outer.lower, outer.upper])[column] / factor[:, None], axis=1)

    free = ~np.isin(matrix.col, column)
    row, column, value = matrix.row[free], matrix.col[free], matrix.data[free]
    resting = np.clip(0, outer.lower, outer.upper)
    sides -= np.bincount(row, value * resting[column], outer.rows)[:, None]
    slopes = np.full((outer.rows, 2), np.inf)
    for sign, room in ((1, outer.upper > resting), (-1, outer.lower < resting)):
        at = room[column]
        places = row[at], (sign * value[at] < 0).astype(np.int64)
        np.minimum.at(slopes, places, np.maximum(sign * outer.costs[column[at]] / np.abs(value[at]), 0))
    return costs, sparse.csr_array(entries), np.hstack([sides, slopes])
