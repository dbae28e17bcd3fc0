"""What all methods solve: crews of identical employees, each of whom takes a path, and rows that link them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import Floats, Ints, Matrix, substituted

from .graph import Graph

MAX_ARCS = 3_000_000  # In the exact graphs of all crews. Their model takes about 1 GB.


@dataclass(frozen=True, eq=False)
class Crew:
    """Up to `size` employees. A shift is a path of the `graph` whose counters end between `lower` and `upper`.

    `usage` of the counters, `costs` and `entries` in the linking rows have a line for each arc.
    """

    graph: Graph
    usage: Ints
    lower: Floats
    upper: Floats
    costs: Floats
    entries: Matrix
    size: int

    def exact(self, graph: Graph | None = None, limit: int = MAX_ARCS) -> Graph | None:
        """The graph, or a part of it, with the counters in its nodes, so that every path is a shift."""
        return (self.graph if graph is None else graph).counting(self.usage, self.lower, self.upper, limit)

    def allows(self, path: Ints) -> bool:
        counted = self.usage[path].sum(axis=0)
        return bool(((self.lower <= counted) & (counted <= self.upper)).all())

    @cached_property
    def starts(self) -> Floats:
        """1 for the arcs that leave the source."""
        return np.where(self.graph.tails == 0, 1.0, 0.0)

    @cached_property
    def kinds(self) -> Ints:
        """Arcs with the same cost and the same entries have the same number."""
        start, rows, values = self.entries.indptr.tolist(), self.entries.indices.tolist(), self.entries.data.tolist()
        known: dict[tuple[float, ...], int] = {}
        keys = (
            (cost, *rows[a:b], *values[a:b]) for cost, a, b in zip(self.costs.tolist(), start, start[1:], strict=False)
        )
        return np.array([known.setdefault(key, len(known)) for key in keys], dtype=np.int64)

    @cached_property
    def marks(self) -> Ints:
        """For each arc, 0 or one more than a linking row that it is in."""
        start = self.entries.indptr
        return np.where(np.diff(start) > 0, np.append(self.entries.indices, 0)[start[:-1]] + 1, 0).astype(np.int64)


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
    def exact(self) -> tuple[Graph, ...] | None:
        """Each crew's exact graph. None if they would be too large."""
        graphs: list[Graph] = []
        for crew in self.crews:
            if (graph := crew.exact(limit=MAX_ARCS - sum(map(len, graphs)))) is None:
                return None
            graphs.append(graph)
        return tuple(graphs)

    def entries(self, shifts: Sequence[Shift]) -> Floats:
        """A line for each shift."""
        table = np.zeros((len(shifts), self.outer.rows))
        for number, crew in enumerate(self.crews):
            if places := [at for at, shift in enumerate(shifts) if shift.crew == number]:
                paths = [shifts[at].path for at in places]
                arcs = crew.entries[np.concatenate(paths)]
                line = np.repeat(np.repeat(places, [len(path) for path in paths]), np.diff(arcs.indptr))
                np.add.at(table, (line, arcs.indices), arcs.data)
        return table

    def costs(self, shifts: Sequence[Shift]) -> Floats:
        return np.array([self.crews[crew].costs[path].sum() for crew, path in shifts])

    def after(self, roster: Roster) -> Model:
        """The outer model, with these shifts taken."""
        left = substituted(self.outer, sparse.csr_array(self.entries(roster).T), np.ones(len(roster)))
        return replace(left, offset=left.offset + self.costs(roster).sum())
