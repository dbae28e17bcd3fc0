"""Two models of a staffing, and the ways between their solutions and rosters."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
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
        blocks = []
        for crew, graph in zip(self.staffing.crews, self.graphs, strict=True):
            sides = np.zeros(graph.nodes - 2)
            costs, entries = crew.costs[graph.origins], crew.entries[graph.origins]
            blocks.append(Block(graph.conservation(), sides, sides, costs, entries, crew.size))
        return joined(self.staffing.outer, blocks)

    @property
    def partition(self) -> Partition:
        """Copies of an arc, or of a node, form a class. So the master is the flow that ignores the counters."""
        outer = self.staffing.outer
        # Negative labels give each outer column and each linking row a class of its own.
        columns = [-1 - np.arange(outer.columns)]
        rows = [-1 - np.arange(outer.rows)]
        first_label = 0
        for crew, graph in zip(self.staffing.crews, self.graphs, strict=True):
            original_nodes = np.zeros(graph.nodes, dtype=np.int64)
            original_nodes[graph.heads] = crew.graph.heads[graph.origins]
            columns.append(first_label + graph.origins)
            rows.append(first_label + original_nodes[1:-1])
            first_label += len(crew.graph) + crew.graph.nodes
        return Partition(np.concatenate(columns), np.concatenate(rows))

    def arc_columns(self, number: int) -> Ints:
        """For each arc of a crew's own graph, a column that stands for it, or -1."""
        graph = self.graphs[number]
        columns = np.full(len(self.staffing.crews[number].graph), -1)
        columns[graph.origins] = self._first(number) + np.arange(len(graph))
        return columns

    def values(self, roster: Roster, outer: Floats) -> Floats:
        flows = [graph.flow(_paths_of(roster, number)) for number, graph in enumerate(self.graphs)]
        return np.concatenate([outer, *flows])

    def solution(self, values: Floats) -> tuple[Roster, Floats]:
        """The roster, and the values of the outer columns."""
        roster = []
        for number, graph in enumerate(self.graphs):
            flow = values[self._first(number) : self._first(number + 1)]
            roster += [Shift(number, path) for path in graph.paths(flow)]
        return roster, values[: self.staffing.outer.columns]

    def _first(self, number: int) -> int:
        return self.staffing.outer.columns + sum(map(len, self.graphs[:number]))


@dataclass(frozen=True, eq=False)
class CrewColumns:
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
    crew_columns: Sequence[CrewColumns]
    outer: Ints
    partition: Partition

    def arc_columns(self, number: int) -> Ints:
        own = self.crew_columns[number]
        return own.columns[0, own.arcs] if len(own.columns) else np.full(len(own.arcs), -1)

    def values(self, roster: Roster, outer: Floats) -> Floats:
        values = np.zeros(len(self.partition.columns))
        values[self.outer] = outer
        for number, own in enumerate(self.crew_columns):
            for columns, path in zip(own.columns, _paths_of(roster, number), strict=False):
                values[columns] = own.expansion @ np.bincount(path, minlength=len(own.arcs))
        return values

    def solution(self, values: Floats) -> tuple[Roster, Floats]:
        """The roster, and the values of the outer columns."""
        roster = []
        for number, own in enumerate(self.crew_columns):
            for flow in values[own.columns[:, own.arcs]]:
                if len(path := np.flatnonzero(flow > 0.5)):
                    roster.append(Shift(number, path))
        return roster, values[self.outer]


Layout: TypeAlias = Flows | Employees


def explicit(staffing: Staffing, sizes: Sequence[int]) -> tuple[Model, Employees]:
    """The paper's explicit model, with so many employees in each crew."""
    outer = staffing.outer
    blocks, crew_columns = [], []
    # Each employee's columns and rows are labelled like those of the crew's first.
    column_labels, row_labels = [np.arange(outer.columns)], [np.arange(outer.rows)]
    first_column, first_row = outer.columns, outer.rows
    for crew, size in zip(staffing.crews, sizes, strict=True):
        employee = _employee(crew)
        arcs, rows = len(crew.graph), len(employee.lower)
        blocks += [employee] * size
        columns = first_column + np.arange(size * arcs).reshape(size, arcs)
        crew_columns.append(CrewColumns(columns, np.arange(arcs), sparse.eye_array(arcs, format="csr")))
        column_labels.append(np.tile(first_column + np.arange(arcs), size))
        row_labels.append(np.tile(first_row + np.arange(rows), size))
        first_column += size * arcs
        first_row += size * rows
    partition = Partition(np.concatenate(column_labels), np.concatenate(row_labels))
    return joined(outer, blocks), Employees(staffing, crew_columns, np.arange(outer.columns), partition)


def counter_rows(crew: Crew) -> Floats:
    """Rows over the arcs that are at most 0 for a shift, and so for any sum of shifts."""
    limits = np.append(crew.upper, -crew.lower)
    usage = np.vstack([crew.usage.T, -crew.usage.T])
    finite = np.isfinite(limits)
    # A shift has one arc from the source, so the limit can stand on those arcs.
    return np.asarray(usage[finite] - np.outer(limits[finite], crew.starts))


@dataclass(frozen=True, eq=False)
class Block:
    """Integer columns up to `most`, with rows of their own. `entries` in the linking rows has a line for each."""

    matrix: Matrix
    lower: Floats
    upper: Floats
    costs: Floats
    entries: Matrix
    most: float


def joined(outer: Model, blocks: Sequence[Block]) -> Model:
    linking = sparse.hstack([outer.matrix, *(block.entries.T for block in blocks)], format="csr")
    own = sparse.block_diag([sparse.csr_array((0, outer.columns)), *(block.matrix for block in blocks)], format="csr")
    added = linking.shape[1] - outer.columns
    return Model(
        sparse.vstack([linking, own]),
        np.concatenate([outer.costs, *(block.costs for block in blocks)]),
        row_lower=np.concatenate([outer.row_lower, *(block.lower for block in blocks)]),
        row_upper=np.concatenate([outer.row_upper, *(block.upper for block in blocks)]),
        lower=np.append(outer.lower, np.zeros(added)),
        upper=np.concatenate([outer.upper, *(np.full(len(block.costs), block.most) for block in blocks)]),
        integer=np.append(outer.integer, np.ones(added, dtype=bool)),
        offset=outer.offset,
    )


def aggregated(crew: Crew) -> Block:
    """One flow for the whole crew, which keeps the counters on average."""
    conservation, counters = crew.graph.conservation(), counter_rows(crew)
    matrix = sparse.vstack([conservation, sparse.csr_array(counters)], format="csr")
    lower = np.append(np.zeros(conservation.shape[0]), np.full(len(counters), -np.inf))
    return Block(matrix, lower, np.zeros(len(lower)), crew.costs, crew.entries, crew.size)


def _employee(crew: Crew) -> Block:
    """The same flow, of one unit at most."""
    flow = aggregated(crew)
    matrix = sparse.vstack([flow.matrix, sparse.csr_array(crew.starts[None])], format="csr")
    return replace(flow, matrix=matrix, lower=np.append(flow.lower, -np.inf), upper=np.append(flow.upper, 1), most=1)


def _paths_of(roster: Roster, crew: int) -> list[Ints]:
    return [shift.path for shift in roster if shift.crew == crew]
