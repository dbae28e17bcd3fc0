"""What all methods solve: crews of identical employees, each of whom takes a path, and rows that link them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import Deadline, Floats, Ints, Matrix, lp_optimum, substituted, tolerances

from .shift_graph import ShiftGraph

MAX_ARCS = 3_000_000  # In the exact graphs of all crews. Their model takes about 1 GB.


@dataclass(frozen=True, eq=False)
class Crew:
    """Up to `size` employees. A shift is a path of the `graph` whose counters end between `lower` and `upper`.

    `usage` of the counters, `costs` and `entries` in the linking rows have a line for each arc.
    """

    graph: ShiftGraph
    usage: Ints
    lower: Floats
    upper: Floats
    costs: Floats
    entries: Matrix
    size: int

    def exact(self, graph: ShiftGraph | None = None, limit: int = MAX_ARCS) -> ShiftGraph | None:
        """The graph, or a part of it, with the counters in its nodes, so that every path is a shift."""
        return (self.graph if graph is None else graph).counting(self.usage, self.lower, self.upper, limit)

    def allows(self, path: Ints) -> bool:
        counted = self.usage[path].sum(axis=0)
        return bool(((self.lower <= counted) & (counted <= self.upper)).all())

    def reduced_costs(self, duals: Floats) -> Floats:
        """Of each arc, at these dual values of the linking rows."""
        return np.asarray(self.costs - self.entries @ duals)

    @cached_property
    def starts(self) -> Floats:
        """1 for the arcs that leave the source."""
        return np.where(self.graph.tails == 0, 1.0, 0.0)

    @cached_property
    def kinds(self) -> Ints:
        """Arcs with the same cost and the same entries have the same number."""
        start, rows, values = self.entries.indptr.tolist(), self.entries.indices.tolist(), self.entries.data.tolist()
        numbers: dict[tuple[float, ...], int] = {}
        kinds = []
        for cost, (first, end) in zip(self.costs.tolist(), pairwise(start), strict=True):
            key = cost, *rows[first:end], *values[first:end]
            kinds.append(numbers.setdefault(key, len(numbers)))
        return np.array(kinds, dtype=np.int64)

    @cached_property
    def marks(self) -> Ints:
        """For each arc, 0 or one more than a linking row that it is in."""
        start = self.entries.indptr
        first_rows = np.append(self.entries.indices, 0)[start[:-1]]
        is_linked = np.diff(start) > 0
        return np.where(is_linked, first_rows + 1, 0).astype(np.int64)


class Shift(NamedTuple):
    crew: int
    path: Ints


Roster: TypeAlias = list[Shift]


@dataclass(frozen=True, eq=False)
class Staffing:
    """Costs are minimised. `outer` has the linking rows, and the columns that belong to no employee.

    The rows keep each crew within its size.
    """

    crews: tuple[Crew, ...]
    outer: Model

    @cached_property
    def exact(self) -> tuple[ShiftGraph, ...] | None:
        """Each crew's exact graph. None if they would be too large."""
        graphs: list[ShiftGraph] = []
        for crew in self.crews:
            if (graph := crew.exact(limit=MAX_ARCS - sum(map(len, graphs)))) is None:
                return None
            graphs.append(graph)
        return tuple(graphs)

    @cached_property
    def first_arcs(self) -> Ints:
        """Where each crew's arcs begin among those of all crews, and at last their number."""
        return np.cumsum([0, *(len(crew.graph) for crew in self.crews)])

    def has_improving_ray(self, deadline: Deadline) -> bool:
        """Whether the cost can fall for ever, so that the staffing is unbounded unless it is infeasible.

        The crews have sizes, so such a ray moves only outer columns. No proof rests on the answer.
        """
        outer = self.outer
        lower = np.where(np.isfinite(outer.lower), 0.0, -1.0)
        upper = np.where(np.isfinite(outer.upper), 0.0, 1.0)
        can_gain = np.where(outer.costs > 0, lower, upper) * outer.costs < 0
        if not can_gain.any():
            return False
        row_lower = np.where(np.isfinite(outer.row_lower), 0.0, -np.inf)
        row_upper = np.where(np.isfinite(outer.row_upper), 0.0, np.inf)
        rays = Model(outer.matrix, outer.costs, row_lower=row_lower, row_upper=row_upper, lower=lower, upper=upper)
        steepest = lp_optimum(rays, deadline)
        if steepest is None:
            return False
        size = np.abs(outer.costs) @ np.abs(steepest.values)
        return bool(steepest.objective < -tolerances.FEASIBILITY * size)

    def entries(self, shifts: Sequence[Shift]) -> Floats:
        """A line for each shift."""
        table = np.zeros((len(shifts), self.outer.rows))
        for number, crew in enumerate(self.crews):
            if places := [at for at, shift in enumerate(shifts) if shift.crew == number]:
                paths = [shifts[at].path for at in places]
                by_arc = crew.entries[np.concatenate(paths)]
                line_of_arc = np.repeat(places, [len(path) for path in paths])
                line_of_entry = np.repeat(line_of_arc, np.diff(by_arc.indptr))
                np.add.at(table, (line_of_entry, by_arc.indices), by_arc.data)
        return table

    def costs(self, shifts: Sequence[Shift]) -> Floats:
        return np.array([self.crews[crew].costs[path].sum() for crew, path in shifts])

    def after(self, roster: Roster) -> Model:
        """The outer model, with these shifts taken."""
        left = substituted(self.outer, sparse.csr_array(self.entries(roster).T), np.ones(len(roster)))
        return replace(left, offset=left.offset + self.costs(roster).sum())
