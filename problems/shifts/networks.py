"""Telling a block's flow from its other rows. A wrong guess here costs a match, and nothing else."""

from graphlib import CycleError, TopologicalSorter

import numpy as np
from scipy import sparse

from orbitalshrink import Model
from orbitalshrink.toolbox import Bools, Ints, Matrix, as_network

from .graph import Graph, graph_of

_SIDE_ROWS, _GATES = 50, 4  # How many are tried.


def balanced_rows(model: Model) -> Bools:
    """Rows that equate one sum of columns with another."""
    matrix = model.matrix
    row = np.repeat(np.arange(model.rows), sizes := np.diff(matrix.indptr))
    uneven = np.bincount(row, np.abs(matrix.data) != np.abs(matrix.data[matrix.indptr[row]]), model.rows) > 0
    positive = np.bincount(row, matrix.data > 0, model.rows)
    return np.asarray((model.row_lower == 0) & (model.row_upper == 0) & ~uneven & (positive > 0) & (positive < sizes))


def network_in(block: Model) -> tuple[Graph, Ints, Matrix] | None:
    """A graph, the column of each arc, and what turns a flow into all columns. Each solution is a sum of its paths."""
    signs = sparse.csr_array(block.matrix[np.flatnonzero(balanced_rows(block))].sign())
    entries = signs.tocoo()
    row, column = entries.row.astype(np.int64), entries.col.astype(np.int64)
    side = 2 * row + (entries.data > 0)
    alone, degrees = np.bincount(side)[side] == 1, np.bincount(column, minlength=block.columns)
    # A column that stands alone on its side is a sum of the others, if it is no arc or they are in too many rows.
    private, light = alone & (degrees[column] == 1), np.bincount(row, degrees[column] <= 2, signs.shape[0])
    summed = np.bincount(column, np.isin(row, row[private]), block.columns) > 0
    sums = np.flatnonzero(private | (alone & (degrees[column] == 2) & (light[row] == 1) & ~summed[column]))
    # In a circulation, the arc that closes the cycle is a sum as well.
    gates = np.flatnonzero(alone & (np.bincount(column, alone)[column] == 2) & ~summed[column])
    gates = gates[np.argsort(-np.bincount(column, np.diff(signs.indptr)[row])[column[gates]], kind="stable")]
    for gate in [gates[:0], *gates[: 2 * _GATES, None]]:
        chosen = np.append(sums, gate).astype(np.int64)
        if (found := _with_sums(signs, row[chosen], column[chosen])) is not None:
            return found
    return None


def _with_sums(signs: Matrix, rows: Ints, columns: Ints) -> tuple[Graph, Ints, Matrix] | None:
    first = np.unique(columns, return_index=True)[1]
    first = first[np.unique(rows[first], return_index=True)[1]]
    rows, columns, width = rows[first], columns[first], signs.shape[1]
    plain = np.diff(signs[rows][:, columns].indptr) == 1  # No sum of sums.
    rows, columns = rows[plain], columns[plain]
    arcs = np.setdiff1d(np.arange(width), columns)
    nodes = signs[np.flatnonzero(np.diff(signs[:, columns].indptr) == 0)][:, arcs]
    for _ in range(_SIDE_ROWS):
        if (crowded := abs(nodes) @ (np.bincount(nodes.indices, minlength=len(arcs)) > 2)).any():
            nodes = nodes[np.delete(np.arange(len(crowded)), crowded.argmax())]
    if (network := as_network(Model(nodes, row_lower=0, row_upper=0, integer=True))) is None:
        return None
    source, sink = nodes.shape[0], nodes.shape[0] + 1
    tails, heads = network.tails, np.where(network.heads == source, sink, network.heads)
    sorter = TopologicalSorter[int]({node: [source] for node in range(source)})
    sorter.add(sink, source, *range(source))
    for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
        sorter.add(head, tail)
    try:
        rank = np.argsort(list(sorter.static_order()))
    except CycleError:
        return None
    graph, kept = graph_of(rank[tails], rank[heads], sink)
    terms = abs(signs[rows][:, arcs]).tocoo()
    places = np.append(arcs, columns[terms.row]), np.append(np.arange(len(arcs)), terms.col)
    expansion = sparse.csr_array((np.ones(len(places[0])), places), shape=(width, len(arcs)))
    return (graph, arcs[kept], expansion[:, kept]) if len(graph) else None
