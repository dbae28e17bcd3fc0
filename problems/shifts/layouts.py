"""Two models of a staffing, and the ways between their solutions and rosters."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import sparse

from orbitalshrink import Model, Partition
from orbitalshrink.toolbox import Floats, Ints, Matrix

from .shift_graph import ShiftGraph
from .staffing import Crew, Roster, Shift, Staffing


@dataclass(frozen=True, eq=False)
class Flows:
    """The outer columns, and then for each crew one flow through a graph of its shifts."""

    staffing: Staffing
    graphs: Sequence[ShiftGraph]

    def model(self) -> Model:
        parts = []
        for crew, graph in zip(self.staffing.crews, self.graphs, strict=True):
            sides = np.zeros(graph.nodes - 2)
            costs, entries = crew.costs[graph.origins], crew.entries[graph.origins]
            parts.append(Part(graph.conservation(), sides, sides, costs, entries, crew.size))
        return joined(self.staffing.outer, parts)

    @property
    def partition(self) -> Partition:
        """Copies of an arc, or of a node, form a class. So the master is the flow that ignores the counters."""
        outer = self.staffing.outer
        columns, rows, first = [-1 - np.arange(outer.columns)], [-1 - np.arange(outer.rows)], 0
        for crew, graph in zip(self.staffing.crews, self.graphs, strict=True):
            node = np.zeros(graph.nodes, dtype=np.int64)
            node[graph.heads] = crew.graph.heads[graph.origins]
            columns.append(first + graph.origins)
            rows.append(first + node[1:-1])
            first += len(crew.graph) + crew.graph.nodes
        return Partition(np.concatenate(columns), np.concatenate(rows))

    def arc_columns(self, number: int) -> Ints:
        """For each arc of a crew's own graph, a column that stands for it, or -1."""
        columns, graph = np.full(len(self.staffing.crews[number].graph), -1), self.graphs[number]
        columns[graph.origins] = self._first(number) + np.arange(len(graph))
        return columns

    def values(self, roster: Roster, outer: Floats) -> Floats:
        flows = [graph.flow(_paths_of(roster, number)) for number, graph in enumerate(self.graphs)]
        return np.concatenate([outer, *flows])

    def solution(self, values: Floats) -> tuple[Roster, Floats]:
        flows = [graph.paths(values[self._first(at) : self._first(at + 1)]) for at, graph in enumerate(self.graphs)]
        return [Shift(at, path) for at, paths in enumerate(flows) for path in paths], values[: self._first(0)]

    def _first(self, number: int) -> int:
        return self.staffing.outer.columns + sum(map(len, self.graphs[:number]))


@dataclass(frozen=True, eq=False)
class Team:
    """Each line of `columns` is one employee's, and `arcs` says which of them is each arc of the crew's graph.

    `expansion` turns a flow on the arcs into all of an employee's values.
    """

    columns: Ints
    arcs: Ints
    expansion: Matrix


@dataclass(frozen=True, eq=False)
class Employees:
    """Every employee has a flow of their own, and rows for the counters."""

    staffing: Staffing
    teams: Sequence[Team]
    outer: Ints
    partition: Partition

    def arc_columns(self, number: int) -> Ints:
        team = self.teams[number]
        return team.columns[0, team.arcs] if len(team.columns) else np.full(len(team.arcs), -1)

    def values(self, roster: Roster, outer: Floats) -> Floats:
        values = np.zeros(len(self.partition.columns))
        values[self.outer] = outer
        for number, team in enumerate(self.teams):
            for columns, path in zip(team.columns, _paths_of(roster, number), strict=False):
                values[columns] = team.expansion @ np.bincount(path, minlength=len(team.arcs))
        return values

    def solution(self, values: Floats) -> tuple[Roster, Floats]:
        flows = [(at, flow) for at, team in enumerate(self.teams) for flow in values[team.columns[:, team.arcs]]]
        return [Shift(at, np.flatnonzero(flow > 0.5)) for at, flow in flows if flow.max() > 0.5], values[self.outer]


Layout: TypeAlias = Flows | Employees


def explicit(staffing: Staffing, sizes: Sequence[int]) -> tuple[Model, Employees]:
    """The paper's explicit model, with so many employees in each crew."""
    outer, parts, teams = staffing.outer, [], []
    columns, rows = [np.arange(outer.columns)], [np.arange(outer.rows)]
    first_column, first_row = outer.columns, outer.rows
    for crew, size in zip(staffing.crews, sizes, strict=True):
        part, arcs = _employee(crew), np.arange(len(crew.graph))
        parts += [part] * size
        table = first_column + np.arange(size * len(arcs)).reshape(size, len(arcs))
        teams.append(Team(table, arcs, sparse.eye_array(len(arcs), format="csr")))
        columns.append(np.tile(first_column + arcs, size))
        rows.append(np.tile(first_row + np.arange(len(part.lower)), size))
        first_column, first_row = first_column + table.size, first_row + size * len(part.lower)
    partition = Partition(np.concatenate(columns), np.concatenate(rows))
    return joined(outer, parts), Employees(staffing, teams, columns[0], partition)


def counter_rows(crew: Crew) -> Floats:
    """Rows over the arcs that are at most 0 for a shift, and so for any sum of shifts."""
    limits, usage = np.append(crew.upper, -crew.lower), np.vstack([crew.usage.T, -crew.usage.T])
    return np.asarray(usage[np.isfinite(limits)] - np.outer(limits[np.isfinite(limits)], crew.starts))


@dataclass(frozen=True, eq=False)
class Part:
    """Integer columns up to `most`, with rows of their own. `entries` in the linking rows has a line for each."""

    matrix: Matrix
    lower: Floats
    upper: Floats
    costs: Floats
    entries: Matrix
    most: float


def joined(outer: Model, parts: Sequence[Part]) -> Model:
    linking = sparse.hstack([outer.matrix, *(part.entries.T for part in parts)], format="csr")
    own = sparse.block_diag([sparse.csr_array((0, outer.columns)), *(part.matrix for part in parts)], format="csr")
    added = linking.shape[1] - outer.columns
    return Model(
        sparse.vstack([linking, own]),
        np.concatenate([outer.costs, *(part.costs for part in parts)]),
        row_lower=np.concatenate([outer.row_lower, *(part.lower for part in parts)]),
        row_upper=np.concatenate([outer.row_upper, *(part.upper for part in parts)]),
        lower=np.append(outer.lower, np.zeros(added)),
        upper=np.concatenate([outer.upper, *(np.full(len(part.costs), part.most) for part in parts)]),
        integer=np.append(outer.integer, np.ones(added, dtype=bool)),
        offset=outer.offset,
    )


def _employee(crew: Crew) -> Part:
    counters, nodes = counter_rows(crew), crew.graph.nodes - 2
    matrix = sparse.vstack([crew.graph.conservation(), sparse.csr_array(np.vstack([counters, crew.starts]))])
    lower = np.append(np.zeros(nodes), np.full(len(counters) + 1, -np.inf))
    return Part(matrix.tocsr(), lower, np.append(np.zeros(nodes + len(counters)), 1), crew.costs, crew.entries, 1)


def _paths_of(roster: Roster, crew: int) -> list[Ints]:
    return [shift.path for shift in roster if shift.crew == crew]
