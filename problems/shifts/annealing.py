"""Good rosters without an LP, from the native local search."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from orbitalshrink.toolbox import Deadline, Floats, Ints, classes

from . import _paths
from .shift_graph import ShiftGraph
from .soft_rows import soft_rows
from .staffing import Roster, Shift, Staffing


@dataclass(frozen=True)
class AnnealingSettings:
    """A missed row's penalty is quadratic, and stiffens during a run. Costs are in wages for one unit in a row."""

    first_stiffness: float = 0.03
    last_stiffnesses: tuple[float, ...] = (0.6, 0.6, 2.0, 0.3, 0.6, 8.0)  # The runs take these in turn.
    sweeps: tuple[int, ...] = (30, 60, 100, 100, 200, 200, 400)  # Of the first runs. The last number then stays.
    hard_row: float = 1e7  # The cost of missing a row that must be met.


SETTINGS = AnnealingSettings()

_RUNS_FOR_EACH_SEED = 1_000_003


class Annealing:
    """It sees each row as two sides and a cost for missing them. That guides it; others judge its rosters."""

    def __init__(self, staffing: Staffing, graphs: Sequence[ShiftGraph], seed: int) -> None:
        self._seed = seed
        self._runs = 0
        self._graph, self._crew_of_arc = _side_by_side(graphs)

        # Arcs with the same cost and entries are of one kind, which the kernel prices once for all of them.
        rows = soft_rows(staffing)
        fingerprints = np.asarray(rows.entries @ np.random.default_rng(0).random(rows.entries.shape[1]))
        kinds = classes(rows.costs, fingerprints)
        _, representatives = np.unique(kinds, return_index=True)
        self._kinds = kinds[staffing.first_arcs[self._crew_of_arc] + self._graph.origins]
        self._costs = rows.costs[representatives]
        self._entries = rows.entries[representatives]

        self._wage = self._wage_for_a_unit() or _typical(rows.penalties)
        hard = SETTINGS.hard_row * self._wage
        penalties = np.minimum(rows.penalties, hard)
        self._limits = np.hstack([rows.sides, penalties]).ravel()

        # A demand starts with the wage as its multiplier. Each run goes on from the last one's multipliers.
        under, over = penalties.T
        is_demand = (rows.sides[:, 0] > 0) & (over < hard)
        self._multipliers = np.minimum(self._wage * is_demand, under)

    def run(self, deadline: Deadline) -> Roster:
        """The first runs are short."""
        graph, entries = self._graph, self._entries
        if not len(graph):
            return []
        self._runs += 1
        last_stiffness = SETTINGS.last_stiffnesses[self._runs % len(SETTINGS.last_stiffnesses)]
        sweeps = SETTINGS.sweeps[min(self._runs, len(SETTINGS.sweeps)) - 1]
        arcs, ends, self._multipliers = _paths.anneal(
            graph.tails,
            graph.heads,
            self._kinds,
            self._costs,
            entries.indptr.astype(np.int64),
            entries.indices.astype(np.int64),
            entries.data,
            self._limits,
            self._multipliers,
            SETTINGS.first_stiffness * self._wage,
            last_stiffness * self._wage,
            sweeps,
            self._seed * _RUNS_FOR_EACH_SEED + self._runs,
            deadline,
        )
        paths = (arcs[start:end] for start, end in pairwise([0, *ends.tolist()]))
        return [Shift(int(self._crew_of_arc[path[0]]), graph.origins[path]) for path in paths]

    def _wage_for_a_unit(self) -> float:
        """On the path that does most for the rows. 0 if there is none."""
        by_kind = ShiftGraph(self._graph.tails, self._graph.heads, self._kinds)
        units: Floats = abs(self._entries).sum(axis=1)
        no_marks = np.zeros(len(units), dtype=np.int64)
        _, paths = by_kind.cheapest(-units, no_marks, below=0.0, limit=1)
        if not paths:
            return 0.0
        return float(np.abs(self._costs[paths[0]]).sum() / units[paths[0]].sum())


def _side_by_side(graphs: Sequence[ShiftGraph]) -> tuple[ShiftGraph, Ints]:
    """The graphs with one source and one sink in common, and for each arc the graph that it comes from."""
    inner_before = np.cumsum([0, *(graph.nodes - 2 for graph in graphs)])
    sink = inner_before[-1] + 1
    tails, heads = [], []
    for graph, before in zip(graphs, inner_before[:-1], strict=True):
        tails.append(np.where(graph.tails > 0, graph.tails + before, 0))
        heads.append(np.where(graph.heads < graph.nodes - 1, graph.heads + before, sink))
    origins = [graph.origins for graph in graphs]
    order = np.argsort(np.concatenate(tails), kind="stable")
    joined = ShiftGraph(*(np.concatenate(arrays)[order] for arrays in (tails, heads, origins)))
    numbers = np.repeat(np.arange(len(graphs)), [len(graph) for graph in graphs])
    return joined, numbers[order]


def _typical(penalties: Floats) -> float:
    """The scale of the costs, where work itself is free."""
    finite = penalties[(penalties > 0) & (penalties < np.inf)]
    return float(np.median([*finite, 1]))
